"""The actions that bring files into an open project, and write files from it."""

import unicodedata
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from annotator.formats.catalogue import FORMATS
from annotator.project import exporting
from annotator.quality import report
from annotator.ui.actions.commands import Commands
from annotator.ui.actions.importing import run_import
from annotator.ui.actions.splitting import offer_after_import
from annotator.ui.dialogs.export import ExportDialog
from annotator.ui.dialogs.import_files import ImportDialog
from annotator.ui.requests import Announce, Flash
from annotator.ui.widgets import theme
from annotator.wording import tr


class FileCommands(Commands):
    def import_files(self) -> None:
        self.import_paths(self._chooser.files(tr("Import files")))

    def import_folder(self) -> None:
        if folder := self._chooser.folder(tr("Import a folder")):
            self.import_paths([folder])

    def import_paths(self, paths: Sequence[Path]) -> None:
        if not paths:
            return
        workspace, project = self._workspace, self._project
        older = project.outline.ids.tolist()
        dialog = ImportDialog(workspace, project, paths, self._session.preferences)
        if not dialog.ask():
            return
        if done := run_import(workspace, project, paths, dialog.options(), dialog.answers()):
            if not workspace.tagging:
                workspace.show_review()
            self._session.request(Flash(done))
            self.check_font()
            offer_after_import(workspace, older)

    def check_font(self) -> None:
        """Warn if no font has the letters of the latest documents."""
        project = self._project
        rows = [row for document in project.outline.documents[-20:] for row in document.rows[:3]]
        states = project.states(project.outline.ids[rows].tolist())
        text = "".join(form for state in states.values() for form in state.forms)
        if letter := theme.undrawable(text, theme.text_font(self._session.preferences)):
            advice = tr(
                "No installed font has the letters of this text ({0}), so they show as boxes. "
                "Install the Noto font for this script; on Debian or Ubuntu: "
                "sudo apt install fonts-noto-core"
            )
            name = unicodedata.name(letter, "?").lower()
            self._session.request(Announce(advice.format(name), problem=True))

    def export(self, finished: bool = False) -> None:
        dialog = ExportDialog(self._workspace, self._session, finished)
        project = self._project
        if not dialog.ask():
            return
        choices = dialog.choices()
        # A project is named after its first file, which the export should not offer to replace.
        name = tr("{0} tagged").format(project.path.stem) + FORMATS[choices.format].extensions[0]
        if path := self._chooser.target(tr("Export the corpus"), name):
            left_out, notes = self._wait(
                tr("Exporting…"), partial(exporting.write, project, path, choices)
            )
            if left_out:
                notes.append(
                    tr("This format leaves out: {0}.").format(", ".join(map(tr, left_out)))
                )
            text = " ".join([tr("Exported to {0}.").format(path), *notes])
            offer = (tr("Write a corpus report…"), self.write_report) if choices.unmarked else None
            self._session.request(Announce(text, offer))

    def write_report(self) -> None:
        project = self._project
        if path := self._chooser.target(tr("Write a corpus report"), f"{project.path.stem}.html"):
            self._wait(tr("Writing the report…"), partial(report.write, project, path))
            self._session.request(
                Announce(tr("Saved {0}. It opens in any web browser.").format(path))
            )
