"""What a key press means, under any keyboard layout."""

import unicodedata

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

from annotator import system

_ROWS = {2: "1234567890-", 16: "qwertyuiop", 30: "asdfghjkl", 44: "zxcvbnm"}
_BY_SCAN_CODE = {first + n: each for first, keys in _ROWS.items() for n, each in enumerate(keys)}
_BY_MAC_CODE = dict(enumerate("asdfhgzxcv bqweryt123465 97-80 ou ip lj k    nm"))
_COMMAND = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.MetaModifier
    | Qt.KeyboardModifier.AltModifier
)
_CTRL_ALT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


def latin(event: QKeyEvent) -> str:
    """What the same key gives on a US keyboard, if it is a letter or a digit there."""
    if event.modifiers() & _COMMAND and typed(event):  # with AltGr, the character itself is meant
        return ""
    if system.MACOS:
        return _BY_MAC_CODE.get(event.nativeVirtualKey(), "").strip() if event.spontaneous() else ""
    return _BY_SCAN_CODE.get(event.nativeScanCode() - (0 if system.WINDOWS else 8), "")


def _alt_gr(event: QKeyEvent) -> bool:
    """Whether the modifiers chose a character. Windows sends AltGr as Ctrl+Alt; a Mac has Option.

    A shortcut with the same modifiers has no text, or just its key's plain letter or digit.
    """
    held, text = event.modifiers() & _COMMAND, event.text()
    choosing = Qt.KeyboardModifier.AltModifier if system.MACOS else _CTRL_ALT
    plain = text.isascii() and text.isalnum() and text.upper() == chr(min(event.key(), 127))
    return held == choosing and not plain


def typed(event: QKeyEvent) -> str:
    text = event.text()
    command = event.modifiers() & _COMMAND and not _alt_gr(event)
    return text if text.strip() and text.isprintable() and not command else ""


def digit(event: QKeyEvent) -> int | None:
    """A digit of any script, or a key of the digit row where the layout puts letters there."""
    if len(text := typed(event)) != 1:
        return None
    unshifted = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
    us_key = latin(event) if unshifted else ""
    return unicodedata.digit(text, int(us_key) if us_key.isdigit() else None)


def key_name(event: QKeyEvent) -> str:
    """The press as the table of actions writes it."""
    key = Qt.Key(event.key())
    modifiers = event.modifiers() & (_COMMAND | Qt.KeyboardModifier.ShiftModifier)
    if key == Qt.Key.Key_Backtab:
        key = Qt.Key.Key_Tab
        modifiers = modifiers | Qt.KeyboardModifier.ShiftModifier
    elif key == Qt.Key.Key_Enter:
        key = Qt.Key.Key_Return
    elif modifiers & _COMMAND == _CTRL_ALT and len(capital := typed(event).upper()) == 1:
        key, modifiers = Qt.Key(ord(capital)), modifiers & ~_CTRL_ALT  # AltGr, as Linux sends it
    elif 0x24F < event.key() < 0x01000000 and latin(event):
        key = Qt.Key(ord(latin(event).upper()))
    return QKeySequence(QKeyCombination(modifiers, key)).toString()
