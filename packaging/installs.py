"""Installs the last commit in each way that a user can, and tries it.

Everything happens in a temporary folder, and the clone is gone before the program runs.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import trial
import windows_trial

ROOT = Path(__file__).resolve().parent.parent
WINDOWS = sys.platform == "win32"
_WORK = "ishlar č ڪ"


class Installed(NamedTuple):
    folder: Path
    commands: Path
    window: Path


def _call(*command: str | Path) -> None:
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        sys.stderr.buffer.write(done.stdout)
        raise trial.Failure(f"{' '.join(map(str, command))} failed.")


def _with_pip(folder: Path, package: Callable[[Path], str | Path]) -> Installed:
    """`package` is given the new environment's Python."""
    _call(sys.executable, "-m", "venv", folder)
    scripts, suffix = (folder / "Scripts", ".exe") if WINDOWS else (folder / "bin", "")
    python, program = scripts / f"python{suffix}", scripts / f"tagloom{suffix}"
    _call(python, "-m", "pip", "install", "--no-compile", package(python))
    return Installed(folder, program, program)


def wheel(clone: Path, folder: Path) -> Installed:
    def build(python: Path) -> Path:
        _call(python, "-m", "pip", "wheel", "--no-deps", f"--wheel-dir={clone / 'dist'}", clone)
        return next((clone / "dist").glob("*.whl"))

    return _with_pip(folder, build)


def git(clone: Path, folder: Path) -> Installed:
    return _with_pip(folder, lambda python: f"git+{clone.as_uri()}")


def bundle(clone: Path, folder: Path) -> Installed:
    _call(sys.executable, clone / "packaging" / "run.py", "bundle")
    name = "Tagloom.app" if sys.platform == "darwin" else "Tagloom"
    folder.mkdir()
    home = (clone / "dist" / name).rename(folder / name)
    if WINDOWS:
        return Installed(folder, home / "tagloom-cli.exe", home / "tagloom.exe")
    program = home / ("Contents/MacOS/tagloom" if sys.platform == "darwin" else "tagloom")
    return Installed(folder, program, program)


KINDS = {"wheel": wheel, "git": git, "bundle": bundle}


def _check_installer(scratch: Path, keep: Path | None) -> str:
    with TemporaryDirectory(dir=scratch) as source:
        _call("git", "clone", "--quiet", ROOT, source)
        setup = Path(shutil.copy(windows_trial.build(Path(source)), keep or scratch)).resolve()
    windows_trial.check(setup, scratch / _WORK)
    return f"an installer of {setup.stat().st_size / 10**6:.0f} MB"


def check(kind: str, scratch: Path, keep: Path | None) -> str:
    if kind == "windows":
        return _check_installer(scratch, keep)
    source = TemporaryDirectory(dir=scratch)  # which can also delete git's read-only files
    with source:
        _call("git", "clone", "--quiet", ROOT, source.name)
        installed = KINDS[kind](Path(source.name), scratch / "program")
    files = [each for each in installed.folder.rglob("*") if not each.is_symlink()]
    # The starter serves only with the pretrained model, which is too large to fetch here.
    needed = {"weights.npz", "NOTICES.txt" if kind == "bundle" else "NOTICE.txt", "tutorial.md"}
    if missing := needed - {each.name for each in files}:
        raise trial.Failure(f"It lacks {', '.join(missing)}.")
    if keep and kind == "bundle":  # an archive keeps the links and the right to execute
        name = f"Tagloom-{platform.system().replace('Darwin', 'macOS')}-{platform.machine()}"
        shutil.make_archive(str(keep / name), "zip" if WINDOWS else "gztar", installed.folder)
    megabytes = sum(each.stat().st_size for each in files if each.is_file()) / 10**6
    frozen = installed.folder if kind == "bundle" else None
    trial.run(installed.commands, installed.window, scratch / _WORK, trial.System(), frozen)
    return f"{megabytes:.0f} MB"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "kinds",
        nargs="*",
        metavar="KIND",
        help="wheel, git, bundle or windows",
    )
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="put the bundle or the installer here"
    )
    options = parser.parse_args()
    if unknown := set(options.kinds) - {*KINDS, "windows"}:
        parser.error(f"no such kind: {', '.join(unknown)}")
    os.environ.pop("PYTHONPATH", None)
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    failed = False
    for kind in options.kinds or KINDS:
        began = time.monotonic()
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            try:
                size = check(kind, Path(scratch).resolve(), options.keep)
                print(f"{kind}: works ({size}; {time.monotonic() - began:.0f} s)", flush=True)
            except trial.Failure as failure:
                print(f"{kind}: {failure}", file=sys.stderr)
                failed = True
    return failed


if __name__ == "__main__":
    sys.exit(main())
