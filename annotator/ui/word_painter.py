"""Drawing one word over its tag. The looks differ in shape, and not in colour alone."""

from collections.abc import Collection
from enum import Enum, auto

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from annotator.ui import theme
from annotator.ui.flow import word_is_right_to_left
from annotator.ui.preferences import Preferences


class Look(Enum):
    DECIDED = auto()  # bare
    HARVESTED = auto()  # underlined
    CONFIDENT = auto()  # in an outline
    DOUBTFUL = auto()  # filled, with a question mark
    UNKNOWN = auto()  # dashed: a doubtful form that has never been tagged, or no suggestion
    CONFLICT = auto()  # square, with ≠


def draw_text(painter: QPainter, x: float, baseline: float, form: str, right_to_left: bool) -> None:
    backwards = word_is_right_to_left(form, right_to_left)
    painter.setLayoutDirection(
        Qt.LayoutDirection.RightToLeft if backwards else Qt.LayoutDirection.LeftToRight
    )
    painter.drawText(QPointF(x, baseline), form)


class WordPainter:
    """Made anew when the font, the theme or the tagset changes."""

    def __init__(self, preferences: Preferences, tags: Collection[str], pixel_ratio: float) -> None:
        self.colours, self.pixel_ratio = theme.colours(), pixel_ratio
        self.font, self.tag_font = theme.text_font(preferences), QApplication.font()
        self.size = self.font.pixelSize()
        self.tag_font.setPixelSize(max(11, round(self.size * 0.52)))
        self._metrics, self._tag_metrics = QFontMetricsF(self.font), QFontMetricsF(self.tag_font)
        self._baseline, self._tag_top = round(self.size * 1.3), round(self.size * 1.85)
        self._tag_height = round(self.tag_font.pixelSize() * 1.55)
        self.line_height = self._tag_top + self._tag_height + round(self.size * 0.3)
        # A cell's width never depends on its tag, so that no word moves when a tag changes.
        advances = sorted(
            self._tag_metrics.horizontalAdvance(f"{tag}?") for tag in tags or ["NOUN"]
        )
        self._tag_room = (
            min(advances[len(advances) * 9 // 10], 6.5 * self.tag_font.pixelSize()) + 10
        )
        self._advances: dict[str, float] = {}
        self._badges: dict[tuple[str, Look, int], QPixmap] = {}
        self._ink = QPen(QColor(self.colours.text))

    def advance(self, form: str) -> float:
        if form not in self._advances:
            self._advances[form] = self._metrics.horizontalAdvance(form)
        return self._advances[form]

    def width(self, form: str) -> float:
        return max(self.advance(form) + self.size * 0.55, self._tag_room + 4)

    def frame(self, painter: QPainter, cell: QRectF, active: bool) -> None:
        painter.setPen(QPen(QColor(self.colours.accent if active else self.colours.quiet), 2))
        painter.setBrush(QColor(self.colours.tint))
        painter.drawRoundedRect(cell.adjusted(0, 1, 0, -1), 6, 6)

    def flag(self, painter: QPainter, cell: QRectF) -> None:
        corner, side = cell.topRight() + QPointF(-3, 3), self.size * 0.42
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self.colours.conflict))
        painter.drawPolygon([corner, corner + QPointF(-side, 0), corner + QPointF(0, side)])

    def word(
        self, painter: QPainter, cell: QRectF, form: str, right_to_left: bool, tag: str, look: Look
    ) -> None:
        centre, top, room = cell.center().x(), cell.top(), cell.width()
        if self.advance(form) > room:
            form = self._metrics.elidedText(form, Qt.TextElideMode.ElideMiddle, room - 8)
        painter.setFont(self.font)
        painter.setPen(self._ink)
        draw_text(
            painter, centre - self.advance(form) / 2, top + self._baseline, form, right_to_left
        )
        text = f"{tag}?" if tag and look in (Look.DOUBTFUL, Look.UNKNOWN) else tag
        key = text, look, min(int(room) // 4 * 4, 400)
        badge = self._badges.get(key) or self._badges.setdefault(key, self._badge(*key))
        painter.drawPixmap(
            round(centre - badge.width() / self.pixel_ratio / 2), round(top + self._tag_top), badge
        )

    def _badge(self, text: str, look: Look, room: int) -> QPixmap:
        colours, font, needed = (
            self.colours,
            QFont(self.tag_font),
            self._tag_metrics.horizontalAdvance(text),
        )
        if needed > room - 6:
            font.setPixelSize(max(8, int(font.pixelSize() * (room - 6) / needed)))
            text = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideMiddle, room - 4)
        width = int(min(max(needed + 12, self._tag_height * 1.6), room - 1))
        badge = QPixmap(round(width * self.pixel_ratio), round(self._tag_height * self.pixel_ratio))
        badge.setDevicePixelRatio(self.pixel_ratio)
        badge.fill(Qt.GlobalColor.transparent)
        ink, edge, fill = {
            Look.CONFIDENT: (colours.accent, colours.line, None),
            Look.DOUBTFUL: (colours.doubt, colours.doubt_fill, colours.doubt_fill),
            Look.UNKNOWN: (colours.doubt, colours.doubt, colours.doubt_fill)
            if text
            else (colours.quiet, colours.quiet, None),
            Look.CONFLICT: (colours.page, colours.conflict, colours.conflict),
        }.get(look, (colours.quiet, None, None))
        box = QRectF(0.5, 0.5, width - 1, self._tag_height - 1)
        with QPainter(badge) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if edge:
                style = Qt.PenStyle.DashLine if look is Look.UNKNOWN else Qt.PenStyle.SolidLine
                painter.setPen(QPen(QColor(edge), 1, style))
                painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
                radius = {Look.CONFIDENT: box.height() / 2, Look.CONFLICT: 0}.get(look, 3)
                painter.drawRoundedRect(box, radius, radius)
            font.setUnderline(look is Look.HARVESTED)
            painter.setFont(font)
            painter.setPen(QColor(ink))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        return badge
