"""The Models view's line for related corpora."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from annotator.formats import reading
from annotator.formats import related as related_files
from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.formats.related import RelatedFile
from annotator.project.edits import documents, related
from annotator.project.storage.related import Kept
from annotator.ui.dialogs.readings import ask_which_reading
from annotator.ui.session import Session
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import button, isolated, label, on, row
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr
from taggers.registry import TAGGERS

_LONGEST_NAME = 30


class RelatedOption(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self.add_button = button(tr("Add a related corpus…"), self._choose)
        self.remove_button = button(tr("Remove"), self._offer_removal)
        self.note, self.menu = label(role="quiet", wrap=True), QMenu(self)
        self.setLayout(
            row(self.add_button, self.remove_button, self.note, spacing=12, grow=self.note)
        )
        self._kept: list[Kept] = []
        session.changed.connect(self._refresh)
        session.reported.connect(self._show)
        self._refresh()

    def _refresh(self) -> None:
        project = self._project
        self._kept = related.listed(project) if project.settings.related else []
        served = project.tagger in TAGGERS and TAGGERS[project.tagger].uses_related
        self.setEnabled(served and not project.settings.blind)
        self.remove_button.setVisible(bool(self._kept))
        self._show()

    def _show(self) -> None:
        if not self._kept:
            self.note.setText(tr("Tagged text in a similar language gives you a head start."))
            return
        name = isolated(self._kept[0].name[:_LONGEST_NAME])
        if len(self._kept) > 1:
            name = tr("{0} files").format(len(self._kept))
        words = sum(each.words for each in self._kept)
        self.note.setText(tr("{0}, {1:,} words. {2}").format(name, words, self._state()).strip())

    def _state(self) -> str:
        model = self._session.model
        if model and model.is_guided:
            return tr("It has a say in the suggestions.")
        learned = model if model and model.knows_words else None
        if self._session.report.busy or (learned and learned.name != self._project.tagger):
            return ""
        if not learned:
            return tr("It helps once you have given some answers.")
        return tr("So far it adds nothing, so it has no say.")

    def _choose(self) -> None:
        if paths := Chooser(self, self._session.preferences).files(tr("Add a related corpus")):
            self.add(paths)

    def add(self, paths: list[Path]) -> None:
        files = []
        column = documents.project_options(self._project).column
        for path, options in reading.sources(paths, Options(column=column)):
            if not (file := self._read(path, options)):
                return
            files.append(file)
        wait_for(self, tr("Saving…"), lambda progress: related.add(self._project, files))

    def _read(self, path: Path, options: Options) -> RelatedFile | None:
        """None if the file has several readings, and the user chooses none."""
        try:
            return wait_for(self, tr("Reading…"), partial(related_files.read_one, path, options))
        except Ambiguous as question:
            chosen = ask_which_reading(self, question)
            return self._read(path, chosen.options) if chosen else None

    def _offer_removal(self) -> None:
        if len(self._kept) == 1:
            self._remove(self._kept[0].id)
            return
        self.menu.clear()
        for each in self._kept:
            action = self.menu.addAction(each.name.replace("&", "&&"))
            on(action.triggered, self, partial(self._remove, each.id))
        self.menu.popup(self.remove_button.mapToGlobal(self.remove_button.rect().bottomLeft()))

    def _remove(self, corpus: int) -> None:
        self.add_button.setFocus()
        related.remove(self._project, [corpus])
