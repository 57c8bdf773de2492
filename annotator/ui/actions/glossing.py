"""Editing a word's gloss and a sentence's translation."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QWidget

from annotator.corpus.translation import translation
from annotator.errors import UserError
from annotator.project.edits import glosses
from annotator.project.storage.history import Place
from annotator.ui.widgets.controls import combo, isolated, label, line_edit
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.workspace import Workspace
from annotator.wording import tr

_LONGEST_SHOWN = 300


class _Saving(Dialog):
    """It stays open if the text is refused, so that nothing typed is lost."""

    def __init__(self, parent: QWidget, title: str, save: Callable[[], None]) -> None:
        super().__init__(parent, title, tr("OK"))
        self._save = save

    def accept(self) -> None:
        try:
            self._save()
        except UserError as error:
            self.show_error(error)
        else:
            super().accept()


def edit_gloss(workspace: Workspace, place: Place) -> None:
    session, project = workspace.session, workspace.session.project
    old = glosses.of_sentence(project, place.sentence)[place.word]
    earlier = (
        glosses.offered(project, session.predictions.snapshot, place) if session.predictions else []
    )
    box = combo(tr("Gloss"), {each: each for each in [old, *earlier] if each})
    box.setEditable(True)
    box.setCompleter(None)  # type: ignore[arg-type]  # it would turn “go” into “go.PST”
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    prompt = tr("The gloss of “{0}”.").format(isolated(session.form(place)))
    if earlier:
        prompt += " " + tr("↑ and ↓ go through its earlier glosses.")
    dialog = _Saving(
        workspace,
        tr("Edit the gloss"),
        lambda: glosses.set_word_gloss(project, place, box.currentText()),
    )
    dialog.arrange(label(prompt, wrap=True), box)
    dialog.ask()


def edit_translation(workspace: Workspace, place: Place) -> None:
    project = workspace.session.project
    sentence = project.sentence(place.sentence)
    field, text = line_edit(tr("Translation"), translation(sentence)), sentence.text()
    dialog = _Saving(
        workspace,
        tr("Edit the translation"),
        lambda: glosses.set_translation(project, place, field.text()),
    )
    shown = text[:_LONGEST_SHOWN] + "…" * (len(text) > _LONGEST_SHOWN)
    dialog.arrange(label(shown, wrap=True), field)
    dialog.widen(48, 0)
    dialog.ask()
