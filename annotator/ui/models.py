"""The Models view: choosing the source of suggestions, and comparing taggers."""

import numpy as np
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QListWidget,
    QListWidgetItem,
    QStackedWidget,
    QTableView,
    QTabWidget,
    QWidget,
)

from annotator.bootstrap import recipe
from annotator.bootstrap.comparison import Comparison, compare, frame_rows
from annotator.corpus.output_file import refuse_project
from annotator.corpus.spreadsheet import save_table
from annotator.errors import UserError
from annotator.project.snapshot import Snapshot
from annotator.quality.search import Hits
from annotator.ui.charts import Chart
from annotator.ui.confusion import Confusion
from annotator.ui.controls import (
    STRETCH,
    boxed,
    button,
    column,
    combo,
    fill_table,
    heading,
    label,
    line_edit,
    on,
    percent,
    row,
    select,
    table,
)
from annotator.ui.dialogs import Chooser, Dialog, form, tell
from annotator.ui.jobs import JobBar, wait_for
from annotator.ui.notices import EmptyState
from annotator.ui.session import Session
from annotator.ui.wording import tr
from taggers.errors import Progress
from taggers.evaluation import Scores
from taggers.fuzzy import Fuzzy
from taggers.model import Model
from taggers.registry import TAGGERS, train


class Models(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self._chooser = Chooser(self, session.preferences)
        self.compared: tuple[Snapshot, Comparison] | None = None
        self.source = combo(
            tr("Suggestions come from"),
            {name: f"{name}: {own.summary}" for name, own in TAGGERS.items()},
        )
        self.source.setMinimumWidth(200)
        self._options, self._rules = (
            button(tr("Options…"), self.edit_options),
            button(tr("Rules…"), self.show_rules),
        )
        top = row(
            label(tr("Suggestions come from")),
            self.source,
            self._options,
            self._rules,
            STRETCH,
            button(tr("Export the model…"), self.export_model),
        )
        self.choices = QListWidget()
        self.choices.setAccessibleName(tr("Taggers to compare"))
        for name in TAGGERS:
            item = QListWidgetItem(name, self.choices)
            item.setToolTip(TAGGERS[name].summary)
            item.setCheckState(
                Qt.CheckState.Checked
                if name in ("auto", "hmm", "crf-0")
                else Qt.CheckState.Unchecked
            )
        self.method = combo(
            tr("Method"), {1: tr("Test on the last fifth"), 5: tr("5 folds"), 10: tr("10 folds")}
        )
        self.curves = QCheckBox(tr("Learning curve"))
        self.curves.setChecked(True)
        self.compare_button, self.job = button(tr("Compare"), self.compare, "main"), JobBar()
        side = boxed(
            column(
                heading(tr("Compare taggers"), 1),
                self.choices,
                self.method,
                self.curves,
                self.compare_button,
                grow=self.choices,
            )
        )
        side.setFixedWidth(
            max(12 * self.fontMetrics().height(), side.minimumSizeHint().width() // 2)
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(
            EmptyState(
                tr("Which tagger suits this language?"),
                tr(
                    "Tick some taggers and press Compare. Each is trained on part of your "
                    "tagged words and tested on the rest, while you go on working."
                ),
            )
        )
        self._pages.addWidget(self._results())
        middle = row(side, column(self.job, self._pages, grow=self._pages), spacing=10)
        self.setLayout(column(top, middle, margin=10, spacing=12, grow=middle))
        self.setFocusProxy(self.compare_button)
        on(
            self.source.activated,
            self,
            lambda: recipe.choose_tagger(self._project, self.source.currentData()),
        )
        session.changed.connect(self._show_source)
        session.restyled.connect(self._draw)
        self._show_source()

    def _results(self) -> QWidget:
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
        self.chart, self.matrix = (
            Chart(tr("Tagged words to learn from"), tr("Accuracy, %")),
            QTableView(),
        )
        self.confusion = Confusion(self.matrix)
        self.matrix.setModel(self.confusion)
        self.matrix.setAccessibleName(tr("Confusion matrix"))
        self.matrix.setTabKeyNavigation(False)
        self.matrix.horizontalHeader().setDefaultSectionSize(4 * self.fontMetrics().height())
        self.matrix.activated.connect(self.open_cell)
        note = label(
            tr("Your tags down, the tagger’s across. Double-click a cell to see its sentences."),
            "quiet",
            wrap=True,
        )
        self.details = QTabWidget()
        self.details.setAccessibleName(tr("Details"))
        self.details.addTab(
            boxed(column(note, self.matrix, margin=6, grow=self.matrix)), tr("Confusion matrix")
        )
        self.details.addTab(self.per_tag, tr("Each tag"))
        self.details.addTab(self.chart, tr("Learning curve"))
        self._caveat = label(role="quiet", wrap=True)
        on(self.scores.currentCellChanged, self, self._show_details)
        exports = (
            button(tr("Export the scores…"), lambda: self.export_table(-1)),
            button(tr("Export this page…"), lambda: self.export_table(self.details.currentIndex())),
        )
        return boxed(
            column(
                self.scores,
                self.details,
                row(self._caveat, *exports, grow=self._caveat),
                grow=self.details,
            )
        )

    def _show_source(self) -> None:
        name = self._project.setting("tagger") or "auto"
        select(self.source, name)
        self._options.setVisible(name.startswith("hybrid"))
        self._rules.setVisible(name == "fuzzy")

    def edit_options(self) -> None:
        project, dialog = self._project, Dialog(self, tr("Options of the hybrid tagger"), tr("OK"))
        guessed = tr("Told from the corpus")
        open_tags = line_edit(
            tr("Open-class tags"), " ".join(project.setting("open_tags") or ()), guessed
        )
        name_tag = combo(
            tr("Proper-name tag"),
            {"": guessed, **{tag: tag for tag in project.tagset}},
            project.setting("name_tag"),
        )
        note = label(
            tr(
                "A word outside the lexicon may take any open-class tag; a capitalised one, "
                "the proper-name tag."
            ),
            "quiet",
            wrap=True,
        )
        dialog.arrange(
            form((tr("Open-class tags"), open_tags), (tr("Proper-name tag"), name_tag)), note
        )
        if dialog.ask():
            recipe.choose_tagger(
                project,
                self.source.currentData(),
                open_tags.text().replace(",", " ").split(),
                name_tag.currentData(),
            )

    def _trained(self) -> Model:
        project = self._project

        def work(progress: Progress) -> Model:
            wanted = recipe.recipe_of(project)
            return train(
                project.snapshot(progress).examples, wanted.tagger, wanted.settings, progress
            )

        return wait_for(self, tr("Training…"), work)

    def show_rules(self) -> None:
        if isinstance(model := self._trained(), Fuzzy):
            rules = [str(rule) for rule in model.rules()]
            tell(
                self,
                tr("Fuzzy rules"),
                tr("{0:,} rules for unknown words were learned.").format(len(rules)),
                rules,
            )

    def export_model(self) -> None:
        if path := self._chooser.target(tr("Export the model"), f"{self._project.path.stem}.model"):
            refuse_project(path)
            model = self._trained()
            wait_for(self, tr("Exporting…"), lambda progress: model.save(path))
            self._session.request(
                "announce", tr("Saved {0}. Use it with “tagloom tag”, or from Python.").format(path)
            )

    def compare(self) -> None:
        items = map(self.choices.item, range(self.choices.count()))
        names = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        project, folds, curves = self._project, self.method.currentData(), self.curves.isChecked()
        if not names:
            raise UserError(tr("Tick at least one tagger to compare."))
        if np.count_nonzero(project.outline.decided) < max(folds, 2):
            raise UserError(tr("Tag words in at least {0} sentences first.").format(max(folds, 2)))

        def work(progress: Progress) -> tuple[Snapshot, Comparison]:
            snapshot = project.snapshot(progress)
            return snapshot, compare(
                snapshot.examples,
                names,
                recipe.recipe_of(project).settings,
                folds,
                curves,
                progress,
            )

        self.job.start(tr("Comparing…"), work, self._show_comparison)

    def _show_comparison(self, found: tuple[Snapshot, Comparison]) -> None:
        self.compared, comparison = found, found[1]
        rows = [
            [str(name), *map(percent, shares), f"{seconds:.1f} s"]
            for name, *shares, seconds in comparison.frame().itertuples()
        ]
        fill_table(self.scores, rows)
        for place in (2, 3):
            self.scores.setColumnHidden(place, rows[0][2] == "–")
        self.scores.setFixedHeight(
            self.scores.horizontalHeader().sizeHint().height()
            + min(len(rows), 6) * self.scores.rowHeight(0)
            + 4
        )
        self.details.setTabVisible(2, comparison.curves is not None)
        self._pages.setCurrentIndex(1)
        self.scores.setCurrentCell(0, 0)
        self._show_details()
        self._draw()

    def _draw(self) -> None:
        if self.compared and (curves := self.compared[1].curves) is not None:
            self.chart.draw(
                {
                    str(name): own[["words", "accuracy"]].to_numpy().tolist()
                    for name, own in curves.groupby("tagger", sort=False)
                }
            )

    def _chosen(self) -> Scores:
        assert self.compared
        return list(self.compared[1].scores.values())[max(self.scores.currentRow(), 0)]

    def _show_details(self) -> None:
        scores = self._chosen()
        self.confusion.show_pairs(scores.pairs)
        fill_table(
            self.per_tag,
            [
                [
                    tag,
                    *(percent(own[name]) for name in ("precision", "recall", "f1")),
                    f"{own['words']:,}",
                ]
                for tag, own in scores.per_tag().items()
            ],
        )
        text = tr(
            "Scored on {0:,} decided words. Answers to doubtful words are hard cases, so this "
            "is not the corpus’s accuracy."
        ).format(scores.pairs.total())
        if ambiguous := scores.summary().get("ambiguous"):
            text += " " + tr(
                "On words with several tags in the lexicon: precision {0}, recall {1}, F {2}."
            ).format(*(percent(ambiguous[name]) for name in ("precision", "recall", "f1")))
        self._caveat.setText(text)

    def open_cell(self, index: QModelIndex) -> None:
        if self.compared and (places := self._chosen().places.get(self.confusion.pair(index))):
            snapshot = self.compared[0]
            self._session.request(
                "show_hits", Hits(snapshot, np.array(places), 1, snapshot.stored, snapshot.tags)
            )

    def export_table(self, page: int) -> None:
        assert self.compared
        comparison, scores = self.compared[1], self._chosen()
        name, frame = {
            0: ("confusion", scores.confusion_frame()),
            1: ("tags", scores.per_tag_frame()),
            2: ("curve", comparison.curves),
        }.get(page, ("scores", comparison.frame()))
        if frame is not None and (
            path := self._chooser.target(tr("Export the table"), f"{name}.csv", ".xlsx")
        ):
            save_table(path, frame_rows(frame))
            self._session.request("announce", tr("Saved {0}").format(path))
