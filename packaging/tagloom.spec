# The PyInstaller recipe for Linux, Windows and macOS. bundle.py runs it.
import os
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
import notices

root = Path(SPECPATH).parent
icon = None if sys.platform == "linux" else str(root / "build" / "tagloom.png")
# Our own languages must not depend on the fonts that a system happens to have.
noto = Path(os.environ.get("TAGLOOM_FONTS") or "/usr/share/fonts/truetype/noto")
families = "NaskhArabic", "SansDevanagari", "SansGurmukhi", "SansMalayalam", "SansThai"
fonts = [noto / f"Noto{family}-Regular.ttf" for family in families]
if missing := [str(font) for font in fonts if not font.exists()]:
    sys.exit(f"Install fonts-noto-core, or name a folder in TAGLOOM_FONTS. Missing: {missing}")

analysis = Analysis(
    [str(root / "annotator" / "__main__.py")],
    pathex=[str(root), SPECPATH],
    runtime_hooks=[str(root / "packaging" / "bundle_start.py")],
    datas=[
        (str(root / "resources"), "annotator/resources"),
        *((str(font), "annotator/resources/fonts") for font in fonts),
        (str(root / "build" / "kernels"), "kernels"),
        (str(root / "docs"), "annotator/docs"),
        *(
            (str(path), str(path.parent.relative_to(root)))
            for path in (root / "taggers").rglob("*")
            if path.suffix in (".toml", ".json", ".npz", ".tsv", ".txt", ".gz")
        ),
        *collect_data_files("anyascii"),
        *collect_data_files("gflanguages", includes=["data/languages/*"]),
        *collect_data_files("language_data", includes=["data/trie/en/*", "data/trie/und/*"]),
    ],
    # The taggers and the commands are imported by name, and the icon needs Qt's SVG plugin.
    hiddenimports=["PySide6.QtSvg", "gflanguages", "anyascii._data", "kernel_locator"]
    + [
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        for folder in ("taggers", "annotator/cli")
        for path in (root / folder).rglob("*.py")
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
# Tagloom draws nothing with OpenGL, and this is its stand-in for computers that lack it.
analysis.binaries = [each for each in analysis.binaries if not each[0].endswith("opengl32sw.dll")]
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
