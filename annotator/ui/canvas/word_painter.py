"""Drawing lines of words over their tags. Only the word in focus, and a conflict, has a box."""

from collections.abc import Collection, Sequence
from enum import IntEnum, auto
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from annotator.corpus.gloss import Morpheme
from annotator.corpus.layers import GLOSS, UPOS, Kind, Layer
from annotator.ui.canvas import features
from annotator.ui.canvas.flow import word_is_right_to_left
from annotator.ui.preferences import Preferences
from annotator.ui.session import WrittenToken
from annotator.ui.widgets import theme

_LINES_KEPT, _WORDS_KEPT = 80, 1000
_BADGES_KEPT = 3000
_ROW_GAP = 2
_BRACKET_DEPTH = 3
_LONGEST_MORPHEME = 6
"""In text sizes. A longer one, or a longer gloss, is cut short."""
_LEAST_SHRUNK, _LEAST_SHRUNK_TAG = 0.9, 0.75
"""A value that does not fit at this share of its type size is cut short."""


class Look(IntEnum):
    """The looks differ in more than colour."""

    DECIDED = auto()  # upright
    HARVESTED = auto()  # underlined
    CONFIDENT = auto()  # grey, and a tag is slanted
    DOUBTFUL = auto()  # the same, with a question mark
    UNKNOWN = auto()  # no suggestion: blank, or a question mark under the word in focus
    CONFLICT = auto()  # a square with ≠


class Cell(NamedTuple):
    left: float
    width: float
    form: str
    parts: tuple[tuple[str, Look], ...]
    """What stands under it in each of the painter's layers."""
    flagged: bool = False
    focus: bool | None = None
    """For the word in focus, whether the keys go to it."""
    framed: bool = False
    """It is still to be asked in this visit, which a line under it shows."""
    morphemes: tuple[Morpheme, ...] = ()
    token: WrittenToken | None = None
    """The multiword token that it is a word of."""
    is_word: bool = True


def _span(cells: Sequence[Cell]) -> QRectF:
    """From the first of these neighbours to the last, with no height."""
    return QRectF(cells[0].left, 0, cells[-1].left + cells[-1].width - cells[0].left, 0)


def draw_text(painter: QPainter, x: float, baseline: float, form: str, right_to_left: bool) -> None:
    backwards = word_is_right_to_left(form, right_to_left)
    painter.setLayoutDirection(
        Qt.LayoutDirection.RightToLeft if backwards else Qt.LayoutDirection.LeftToRight
    )
    painter.drawText(QPointF(x, baseline), form)


class WordPainter:
    """Made anew when the font, the theme or the tagset changes."""

    def __init__(
        self,
        preferences: Preferences,
        tags: Collection[str],
        pixel_ratio: float,
        layers: Sequence[Layer] = (UPOS,),
        with_morphemes: bool = False,
        with_tokens: bool = False,
        marks_doubts: bool = False,
    ) -> None:
        """`with_morphemes` adds two rows under the words, for morphemes and their glosses.
        `with_tokens` adds one over them, for multiword tokens as they are written.
        `marks_doubts` colours every doubtful value, and not only those of the word in focus.
        """
        self._marks_doubts = marks_doubts
        self.layers, self.with_morphemes, self.with_tokens = layers, with_morphemes, with_tokens
        self.colours, self.pixel_ratio = theme.colours(), pixel_ratio
        self.font = theme.text_font(preferences)
        self.tag_font = QApplication.font()
        self.size = self.font.pixelSize()
        self.tag_font.setPixelSize(max(11, round(self.size * 0.52)))
        self._metrics = QFontMetricsF(self.font)
        self._tag_metrics = QFontMetricsF(self.tag_font)
        self._baseline = round(self.size * 1.3)
        self._tag_top = round(self.size * 1.85)
        self._tag_height = round(self.tag_font.pixelSize() * 1.55)
        self._text_font = theme.text_font(preferences, 0.64)
        self._morpheme_metrics = QFontMetricsF(self._text_font)
        self._morpheme_height = round(self._text_font.pixelSize() * 1.4)
        self._tops, bottom = list[int](), self._tag_top + with_morphemes * 2 * self._morpheme_height
        for layer in layers:
            self._tops.append(bottom)
            bottom += self._row_height(layer.kind) + _ROW_GAP
        self.headroom = with_tokens * (self._morpheme_height + _BRACKET_DEPTH)
        """What a line has above its words' frames."""
        self.line_height = self.headroom + bottom - _ROW_GAP + round(self.size * 0.3)
        # A cell's width never depends on its tag, so that no word moves when a tag changes.
        advances = sorted(
            self._tag_metrics.horizontalAdvance(f"{tag}?") for tag in tags or ["NOUN"]
        )
        self._tag_room = (
            min(advances[len(advances) * 9 // 10], 6.5 * self.tag_font.pixelSize()) + 10
        )
        if any(layer.kind == Kind.FEATURES or layer == GLOSS for layer in layers):
            self._tag_room = max(self._tag_room, 7.2 * self.tag_font.pixelSize())
        elif len(layers) > 1:
            self._tag_room = max(self._tag_room, 5.5 * self.tag_font.pixelSize())
        self._advances: dict[str, float] = {}
        self._badges: dict[tuple[str, Look, int, Kind, bool], QPixmap] = {}
        self._words: dict[tuple[str, bool, int], QPixmap] = {}
        self._lines: dict[object, QPixmap] = {}

    def _row_height(self, kind: Kind) -> int:
        """Features have two lines."""
        if kind == Kind.FEATURES:
            return self._tag_height + round(self.tag_font.pixelSize() * 1.25)
        if kind == Kind.TEXT:
            return round(self._text_font.pixelSize() * 1.6)
        return self._tag_height

    def advance(self, form: str) -> float:
        if form not in self._advances:
            self._advances[form] = self._metrics.horizontalAdvance(form)
        return self._advances[form]

    def width(self, form: str, morphemes: Sequence[Morpheme] = ()) -> float:
        widest = self.advance(form)
        if morphemes:
            widest = max(widest, sum(self._morpheme_widths(morphemes)))
        return max(widest + self.size * 0.7, self._tag_room + 4)

    def _morpheme_widths(self, morphemes: Sequence[Morpheme]) -> list[float]:
        """Each has room for its form above its gloss, and for a hyphen."""
        advance = self._morpheme_metrics.horizontalAdvance
        widest = (max(advance(f"{each.form}-"), advance(each.gloss)) for each in morphemes)
        return [min(width, _LONGEST_MORPHEME * self.size) + self.size / 4 for width in widest]

    def _draw_morphemes(self, painter: QPainter, cell: Cell, right_to_left: bool) -> None:
        widths = self._morpheme_widths(cell.morphemes)
        scale = min(1, cell.width / sum(widths))  # a word may be wider than the view
        left = cell.left + (cell.width - scale * sum(widths)) / 2
        last = len(widths) - 1
        backwards = word_is_right_to_left(cell.morphemes[0].form, right_to_left)
        painter.setFont(self._text_font)
        painter.setLayoutDirection(
            Qt.LayoutDirection.RightToLeft if backwards else Qt.LayoutDirection.LeftToRight
        )
        for at in range(last, -1, -1) if backwards else range(last + 1):
            form, gloss = cell.morphemes[at]
            box = QRectF(left, self._tag_top, scale * widths[at], self._morpheme_height)
            texts = (form + "-" * (at < last), self.colours.text), (gloss, self.colours.quiet)
            for text, ink in texts:
                fitting = self._morpheme_metrics.elidedText(
                    text, Qt.TextElideMode.ElideRight, box.width()
                )
                painter.setPen(QColor(ink))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, fitting)
                box.translate(0, self._morpheme_height)
            left += box.width()

    def line(
        self, cells: tuple[Cell, ...], label: str, right_to_left: bool, width: int, margin: float
    ) -> QPixmap:
        """Shaping text is most of a repaint, and few lines change, so recent ones are kept."""
        key = cells, label, right_to_left, width
        picture = self._lines.pop(key, None)
        if picture is None:
            picture = theme.blank_picture(
                width, self.line_height, self.pixel_ratio, self.colours.page
            )
            with QPainter(picture) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw_tokens(painter, cells, right_to_left)
                painter.translate(0, self.headroom)
                painter.setFont(self.tag_font)
                painter.setPen(QColor(self.colours.quiet))
                box = QRectF(
                    width - margin if right_to_left else 0,
                    self.size * 0.6,
                    margin,
                    self.line_height,
                )
                painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, label)
                self._draw(painter, cells, right_to_left)
            if len(self._lines) >= _LINES_KEPT:
                del self._lines[next(iter(self._lines))]
        self._lines[key] = picture
        return picture

    def _draw_tokens(self, painter: QPainter, cells: Sequence[Cell], right_to_left: bool) -> None:
        """Each as it is written, in a gap of a bracket that spans its words on this line."""
        for token, group in groupby(cells, lambda cell: cell.token):
            if not token or not self.with_tokens:
                continue
            span = _span(list(group)).adjusted(self.size / 3, 0, -self.size / 3, 0)
            metrics, middle = self._morpheme_metrics, span.center().x()
            form = metrics.elidedText(token.form, Qt.TextElideMode.ElideMiddle, span.width())
            half = metrics.horizontalAdvance(form) / 2
            top, bottom = round(self.headroom * 0.6) + 0.5, self.headroom + 1
            painter.setPen(QPen(QColor(self.colours.quiet), 1))
            for end, inner in ((span.left(), middle - half - 4), (span.right(), middle + half + 4)):
                if abs(inner - middle) < span.width() / 2:
                    corner = QPointF(round(end) + 0.5, top)
                    painter.drawPolyline([QPointF(corner.x(), bottom), corner, QPointF(inner, top)])
            painter.setFont(self._text_font)
            painter.setPen(QColor(self.colours.text))
            baseline = top + self._text_font.pixelSize() * 0.3
            draw_text(painter, middle - half, baseline, form, right_to_left)

    def _frame(self, cells: Sequence[Cell]) -> QRectF:
        frame = _span(cells).adjusted(1, 1, -1, 0)
        frame.setHeight(self.line_height - self.headroom - 2)
        return frame

    def _underline(self, painter: QPainter, cell: Cell) -> None:
        half = min(max(self.advance(cell.form), self.size), cell.width) / 2
        middle, y = cell.left + cell.width / 2, self._tag_top - 1.5
        painter.setPen(QPen(QColor(self.colours.quiet), 1))
        painter.drawLine(QPointF(middle - half, y), QPointF(middle + half, y))

    def _draw(self, painter: QPainter, cells: tuple[Cell, ...], right_to_left: bool) -> None:
        colours = self.colours
        for focus, group in groupby(cells, lambda cell: cell.focus):
            if focus is not None:  # words that are cut together share one frame
                painter.setPen(QPen(QColor(colours.accent if focus else colours.quiet), 3))
                painter.setBrush(QColor(colours.tint))
                painter.drawRoundedRect(self._frame(list(group)).adjusted(0, 0.5, 0, -0.5), 6, 6)
        for cell in cells:
            if cell.framed and cell.focus is None:
                self._underline(painter, cell)
            if cell.flagged:
                corner = QPointF(cell.left + cell.width - 3, 3)
                side = self.size * 0.42
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours.conflict))
                painter.drawPolygon([corner, corner + QPointF(-side, 0), corner + QPointF(0, side)])
        for cell in cells:
            word = self.word(cell.form, right_to_left, int(cell.width))
            painter.setOpacity(1 if cell.is_word else 0.55)
            painter.drawPixmap(round(cell.left) - self.size // 2, 0, word)
            painter.setOpacity(1)
            if cell.morphemes:
                self._draw_morphemes(painter, cell, right_to_left)
            for layer, top, (value, look) in zip(self.layers, self._tops, cell.parts, strict=True):
                if value or (look is Look.UNKNOWN and cell.focus is not None):
                    self._put_badge(painter, cell, top, layer, value, look)

    def _put_badge(
        self, painter: QPainter, cell: Cell, top: int, layer: Layer, value: str, look: Look
    ) -> None:
        text = features.compact(value) if layer.kind == Kind.FEATURES else value
        if layer == GLOSS and text and look is not Look.CONFLICT:
            text = f"‘{text}’"  # as linguists write one, which also tells it from a lemma
        text = f"{text}?" if look in (Look.DOUBTFUL, Look.UNKNOWN) else text
        room = int(cell.width) - 6 * (len(self.layers) > 1)  # several rows keep clear of the frame
        key = text, look, min(room // 4 * 4, 400), layer.kind, cell.focus is not None
        if (badge := self._badges.get(key)) is None:
            if len(self._badges) >= _BADGES_KEPT:
                self._badges.clear()
            badge = self._badges[key] = self._badge(*key)
        left = cell.left + (cell.width - badge.width() / self.pixel_ratio) / 2
        painter.drawPixmap(round(left), top, badge)

    def word(self, form: str, right_to_left: bool, room: int) -> QPixmap:
        """With a margin on each side, because letters may reach beyond their advance."""
        key = form, right_to_left, room
        picture = self._words.pop(key, None)
        if picture is None:
            if self.advance(form) > room:
                form = self._metrics.elidedText(form, Qt.TextElideMode.ElideMiddle, room - 8)
            picture = theme.blank_picture(
                room + self.size, self._tag_top + self.size // 3, self.pixel_ratio
            )
            with QPainter(picture) as painter:
                painter.setFont(self.font)
                painter.setPen(QColor(self.colours.text))
                draw_text(
                    painter,
                    self.size // 2 + (room - self.advance(form)) / 2,
                    self._baseline,
                    form,
                    right_to_left,
                )
            if len(self._words) >= _WORDS_KEPT:
                del self._words[next(iter(self._words))]
        self._words[key] = picture
        return picture

    def _two_lines(self, text: str) -> list[str]:
        """As even as its words allow."""
        words = text.split()
        cuts = ([" ".join(words[:at]), " ".join(words[at:])] for at in range(1, len(words)))
        return min(cuts, key=lambda lines: max(map(len, lines)), default=[text])

    def _ink_and_fill(self, look: Look, in_focus: bool) -> tuple[str, str | None]:
        colours = self.colours
        if look is Look.CONFLICT:
            return colours.page, colours.conflict
        if look in (Look.DECIDED, Look.HARVESTED):
            return colours.text, None
        if look is Look.CONFIDENT:
            return colours.accent if in_focus else colours.quiet, None
        if in_focus:
            return colours.doubt, colours.doubt_fill
        return colours.doubt if self._marks_doubts else colours.quiet, None

    def _badge(self, text: str, look: Look, room: int, kind: Kind, in_focus: bool) -> QPixmap:
        font = QFont(self._text_font if kind == Kind.TEXT else self.tag_font)
        # Many scripts have no slanted type, so lemmas and glosses stay upright.
        font.setItalic(kind != Kind.TEXT and look in (Look.CONFIDENT, Look.DOUBTFUL))
        advance, lines = QFontMetricsF(font).horizontalAdvance, [text]
        if kind == Kind.FEATURES and advance(text) > room - 8:
            lines = self._two_lines(text)
        one_line = kind == Kind.FEATURES and len(lines) == 1
        height = self._tag_height if one_line else self._row_height(kind)
        needed = max(map(advance, lines))
        if needed > room - 6:
            least = _LEAST_SHRUNK if kind != Kind.TAG else _LEAST_SHRUNK_TAG
            font.setPixelSize(round(font.pixelSize() * max((room - 6) / needed, least) - 0.49))
            elided = QFontMetricsF(font).elidedText
            lines = [elided(line, Qt.TextElideMode.ElideMiddle, room - 4) for line in lines]
        width = int(min(max(needed + 12, self._tag_height * 1.6), room - 1))
        badge = theme.blank_picture(width, height, self.pixel_ratio)
        ink, fill = self._ink_and_fill(look, in_focus)
        box = QRectF(0.5, 0.5, width - 1, height - 1)
        with QPainter(badge) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if fill:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(fill))
                radius = 0 if look is Look.CONFLICT else 3
                painter.drawRoundedRect(box, radius, radius)
            font.setUnderline(look is Look.HARVESTED)
            painter.setFont(font)
            painter.setPen(QColor(ink))
            box.setHeight(box.height() / len(lines))
            for number, line in enumerate(lines):
                at = box.translated(0, number * (box.height() - 2) + len(lines) - 1)
                painter.drawText(at, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, line)
        return badge
