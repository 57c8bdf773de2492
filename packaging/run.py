"""Sets up an environment in .venv on first use, then runs Tagloom from this checkout.

python3 packaging/run.py            opens the window
python3 packaging/run.py test       runs the tests; further arguments go to pytest
python3 packaging/run.py wine       runs the tests on Windows' Python, under Wine
python3 packaging/run.py bundle     builds the desktop bundle in dist/
python3 packaging/run.py wheels     checks that each system has wheels of the dependencies
python3 packaging/run.py benchmark  runs the benchmarks
python3 packaging/run.py ARGUMENT   is `tagloom ARGUMENT`
"""

import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {
    "test": ["-m", "pytest"],
    "wine": ["packaging/wine.py"],
    "bundle": ["packaging/bundle.py"],
    "wheels": ["packaging/wheels.py"],
    "benchmark": ["-m", "benchmarks"],
}


def prepare(extra: str) -> None:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = {*project["dependencies"], *project["optional-dependencies"].get(extra, [])}
    record = ENVIRONMENT / "installed.txt"
    installed = (
        set(record.read_text("utf-8").splitlines())
        if record.exists() and PYTHON.exists()
        else set()
    )
    if wanted <= installed:
        return
    print("Setting up Tagloom. This takes a few minutes, once.", file=sys.stderr)
    if not installed and subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        sys.exit(
            "No environment could be made. On Debian or Ubuntu, run: sudo apt install python3-venv"
        )
    options = "--quiet", "--prefer-binary"  # few of our users have a compiler
    if subprocess.call([PYTHON, "-m", "pip", "install", *options, *sorted(wanted)]):
        sys.exit("The libraries could not be installed. Check the connection, and try again.")
    record.write_text("\n".join(sorted(wanted | installed)), "utf-8")


def without_window_tests() -> list[str]:
    """Arguments for pytest on a machine where Qt cannot load."""
    if sys.platform != "linux":  # there Qt's wheels hold all that it needs
        return []
    probe = [
        str(PYTHON),
        "-c",
        "import PySide6.QtGui as g; a = g.QGuiApplication([]); g.QFontDatabase.families()[0]",
    ]
    if not subprocess.call(
        probe, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}, stderr=subprocess.DEVNULL
    ):
        return []
    print(
        "The window's tests are left out, because Qt's libraries or a font are missing. On "
        "Debian or Ubuntu, run: "
        "sudo apt install libegl1 libgl1 libglib2.0-0 libdbus-1-3 libxkbcommon0 libfontconfig1 "
        "fonts-noto-core",
        file=sys.stderr,
    )
    return ["-p", "no:pytest-qt", "--ignore=tests/annotator/ui"]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Tagloom needs Python 3.11 or later.")
    if sys.version_info >= (3, 14) and (sys.platform, platform.machine()) == ("darwin", "x86_64"):
        sys.exit("On an Intel Mac, Tagloom needs Python 3.11, 3.12 or 3.13.")
    task = arguments[0] if arguments and arguments[0] in TASKS else ""
    prepare(task)
    if not task:
        return subprocess.call(
            [PYTHON, "-P", "-m", "annotator", *arguments],
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )
    left_out = without_window_tests() if task == "test" else []
    return subprocess.call([PYTHON, *TASKS[task], *left_out, *arguments[1:]], cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
