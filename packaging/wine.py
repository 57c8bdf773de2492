"""Windows' own Python and libraries, under Wine on Debian or Ubuntu.

`python3 packaging/run.py wine [PYTEST ARGUMENT]...` sets them up once, and runs the tests there.
Every workaround for Wine is in this file, and none in the product.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

import trial

ROOT = Path(__file__).resolve().parent.parent
HOME = Path(os.environ.get("TAGLOOM_WINE") or ROOT / ".venv" / "wine")
PREFIX = HOME / "prefix"
NOTO = Path("/usr/share/fonts/truetype/noto")

_PYTHON = "3.11"
_OLDER = ["PySide6-Essentials==6.9.3", "safetensors==0.4.2"]
"""Later ones need libraries of Windows that Wine 8 lacks. They apply only if they are wanted."""
_WINDOWS_ONLY = {"": ["colorama", "tzdata"], "bundle": ["pefile", "pywin32-ctypes"]}
"""pip reads the libraries' conditions as Linux's, and so would leave these out."""
# NumPy needs the real C runtime. A crash would wait for ever in the debugger.
_OVERRIDES = "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d;ucrtbase=n,b"


def environment() -> dict[str, str]:
    own = {"WINEPREFIX": str(PREFIX), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": _OVERRIDES}
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return inherited | own | {"LC_ALL": "C.UTF-8"}


def system() -> trial.System:
    """Qt asks Windows for its theme in a way that aborts under Wine, unless it is off screen.

    Wine passes a variable of Qt's on only if its name has `WINE` before it.
    """
    qt = {"WINEQT_QPA_PLATFORM": "offscreen", "WINEQT_QPA_FONTDIR": r"C:\windows\Fonts"}
    return trial.System(["wine"], environment() | qt)


def windows_path(path: Path) -> str:
    drive = PREFIX / "drive_c"
    inside = f"C:/{path.relative_to(drive)}" if path.is_relative_to(drive) else f"Z:{path}"
    return inside.replace("/", "\\")


def call(*command: str | Path, cwd: Path = ROOT, **variables: str) -> int:
    """Runs a Windows program. Its output is passed through a pipe, since a file would fail."""
    with subprocess.Popen(
        ["wine", *command],
        cwd=cwd,
        env=environment() | variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as program:
        assert program.stdout
        while output := os.read(program.stdout.fileno(), 2**16):
            sys.stdout.buffer.write(output)
            sys.stdout.flush()
    return program.returncode


def prepare_prefix() -> None:
    """A Windows 10 that has our scripts' fonts, and no way into the user's own folders."""
    if missing := [each for each in ("wine", "micromamba") if not shutil.which(each)]:
        sys.exit(f"This needs {' and '.join(missing)}. docs/developing.md says how to get them.")
    if (ready := PREFIX / "ready").exists():
        return
    PREFIX.mkdir(parents=True, exist_ok=True)
    for command in (["wineboot", "-i"], ["winecfg", "-v", "win10"]):
        subprocess.run(["wine", *command], env=environment(), check=True, capture_output=True)
    for link in [each for each in PREFIX.glob("drive_c/users/*/*") if each.is_symlink()]:
        link.unlink()
        link.mkdir()
    for font in NOTO.glob("NotoSans*-Regular.ttf"):
        shutil.copy(font, PREFIX / "drive_c" / "windows" / "Fonts")
    ready.touch()


def prepare_python(extra: str) -> Path:
    """A Python of its own for each extra, so that a bundle takes in nothing of the tests."""
    prepare_prefix()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"][extra]]
    wanted += [*_WINDOWS_ONLY[""], *_WINDOWS_ONLY.get(extra, [])]
    folder = HOME / f"python-{extra}"
    record = folder / "installed.txt"
    if not record.exists() or record.read_text("utf-8").splitlines() != wanted:
        print("Setting up Windows' Python. This takes a few minutes, once.", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        _install(folder, wanted)
        record.write_text("\n".join(wanted), "utf-8")
    shutil.copy(folder / "ucrtbase.dll", PREFIX / "drive_c" / "windows" / "system32")
    return folder


def _install(folder: Path, libraries: Sequence[str]) -> None:
    create = "create", "-q", "-y", "--platform=win-64", "-c", "conda-forge", f"python={_PYTHON}"
    subprocess.run(["micromamba", *create, "-p", folder], check=True, stdout=subprocess.DEVNULL)
    for name in ("lib", "bin"):  # Linux's places, which would hide Windows' `Lib`
        shutil.rmtree(folder / name, ignore_errors=True)
    (constraints := folder / "constraints.txt").write_text("\n".join(_OLDER), "utf-8")
    options = [
        *("--quiet", "--no-compile", "--only-binary=:all:", f"--constraint={constraints}"),
        *("--platform=win_amd64", f"--python-version={_PYTHON}"),
        f"--target={folder / 'Lib' / 'site-packages'}",
    ]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, *libraries], check=True)


def python(extra: str, *arguments: str, cwd: Path = ROOT, **variables: str) -> int:
    folder = prepare_python(extra)
    own = {
        "WINEPATH": windows_path(folder / "Library" / "bin"),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": windows_path(HOME / "bytecode"),
        "NUMBA_CACHE_DIR": windows_path(HOME / "kernels"),
    }
    return call(folder / "python.exe", *arguments, cwd=cwd, **own | variables)


if __name__ == "__main__":
    sys.exit(python("test", "-m", "pytest", "-p", "no:cacheprovider", *sys.argv[1:]))
