"""The Annotate view: reading and tagging the text in its own order."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from annotator.bootstrap.suggesting import DOUBTFUL
from annotator.corpus.sentence import DECIDED
from annotator.project.history import Place
from annotator.project.project import Change
from annotator.ui import actions
from annotator.ui.controls import (
    boxed,
    button,
    column,
    combo,
    heading,
    isolated,
    label,
    on,
    row,
    select,
)
from annotator.ui.document_list import DocumentList
from annotator.ui.notices import EmptyState, Hint
from annotator.ui.session import Session
from annotator.ui.tagging import Tagging
from annotator.ui.wording import tr

_LOOK_AHEAD = 12
"""How many sentences a key press may tag afresh in its search for a doubtful word."""


class Annotate(Tagging):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.corrected: tuple[str, str] | None = None
        """The form and tag of the last answer, if it was a correction."""
        self.documents = DocumentList(self.project)
        filters = {
            "all": tr("All sentences"),
            "unfinished": tr("Unfinished"),
            "doubtful": tr("Doubtful"),
            "flagged": tr("Flagged"),
        }
        self.filter = combo(tr("Show"), filters)
        add = button(tr("Import files…"), lambda: session.request("import_files"))
        self.side = side = boxed(
            column(
                heading(tr("Documents"), 1),
                self.documents,
                row(label(tr("Show")), self.filter, grow=self.filter),
                add,
                margin=10,
                grow=self.documents,
            )
        )
        side.setFixedWidth(max(12 * self.fontMetrics().height(), side.minimumSizeHint().width()))
        self._remedy = button("", self._remedy_emptiness, "main")
        self._empty = EmptyState("", "", self._remedy)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.view)
        self._pages.addWidget(self._empty)
        self.similar = button("", lambda: session.request("show_similar"))
        self.similar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.similar.hide()
        self._hint = hint = Hint(
            session.preferences,
            "annotate",
            tr(
                "Enter accepts a suggestion, 1 to 9 choose a candidate, and typing finds any tag. "
                "Orange tags with a ? are the doubtful ones. Every answer is saved at once."
            ),
        )
        middle = column(hint, self._pages, spacing=0, grow=self._pages)
        self.setLayout(row(side, middle, self.panel, spacing=0, grow=middle))
        on(self.documents.currentRowChanged, self, self._refilter)
        on(self.documents.itemClicked, self, self.view.setFocus)
        on(self.documents.itemActivated, self, self.view.setFocus)
        on(self.filter.activated, self, self._filter_chosen)
        self.documents.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.documents.customContextMenuRequested.connect(
            lambda point: session.request("show_document_menu", self.documents.mapToGlobal(point))
        )
        self._row = 0
        self._reopen()

    def _reopen(self) -> None:
        document = self.project.bookmark("document")
        shown = self.project.bookmark("filter")
        self.documents.refill(document if isinstance(document, int) else 0)
        select(self.filter, shown if shown != "doubtful" else "all")
        self._refilter()
        match self.project.bookmark("place"):
            case [int(sentence), int(word)] if self.project.has(Place(sentence, word)):
                self.go_to(Place(sentence, word))
            case _ if self.place:
                self.focus_on(self._next_undecided(self.place._replace(word=-1), 1) or self.place)

    def bookmarks(self) -> dict[str, object]:
        document = self.documents.chosen
        return {
            "place": self.place,
            "document": document and document.id,
            "filter": self.filter.currentData(),
        }

    def _remedy_emptiness(self) -> None:
        if len(self.project.outline.ids):
            self._show_everything()
        else:
            self.session.request("import_files")

    def _show_everything(self) -> None:
        self.documents.refill(0)
        select(self.filter, "all")
        self._refilter()

    def _filter_chosen(self) -> None:
        self._refilter()
        self.view.setFocus()

    def _refilter(self) -> None:
        """Only on request or when the text changes: a sentence does not vanish as it is
        finished.
        """
        outline = self.project.outline
        document = self.documents.chosen
        outlook = self.session.outlook
        kind = self.filter.currentData()
        unfinished = outline.decided < outline.words
        kept = {"all": outline.words > 0, "flagged": outline.flagged > 0}.get(kind, unfinished)
        if kind == "doubtful" and outlook:
            kept &= np.isin(outline.ids, outlook.snapshot.words.ids[outlook.doubtful_rows])
        rows = np.flatnonzero(kept)
        if document:
            rows = rows[(rows >= document.rows.start) & (rows < document.rows.stop)]
        self.view.show_sentences(outline.ids[rows])
        had_keys = self.view.hasFocus() or self._remedy.hasFocus()
        self._pages.setCurrentIndex(0 if len(rows) else 1)
        self.panel.setVisible(len(rows) > 0)
        self._hint.setVisible(len(rows) > 0 and self._hint.wanted)
        self.setFocusProxy(self.view if len(rows) else self._empty)
        if had_keys:
            self.setFocus()
        if len(outline.ids):
            self._empty.say(
                tr("No sentence matches"),
                tr("This document has no sentences of the kind chosen under Show."),
            )
            self._remedy.setText(tr("Show everything"))
        else:
            self._empty.say(
                tr("No text yet"),
                tr(
                    "Import plain text, a Word file or a tagged corpus, or drop files on this "
                    "window."
                ),
            )
            self._remedy.setText(tr("Import files…"))
        place = self.view.focus
        if not len(rows):
            place = None
        elif not place or self.view.index(place.sentence) is None:
            gone = place and outline.row(place.sentence) is None
            sentence = int(
                outline.ids[
                    rows[min(int(np.searchsorted(rows, self._row)), len(rows) - 1) if gone else 0]
                ]
            )
            place = Place(
                sentence,
                min(self.session.state(sentence).flags, default=0) if kind == "flagged" else 0,
            )
        self.focus_on(
            place
            and place._replace(
                word=min(place.word, len(self.session.state(place.sentence).forms) - 1)
            )
        )

    def focus_on(self, place: Place | None, scroll: bool = True) -> None:
        self._row = (self.project.outline.row(place.sentence) or 0) if place else 0
        super().focus_on(place, scroll)

    def go_to(self, place: Place) -> None:
        if self.project.outline.row(place.sentence) is not None:
            if self.view.index(place.sentence) is None:
                self._show_everything()
            self.focus_on(
                place._replace(
                    word=min(place.word, len(self.session.state(place.sentence).forms) - 1)
                )
            )

    def changed(self, change: Change) -> None:
        if change.restructured:
            self.documents.refill()
            self._refilter()
        elif self.isVisible():
            self.focus_on(self.place, scroll=False)
        self.documents.viewport().update()

    def showEvent(self, event: QShowEvent) -> None:
        self.focus_on(self.place)

    def _sentences_from(self, place: Place, step: int) -> Iterator[int]:
        """The unfinished sentences after this one, or before it, round to it again."""
        outline = self.project.outline
        index = self.view.index(place.sentence) or 0
        ids = np.roll(self.view.ids, -index - (step > 0))[::step]
        rows = outline.rows(ids)
        return map(int, ids[outline.decided[rows] < outline.words[rows]])

    def _open_words(self, sentence: int, step: int, beyond: int | None = None) -> list[Place]:
        sources = self.session.state(sentence).sources
        words = range(len(sources))[::step]
        return [
            Place(sentence, word)
            for word in words
            if sources[word] < DECIDED and (beyond is None or (word - beyond) * step > 0)
        ]

    def _next_undecided(self, place: Place, step: int) -> Place | None:
        later = (
            word
            for sentence in self._sentences_from(place, step)
            for word in self._open_words(sentence, step)
        )
        return next(chain(self._open_words(place.sentence, step, place.word), later), None)

    def _next_doubtful(self, place: Place, step: int) -> Place | None:
        """Or, when none is left, the next undecided word."""
        outlook = self.session.outlook
        self.session.rankings([place.sentence, *self.view.visible_ids()])  # one call is quickest

        def doubtful(words: list[Place]) -> Place | None:
            rankings = self.session.rankings([words[0].sentence])[0] if words else []
            return next(
                (
                    open_word
                    for open_word in words
                    if not rankings[open_word.word]
                    or rankings[open_word.word][0].probability < DOUBTFUL
                ),
                None,
            )

        if found := doubtful(self._open_words(place.sentence, step, place.word)):
            return found
        looked = 0
        for sentence in self._sentences_from(place, step):
            # Nearby sentences are on screen, so they are judged as shown; the rest by the outlook.
            if looked >= 3 and outlook and not outlook.may_doubt(sentence):
                continue
            if found := doubtful(self._open_words(sentence, step)):
                return found
            if (looked := looked + 1) >= _LOOK_AHEAD:
                break
        return self._next_undecided(place, step)

    def skip(self) -> None:
        if place := self.place:
            self.focus_on(self._next_doubtful(place, 1) or place)

    def go_back(self) -> None:
        if place := self.place:
            self.focus_on(self._next_doubtful(place, -1) or place)

    def answered(self, place: Place, tag: str) -> None:
        """After a whole sentence, the next one starts from its first open word."""
        correction = tag and (not self.candidates or tag != self.candidates[0].tag)
        self.corrected = (self.session.form(place), tag) if correction else None
        index = self.view.index(place.sentence) or 0
        following = self._next_doubtful(place, 1)
        if not tag and index + 1 < len(self.view.ids):
            # A sentence with no doubts still has to be seen to be confirmed.
            first = self._next_undecided(place, 1)
            following = (
                following if first and following and following.sentence == first.sentence else first
            )
        self.focus_on(following or self.place)
        self.documents.viewport().update()
        self._offer_similar(place)

    def _offer_similar(self, answered: Place) -> None:
        outlook, count = self.session.outlook, 0
        if self.corrected and outlook:
            others = outlook.snapshot.words.occurrences(self.corrected[0])
            count = int(
                outlook.open[others[others != outlook.snapshot.words.position(answered)]].sum()
            )
            key = actions.key_label(actions.bindings(self.session.preferences)["show_similar"])
            form = isolated(self.corrected[0][:30].replace("&", "&&"))
            self.similar.setText(tr("List {0:,} more of “{1}”  ({2})").format(count, form, key))
        self.corrected = self.corrected if count else None
        self.similar.setVisible(bool(count))
