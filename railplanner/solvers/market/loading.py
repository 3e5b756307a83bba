"""Imports single modules of mealpy. Its front page would load every algorithm, pandas and matplotlib, for seconds."""

import importlib.util
import pkgutil
import sys
from typing import Any


def from_mealpy(source: str) -> Any:
    """`source` is `module:name` within the package."""
    for package in ("mealpy", "mealpy.utils", "mealpy.utils.visualize"):
        if package not in sys.modules:
            _put_off(package)
    return pkgutil.resolve_name(f"mealpy.{source}")


def _put_off(package: str) -> None:
    """Its modules can be imported at once. Its own code runs when a script of the user's first needs that."""
    spec = importlib.util.find_spec(package)
    assert spec and spec.loader
    module, loader = importlib.util.module_from_spec(spec), spec.loader

    def load_for(name: str) -> Any:
        if f"{package}.{name}" in sys.modules or importlib.util.find_spec(f"{package}.{name}"):
            return importlib.import_module(f"{package}.{name}")
        del vars(module)["__getattr__"]
        loader.exec_module(module)
        return getattr(module, name)

    vars(module)["__getattr__"] = load_for
    sys.modules[package] = module
