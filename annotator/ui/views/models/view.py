"""The Models view: choosing the source of suggestions, and comparing taggers."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox

from annotator.errors import UserError
from annotator.formats.files.output_file import refuse_project
from annotator.formats.reading import read_examples
from annotator.learning.training import recipe
from annotator.project.edits import documents
from annotator.project.snapshot import Snapshot
from annotator.ui.dialogs.tag_file import tag_with_model
from annotator.ui.requests import Announce
from annotator.ui.session import Session
from annotator.ui.views.models.comparison_page import ComparisonPage
from annotator.ui.views.models.pretrained_option import PretrainedOption
from annotator.ui.views.models.related_option import RelatedOption
from annotator.ui.views.models.tagger_choice import PLAIN_NAMES, TaggerChoice, title
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import (
    STRETCH,
    boxed,
    button,
    check_box,
    column,
    combo,
    heading,
    label,
    line_edit,
    on,
    row,
    stack,
)
from annotator.ui.widgets.dialogs import Dialog, form, tell
from annotator.ui.widgets.jobs import JobBar, wait_for
from annotator.ui.widgets.notices import EmptyState
from annotator.ui.widgets.panes import Pane, fit_side, lines_high, lines_wide, shrinkable
from annotator.ui.widgets.tick_list import TickList
from annotator.wording import tr
from taggers.errors import Progress
from taggers.evaluation.comparison import Comparison, compare
from taggers.model import Model
from taggers.registry import TAGGERS

_ON_A_FILE = 0


class Models(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self._chooser = Chooser(self, session.preferences)
        self.results = ComparisonPage(session)
        self.source = TaggerChoice(self._project)
        self._options = button(tr("Options…"), self.edit_options)
        self._rules = button(tr("Rules…"), self.show_rules)
        top = row(
            label(tr("Suggestions come from")),
            self.source,
            self._options,
            self._rules,
            STRETCH,
            button(tr("Export the model…"), self.export_model),
            button(tr("Tag a file…"), self.tag_file),
        )
        self.pretrained = PretrainedOption(session)
        self.related = RelatedOption(session)
        names = {name: f"{name}: {title(name)}" for name in PLAIN_NAMES}
        names |= {name: name for name in TAGGERS if name not in PLAIN_NAMES}
        self.choices = TickList(tr("Taggers to compare"), names, ("auto", "hmm", "crf-0"))
        for name, line in self.choices.lines.items():
            line.setToolTip(title(name))
        self.choices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.variants = QCheckBox(tr("List all taggers"))
        methods = {1: tr("Test on the last fifth"), 5: tr("5 folds"), 10: tr("10 folds")}
        self.method = combo(tr("Method"), methods | {_ON_A_FILE: tr("Test on a file…")})
        self.curves = check_box(tr("Learning curve"), True)
        self.compare_button = button(tr("Compare"), self.compare, "main")
        self.job = JobBar()
        self._heading = heading(tr("Compare taggers"), 1)
        self._side = boxed(
            column(
                self._heading,
                self.choices,
                self.variants,
                self.method,
                self.curves,
                self.compare_button,
                grow=self.choices,
            )
        )
        shrinkable(self.choices)
        advice = tr(
            "Tick some taggers and press Compare. Each is trained on part of your tagged words "
            "and tested on the rest, while you go on working."
        )
        self._pages = stack(
            EmptyState(tr("Which tagger suits this language?"), advice), self.results
        )
        middle = row(self._side, column(self.job, self._pages, grow=self._pages), spacing=10)
        self._rows = column(top, self.pretrained, self.related, middle, margin=10, grow=middle)
        self.setLayout(self._rows)
        self.entry = self.compare_button
        on(self.variants.toggled, self, self._show_variants)
        self._show_variants()
        session.changed.connect(self._show_source)
        self._show_source()

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit_side(self._side, self, 16 if lines_wide(self) > 48 else 9)
        tall = lines_high(self) > 24  # else the list needs all the room that it can get
        self._heading.setVisible(tall)
        self._rows.setSpacing(12 if tall else 4)

    def _show_variants(self) -> None:
        """One that is ticked stays in view, since it will be compared."""
        wanted = {*PLAIN_NAMES, *self.choices.ticked()}
        for name, line in self.choices.lines.items():
            line.setHidden(name not in wanted and not self.variants.isChecked())

    def _show_source(self) -> None:
        name = self._project.tagger
        self.source.refresh()
        self._options.setVisible(name.startswith("hybrid"))
        self._rules.setVisible(name in TAGGERS and TAGGERS[name].has_rules)
        self.pretrained.setVisible(name in TAGGERS and TAGGERS[name].uses_vectors)

    def edit_options(self) -> None:
        project = self._project
        dialog = Dialog(self, tr("Options of the hybrid tagger"), tr("OK"))
        guessed = tr("Told from the corpus")
        open_tags = line_edit(tr("Open-class tags"), " ".join(project.settings.open_tags), guessed)
        name_tag = combo(
            tr("Proper-name tag"),
            {"": guessed, **{tag: tag for tag in project.tagset}},
            project.settings.name_tag,
        )
        note = tr(
            "A word outside the lexicon may take any open-class tag; a capitalised one, the "
            "proper-name tag."
        )
        dialog.arrange(form(open_tags, name_tag), label(note, "quiet", wrap=True))
        if dialog.ask():
            recipe.choose_tagger(
                project,
                self.source.currentData(),
                open_tags.text().replace(",", " ").split(),
                name_tag.currentData(),
            )

    def _trained(self) -> Model:
        return wait_for(self, tr("Training…"), partial(recipe.trained_to_export, self._project))

    def show_rules(self) -> None:
        if (model := self._trained()) and TAGGERS[model.name].has_rules:
            rules = [str(rule) for rule in model.rules()]
            summary = tr("{0:,} rules for unknown words were learned.").format(len(rules))
            tell(self, tr("Fuzzy rules"), summary, rules)

    def export_model(self) -> None:
        if path := self._chooser.target(tr("Export the model"), f"{self._project.path.stem}.model"):
            refuse_project(path)
            model = self._trained()
            wait_for(self, tr("Exporting…"), lambda progress: model.save(path))
            self._session.request(Announce(self._saved(model).format(path)))

    def tag_file(self) -> None:
        if done := tag_with_model(self, self._session.preferences, self._project.language):
            self._session.request(Announce(done))

    def _saved(self, model: Model) -> str:
        if model.has_vectors:
            return tr("Saved {0}. “tagloom tag” and Python need the pretrained model to use it.")
        if recipe.lacks_pretrained(self._project) and TAGGERS[model.name].uses_vectors:
            return tr("Saved {0} without the pretrained model. Tick its box to download it.")
        return tr("Saved {0}. Use it with “Tag a file…”, “tagloom tag”, or from Python.")

    def compare(self) -> None:
        names = self.choices.ticked()
        project = self._project
        folds = self.method.currentData()
        curves = self.curves.isChecked()
        if not names:
            raise UserError(tr("Tick at least one tagger to compare."))
        if np.count_nonzero(project.outline.decided) < max(folds, 2):
            raise UserError(tr("Tag words in at least {0} sentences first.").format(max(folds, 2)))
        path = self._chooser.file(tr("A tagged file to test on")) if folds == _ON_A_FILE else None
        if folds == _ON_A_FILE and not path:
            return

        def work(progress: Progress) -> tuple[Snapshot, Comparison]:
            snapshot = project.snapshot(progress)
            examples = snapshot.asking([project.tagset_layer]).examples.for_other_texts().main
            options = replace(documents.project_options(project), keeps_xpos=False)
            test = read_examples([path], options) if path else None
            settings = recipe.with_encoder(project, recipe.recipe_of(project).settings)
            return snapshot, compare(examples, names, settings, folds, curves, progress, test)

        self.job.start(tr("Comparing…"), work, partial(self._show_comparison, path))

    def _show_comparison(self, test: Path | None, found: tuple[Snapshot, Comparison]) -> None:
        self.results.show_comparison(found, test.name if test else "")
        self._pages.setCurrentWidget(self.results)
