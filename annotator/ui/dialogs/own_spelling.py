"""The project's own abbreviations and letters."""

from PySide6.QtWidgets import QWidget

from annotator.corpus.language.own_spelling import parse_abbreviations, parse_letters
from annotator.ui.session import Session
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import label, line_edit, text_box
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import tr


class OwnSpellingDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Abbreviations and letters"), tr("Save"))
        self._project, settings = session.project, session.project.settings
        self.abbreviations = text_box(tr("Abbreviations"), tr("Such as: Atty. Brgy."))
        self.abbreviations.setPlainText(" ".join(f"{each}." for each in settings.abbreviations))
        self.letters = line_edit(tr("Letters"), " ".join(settings.letters), tr("Such as: + :"))
        for field in (self.abbreviations, self.letters):
            field.setFont(theme.text_font(session.preferences, 0.7))
        self.has_changed = False
        self.check = self._save
        effect = tr(
            "Later imports are cut this way. If words that are already here would be cut "
            "differently, you will see them listed first."
        )
        self.arrange(
            label(tr("Abbreviations, which keep their full stop and end no sentence"), wrap=True),
            self.abbreviations,
            label(tr("Symbols that are letters in this spelling"), wrap=True),
            self.letters,
            label(effect, "quiet", wrap=True),
            grow=self.abbreviations,
        )
        self.widen(30, 20)
        self.abbreviations.setFocus()

    def _save(self) -> None:
        project = self._project
        abbreviations = parse_abbreviations(self.abbreviations.toPlainText())
        letters = parse_letters(self.letters.text())
        if (abbreviations, letters) != (project.settings.abbreviations, project.settings.letters):
            with project.action(tr("Change the abbreviations and letters")):
                project.change_settings(abbreviations=abbreviations, letters=letters)
            self.has_changed = True
