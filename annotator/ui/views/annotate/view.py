"""The Text view: reading and tagging the text in its own order."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent

from annotator.corpus.layers import Analysis
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.project import Change
from annotator.project.storage.history import Place
from annotator.ui.action_table import bindings, key_label
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.requests import ActionId, ShowDocumentMenu
from annotator.ui.session import Session
from annotator.ui.views.annotate.document_list import DocumentList
from annotator.ui.views.annotate.route import Route
from annotator.ui.views.annotate.translation_line import TranslationLine
from annotator.ui.widgets.controls import (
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
    stack,
)
from annotator.ui.widgets.notices import EmptyState, Hint
from annotator.ui.word_editor.analyses import decided_parts
from annotator.ui.word_editor.tagging import Tagging
from annotator.ui.word_editor.word_panel import WordPanel
from annotator.wording import tr
from taggers.data.text import Array


class Annotate(Tagging):
    def __init__(self, session: Session) -> None:
        super().__init__(session, SentenceView(session), WordPanel(session))
        self.corrected: tuple[str, str] | None = None
        """The form and tag of the last answer, if it was a correction."""
        self._route = Route(session, self.view)
        self.documents = DocumentList(self.project)
        filters = {
            "all": tr("All sentences"),
            "unfinished": tr("Unfinished"),
            "doubtful": tr("Doubtful"),
            "flagged": tr("Flagged"),
        }
        if self.project.is_handout:  # it also holds sentences that are only there to learn from
            filters |= {"all": tr("Your sentences"), "whole": tr("Also those of others")}
        self.filter = combo(tr("Show"), filters)
        add = button(tr("Import files…"), lambda: session.request(ActionId.IMPORT_FILES))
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
        self._pages = stack(self.view, self._empty)
        self.similar = button("", lambda: session.request(ActionId.SHOW_SIMILAR))
        self.similar.hide()
        self._hint = hint = Hint(
            session.preferences,
            "annotate",
            tr(
                "Enter accepts a suggestion, 1 to 9 choose a candidate, and typing finds any tag. "
                "Orange tags with a ? are the doubtful ones. Every answer is saved at once."
            ),
        )
        self.translation = TranslationLine(session)
        middle = column(hint, self._pages, self.translation, spacing=0, grow=self._pages)
        self.setLayout(row(side, middle, self.panel, spacing=0, grow=middle))
        on(self.documents.currentRowChanged, self, self._refilter)
        on(self.documents.itemClicked, self, self.view.setFocus)
        on(self.documents.itemActivated, self, self.view.setFocus)
        on(self.filter.activated, self, self._filter_chosen)
        self.documents.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.documents.customContextMenuRequested.connect(
            lambda point: session.request(ShowDocumentMenu(self.documents.mapToGlobal(point)))
        )
        self._row = 0
        self._reopen()

    def _reopen(self) -> None:
        saved = self.project.bookmarks()
        self.documents.refill(saved.document)
        select(self.filter, saved.filter if saved.filter != "doubtful" else "all")
        self._refilter()
        if len(saved.place) == 2 and self.project.has(place := Place(*saved.place)):
            self.go_to(place)
        elif self.place:
            self.focus_on(self._route.next_undecided(self.place._replace(word=-1)) or self.place)

    def bookmarks(self) -> dict[str, object]:
        document = self.documents.chosen
        return {
            "place": self.place or (),
            "document": document.id if document else 0,
            "filter": self.filter.currentData(),
        }

    def _remedy_emptiness(self) -> None:
        if len(self.project.outline.ids):
            self._show_everything()
        else:
            self.session.request(ActionId.IMPORT_FILES)

    def _show_everything(self) -> None:
        self.documents.refill(0)
        select(self.filter, "all")
        self._refilter()

    def _filter_chosen(self) -> None:
        self._refilter()
        self.view.setFocus()

    def _refilter(self) -> None:
        """Only on request or when the text changes, so that a finished sentence stays in sight."""
        rows = self._wanted_rows()
        self.view.show_sentences(self.project.outline.ids[rows])
        had_keys = self.view.hasFocus() or self._remedy.hasFocus()
        self._pages.setCurrentWidget(self.view if len(rows) else self._empty)
        self.panel.setVisible(len(rows) > 0)
        self._hint.setVisible(len(rows) > 0 and self._hint.wanted and not self.blind)
        self.entry = self.view if len(rows) else self._empty
        if had_keys:
            self.setFocus()
        self._explain_emptiness()
        self.focus_on(self._place_among(rows) if len(rows) else None)

    def _wanted_rows(self) -> Array:
        outline, predictions = self.project.outline, self.session.predictions
        kind, unfinished = self.filter.currentData(), outline.decided < outline.words
        every = outline.words > 0
        kept = {"all": every, "whole": every, "flagged": outline.flagged > 0}.get(kind, unfinished)
        if self.project.is_handout and kind not in ("whole", "flagged"):
            kept &= self.session.assignment.rows
        if kind == "doubtful" and predictions:
            kept &= np.isin(outline.ids, predictions.snapshot.words.ids[predictions.doubtful_rows])
        rows = np.flatnonzero(kept)
        if document := self.documents.chosen:
            return rows[(rows >= document.rows.start) & (rows < document.rows.stop)]
        return rows

    def _explain_emptiness(self) -> None:
        if len(self.project.outline.ids):
            cause = {
                "flagged": tr("No word is flagged here. Flag one from the Tag menu."),
                "doubtful": tr("No suggestion here is doubtful."),
            }.get(self.filter.currentData(), tr("Every word here is decided."))
            self._empty.say(tr("No sentence matches"), cause)
            self._remedy.setText(tr("Show everything"))
        else:
            advice = tr(
                "Import plain text, a Word file or a tagged corpus, or drop files on this window."
            )
            self._empty.say(tr("No text yet"), advice)
            self._remedy.setText(tr("Import files…"))

    def _place_among(self, rows: Array) -> Place:
        """The word in focus if it is still listed; after a deletion, what took its place."""
        outline, place = self.project.outline, self.view.focus
        if place and self.view.index(place.sentence) is not None:
            return self._within_sentence(place)
        deleted = place and outline.row(place.sentence) is None
        index = min(int(np.searchsorted(rows, self._row)), len(rows) - 1) if deleted else 0
        sentence = int(outline.ids[rows[index]])
        flags = self.session.state(sentence).flags if self.filter.currentData() == "flagged" else {}
        return Place(sentence, min(flags, default=0))

    def _within_sentence(self, place: Place) -> Place:
        last = len(self.session.state(place.sentence).forms) - 1
        return place._replace(word=min(place.word, last))

    def focus_on(self, place: Place | None, scroll: bool = True) -> None:
        self._row = (self.project.outline.row(place.sentence) or 0) if place else 0
        self.translation.follow(place)
        super().focus_on(place, scroll)

    def go_to(self, place: Place) -> None:
        if self.project.outline.row(place.sentence) is not None:
            if self.view.index(place.sentence) is None:
                self._show_everything()
            if self.view.index(place.sentence) is None:
                select(self.filter, "whole")
                self._refilter()
            self.focus_on(self._within_sentence(place))

    def changed(self, change: Change) -> None:
        if change.restructured:
            self.documents.refill()
            self._refilter()
        elif self.isVisible():
            self.focus_on(self.place, scroll=False)
        self.documents.viewport().update()

    def showEvent(self, event: QShowEvent) -> None:
        self.focus_on(self.place)

    def skip(self) -> None:
        if place := self.place:
            self.focus_on(self._route.next_doubtful(place) or place)

    def go_back(self) -> None:
        if place := self.place:
            self.focus_on(self._route.next_doubtful(place, -1) or place)

    def record(self, place: Place, analysis: Analysis, how: Asked) -> None:
        """After one part of a decided word is changed, the rest can still be seen to."""
        layers = self.project.layers
        mended = len(analysis) < len(layers) == len(decided_parts(self.session, place))
        with self.answering():
            answers.confirm(self.project, {place: analysis}, asked={place: how})
        if mended or (len(analysis) < len(layers) and self.doubted(place)):
            self.focus_on(place)
            self.documents.viewport().update()
        else:
            self.answered(place, analysis)

    def answered(self, place: Place, analysis: Analysis) -> None:
        """After a whole sentence, the next one starts from its first open word."""
        tag = analysis.get(self.project.tagset_layer, "")
        correction = tag and (not self.candidates or tag != self.candidates[0].tag)
        self.corrected = (self.session.form(place), tag) if correction else None
        index = self.view.index(place.sentence) or 0
        following = self._route.next_doubtful(place)
        if not analysis and index + 1 < len(self.view.ids):
            # A sentence with no doubts still has to be seen to be confirmed.
            first = self._route.next_undecided(place)
            following = (
                following if first and following and following.sentence == first.sentence else first
            )
        self.focus_on(following or self.place)
        self.documents.viewport().update()
        self._offer_similar(place)

    def _offer_similar(self, answered: Place) -> None:
        predictions, count = self.session.predictions, 0
        if self.corrected and predictions:
            others = predictions.snapshot.words.occurrences(self.corrected[0])
            count = int(
                predictions.open[
                    others[others != predictions.snapshot.words.position(answered)]
                ].sum()
            )
            key = key_label(bindings(self.session.preferences)[ActionId.SHOW_SIMILAR])
            form = isolated(self.corrected[0][:30].replace("&", "&&"))
            self.similar.setText(tr("List {0:,} more of “{1}”  ({2})").format(count, form, key))
        self.corrected = self.corrected if count else None
        self.similar.setVisible(bool(count))
