"""Builds the installer and tries it as its user would, on Windows or under Wine."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import installer
import trial
import wine

_UNDER_WINE = sys.platform != "win32"
_OPEN_COMMAND = r"HKCU\Software\Classes\Tagloom.Project\shell\open\command"


def build(clone: Path) -> Path:
    """In an environment that has only what a bundle needs."""
    if _UNDER_WINE:
        failed = wine.python("bundle", "packaging/bundle.py", cwd=clone)
    else:
        failed = subprocess.call([sys.executable, clone / "packaging" / "run.py", "bundle"])
    if failed:
        raise trial.Failure("The bundle could not be built.")
    return installer.build(clone)


def _system() -> trial.System:
    return wine.system() if _UNDER_WINE else trial.System()


def _run(*command: str | Path) -> subprocess.CompletedProcess[bytes]:
    system = _system()
    return subprocess.run(
        [*system.launcher, *command], env=system.environment, capture_output=True, timeout=1800
    )


def _app_data() -> Path:
    if _UNDER_WINE:
        return next(wine.PREFIX.glob("drive_c/users/*/AppData/Local")).parent
    return Path(os.environ["LOCALAPPDATA"]).parent


def _require(holds: object, failure: str) -> None:
    if not holds:
        raise trial.Failure(failure)


def check(setup: Path, work: Path) -> None:
    """Install, work, upgrade and uninstall."""
    folder = _app_data() / "Local" / "Programs" / "Tagloom"
    shortcut = _app_data() / "Roaming/Microsoft/Windows/Start Menu/Programs/Tagloom.lnk"
    _require(not folder.exists(), f"This would replace the Tagloom in {folder}.")
    stray = folder / "_internal" / "mine.tagloom"
    try:
        _require(not _run(setup, "/S").returncode, "The installer failed.")
        _require(shortcut.exists(), "There is no entry in the Start menu.")
        _require(b"tagloom.exe" in _run("reg", "query", _OPEN_COMMAND).stdout, "No file type.")
        trial.run(folder / "tagloom-cli.exe", folder / "tagloom.exe", work, _system(), folder)
        shutil.copy(work / "p.tagloom", stray)
        (folder / "NOTICES.txt").write_text("An older version's.", "utf-8")
        _require(not _run(setup, "/S").returncode, "The upgrade failed.")
        _require("older" not in (folder / "NOTICES.txt").read_text("utf-8")[:20], "No upgrade.")
        kept = trial.contents(work)
        uninstaller = Path(shutil.copy(folder / "Uninstall.exe", work.parent))
        where = wine.windows_path(folder) if _UNDER_WINE else folder
        _require(not _run(uninstaller, "/S", f"_?={where}").returncode, "Uninstalling failed.")
        left = [path for path in folder.rglob("*") if path.is_file()]
        _require(left == [stray], f"Uninstalling left {left[:5]}, and not just the project.")
        _require(trial.contents(work) == kept, "Uninstalling touched the user's files.")
        _require(not shortcut.exists(), "The Start menu's entry is still there.")
        _require(_run("reg", "query", _OPEN_COMMAND).returncode, "The file type is still there.")
    finally:
        shutil.rmtree(folder, ignore_errors=True)
