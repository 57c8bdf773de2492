"""Packs the Windows bundle into one installer, with NSIS, on Windows or on Linux."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

_USUAL_NSIS = r"C:\Program Files (x86)\NSIS\makensis.exe"


def _removals(bundle: Path) -> str:
    """NSIS's lines that delete the bundle's files, and then those of its folders that are empty."""
    lines = []
    for path in sorted(bundle.rglob("*"), reverse=True):
        inside = str(path.relative_to(bundle)).replace("/", "\\").replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{inside}"')
    return "\n".join(lines)


def build(root: Path) -> Path:
    """From the bundle in a checkout's `dist`."""
    if not (nsis := shutil.which("makensis") or shutil.which(_USUAL_NSIS)):
        sys.exit("The installer needs NSIS. On Debian or Ubuntu, run: sudo apt install nsis")
    bundle, removals = root / "dist" / "Tagloom", root / "build" / "removals.nsh"
    removals.write_text(_removals(bundle), "utf-8-sig")
    source = (root / "annotator" / "__init__.py").read_text("utf-8")
    (version,) = re.findall(r'__version__ = "(.*)"', source)
    output = root / "dist" / f"Tagloom-{version}-setup.exe"
    values = {
        "BUNDLE": bundle,
        "ICON": root / "build" / "tagloom.ico",
        "VERSION": version,
        "KILOBYTES": sum(path.stat().st_size for path in bundle.rglob("*")) // 1024,
        "REMOVALS": removals,
        "OUTPUT": output,
    }
    defines = [f"-D{name}={value}" for name, value in values.items()]
    script = root / "packaging" / "windows" / "installer.nsi"
    subprocess.run([nsis, "-V2", *defines, script], check=True)
    return output
