"""The actions that bring files into an open project, and write files from it."""

from collections.abc import Sequence
from pathlib import Path

from annotator.formats.catalogue import FORMATS
from annotator.project import exporting
from annotator.quality import report
from annotator.ui.actions.importing import run_import
from annotator.ui.actions.splitting import offer_after_import
from annotator.ui.dialogs.export import ExportDialog
from annotator.ui.dialogs.import_files import ImportDialog
from annotator.ui.requests import Announce, CheckFont, Flash
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.jobs import wait_for
from annotator.ui.workspace import Workspace
from annotator.wording import tr


class FileCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._session = workspace, workspace.session
        self._project = workspace.session.project
        self._chooser = Chooser(workspace, workspace.session.preferences)

    def import_files(self) -> None:
        self.import_paths(self._chooser.files(tr("Import files")))

    def import_folder(self) -> None:
        if folder := self._chooser.folder(tr("Import a folder")):
            self.import_paths([folder])

    def import_paths(self, paths: Sequence[Path]) -> None:
        if paths:
            older = self._project.outline.ids.tolist()
            dialog = ImportDialog(self._workspace, self._project, paths, self._session.preferences)
            if dialog.ask() and (
                done := run_import(
                    self._workspace, self._project, paths, dialog.options(), dialog.answers()
                )
            ):
                if not self._workspace.tagging:
                    self._workspace.show_review()
                self._session.request(Flash(done))
                self._session.request(CheckFont())
                offer_after_import(self._workspace, older)

    def export_finished(self) -> None:
        self.export(finished=True)

    def export(self, finished: bool = False) -> None:
        dialog = ExportDialog(self._workspace, self._session, finished)
        project = self._project
        if not dialog.ask():
            return
        choices = dialog.choices()
        # A project is named after its first file, which the export should not offer to replace.
        name = tr("{0} tagged").format(project.path.stem) + FORMATS[choices.format].extensions[0]
        if path := self._chooser.target(tr("Export the corpus"), name):
            left_out, notes = wait_for(
                self._workspace,
                tr("Exporting…"),
                lambda progress: exporting.write(project, path, choices, progress),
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
            wait_for(
                self._workspace,
                tr("Writing the report…"),
                lambda progress: report.write(project, path, progress),
            )
            self._session.request(
                Announce(tr("Saved {0}. It opens in any web browser.").format(path))
            )
