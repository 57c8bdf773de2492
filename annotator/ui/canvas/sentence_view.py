"""Sentences flowing like text. One painted widget, which lays out only what is on screen."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHideEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from annotator.corpus.gloss import Morpheme, morphemes_in
from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.suggestions.sentences import DOUBTFUL, Ranking, shown_tag
from annotator.project.storage.history import Place
from annotator.project.storage.states import SentenceState
from annotator.ui.canvas.flow import Flow, flow
from annotator.ui.canvas.visible_suggestions import VisibleSuggestions
from annotator.ui.canvas.word_painter import Cell, Look, WordPainter
from annotator.ui.requests import ActionId
from annotator.ui.session import Session
from annotator.wording import tr
from taggers.data.text import Array
from taggers.model import Candidate

_STEPS = 16
"""Steps of the scroll bar for each sentence."""
_LIKELY = 0.6
"""A suggestion that is less likely is about as often wrong as right."""


class SentenceView(QAbstractScrollArea):
    clicked = Signal(object)
    double_clicked = Signal()
    menu_wanted = Signal(QPoint)
    scrolled = Signal()
    """The words may lie elsewhere on the screen."""
    marks_doubts = True
    """Whether every word shows its doubtful values, even weak ones, and in colour."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.ids: Array = np.zeros(0, np.int64)
        self.focus: Place | None = None
        self.focus_parts: Mapping[Layer, Candidate] = {}
        """What the word in focus shows, which a new model does not change."""
        self._sighted: set[Layer] = set()
        """A layer that is not asked has no row until one of its values has come into sight."""
        self._has_morphemes = False
        """Morphemes likewise have no rows until some have come into sight."""
        self._has_tokens = False
        """Nor have multiword tokens."""
        self.being_cut = range(0)
        """Words of the sentence in focus that share the focus, while their cut is in question."""
        self.suggesting = True
        """False in the step where only cuts are asked."""
        self.framed: frozenset[Place] = frozenset()
        self.blind = False
        self._top, self._offset = 0, 0.0
        self._flows: dict[int, Flow] = {}
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._suggestions = VisibleSuggestions(self, session, self.viewport().update)
        self._last_visible, self._ahead = -1, list[int]()
        self._idle = QTimer(self, singleShot=True, interval=2)
        self._idle.timeout.connect(self._read_ahead)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(tr("Sentences"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().actionTriggered.connect(self._follow_bar)
        self.restyle()

    def restyle(self) -> None:
        session = self._session
        self.words = WordPainter(
            session.preferences,
            session.project.tagset,
            self.devicePixelRatioF(),
            self._rows(),
            self._has_morphemes,
            self._has_tokens,
            self.marks_doubts,
        )
        self._margin = 4.2 * self.words.tag_font.pixelSize()
        self._gap = self.words.size * 0.7
        self._flows.clear()
        self.reveal()

    def _rows(self) -> list[Layer]:
        wanted = {*self._session.project.layers, *self._sighted}
        return [layer for layer in self._session.shown_layers if layer in wanted]

    def show_sentences(self, ids: Array) -> None:
        top = self.ids[self._top] if self._top < len(self.ids) else -1
        self.ids = ids
        found = self.index(int(top))
        self._scroll_to(found or 0, self._offset if found is not None else 0)

    def index(self, sentence: int) -> int | None:
        found = np.flatnonzero(self.ids == sentence)
        return int(found[0]) if len(found) else None

    def flow(self, index: int) -> Flow:
        state = self._session.state(int(self.ids[index]))
        known = self._flows.get(state.id)
        if known is None or known.forms != state.forms:
            room = max(self.viewport().width() - 2 * self._margin, 80)
            widths = [
                min(self.words.width(form, self._morphemes(state, word)), room)
                for word, form in enumerate(state.forms)
            ]
            known = self._flows[state.id] = flow(
                state.forms, widths, room, self._session.right_to_left(state.forms)
            )
        return known

    def _morphemes(self, state: SentenceState, word: int) -> tuple[Morpheme, ...]:
        if not (state.morphemes and self.words.with_morphemes):
            return ()
        return tuple(morphemes_in(state.morphemes[word]))

    def _height(self, index: int) -> float:
        return len(self.flow(index).lines) * self.words.line_height + self._gap

    def _visible(self) -> Iterator[tuple[int, float]]:
        index, y, bottom = self._top, -self._offset, self.viewport().height()
        while index < len(self.ids) and y < bottom:
            yield index, y
            index, y = index + 1, y + self._height(index)

    def visible_ids(self) -> list[int]:
        return [int(self.ids[index]) for index, _ in self._visible()]

    def _cell(self, laid: Flow, word: int, y: float) -> QRectF:
        top = y + self._gap / 2 + laid.line_of[word] * self.words.line_height
        return QRectF(
            self._margin + laid.lefts[word], top, laid.widths[word], self.words.line_height
        )

    def cell(self, place: Place) -> QRectF | None:
        """Where the word is, if its sentence is on screen."""
        for index, y in self._visible():
            if self.ids[index] == place.sentence and place.word < len(self.flow(index).forms):
                return self._cell(self.flow(index), place.word, y)
        return None

    def forms_box(self, sentence: int, words: range) -> QRectF:
        """Around those of these words that share a line with the focus, without their headroom."""
        own = self.cell(self.focus) if self.focus else None
        box = own or QRectF(0, -self.viewport().height(), 0, 0)
        for cell in filter(None, (self.cell(Place(sentence, word)) for word in words)):
            if cell.top() == box.top():
                box = box.united(cell)
        return box.adjusted(0, self.words.headroom, 0, 0)

    def _normalised(self, index: int, offset: float) -> tuple[int, float]:
        while offset < 0 and index > 0:
            index -= 1
            offset += self._height(index)
        while index < len(self.ids) - 1 and offset >= self._height(index):
            index, offset = index + 1, offset - self._height(index)
        return index, max(offset, 0)

    def _scroll_to(self, index: int, offset: float) -> None:
        """Puts the point `offset` pixels below the top of a sentence at the top of the view."""
        bar, last = self.verticalScrollBar(), len(self.ids) - 1
        self._top, self._offset = 0, 0.0
        bar.setRange(0, 0)
        if last >= 0:
            end = self._normalised(last, self._height(last) - self.viewport().height())
            self._top, self._offset = min(self._normalised(min(index, last), offset), end)
            value, most = (
                round(_STEPS * (at + down / self._height(at)))
                for at, down in ((self._top, self._offset), end)
            )
            bar.setRange(0, most)
            bar.setPageStep(4 * _STEPS)
            bar.setSingleStep(_STEPS // 2)
            bar.setValue(value)
        self.viewport().update()
        self.scrolled.emit()

    def _follow_bar(self) -> None:
        if len(self.ids):
            index, step = divmod(self.verticalScrollBar().sliderPosition(), _STEPS)
            index = min(index, len(self.ids) - 1)
            self._top = index
            self._offset = self._height(index) * step / _STEPS
            self.viewport().update()
            self.scrolled.emit()

    def reveal(self) -> None:
        """Scroll, if need be, so that the word in focus has a line in sight on either side."""
        index = self.index(self.focus.sentence) if self.focus else None
        if self.focus and index is not None and self.focus.word < len(self.flow(index).forms):
            cell = self.cell(self.focus)
            height = self.viewport().height()
            line = self.words.line_height
            spare = min(line, max(height - line, 0) / 3)
            if cell is None or cell.top() < spare or cell.bottom() > height - spare:
                self._scroll_to(
                    index,
                    self._cell(self.flow(index), self.focus.word, 0).top() - (height - line) / 3,
                )
        self.viewport().update()

    def neighbour(self, across: int, down: int) -> Place | None:
        """The word that an arrow leads to: `across` is 1 for right, `down` counts lines."""
        index = self.index(self.focus.sentence) if self.focus else None
        if index is None or not self.focus:
            return None
        laid, word = self.flow(index), self.focus.word
        line, x = laid.line_of[word], laid.centre(word)
        if across:
            slot = laid.lines[line].index(word) + across
            if 0 <= slot < len(laid.lines[line]):
                return Place(self.focus.sentence, laid.lines[line][slot])
            down = -across if laid.right_to_left else across
        line += down
        while not 0 <= line < len(laid.lines):
            step = 1 if line > 0 else -1
            if not 0 <= index + step < len(self.ids):
                if across:
                    return None
                line = max(0, min(line, len(laid.lines) - 1))
                break
            index, left = index + step, laid
            laid = self.flow(index)
            line += -len(left.lines) if step > 0 else len(laid.lines)
        if across:
            from_the_right = (down > 0) == laid.right_to_left
            return Place(int(self.ids[index]), laid.lines[line][-1 if from_the_right else 0])
        return Place(int(self.ids[index]), laid.nearest(line, x))

    def describe(self, place: Place) -> Cell:
        """How a word of one of the listed sentences is drawn."""
        return self._cells(self.index(place.sentence) or 0, [place.word])[0]

    def _cells(self, index: int, words: Sequence[int]) -> tuple[Cell, ...]:
        laid, state = self.flow(index), self._session.state(int(self.ids[index]))
        shown = self._session.shown(state.id, self.blind)
        rows = [self._row(shown, words, layer) for layer in self.words.layers]
        not_words = state.not_words
        tokens, focused = self._session.multiword_tokens(state.id), self._focused(state.id)
        return tuple(
            Cell(
                self._margin + laid.lefts[word],
                laid.widths[word],
                laid.forms[word],
                parts if word not in not_words else self._note(tr("not a word")),
                flagged=word in state.flags,
                focus=self.hasFocus() if word in focused else None,
                framed=(state.id, word) in self.framed,
                morphemes=self._morphemes(state, word),
                token=tokens.get(word),
                is_word=word not in not_words,
            )
            for word, parts in zip(words, zip(*rows, strict=True), strict=True)
        )

    def _focused(self, sentence: int) -> range:
        if not self.focus or self.focus.sentence != sentence:
            return range(0)
        return self.being_cut or range(self.focus.word, self.focus.word + 1)

    def _note(self, text: str) -> tuple[tuple[str, Look], ...]:
        """In place of a word's values."""
        return ((text, Look.DECIDED), *[("", Look.DECIDED)] * (len(self.words.layers) - 1))

    def _row(
        self, state: SentenceState, words: Sequence[int], layer: Layer
    ) -> Iterator[tuple[str, Look]]:
        """What stands under these words in one layer."""
        stored, asked = state[layer], layer in self._session.project.layers
        rankings = self._suggestions.rankings(state.id, layer)
        being_cut = self.being_cut and self._focused(state.id)
        for word in words:
            value, source = stored.values[word], stored.sources[word]
            if source >= DECIDED:
                yield value, Look.HARVESTED if source == Source.HARVESTED else Look.DECIDED
            elif source == Source.CONFLICT:
                yield "≠", Look.CONFLICT
            elif word in being_cut or not self.suggesting:  # its tag comes later
                yield "", Look.DECIDED
            elif not asked:
                yield value, Look.CONFIDENT if value else Look.DECIDED
            elif (state.id, word) == self.focus:
                part = self.focus_parts.get(layer)
                yield self._suggested([part] if part else [])
            else:
                ranking = rankings[word] if word < len(rankings) else []
                yield self._suggested(self.worth_showing(ranking, source))

    def worth_showing(self, ranking: Ranking, source: Source) -> Ranking:
        """The ranking of a word that is not in focus, or nothing if it is only a weak guess."""
        is_kept = self.marks_doubts or source == Source.SUGGESTED
        return ranking if ranking and (is_kept or ranking[0].probability >= _LIKELY) else []

    def _suggested(self, ranking: Ranking) -> tuple[str, Look]:
        if not (value := shown_tag(ranking)):
            return "", Look.UNKNOWN
        if self.blind:  # the annotator's own answer, which may not be whole yet
            return value, Look.DECIDED
        return value, Look.CONFIDENT if ranking[0].probability >= DOUBTFUL else Look.DOUBTFUL

    def paintEvent(self, event: QPaintEvent) -> None:
        session = self._session
        for layer in set(session.shown_layers) - set(self._rows()):
            if any(any(session.state(each)[layer].values) for each in self.visible_ids()):
                self._sighted.add(layer)
        self._has_morphemes |= any(session.state(each).morphemes for each in self.visible_ids())
        self._has_tokens |= any(map(session.multiword_tokens, self.visible_ids()))
        words, extras = self.words, (self._has_morphemes, self._has_tokens)
        drawn = words.pixel_ratio, words.layers, words.with_morphemes, words.with_tokens
        if drawn != (self.devicePixelRatioF(), self._rows(), *extras):
            self.restyle()
        visible = list(self._visible())
        if visible and (last := visible[-1][0]) != self._last_visible:
            self._last_visible = last
            self._ahead = list(range(min(last + len(visible) + 2, len(self.ids) - 1), last, -1))
            self._idle.start()
        session.look_at(ids := self.visible_ids())
        self._suggestions.look_at([] if self.blind else ids, self.focus)
        with QPainter(self.viewport()) as painter:
            self._paint_page(painter)
            for index, y in visible:
                self._paint_sentence(painter, index, y)

    def _paint_page(self, painter: QPainter) -> None:
        """What lies behind the words."""
        painter.fillRect(self.viewport().rect(), QColor(self.words.colours.page))

    def _rule(self, number: int) -> str:
        """The colour of the line above a sentence, which is stronger where a document starts."""
        return self.words.colours.line if number == 1 else self.words.colours.panel

    def _paint_sentence(self, painter: QPainter, index: int, y: float) -> None:
        outline = self._session.project.outline
        state, laid = self._session.state(int(self.ids[index])), self.flow(index)
        whole = len(state.forms) == len(laid.forms) and state.layers.keys() >= {*self.words.layers}
        if outline.row(state.id) is None or not whole:
            return  # a background job is changing it, and will ask for a repaint
        width, height = self.viewport().width(), self.words.line_height
        number = outline.locate(state.id)[1]
        painter.fillRect(0, round(y) - 1, width, 1, QColor(self._rule(number)))
        label = str(number) if self._session.undecided_words(state.id) else f"{number}\n✓"
        for line, words in enumerate(laid.lines):
            top = round(y + self._gap / 2 + line * height)
            if -height < top < self.viewport().height():
                cells = self._cells(index, words)
                picture = self.words.line(
                    cells, "" if line else label, laid.right_to_left, width, self._margin
                )
                painter.drawPixmap(0, top, picture)

    def _read_ahead(self) -> None:
        """Between keys, shape the words below the screen, a sentence at a time."""
        if self._ahead and (index := self._ahead.pop()) < len(self.ids):
            laid = self.flow(index)
            for form, width in zip(laid.forms[:80], laid.widths, strict=False):
                self.words.word(form, laid.right_to_left, int(width))
            self._idle.start()

    def place_at(self, point: QPointF) -> Place | None:
        for index, y in self._visible():
            laid = self.flow(index)
            if point.y() < y + self._height(index) and laid.forms:
                line = int((point.y() - y - self._gap / 2) // self.words.line_height)
                line = max(0, min(line, len(laid.lines) - 1))
                return Place(int(self.ids[index]), laid.nearest(line, point.x() - self._margin))
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (place := self.place_at(event.position())) and place != self.focus:
            self.clicked.emit(place)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        cell = self.cell(self.focus) if self.focus else None
        if cell and cell.contains(event.position()):
            self.double_clicked.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._session.request(
                ActionId.ZOOM_IN if event.angleDelta().y() > 0 else ActionId.ZOOM_OUT
            )
        else:
            pixels = (
                event.pixelDelta().y()
                or event.angleDelta().y() / 120 * 1.5 * self.words.line_height
            )
            self._scroll_to(self._top, self._offset - pixels)

    def hideEvent(self, event: QHideEvent) -> None:
        self._idle.stop()  # the project may be about to close
        self._suggestions.timer.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flows.clear()
        self._scroll_to(self._top, self._offset)
        self.reveal()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self.viewport().update()
        return super().event(event)
