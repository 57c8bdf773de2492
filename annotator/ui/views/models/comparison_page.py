"""The results of comparing taggers: scores, the confusion matrix and the learning curve."""

from functools import partial

import numpy as np
from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTableView, QTabWidget, QWidget

from annotator.project.snapshot import Snapshot
from annotator.quality.hits import Hits
from annotator.ui.dialogs.table_export import export_table
from annotator.ui.requests import ShowHits
from annotator.ui.session import Session
from annotator.ui.views.models.confusion import Confusion
from annotator.ui.widgets.charts import Chart
from annotator.ui.widgets.controls import boxed, column, label, menu_button, on, row
from annotator.ui.widgets.panes import lines_high, shrinkable
from annotator.ui.widgets.tables import fill_table, percent, table
from annotator.wording import counted, tr
from taggers.evaluation.comparison import Comparison, frame_rows
from taggers.evaluation.scores import Scores

_ENOUGH_WORDS = 100
_LINES_AROUND_MATRIX = 9
"""The height of its heading, the tabs and the notes."""


class ComparisonPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.compared: tuple[Snapshot, Comparison] | None = None
        session.restyled.connect(self._draw)
        self.scores = table(
            tr("Scores"),
            [
                tr("Tagger"),
                tr("Accuracy"),
                tr("Best fold"),
                tr("Spread"),
                tr("Known words"),
                tr("New words"),
                tr("Word class"),
                tr("Macro F"),
                tr("Training"),
            ],
        )
        self.per_tag = table(
            tr("Scores for each tag"),
            [tr("Tag"), tr("Precision"), tr("Recall"), tr("F"), tr("Words")],
        )
        self.chart = Chart(tr("Tagged words to learn from"), tr("Accuracy, %"))
        self.matrix = QTableView()
        self.confusion = Confusion(self.matrix)
        self.matrix.setModel(self.confusion)
        self.matrix.setAccessibleName(tr("Confusion matrix"))
        self.matrix.setTabKeyNavigation(False)
        self.matrix.verticalHeader().setMinimumSectionSize(self.fontMetrics().height())
        self.matrix.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 2)
        self.matrix.verticalHeader().setStyleSheet("QHeaderView::section { padding: 0 6px }")
        self.matrix.activated.connect(self.open_cell)
        self._note, self._test_file = label(role="quiet", wrap=True), ""
        self.details = QTabWidget()
        self.details.setAccessibleName(tr("Details"))
        self.details.addTab(
            boxed(column(self._note, self.matrix, margin=6, grow=self.matrix)),
            tr("Confusion matrix"),
        )
        self.details.addTab(self.per_tag, tr("Each tag"))
        self.details.addTab(self.chart, tr("Learning curve"))
        self._caveat = label(role="quiet", wrap=True)
        on(self.scores.currentCellChanged, self, self._show_details)
        titles = tr("Scores…"), tr("Confusion matrix…"), tr("Each tag…"), tr("Learning curve…")
        slots = {title: partial(self.export, page) for page, title in enumerate(titles)}
        export = menu_button(tr("Export"), slots)
        self._export_curve = export.menu().actions()[-1]
        shrinkable(self.details)
        shrinkable(self)
        foot = row(self._caveat, export, grow=self._caveat)
        self._layout = column(self.scores, self.details, foot, grow=self.details)
        self.setLayout(self._layout)

    def show_comparison(self, found: tuple[Snapshot, Comparison], test_file: str = "") -> None:
        self._test_file = test_file
        self.compared, comparison = found, found[1]
        rows = [
            [str(name), *map(percent, shares), f"{seconds:.1f} s"]
            for name, *shares, seconds in comparison.frame().itertuples()
        ]
        fill_table(self.scores, rows)
        for place in (2, 3):
            self.scores.setColumnHidden(place, rows[0][2] == "–")
        self.details.setTabVisible(2, comparison.curves is not None)
        self._export_curve.setEnabled(comparison.curves is not None)
        self.scores.setCurrentCell(0, 0)
        self._show_details()
        self._fit()
        self._draw()

    def _fit(self) -> None:
        """If the matrix needs their room, the scores become one of the tabs."""
        rows = min(self.scores.rowCount(), 6) * self.scores.verticalHeader().defaultSectionSize()
        height = self.scores.horizontalHeader().sizeHint().height() + rows + 4
        needed = height + self.matrix.verticalHeader().length()
        spare = lines_high(self) - needed / self.fontMetrics().height()
        low, tab = spare < _LINES_AROUND_MATRIX, self.details.indexOf(self.scores)
        if low and tab < 0:
            self.details.setCurrentIndex(self.details.addTab(self.scores, tr("Scores")))
        elif not low and tab >= 0:
            self.details.removeTab(tab)
            self._layout.insertWidget(0, self.scores)
            self.scores.show()
        self.scores.setMaximumHeight(self.height() if low else height)
        self.scores.setMinimumHeight(0 if low else height)
        self._note.setVisible(lines_high(self) >= 24)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _draw(self) -> None:
        if self.compared and (curves := self.compared[1].curves) is not None:
            self.chart.draw(
                {
                    str(name): curve[["words", "accuracy"]].to_numpy().tolist()
                    for name, curve in curves.groupby("tagger", sort=False)
                }
            )

    def _chosen(self) -> Scores:
        assert self.compared
        return list(self.compared[1].scores.values())[max(self.scores.currentRow(), 0)]

    def _show_details(self) -> None:
        scores = self._chosen()
        self.confusion.show_pairs(scores.pairs)
        metrics, headings = self.fontMetrics(), ["00,000", *self.confusion.headings]
        width = min(max(map(metrics.horizontalAdvance, headings)) + 16, 5 * metrics.height())
        self.matrix.horizontalHeader().setDefaultSectionSize(width)
        assert self.compared
        name = list(self.compared[1].scores)[max(self.scores.currentRow(), 0)]
        seen = "" if self._test_file else " " + tr("Double-click a cell to see its sentences.")
        self._note.setText(tr("Your tags down, those of {0} across.").format(name) + seen)
        fill_table(
            self.per_tag,
            [
                [
                    tag,
                    *(percent(figures[name]) for name in ("precision", "recall", "f1")),
                    f"{figures['words']:,}",
                ]
                for tag, figures in scores.per_tag().items()
            ],
        )
        text = tr(
            "Scored on {0:,} decided words. Answers to doubtful words are hard cases, so this "
            "is not the corpus’s accuracy."
        ).format(scores.pairs.total())
        if self._test_file:
            text = tr("Scored on the {0:,} tagged words of {1}.")
            text = text.format(scores.pairs.total(), self._test_file)
        elif scores.pairs.total() < _ENOUGH_WORDS:
            few = counted(scores.pairs.total(), tr("one word"), tr("{0} words"))
            text = tr("Scored on {0}: too few to tell taggers apart. Tag more, or use folds.")
            text = text.format(few)
        if ambiguous := scores.summary().get("ambiguous"):
            text += " " + tr(
                "On words with several tags in the lexicon: precision {0}, recall {1}, F {2}."
            ).format(*(percent(ambiguous[name]) for name in ("precision", "recall", "f1")))
        self._caveat.setText(text)

    def open_cell(self, index: QModelIndex) -> None:
        if self.compared and (places := self._chosen().places.get(self.confusion.pair(index))):
            hits = Hits(self.compared[0], np.array(places), self._session.project.tagset_layer)
            self._session.request(ShowHits(hits))

    def export(self, page: int) -> None:
        assert self.compared
        comparison, scores = self.compared[1], self._chosen()
        name, frame = (
            ("scores", comparison.frame()),
            ("confusion", scores.confusion_frame()),
            ("tags", scores.per_tag_frame()),
            ("curve", comparison.curves),
        )[page]
        if frame is not None:
            title = tr("Export the table")
            export_table(self, self._session, title, name, lambda progress: frame_rows(frame))
