"""The Search view: a concordance whose ticked hits can be retagged together."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFormLayout, QLayout

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, Layer
from annotator.corpus.sentence import DECIDED
from annotator.learning.suggestions.sentences import shown_labels
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.project import Change, Project
from annotator.project.snapshot import Snapshot
from annotator.project.team import assignment
from annotator.quality import search
from annotator.quality.hits import ORDERS, Hits, hit_table
from annotator.ui.canvas.concordance import LINE, Concordance
from annotator.ui.dialogs.table_export import export_table
from annotator.ui.requests import ActionId, Announce, ShowPlace
from annotator.ui.session import Session
from annotator.ui.views.search.new_value import NewValue
from annotator.ui.views.search.recutting import Recutting
from annotator.ui.widgets.controls import (
    boxed,
    button,
    column,
    combo,
    heading,
    label,
    line_edit,
    on,
    reporting,
    row,
    stack,
)
from annotator.ui.widgets.jobs import wait_for
from annotator.ui.widgets.notices import EmptyState
from annotator.ui.widgets.panes import Pane, fit_side, lines_high
from annotator.ui.word_editor.annotator_name import require_name
from annotator.wording import counted, tr
from taggers.data.text import NO_TAG, Array
from taggers.errors import Progress

_FIRST_WORDS = 50_000
"""In a large corpus, the hits among these are shown while the rest is searched."""


def _examples(project: Project) -> QLayout:
    examples = {
        "boat": tr("this word"),
        "*ing   un*": tr("an ending, a beginning"),
        "NOUN   tag:V*": tr("a tag, or tags that start with V"),
        "DET VERB": tr("one word after another"),
        "duck&VERB": tr("both of the same word"),
        "source:suggested   by:name": tr("who decided"),
        "/colou?r/": tr("a regular expression"),
    }
    in_layers = {FEATS: "Case=Nom", LEMMA: "lemma:be", GLOSS: "gloss:say"}
    layers = [layer for layer in project.stored_layers if layer != project.tagset_layer]
    queries = [in_layers.get(layer, f"{layer.name}:N*") for layer in layers]
    examples["   ".join(queries)] = tr("in another layer")
    layout = QFormLayout(labelAlignment=Qt.AlignmentFlag.AlignRight)
    layout.setHorizontalSpacing(18)
    layout.setVerticalSpacing(4)
    for query, meaning in examples.items():
        layout.addRow(label(query), label(meaning, "quiet"))
    return layout


class Search(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self._query, self._stale = "", False
        self._hits: Hits | None = None
        """As they were found. The lines show them in the chosen layer."""
        self.field = line_edit(
            tr("Search"),
            placeholder=tr("A word, *ending, /expression/, a tag, or several in a row"),
        )
        orders = (
            tr("In text order"),
            tr("By word"),
            tr("By tag"),
            tr("By the word before"),
            tr("By the word after"),
        )
        self.order = combo(tr("Order"), dict(zip(ORDERS, orders, strict=True)))
        self.count = label(role="quiet", wrap=True)
        self.lines = Concordance(session, tr("Hits"))
        self._help = EmptyState(tr("Search the corpus"), beneath=_examples(self._project))
        self._pages = stack(self._help, self.lines)
        self.which = combo(tr("Word to retag"), {})
        self.new_value = NewValue(self._project)
        self.picker = self.new_value.picker
        self.retag_button = button("", self.retag, "main")
        ticking = row(*self.lines.tick_buttons())
        self.recutting = Recutting(self.lines)
        note = label(tr("Words that already have a value start unticked."), "quiet", wrap=True)
        self._preamble = boxed(column(heading(tr("Retag"), 1), note))
        self._side = boxed(
            column(
                self._preamble,
                ticking,
                self.which,
                self.new_value,
                self.retag_button,
                grow=self.new_value,
            )
        )
        self._export = button(tr("Export…"), self.export)
        top = row(
            self.field,
            button(tr("Search"), self.run, "main"),
            self.order,
            self.recutting.button,
            self._export,
            grow=self.field,
        )
        middle = row(column(self._pages, self.count, grow=self._pages), self._side, spacing=10)
        self.setLayout(column(top, middle, margin=10, grow=middle))
        self.entry = self.field
        on(self.field.returnPressed, self, self.run)
        on(self.order.activated, self, self._reorder)
        on(self.which.activated, self, self._show)
        on(self.new_value.layer_changed, self, self._show)
        on(self.new_value.edited, self, self._count)
        on(self.new_value.chosen, self, self._go_on)
        on(self.lines.ticks_changed, self, self._count)
        self.lines.opened.connect(lambda place: session.request(ShowPlace(place)))
        session.changed.connect(self._changed)
        self._count()

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit_side(self._side, self, 16)
        self._preamble.setVisible(lines_high(self) >= 24)

    def find_form(self, form: str, tag: str) -> None:
        """The undecided words of this form, ready to be given the tag."""
        self.field.setText(
            f"{search.quoted(form)}&source:undecided" if tag else search.quoted(form)
        )
        self.run()
        self.new_value.choose_tag(tag)

    def run(self) -> None:
        if (query := self.field.text().strip()) != self._query:
            self.new_value.forget()
        self._query = query
        self._search()
        if self.lines.lines.rowCount():
            self.lines.setFocus()
            self.lines.setCurrentIndex(self.lines.lines.index(0, LINE))

    def _search(self) -> None:
        project = self._project
        predictions = self._session.predictions
        query = self._query

        def hits(snapshot: Snapshot, progress: Progress, within: int | None = None) -> Hits:
            suggested: dict[Layer, search.Suggested] = {}
            if predictions and predictions.model:
                for layer, each in predictions.carried(snapshot, predictions.model).layers.items():
                    labels = shown_labels(each.best, each.confidence)
                    if project.is_handout and len(blind := assignment.of(project).blind) == len(
                        labels
                    ):
                        labels[blind] = NO_TAG
                    suggested[layer] = labels, each.values
            return search.search(project, snapshot, query, suggested, progress, within)

        def work(progress: Progress) -> Hits:
            return hits(project.snapshot(progress), progress)

        if query and predictions and len(predictions.open) > 4 * _FIRST_WORDS:
            start = partial(hits, predictions.snapshot, within=_FIRST_WORDS)
            first = wait_for(self, tr("Searching…"), start)
            if len(first.positions):
                self.show_hits(first)
                self.repaint()
        self._stale = False
        found = None
        try:
            found = wait_for(self, tr("Searching…"), work) if query else None
        finally:  # the first hits alone must not pass for all of them
            self.show_hits(found)

    def show_listed(self, hits: Hits) -> None:
        """Words chosen elsewhere, such as those behind a cell of the confusion matrix."""
        self._query, self._stale = "", False
        self.field.clear()
        self.new_value.forget()
        self.show_hits(hits)
        self.lines.setFocus()

    def show_hits(self, hits: Hits | None) -> None:
        length = hits.length if hits else 1
        if length != self.which.count():
            self.which.clear()
            self.which.addItems([tr("Word {0} of each hit").format(n + 1) for n in range(length)])
        self.which.setVisible(length > 1)
        self._help.title.setText(tr("Nothing found") if hits else tr("Search the corpus"))
        self._pages.setCurrentIndex(int(bool(hits and len(hits.positions))))
        self._hits = hits
        self._show()

    def _show(self) -> None:
        hits = self._hits and self._hits.in_layer(self.new_value.layer)
        self.new_value.offer(hits.shown.values if hits else ())
        positions = hits.ordered(self.order.currentData()) if hits else np.zeros(0, np.int64)
        self.lines.show_hits(hits, positions, self._undecided(hits, positions) if hits else None)

    def _undecided(self, hits: Hits, positions: Array) -> Array:
        return np.asarray(hits.shown.sources[positions + self.which.currentIndex()] < DECIDED)

    def _reorder(self) -> None:
        lines = self.lines.lines
        if lines.hits:
            positions = lines.hits.ordered(self.order.currentData())
            self.lines.show_hits(
                lines.hits, positions, np.isin(positions, lines.positions[lines.ticks])
            )

    def _go_on(self) -> None:
        if self.retag_button.isEnabled():
            self.retag_button.setFocus()

    def _count(self) -> None:
        total = self.lines.lines.rowCount()
        ticked = int(self.lines.lines.ticks.sum())
        told = tr(
            "{0:,} found, {1:,} ticked. Space ticks a line; Enter or a double click opens it."
        )
        self.count.setText(told.format(total, ticked) if total else "")
        value = self.new_value.value
        if not self.new_value.layer.is_tag:
            self.retag_button.setText(tr("Change {0:,}").format(ticked))
        elif value:
            self.retag_button.setText(
                tr("Tag {0:,} as {1}").format(ticked, value.replace("&", "&&"))
            )
        else:
            self.retag_button.setText(tr("Choose a tag above"))
        self.retag_button.setEnabled(bool(ticked and value))
        self._side.setVisible(bool(total))
        self._export.setEnabled(bool(total))
        self.recutting.button.setEnabled(bool(ticked))

    def retag(self) -> None:
        project = self._project
        lines, word, layer = self.lines.lines, self.which.currentIndex(), self.new_value.layer
        if not lines.hits or not self.new_value.is_meant():
            return
        require_name(self, self._session)
        shown = [lines.hits.value(position + word) for position in lines.positions[lines.ticks]]
        values = zip(self.lines.ticked(word), self.new_value.applied_to(shown), strict=True)
        tags = {place: {layer: value} for place, value in values}
        last_step = project.history.next_step(redo=False)
        asked = dict.fromkeys(tags, Asked(in_bulk=True))
        wait_for(self, tr("Tagging…"), lambda progress: answers.confirm(project, tags, asked=asked))
        if project.history.next_step(redo=False) == last_step:  # Undo would take an earlier step
            self._session.request(Announce(tr("The ticked words already have that tag.")))
            return
        count = counted(len(tags), tr("Tagged one word."), tr("Tagged {0} words."))
        self._session.request(
            Announce(count, (tr("Undo"), lambda: self._session.request(ActionId.UNDO)))
        )

    def export(self) -> None:
        if self._hits:
            rows = partial(hit_table, self._project, self._hits, self.lines.lines.positions)
            export_table(self, self._session, tr("Export the hits"), "hits", rows)

    def _changed(self, change: Change) -> None:
        self._stale = True
        self.new_value.follow_project()
        if self.isVisible():
            self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        """Hits never outlive the text that they point into. Unticked lines stay unticked."""
        lines = self.lines.lines
        hits = lines.hits
        if not self._stale or not hits:
            return
        spared = lines.positions[~lines.ticks & self._undecided(hits, lines.positions)]
        with reporting(self):
            every, self._hits = self._hits or hits, None
            self.lines.show_hits(None)
            if self._query:
                self._search()
            else:
                self._relist(every)
            if lines.hits and lines.hits.snapshot.words is hits.snapshot.words:
                self.lines.set_ticks(np.isin(lines.positions, spared), False)

    def _relist(self, hits: Hits) -> None:
        """The same words with their present tags, unless the text has changed."""
        snapshot = wait_for(self, tr("Searching…"), self._project.snapshot)
        self._stale = False
        same_text = snapshot.words is hits.snapshot.words
        self.show_hits(replace(hits, snapshot=snapshot) if same_text else None)
