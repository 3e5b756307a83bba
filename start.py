"""Installs RailPlanner into .venv beside this file, then runs it. It needs only Python and its standard library.

python start.py              opens the window; with no display, solves a sample and writes its chart
python start.py test [...]   runs the tests; further arguments go to pytest
python start.py ARGUMENTS    runs "railplanner ARGUMENTS"
"""

# Old Pythons must be able to read this file as far as the version check: keep it ASCII and free of newer syntax.

import ctypes
import hashlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
NEWEST_TRIED_PYTHON = (3, 13)


def version_text(version: "tuple[int, ...]") -> str:  # A SyntaxError here? That is Python 2: run "python3 start.py".
    return ".".join(map(str, version))


if sys.version_info[:2] < OLDEST_PYTHON:
    sys.exit(
        f"RailPlanner needs Python {version_text(OLDEST_PYTHON)} or newer, and this is "
        f"{version_text(sys.version_info[:2])}. Install a newer one, and run start.py with that."
    )

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# -P keeps a file in the current folder from standing in for a library.
RAILPLANNER = [str(PYTHON), "-P", "-m", "railplanner"]
SAMPLE = ROOT / "sample_projects" / "valley-line.json"

# Each library with its package for apt and for pacman. dnf and zypper find the package by the library's name.
DRAWING_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
WINDOW_LIBRARIES = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    **{f"libxcb-{part}.so.0": (f"libxcb-{part}0", "libxcb") for part in ("randr", "render", "shape", "shm", "xfixes")},
}
FONT = "a font"
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")
# Each manager's words for installing without questions, and its name for the font.
MANAGERS = {
    "apt-get": (["install", "-y", "--no-install-recommends"], "fonts-dejavu-core"),
    "dnf": (["install", "-y"], "dejavu-sans-fonts"),
    "pacman": (["-S", "--needed", "--noconfirm"], "ttf-dejavu"),
    "zypper": (["--non-interactive", "install"], "dejavu-fonts"),
}
COMPILE_KERNELS = """
from railplanner.solvers import methods, runner
for name in methods.METHODS:
    runner.warm_up(name, lambda: print("Compiling the search; this happens only once.", flush=True))
"""


def say(text: str) -> None:
    """On standard error, which leaves standard output to a command's JSON."""
    print(text, file=sys.stderr, flush=True)


def succeeds(command: list[str], *, quietly: bool = False) -> bool:
    output = subprocess.DEVNULL if quietly else sys.stderr.fileno()
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) == 0
    except OSError:
        return False


def install(extras: str = "") -> None:
    """Does nothing if pyproject.toml and the place of the checkout are as they were at the last install."""
    stamp = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    record = ENVIRONMENT / "railplanner-installed.txt"
    installed = record.read_text().split() if record.is_file() and PYTHON.exists() else []
    if installed[:1] == [stamp] and (not extras or extras in installed):
        return
    if not succeeds([str(PYTHON), "-m", "pip", "--version"], quietly=True):
        make_environment()
    say(f"Installing RailPlanner and its libraries into {ENVIRONMENT}. The first time, this takes a few minutes.")
    target = f"{ROOT}[{extras}]" if extras else str(ROOT)
    if not succeeds([str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--quiet", "-e", target]):
        advice = "Check the network connection and the free disk space, then run the same command again."
        if sys.version_info[:2] > NEWEST_TRIED_PYTHON:
            advice += (
                f" A library may not support Python {version_text(sys.version_info[:2])} yet: if so, delete "
                f"{ENVIRONMENT} and run start.py with Python {version_text(NEWEST_TRIED_PYTHON)}."
            )
        sys.exit(f"The libraries could not be installed; pip's reason is above. {advice}")
    record.write_text(f"{stamp} {extras}\n")


def make_environment() -> None:
    if ENVIRONMENT.is_dir() and any(ENVIRONMENT.iterdir()) and not (ENVIRONMENT / "pyvenv.cfg").is_file():
        sys.exit(f"{ENVIRONMENT} is not a Python environment. Move it away, then run the same command again.")
    if not succeeds([sys.executable, "-c", "import ensurepip, venv"], quietly=True):
        package = f"python{version_text(sys.version_info[:2])}-venv"
        if shutil.which("apt-get"):
            install_system_packages(install_command("apt-get", [package]), "Python's venv module")
    if not succeeds([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
        sys.exit(
            f"The environment {ENVIRONMENT} could not be made. "
            "Check that this Python has its modules venv and ensurepip, and that the folder can be written to."
        )


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def has_font() -> bool:
    files = (file for folder in FONT_FOLDERS for file in Path(folder).expanduser().rglob("*"))
    return any(file.suffix.lower() in (".ttf", ".otf", ".ttc") for file in files)


def missing_for_qt(*, window: bool) -> list[str]:
    libraries = [*DRAWING_LIBRARIES, *(WINDOW_LIBRARIES if window else ())]
    return [library for library in libraries if not can_load(library)] + ([] if has_font() else [FONT])


def package_for(manager: str, need: str) -> str:
    if need == FONT:
        return MANAGERS[manager][1]
    for_apt, for_pacman = (DRAWING_LIBRARIES | WINDOW_LIBRARIES)[need]
    return {"apt-get": for_apt, "pacman": for_pacman}.get(manager, f"{need}()(64bit)")


def install_command(manager: str, packages: list[str]) -> list[str]:
    return [manager, *MANAGERS[manager][0], *sorted(set(packages))]


def install_system_packages(command: list[str], purpose: str) -> None:
    """As root or through a sudo that asks for no password. Otherwise, and if that fails, it prints the command."""
    is_root = sys.platform != "win32" and os.geteuid() == 0
    if is_root or succeeds(["sudo", "-n", "true"], quietly=True):
        as_root = [*([] if is_root else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive"]
        say(f"Installing {purpose}: {shlex.join(command)}")
        if command[0] == "apt-get":
            succeeds([*as_root, "apt-get", "update"], quietly=True)
        if succeeds([*as_root, *command]):
            return
    say(f"This command installs {purpose}:\n\n    {'' if is_root else 'sudo '}{shlex.join(command)}\n")


def provide_for_qt(*, window: bool) -> None:
    """A missing font only spoils the lettering, so it does not stop the start."""
    missing = missing_for_qt(window=window) if sys.platform == "linux" else []
    if not missing:
        return
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    if manager:
        command = install_command(manager, [package_for(manager, need) for need in missing])
        install_system_packages(command, "what Qt needs of the system")
    missing = missing_for_qt(window=window)
    if missing and missing != [FONT]:
        sys.exit(f"Qt cannot start without {', '.join(missing)}. Install that, then run the same command again.")


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    return sys.platform in ("win32", "darwin") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def hand_over(command: list[str]) -> int:
    """Ctrl+C and other signals then reach the program itself, which stops in good order."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def run_tests(arguments: list[str]) -> int:
    provide_for_qt(window=False)
    install("test")
    os.chdir(ROOT)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    # Once, here, so that the test processes do not each compile their own.
    if not succeeds([str(PYTHON), "-c", COMPILE_KERNELS]):
        return 1
    return hand_over([str(PYTHON), "-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile", *arguments])


def show_without_window(folder: Path) -> int:
    say(f"There is no display, so RailPlanner solves the sample {SAMPLE.name} without its window.")
    folder.mkdir(exist_ok=True)
    project, table, chart = (folder / f"{SAMPLE.stem}.{suffix}" for suffix in ("json", "csv", "png"))
    for arguments in (
        ["solve", str(SAMPLE), "--time-limit", "10", "--csv", str(table), "-o", str(project)],
        ["export", str(project), "--format", "png", "-o", str(chart)],
    ):
        status = subprocess.call([*RAILPLANNER, *arguments])
        if status:
            return status
    print(f"\nThe chart is in      {chart}\nThe timetable is in  {table}\nThe project is in    {project}")
    print('"python start.py --help" lists the commands that need no display.')
    return 0


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["test"]:
        return run_tests(arguments[1:])
    opens_window = not arguments or arguments[0] == "open" or Path(arguments[0]).is_file()
    if opens_window or arguments[0] in ("export", "study", "analyse"):
        provide_for_qt(window=opens_window and has_display() and not os.environ.get("WAYLAND_DISPLAY"))
    install()
    if not arguments and not has_display():
        return show_without_window(ROOT / "output")
    return hand_over([*RAILPLANNER, *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command carries on from here.")
