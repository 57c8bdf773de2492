# The PyInstaller recipe for Linux, Windows and macOS. bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
import notices

root = Path(SPECPATH).parent
icon = None if sys.platform == "linux" else str(root / "build" / "tagloom.png")

analysis = Analysis(
    [str(root / "annotator" / "__main__.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "annotator/resources"),
        (str(root / "docs"), "annotator/docs"),
        (str(root / "taggers/encoders/*.toml"), "taggers/encoders"),
        (str(root / "taggers/layers/*.json"), "taggers/layers"),
        (str(root / "taggers" / "encoders" / "starter" / "weights.npz"), "taggers/encoders/starter"),
        *collect_data_files("anyascii"),
        *collect_data_files("gflanguages", includes=["data/languages/*"]),
        *collect_data_files("language_data", includes=["data/trie/en/*", "data/trie/und/*"]),
    ],
    # The taggers are imported by name, and the icon needs Qt's SVG plugin.
    hiddenimports=["PySide6.QtSvg", "gflanguages", "anyascii._data"]
    + [
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        for path in (root / "taggers").rglob("*.py")
    ],
    excludes=[
        *("matplotlib", "nltk", "PIL", "pytest", "readline", "scipy", "sklearn", "tkinter"),
        *("pkg_resources", "setuptools"),
        *("gfmetadata", "google"),  # of gflanguages we read only the data
        "hf_xet",  # we download by plain HTTP
    ],
    # Numba caches a compiled kernel only if its source file exists.
    module_collection_mode={"taggers": "py"},
)
collected = [source for _, source, _ in analysis.pure + analysis.binaries + analysis.datas if source]
notices.write(root / "build" / "NOTICES.txt", collected)
analysis.datas.append(("NOTICES.txt", str(root / "build" / "NOTICES.txt"), "DATA"))
archive = PYZ(analysis.pure)


def program(name, console):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


programs = [program("tagloom", console=sys.platform == "linux")]
if sys.platform == "win32":  # there a program has either a window or a console
    programs.append(program("tagloom-cli", console=True))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Tagloom")

if sys.platform == "darwin":
    document = {
        "CFBundleTypeName": "Tagloom project",
        "CFBundleTypeExtensions": ["tagloom"],
        "CFBundleTypeRole": "Editor",
    }
    BUNDLE(
        folder,
        name="Tagloom.app",
        icon=icon,
        bundle_identifier="app.tagloom",
        info_plist={"CFBundleDocumentTypes": [document], "NSHighResolutionCapable": True},
    )
