"""The visited sentence with its translation, between the sentences before and after it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap, QResizeEvent

from annotator.corpus.language.profiles import direction_of
from annotator.corpus.translation import translation
from annotator.project.storage.history import Place
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.canvas.wrapped_text import WrappedText, in_quotes
from annotator.ui.session import Session
from annotator.ui.widgets import theme

_EYE_LEVEL = 0.3
"""How far down the view a visited sentence starts, so that the eye need not look for it."""
_LONGEST = 2000
"""No more characters of a neighbour or a translation are laid out."""


class Neighbour(NamedTuple):
    number: int
    wrapped: WrappedText
    top: int


class Surroundings(NamedTuple):
    top: int
    """Of the visited sentence."""
    neighbours: list[Neighbour]
    picture: QPixmap
    """Of the neighbours. It serves for the whole visit, because shaping text is slow."""


class VisitView(SentenceView):
    marks_doubts = False

    def __init__(self, session: Session) -> None:
        self.translation = ""
        self._translated: WrappedText | None = None
        self._surroundings: Surroundings | None = None
        super().__init__(session)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)

    def show_visit(self, sentence: int | None, words: Sequence[Place] = ()) -> None:
        self.framed = frozenset(words)
        if self.ids.tolist() != (ids := [] if sentence is None else [sentence]):
            self._forget_layout()
            self.translation = translation(self._session.project.sentence(ids[0])) if ids else ""
            self.show_sentences(np.array(ids, np.int64))

    def _forget_layout(self) -> None:
        self._translated = self._surroundings = None
        self._flows.clear()

    def restyle(self) -> None:
        self._forget_layout()
        super().restyle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._forget_layout()
        super().resizeEvent(event)

    def _wrap(self, text: str, right_to_left: bool, italic: bool = False) -> WrappedText:
        font = theme.text_font(self._session.preferences, 0.75)
        font.setItalic(italic)
        return WrappedText(
            text, font, max(self.viewport().width() - 2 * self._left, 80), right_to_left
        )

    @property
    def _left(self) -> float:
        """In line with the first word, which has some room around it."""
        return self._margin + self.words.size * 0.35

    def _translation(self) -> WrappedText | None:
        if self.translation and not self._translated:
            backwards = direction_of(self.translation) < 0
            text = in_quotes(self.translation[:_LONGEST])
            self._translated = self._wrap(text, backwards, italic=not backwards)
        return self._translated

    def _height(self, index: int) -> float:
        translated = self._translation()
        return super()._height(index) + (translated.height if translated else 0)

    def _visible(self) -> Iterator[tuple[int, float]]:
        if len(self.ids):
            yield 0, self.surroundings().top - self._offset

    def surroundings(self) -> Surroundings:
        """At either end of a document, the other side takes the room that is left."""
        if not self._surroundings:
            own = round(self._height(0))
            spare = max(self.viewport().height() - own, 0)
            usual = min(round(self.viewport().height() * _EYE_LEVEL), spare // 2)
            after, below = self._neighbours(1, spare - usual)
            before, above = self._neighbours(-1, max(usual, spare - below))
            top = min(above, max(usual, spare - below))
            if top < usual:
                after, _ = self._neighbours(1, spare - top)
            placed = [
                *(each._replace(top=top - each.top - each.wrapped.height) for each in before),
                *(each._replace(top=top + own + each.top) for each in after),
            ]
            self._surroundings = Surroundings(top, placed, self._picture(placed))
        return self._surroundings

    def _neighbours(self, step: int, room: int) -> tuple[list[Neighbour], int]:
        """Outwards from the visited sentence, each at its distance; and the height of them all."""
        project, sentence = self._session.project, int(self.ids[0])
        outline, found, gap = project.outline, list[Neighbour](), round(self._gap / 2)
        if outline.row(sentence) is None:
            return [], 0
        (document, number), used = outline.locate(sentence), gap
        while used < room and 0 < (number := number + step) <= len(document.rows):
            state = self._session.state(other := int(outline.ids[document.rows[number - 1]]))
            text = project.sentence(other).text() if state.forms else ""
            text = text[:_LONGEST] if step > 0 else text[-_LONGEST:]
            wrapped = self._wrap(text, self._session.right_to_left(state.forms))
            found.append(Neighbour(number, wrapped, used))
            used += wrapped.height + gap
        return found, used if found else 0

    def _picture(self, neighbours: list[Neighbour]) -> QPixmap:
        width, height = self.viewport().width(), self.viewport().height()
        colours = self.words.colours
        picture = theme.blank_picture(width, height, self.words.pixel_ratio, colours.page)
        with QPainter(picture) as painter:
            painter.setPen(QColor(colours.quiet))
            painter.setFont(self.words.tag_font)
            for number, wrapped, top in neighbours:
                wrapped.draw(painter, self._left, top, height)
                first = top if top >= 0 else top % wrapped.line_height  # the first line in sight
                if first + wrapped.line_height <= min(height, top + wrapped.height):
                    left = width - self._margin if wrapped.right_to_left else 0
                    box = QRectF(left, first, self._margin, wrapped.line_height)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(number))
        return picture

    def _paint_page(self, painter: QPainter) -> None:
        if not len(self.ids):
            super()._paint_page(painter)
            return
        colours, surroundings = self.words.colours, self.surroundings()
        painter.drawPixmap(0, 0, surroundings.picture)
        bottom = round(surroundings.top - self._offset + self._height(0))
        if translated := self._translation():
            painter.setPen(QColor(colours.text))
            top = bottom - translated.height - self._gap / 3
            translated.draw(painter, self._left, top, self.viewport().height())
        painter.fillRect(0, bottom, self.viewport().width(), 1, QColor(colours.line))

    def _rule(self, number: int) -> str:
        return self.words.colours.line

    def place_at(self, point: QPointF) -> Place | None:
        """The neighbours are only there to be read."""
        if len(self.ids) and point.y() >= self.surroundings().top:
            return super().place_at(point)
        return None
