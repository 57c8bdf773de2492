"""Builds the standalone desktop bundle for this system, in dist/."""

import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"


def draw_icon() -> None:
    """PyInstaller makes the program's icons from the PNG. The .ico is the installer's."""
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "tagloom.svg")).render(painter)
    image.save(str(BUILD / "tagloom.png"))
    Image.open(BUILD / "tagloom.png").save(BUILD / "tagloom.ico")


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    draw_icon()
    subprocess.run([sys.executable, HERE / "kernel_cache.py", BUILD / "kernels"], check=True)
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={DIST}", f"--workpath={BUILD}"]
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", *options, HERE / "tagloom.spec"], check=True
    )
    name = "Tagloom.app" if sys.platform == "darwin" else "Tagloom"
    beside = {"linux": [BUILD / "tagloom.png", *(HERE / "linux").iterdir()], "win32": []}
    if sys.platform in beside:
        for path in (BUILD / "NOTICES.txt", *beside[sys.platform]):
            shutil.copy(path, DIST / name)
    print(f"Built {DIST / name}")


if __name__ == "__main__":
    main()
