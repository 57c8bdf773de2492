"""What to export, and in which format."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from annotator.formats.catalogue import FORMATS, WRITABLE
from annotator.learning.suggestions.sentences import best_values
from annotator.project import accuracy
from annotator.project.exporting import Export, upos_mapping
from annotator.ui.dialogs.tagset_editor import TagsetEditor
from annotator.ui.session import Session
from annotator.ui.widgets.controls import STRETCH, button, combo, label, on, row
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.tables import percent
from annotator.wording import tr


class ExportDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, finished: bool = False) -> None:
        super().__init__(parent, tr("Export the corpus"), tr("Export…"))
        self._session = session
        self.format = combo(tr("Format"), {name: tr(FORMATS[name].title) for name in WRITABLE})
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
        self._completeness = label(self._how_finished(), wrap=True)
        self.arrange(
            form((tr("Format"), self.format), (tr("Undecided words"), self.undecided)),
            row(self.fill_upos, STRETCH, self._mapping),
            self._completeness,
            self._note,
        )
        on(self.format.currentIndexChanged, self, self._explain)
        on(self.undecided.currentIndexChanged, self, self._explain)
        self._explain()

    def _how_finished(self) -> str:
        project = self._session.project
        words, decided = project.outline.words.sum(), project.outline.decided.sum()
        share = tr("The model tags {0} of the words.").format(
            percent((words - decided) / max(words, 1))
        )
        if not (estimate := accuracy.audited(project)):
            audit = tr("No audit has measured how many are right.")
        elif estimate.stale:
            audit = tr("The audit is out of date. {0}").format(estimate.stale)
        else:
            audit = tr("The audit found the corpus {0} right, between {1} and {2}.").format(
                *map(percent, estimate[:3])
            )
        return f"{share} {audit}"

    def _explain(self) -> None:
        target = FORMATS[self.format.currentData()]
        finished = self.undecided.currentData() == "finish"
        self._completeness.setVisible(finished)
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
        return Export(
            self.format.currentData(), suggest, undecided == "omit", upos, undecided == "finish"
        )
