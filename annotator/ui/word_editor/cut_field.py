"""The box that lies over some words while they are split or joined."""

from PySide6.QtCore import QEvent, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QFont, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from annotator.ui.widgets import keyboard, theme
from annotator.wording import tr

_SPACE_WIDTH = 0.5
"""In text sizes, what a space gains, so that it is plain to see in any script."""


def _units(text: str) -> int:
    """Qt counts a text in UTF-16."""
    return len(text.encode("utf-16-le")) // 2


class CutField(QLineEdit):
    taken = Signal(bool)
    """Carries whether the words should stay one written token."""
    left = Signal()
    extended = Signal(int)
    """The word before (-1) or after (1) is wanted in the box too."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAccessibleName(tr("Words, with a space between them"))
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setCursorMoveStyle(Qt.CursorMoveStyle.VisualMoveStyle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._over = QRectF()
        self.textChanged.connect(self._fit)
        self.hide()

    def start(self, text: str, caret: int, font: QFont, right_to_left: bool) -> None:
        font = QFont(font)
        font.setWordSpacing(_SPACE_WIDTH * font.pixelSize())
        self.setFont(font)
        self.setLayoutDirection(
            Qt.LayoutDirection.RightToLeft if right_to_left else Qt.LayoutDirection.LeftToRight
        )
        self.show()
        self.setFocus()
        self.put(text, caret)

    def put(self, text: str, caret: int) -> None:
        self.setText(text)
        self.setCursorPosition(_units(text[:caret]))

    def finish(self, heir: QWidget | None) -> None:
        """Qt would pass the keys on to some button, so `heir` gets them first."""
        with QSignalBlocker(self):
            if heir:
                heir.setFocus()
            self.hide()

    def lie_over(self, words: QRectF) -> None:
        self._over = words
        self._fit()

    def _fit(self) -> None:
        """It grows with its text, and stays within the view."""
        view, size = self.parentWidget(), self.font().pixelSize()
        room = view.width() if view else self.width()
        wanted = self.fontMetrics().horizontalAdvance(self.text()) + size + 4
        width = min(max(wanted, round(self._over.width())), room)
        left = max(0, min(round(self._over.center().x() - width / 2), room - width))
        self.setGeometry(left, round(self._over.top()), width, round(1.9 * size))

    def paintEvent(self, event: QPaintEvent) -> None:
        """The caret says where a space would cut, so it is bold and does not blink."""
        super().paintEvent(event)
        with QPainter(self) as painter:
            caret = self.cursorRect().center().x()
            painter.fillRect(caret, 3, 2, self.height() - 6, QColor(theme.colours().accent))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            self._press(event)
            event.accept()  # no key may reach the text below, where it would give an answer
            return True
        return super().event(event)

    def _press(self, event: QKeyEvent) -> None:
        key, end = keyboard.key_name(event), _units(self.text())
        caret = None if self.hasSelectedText() else self.cursorPosition()
        if key in ("Return", "Shift+Return"):
            self.taken.emit(key != "Return")
        elif key == "Esc":
            self.left.emit()
        elif key == "Backspace" and caret == 0:
            self.extended.emit(-1)
        elif key == "Del" and caret == end:
            self.extended.emit(1)
        elif key != "Ctrl+K":  # on Linux it would delete the rest of the word
            self.keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Turning to another program, or to a menu of keyboard layouts, leaves it open."""
        super().focusOutEvent(event)
        passing = Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason
        if event.reason() not in passing and not self.isHidden():
            self.left.emit()
