"""The Models view's switch for the pretrained model, which fetches it on first use."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QWidget

from annotator.learning.encoder import files, languages
from annotator.learning.training import recipe
from annotator.ui.session import Session
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import button, label, on, row
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import JobBar, wait_for
from annotator.wording import tr


class PretrainedOption(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self.box = QCheckBox(tr("Use a pretrained model"))
        self.note, self.job = label(role="quiet", wrap=True), JobBar()
        self.setLayout(row(self.box, self.note, self.job, spacing=12, grow=self.note))
        on(self.box.clicked, self, self._switch)
        self._timer = QTimer(self, interval=500)
        self._timer.timeout.connect(self._follow_job)
        session.changed.connect(self._show)
        session.reported.connect(self._show)
        self._show()

    def _show(self) -> None:
        self.box.setChecked(self._project.settings.pretrained and files.installed())
        self.note.setText(self._state())

    def _state(self) -> str:
        report, model = self._session.report, self._session.model
        if not self.box.isChecked():
            return languages.prospect(self._project.language)
        if not recipe.uses_pretrained(self._project):
            return tr("Not in use in this project.")
        if report.reading_failure:
            return report.reading_failure
        if report.predictions and report.predictions.encoder_is_useless:
            return tr("It does not seem to know this language. You lose little by turning it off.")
        if report.reading is not None:
            return tr("Reading your text, {0:.0%}. You can go on working.").format(report.reading)
        if model and model.encoder_helps:
            return tr("So far it makes the suggestions clearly better.")
        return tr("It learns from your answers.")

    def _switch(self) -> None:
        try:
            if self.box.isChecked():
                self.offer()
            else:
                recipe.choose_pretrained(self._project, False)
        finally:
            self._show()

    def offer(self) -> None:
        """Turn it on if it is here, and otherwise ask before fetching it."""
        if wait_for(self, tr("Checking the pretrained model…"), files.whole):
            self._turn_on(None)
        elif not self.job.running:
            self._ask()

    def fetch(self, source: Path | None = None) -> None:
        """With the user's consent. It is turned on once it is here."""
        title = tr("Copying…") if source else tr("Downloading…")
        self.job.start(title, lambda progress: files.install(progress, source), self._turn_on)
        self._timer.start()
        self._follow_job()

    def _follow_job(self) -> None:
        """The status line shows it, since this view may not be on screen."""
        self._session.fetching = self.job.share
        self._session.reported.emit()
        if not self.job.running:
            self._timer.stop()

    def _turn_on(self, _: None) -> None:
        recipe.choose_pretrained(self._project, True)
        self._show()

    def _ask(self) -> None:
        dialog = Dialog(self, tr("The pretrained model"), tr("Download"))
        source: Path | None = None

        def use_a_copy() -> None:
            nonlocal source
            chooser = Chooser(dialog, self._session.preferences)
            if source := chooser.folder(tr("The folder with the pretrained model")):
                dialog.accept()

        about = tr(
            "XLM-R is a free model that has read text in 100 languages. With it, Tagloom can "
            "suggest tags from the start. {0}"
        ).format(languages.prospect(self._project.language))
        cost = tr(
            "It is a download of 1.1 GB from Hugging Face, once for this computer. Your text is "
            "not sent anywhere, and afterwards it works offline."
        )
        dialog.arrange(
            label(about, wrap=True),
            label(cost, wrap=True),
            extra=[button(tr("Use a copy…"), use_a_copy)],
        )
        if dialog.ask():
            self.fetch(source)
