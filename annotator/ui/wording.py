"""Interface strings, marked so that pyside6-lupdate finds them."""

from PySide6.QtCore import QCoreApplication


def tr(text: str) -> str:
    return QCoreApplication.translate("", text)
