"""The actions that bring files into an open project, and write files from it."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from annotator.formats.catalogue import FORMATS
from annotator.project import export_parts, exporting
from annotator.project.exporting import Export
from annotator.system import safe_name
from annotator.ui.actions.commands import Commands
from annotator.ui.actions.importing import run_import
from annotator.ui.actions.team import TeamCommands
from annotator.ui.actions.words import WordCommands
from annotator.ui.dialogs.export import ExportDialog
from annotator.ui.dialogs.import_files import ImportDialog
from annotator.ui.dialogs.objections import Objections
from annotator.ui.dialogs.report import write_report
from annotator.ui.requests import Announce, Flash, ShowPlace
from annotator.ui.widgets import theme
from annotator.ui.widgets.dialogs import ask_yes
from annotator.wording import tr

_MOST_NAMED = 5


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED)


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
        update = TeamCommands(workspace).update_from
        if done := run_import(
            workspace, project, paths, dialog.options(), dialog.answers(), update
        ):
            if not workspace.tagging:
                workspace.show_review()
            self._session.request(Flash(done))
            self.check_font()
            WordCommands(workspace).offer_after_import(older)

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
        if not dialog.ask():
            return
        choices, preferences = dialog.choices(), self._session.preferences
        preferences.export_format = choices.format
        preferences.save()
        if dialog.validate.isChecked() and dialog.validate.isEnabled():
            self._validate(choices, dialog.planner())
        else:
            self._write(choices, dialog.planner())

    def _validate(self, choices: Export, planner: Callable[[Path], export_parts.Plan]) -> None:
        """The export goes on if the validator would say nothing, or the user does not mind."""
        project = self._project
        if found := self._wait(tr("Checking…"), partial(exporting.objections, project, choices)):
            dialog = Objections(self._workspace, project, found)
            if not dialog.ask():
                if opened := dialog.opened:
                    again = tr("Check again…"), partial(self._validate, choices, planner)
                    self._session.request(ShowPlace(opened.place))
                    self._session.request(Announce(opened.message, again))
                return
        self._write(choices, planner)

    def _write(self, choices: Export, planner: Callable[[Path], export_parts.Plan]) -> None:
        project = self._project
        names = {each.id: safe_name(each.name) for each in project.outline.documents}
        stem = project.path.stem if choices.document is None else names[choices.document]
        # A project is named after its first file, which the export should not offer to replace.
        name = tr("{0} tagged").format(stem) + FORMATS[choices.format].extensions[0]
        if not (path := self._chooser.target(tr("Export the corpus"), name)):
            return
        plan = self._wait(tr("Exporting…"), lambda progress: planner(path))
        if taken := [each.name for each in plan if each != path and each.exists()]:
            question = tr("These files exist already: {0}.").format(_listed(taken))
            if not ask_yes(self._workspace, tr("Replace them?"), question, tr("Replace")):
                return
        left_out, notes = self._wait(tr("Exporting…"), partial(export_parts.write, project, plan))
        notes = notes if len(plan) == 1 else notes[:_MOST_NAMED]
        if left_out:
            notes.append(tr("This format leaves out: {0}.").format(", ".join(map(tr, left_out))))
        first, *others = plan
        written = _listed([str(first), *(each.name for each in others)])
        text = " ".join([tr("Exported to {0}.").format(written), *notes])
        offer = (tr("Write a corpus report…"), self.write_report) if choices.unmarked else None
        self._session.request(Announce(text, offer))

    def write_report(self) -> None:
        write_report(self._workspace, self._session)
