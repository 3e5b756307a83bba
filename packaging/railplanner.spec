# The one-folder bundle. From the root of a checkout:  pyinstaller --noconfirm packaging/railplanner.spec

import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

HERE = Path(SPECPATH).resolve()
ROOT = HERE.parent
sys.path[:0] = [str(HERE), str(ROOT)]

from licences import write_licences

# Methods and export formats are loaded by name, which PyInstaller cannot follow.
modules = [
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for file in (ROOT / "railplanner").rglob("*.py")
]
shipped = [
    (str(file), str("railplanner" / file.parent.relative_to(ROOT)))
    for pattern in ("docs/**/*.md", "docs/images/*", "resources/**/*", "sample_projects/*")
    for file in ROOT.glob(pattern)
    if file.is_file()
]
analysis = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(ROOT)],
    hiddenimports=[*modules, "mealpy", "tzdata"],
    # moocore looks up its own version when it is imported.
    datas=shipped + copy_metadata("moocore"),
    excludes=["dask", "distributed", "optuna", "hypothesis", "mypy", "pytest", "readline", "tkinter", "IPython"],
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
    # The cache of compiled kernels is keyed by their sources.
    module_collection_mode={"railplanner.solvers": "pyz+py"},
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="railplanner",
    # One program serves the window and the commands; started by a double click on Windows, it hides its console.
    hide_console="hide-early" if sys.platform == "win32" else None,
    icon=str(ROOT / "resources" / "railplanner.png") if sys.platform == "win32" else None,
    upx=False,
)
bundle = Path(COLLECT(program, analysis.binaries, analysis.datas, name="railplanner", upx=False).name)

beside = [ROOT / "LICENSE", ROOT / "resources" / "railplanner.svg", ROOT / "resources" / "railplanner.png"]
if sys.platform == "linux":
    beside += [HERE / "railplanner.desktop", HERE / "add-to-menu.sh"]
for file in beside:
    shutil.copy(file, bundle)
write_licences([Path(source) for _, source, _ in analysis.pure + analysis.binaries], bundle / "licences")
