"""Libraries that only some studies need."""

import importlib
from typing import Any

from railplanner.model.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs the optional extra “{extra}”, which is not installed. "
            f'In a clone of RailPlanner, add it with: .venv/bin/pip install -e ".[{extra}]"'
        ) from None
