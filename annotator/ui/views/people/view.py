"""The People view: how far each annotator has come, how they work, and where they err."""

import numpy as np
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout

from annotator.corpus.layers import Layer, caption
from annotator.project.snapshot import Snapshot
from annotator.quality import people
from annotator.quality.conduct import Conduct
from annotator.quality.hits import Hits
from annotator.quality.people import Person
from annotator.ui.dialogs.table_export import export_table
from annotator.ui.requests import ActionId, HandOutAnswers, ShowHits
from annotator.ui.session import Session
from annotator.ui.widgets.controls import (
    STRETCH,
    boxed,
    button,
    column,
    combo,
    isolated,
    label,
    on,
    row,
    stack,
)
from annotator.ui.widgets.jobs import JobBar
from annotator.ui.widgets.notices import EmptyState
from annotator.ui.widgets.panes import Pane, lines_high, shrinkable
from annotator.ui.widgets.tables import fill_table, percent, table
from annotator.wording import tr
from taggers.errors import Progress


def _headings() -> list[str]:
    return [
        tr("Name"),
        tr("Answers"),
        tr("Assigned"),
        tr("Error rate"),
        tr("95% interval"),
        tr("Accepted"),
        tr("Pace"),
        tr("Last answer"),
        tr("Note"),
    ]


def _cells(person: Person, layer: Layer) -> list[str]:
    rate, conduct = person.rates.get(layer), person.conduct or Conduct()
    seconds, note = conduct.seconds_per_answer, tr("Looks unread") * bool(conduct.sign_of_haste())
    return [
        person.name,
        f"{person.answers:,}",
        person.progress,
        percent(rate.rate) if rate else tr("not measured"),
        tr("{0} to {1}").format(percent(rate.low), percent(rate.high)) if rate else "–",
        percent(conduct.accepted),
        "–" if seconds is None else tr("{0:.1f} s").format(seconds),
        str(person.last_answered or "–"),
        tr("Imported") if person.is_import else note,
    ]


def _explained(person: Person, layer: Layer) -> str:
    if rate := person.rates.get(layer):
        basis = tr(
            "The error rate of {0} is estimated from {1:,} answers that had another look, in an "
            "audit, a second look or a shared passage. It includes errors since corrected."
        ).format(isolated(person.name), rate.checked)
    else:
        basis = tr(
            "Too few answers of {0} have had another look to give an error rate. Hand out "
            "second looks, or make an audit."
        ).format(isolated(person.name))
    return f"{person.conduct.sign_of_haste() if person.conduct else ''} {basis}".strip()


class PeopleView(Pane):
    """It counts in the background, and only while it is shown."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._snapshot: Snapshot | None = None
        self._counted: object = None
        """The worker's report that the figures are, or are being, taken from."""
        self.people: list[Person] = []
        self.table = table(tr("People"), _headings())
        self.confusions = table(
            tr("Commonest confusions"), [tr("Answered"), tr("Settled as"), tr("Words"), tr("Layer")]
        )
        self.layers = combo(tr("Layer of the error rate"), {})
        self.basis = label(wrap=True)
        self._key = label(
            tr(
                "Assigned counts the merged answers to the open words of the latest handout. "
                "Accepted is the share of the suggestions shown, and pace the seconds for an "
                "answer. Double-click a confusion, or press Enter on it, to see its words."
            ),
            "quiet",
            wrap=True,
        )
        self.job = JobBar()
        self.second_looks = button(tr("Hand out for second looks…"), self.send_back)
        buttons = row(
            self.second_looks,
            button(tr("Agreement…"), lambda: session.request(ActionId.SHOW_AGREEMENT)),
            STRETCH,
            self.layers,
            button(tr("Export…"), self.export),
        )
        self._tables = column(self.table, self.basis, self.confusions)
        for part in self.table, self.confusions:
            shrinkable(part)
        body = column(self._tables, self._key, buttons, grow=self._tables)
        advice = tr("Each annotator is listed here once they have answered, or were handed work.")
        self._pages = stack(boxed(body), EmptyState(tr("Nobody has answered yet"), advice))
        self.setLayout(column(self._pages, self.job, margin=10, grow=self._pages))
        self.entry = self.table
        on(self.table.currentCellChanged, self, self._show_person)
        on(self.table.activated, self, self.confusions.setFocus)
        on(self.confusions.activated, self, self.open_confusion)
        on(self.layers.activated, self, self._fill)
        on(session.reported, self, self._count)

    def showEvent(self, event: QShowEvent) -> None:
        self._count()

    def hideEvent(self, event: QHideEvent) -> None:
        self.job.cancel()
        self._counted = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a low screen the tables stand side by side, and the notes make way."""
        is_tall, direction = lines_high(self) > 20, QBoxLayout.Direction
        self._tables.setDirection(direction.TopToBottom if is_tall else direction.LeftToRight)
        self._tables.setStretchFactor(self.table, 3)
        self._tables.setStretchFactor(self.confusions, 3 if is_tall else 2)
        self.basis.setVisible(is_tall)
        self._key.setVisible(is_tall)

    def _count(self) -> None:
        session = self._session
        if not self.isVisible() or self.job.running or self._counted is session.report:
            return
        self._counted = session.report

        def work(progress: Progress) -> tuple[Snapshot, list[Person]]:
            predictions = session.caught_up(progress)
            return predictions.snapshot, people.of_project(session.project, predictions, progress)

        self.job.start(tr("Counting…"), work, self._take)

    def _take(self, found: tuple[Snapshot, list[Person]]) -> None:
        chosen = self.person.name if self.person else None
        self._snapshot, self.people = found
        layer = self.layers.currentIndex()
        self.layers.clear()
        self.layers.addItems([caption(each) for each in self._snapshot.asked])
        self.layers.setCurrentIndex(layer if 0 <= layer < self.layers.count() else 0)
        self.layers.setVisible(self.layers.count() > 1)
        self.confusions.setColumnHidden(3, self.layers.count() == 1)
        self._pages.setCurrentIndex(0 if self.people else 1)
        names = [person.name for person in self.people]
        self._fill()
        self.table.setCurrentCell(names.index(chosen) if chosen in names else 0, 0)
        self._count()  # the worker may have reported in the meantime

    @property
    def person(self) -> Person | None:
        line = self.table.currentRow()
        return self.people[line] if 0 <= line < len(self.people) else None

    @property
    def _layer(self) -> Layer:
        assert self._snapshot
        return self._snapshot.asked[self.layers.currentIndex()]

    def _fill(self) -> None:
        fill_table(self.table, [_cells(person, self._layer) for person in self.people])
        self._show_person()

    def _show_person(self) -> None:
        if person := self.person:
            self.basis.setText(_explained(person, self._layer))
            rows = [
                [given, right, f"{len(positions):,}", caption(layer)]
                for layer, given, right, positions in person.confusions
            ]
            fill_table(self.confusions, rows)
            self.confusions.setCurrentCell(max(self.confusions.currentRow(), 0), 0)

    def open_confusion(self) -> None:
        if self.person and self._snapshot:
            confusion = self.person.confusions[self.confusions.currentRow()]
            hits = Hits(self._snapshot, np.array(confusion.positions), confusion.layer)
            self._session.request(ShowHits(hits))

    def send_back(self) -> None:
        if self.person:
            self._session.request(HandOutAnswers(self.person.name))

    def export(self) -> None:
        shown = [_headings(), *(_cells(person, self._layer) for person in self.people)]
        export_table(self, self._session, tr("Export the table"), "people", lambda progress: shown)
