"""Running text without tags, wrapped into lines of one height, in either direction."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QPainter, QTextLayout, QTextOption

_OPENING, _CLOSING = "\"'“”‘’„‚«»‹›「『`", "\"'“”‘’«»‹›」』"


def in_quotes(translation: str) -> str:
    """Many corpora keep their translations in quotation marks already."""
    has_them = translation[:1] in _OPENING or translation.rstrip(".?! ")[-1:] in _CLOSING
    return translation if has_them else f"“{translation}”"


class WrappedText:
    def __init__(self, text: str, font: QFont, width: float, right_to_left: bool) -> None:
        self.right_to_left = right_to_left
        self.line_height = round(font.pixelSize() * 1.7)
        side = Qt.AlignmentFlag.AlignRight if right_to_left else Qt.AlignmentFlag.AlignLeft
        option = QTextOption(side | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setTextDirection(
            Qt.LayoutDirection.RightToLeft if right_to_left else Qt.LayoutDirection.LeftToRight
        )
        self._layout = layout = QTextLayout(text, font)
        layout.setTextOption(option)
        layout.setCacheEnabled(True)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            # Fallback fonts differ in ascent, so lines are placed by their baselines.
            baseline = line.lineNumber() * self.line_height + font.pixelSize() * 1.2
            line.setPosition(QPointF(0, baseline - line.ascent()))
        layout.endLayout()
        self.height = layout.lineCount() * self.line_height

    def draw(self, painter: QPainter, left: float, top: float, bottom: float) -> None:
        """Only the lines that lie wholly between 0 and `bottom`."""
        for number in range(self._layout.lineCount()):
            if 0 <= top + number * self.line_height <= bottom - self.line_height:
                self._layout.lineAt(number).draw(painter, QPointF(left, top))
