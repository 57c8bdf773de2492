"""What to export, and in which format."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from annotator.formats.catalogue import CONLLU, FORMATS, WRITABLE
from annotator.learning.suggestions.sentences import best_values
from annotator.project import accuracy, audit_wording, export_parts
from annotator.project.exporting import Export, upos_mapping
from annotator.ui.dialogs.tagset_editor import TagsetEditor
from annotator.ui.session import Session
from annotator.ui.widgets.controls import STRETCH, button, column, combo, label, line_edit, on, row
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.tables import percent
from annotator.wording import tr

_EACH, _SPLIT = "each", "split"


class ExportDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, finished: bool = False) -> None:
        super().__init__(parent, tr("Export the corpus"), tr("Export…"))
        self._session = session
        titles = {name: tr(FORMATS[name].title) for name in WRITABLE}
        self.format = combo(tr("Format"), titles, session.preferences.export_format or CONLLU)
        documents = session.project.outline.documents
        parts: dict[str | int, str] = {
            "": tr("Everything in one file"),
            _SPLIT: tr("Training, development and test files"),
        }
        if len(documents) > 1:
            parts[_EACH] = tr("Each document in its own file")
            parts |= {each.id: tr("Only “{0}”").format(each.name[:60]) for each in documents}
        self.parts = combo(tr("Files"), parts)
        self.shares = line_edit(tr("Percentages of the sentences"), "80, 10, 10")
        self.shares.setMaximumWidth(6 * self.fontMetrics().height())
        self.placeholder_tree = QCheckBox(tr("Add a placeholder tree, for the UD validator"))
        self.validate = QCheckBox(tr("First list what the UD validator would say"))
        self.undecided = combo(
            tr("Undecided words"),
            {
                "blank": tr("Leave them untagged"),
                "suggest": tr("Give them suggestions, marked as such"),
                "omit": tr("Leave out their sentences"),
                "finish": tr("Finished corpus: tag them all, mark nothing"),
            },
            "finish" if finished else "blank",
        )
        self.fill_upos = QCheckBox(tr("Put my tags in XPOS, and fill in UPOS"))
        self._mapping = button(tr("Mapping…"), lambda: TagsetEditor(self, session).ask())
        self._note = label(role="quiet", wrap=True)
        self._note.setMinimumHeight(3 * self.fontMetrics().height())
        self._is_audited = accuracy.audited(session.project) is not None
        self._completeness = label(self._how_finished(), wrap=True)
        self.arrange(
            form(
                self.format,
                (tr("Files"), row(self.parts, self.shares, grow=self.parts)),
                self.undecided,
            ),
            column(
                row(self.fill_upos, STRETCH, self._mapping),
                self.validate,
                self.placeholder_tree,
                spacing=2,
            ),
            self._completeness,
            self._note,
        )
        self.setMinimumWidth(34 * self.fontMetrics().height())
        self.check = self._check
        self.validate.setChecked(finished)
        on(self.parts.currentIndexChanged, self, self._explain)
        on(self.format.currentIndexChanged, self, self._explain)
        on(self.undecided.currentIndexChanged, self, self._explain)
        self._explain()

    def _how_finished(self) -> str:
        project = self._session.project
        words, decided = project.outline.words.sum(), project.outline.decided.sum()
        share = tr("The model tags {0} of the words.").format(
            percent((words - decided) / max(words, 1))
        )
        audit = f"{audit_wording.headline(project)}."
        return " ".join([share, audit, *audit_wording.statement(project)])

    def _check(self) -> None:
        if self.parts.currentData() == _SPLIT:
            export_parts.parse_shares(self.shares.text())

    def _explain(self) -> None:
        target = FORMATS[self.format.currentData()]
        finished = self.undecided.currentData() == "finish"
        self._completeness.setVisible(finished or self._is_audited)
        self.shares.setVisible(self.parts.currentData() == _SPLIT)
        for box in (self.validate, self.placeholder_tree):
            box.setEnabled(target.is_conllu)
        mappable = target.is_conllu and any(
            tag != upos for tag, upos in upos_mapping(self._session.project).items()
        )
        self.fill_upos.setEnabled(mappable)
        self._mapping.setEnabled(mappable)
        if not target.is_conllu:
            held = ", ".join([tr("words"), tr("tags"), *map(tr, target.holds)])
            note = tr("This format holds only {0}.").format(held)
        elif finished:
            note = tr(
                "Text is normalised and UPOS is filled in, as Universal Dependencies "
                "requires. The project keeps the original text, and who decided what."
            )
        else:
            note = tr(
                "CoNLL-U holds everything that was imported. Flags and annotators’ names stay "
                "in the project."
            )
        self._note.setText(note)

    def choices(self) -> Export:
        session, undecided = self._session, self.undecided.currentData()
        suggest = (
            partial(best_values, session.model) if undecided in ("suggest", "finish") else None
        )
        upos = (
            upos_mapping(session.project)
            if self.fill_upos.isChecked() and self.fill_upos.isEnabled()
            else None
        )
        part = self.parts.currentData()
        return Export(
            self.format.currentData(),
            suggest,
            undecided == "omit",
            upos,
            undecided == "finish",
            document=part if isinstance(part, int) else None,
            placeholder_tree=self.placeholder_tree.isChecked()
            and self.placeholder_tree.isEnabled(),
        )

    def planner(self) -> Callable[[Path], export_parts.Plan]:
        """What gives the files to write for the name that is chosen. Any thread may call it."""
        project, choices = self._session.project, self.choices()
        if self.parts.currentData() == _SPLIT:
            shares = export_parts.parse_shares(self.shares.text())
            return lambda path: export_parts.split(project, path, choices, shares)
        if self.parts.currentData() == _EACH:
            return lambda path: export_parts.by_document(project, path, choices)
        return lambda path: {path: choices}
