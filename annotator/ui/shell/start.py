"""Starting the application."""

import gc
import os
import signal
import sys
import threading
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QLocale, QObject, QTimer, QTranslator
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication

from annotator.errors import UserError
from annotator.folders import RESOURCES
from annotator.learning.training.worker import KERNELS
from annotator.ui.preferences import Preferences
from annotator.ui.requests import OpenDemo, OpenPaths
from annotator.ui.shell.application import Application
from annotator.ui.shell.window import Window
from annotator.ui.widgets.controls import every, show_error
from annotator.wording import translate_with


def share_threads_fairly(owner: QObject) -> None:
    """Keep the window's thread quick while Python code runs on others."""
    sys.setswitchinterval(0.0005)  # by default it would wait 5 ms each time it needs the GIL back
    # A collection on another thread could destroy a Qt object there, so only this one collects.
    gc.disable()
    gc.freeze()
    for seconds, generation in ((1, 1), (600, 2)):
        every(1000 * seconds, owner, partial(gc.collect, generation))


def load_translation(app: QApplication, locale: QLocale, folder: Path) -> None:
    """With none of ours for this locale, Qt's own dialogs stay in English too."""
    ours, qt = QTranslator(app), QTranslator(app)
    if ours.load(locale, "tagloom", "_", str(folder)):
        qt.load(locale, "qtbase", "_", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
        app.installTranslator(ours)
        app.installTranslator(qt)
        translate_with(lambda text: app.translate("", text))


def load_fonts(folder: Path) -> None:
    """A bundle brings fonts for our own languages. They serve where the system's lack a letter."""
    for path in sorted(folder.glob("*.ttf")):
        QFontDatabase.addApplicationFont(str(path))


def run(path: Path | None, demo: str | None) -> int:
    app = Application()
    app.setApplicationName("Tagloom")
    app.setDesktopFileName("tagloom")
    load_fonts(RESOURCES / "fonts")
    if not QFontDatabase.families():
        raise UserError(
            "No font is installed. On Debian or Ubuntu, run: sudo apt install fonts-noto-core"
        )
    font = app.font()
    font.setPointSizeF(max(font.pointSizeF(), 10))
    app.setFont(font)
    load_translation(app, QLocale(), RESOURCES / "translations")
    window = Window(Preferences.load())

    def tell_user(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        show_error(window, error)

    sys.excepthook = tell_user
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # every action is already saved
    app.opening.connect(window.perform)
    share_threads_fairly(window)
    window.show()
    if demo:
        QTimer.singleShot(0, window, lambda: window.perform(OpenDemo(demo)))
    elif path:
        QTimer.singleShot(0, window, lambda: window.perform(OpenPaths([path])))
    else:
        QTimer.singleShot(500, window, KERNELS.start)  # while the welcome screen is being read
    status = app.exec()
    if any(thread.daemon for thread in threading.enumerate()):
        os._exit(status)  # Numba is still compiling, and shutting Python down under it can crash
    return status
