"""The actions of the Team menu."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from annotator.errors import FileError, UserError
from annotator.project.team import handouts, merging
from annotator.review import sheets
from annotator.ui.actions.commands import Commands
from annotator.ui.dialogs.agreement import show_agreement
from annotator.ui.dialogs.hand_out import HandOutDialog
from annotator.ui.dialogs.merge import PreviewDialog, WhoseDialog, changes
from annotator.ui.requests import Announce
from annotator.ui.views.review.view import CONFLICTS
from annotator.ui.widgets.controls import label, line_edit, number_box
from annotator.ui.widgets.dialogs import Dialog, form, tell
from annotator.wording import counted, tr


class TeamCommands(Commands):
    def ask(self) -> None:
        project = self._project
        dialog = Dialog(self._workspace, tr("Write a question sheet"), tr("Write…"))
        count = number_box(tr("Questions"), 1, 100_000, 100)
        note = tr(
            "A spreadsheet of the most doubtful words, for a speaker who has no Tagloom. They "
            "fill in the last column."
        )
        dialog.arrange(label(note, wrap=True), form(count))
        if not dialog.ask():
            return
        if path := self._chooser.target(tr("Write a question sheet"), "questions.xlsx", ".csv"):
            wanted = count.value()
            written = self._wait(
                tr("Writing…"),
                lambda progress: sheets.ask(
                    project, self._session.caught_up(progress), wanted, path
                ),
            )
            text = counted(written, tr("Wrote one question."), tr("Wrote {0} questions."))
            self._session.request(Announce(text + " " + tr("The sheet is {0}").format(path)))

    def answer(self) -> None:
        project = self._project
        if not (path := self._chooser.file(tr("Read an answered sheet"))):
            return
        dialog = Dialog(self._workspace, tr("Read an answered sheet"), tr("Read"))
        name = line_edit(tr("Answered by"), project.annotator)
        dialog.arrange(form(name))
        if dialog.ask():
            speaker = name.text().strip()
            result = self._wait(
                tr("Reading…"), lambda progress: sheets.answer(project, path, annotator=speaker)
            )
            if not result.confirmed and not result.problems:
                raise FileError(path, tr("has no answers. They go in the column “tag”."))
            wordings = tr("One answer was confirmed."), tr("{0} answers were confirmed.")
            summary = counted(result.confirmed, *wordings)
            if result.problems:
                summary += " " + tr("These rows were left out:")
                tell(self._workspace, "Tagloom", summary, result.problems)
            else:
                self._session.request(Announce(summary))

    def hand_out(self) -> None:
        if not self._project.outline.documents:
            raise UserError(tr("There is nothing to hand out. Import some text first."))
        dialog = HandOutDialog(self._workspace, self._project.outline.documents)
        if dialog.ask() and (folder := self._chooser.folder(tr("Where to put their files"))):
            work = partial(
                handouts.hand_out,
                self._project,
                folder,
                dialog.people,
                dialog.overlap.value() / 100,
                dialog.blind.isChecked(),
                dialog.documents.ticked(),
            )
            self._wait(tr("Handing out…"), work)
            text = tr("Each annotator’s project is in {0}. Merge them when they come back.")
            self._session.request(Announce(text.format(folder)))

    def merge(self) -> None:
        self.merge_files(self._chooser.files(tr("Merge colleagues’ projects or corpus files")))

    def merge_files(self, paths: Sequence[Path]) -> None:
        """Says what it will do, and asks."""
        if not paths:
            return
        workspace, choices = self._workspace, dict[tuple[Path, str], str]()
        merge = self._wait(tr("Reading…"), partial(merging.Merge, self._project, paths))
        foreseen = self._wait(tr("Comparing…"), partial(merge.preview, None, ""))
        if foreseen.doubts:
            question = WhoseDialog(workspace, foreseen.doubts)
            if not question.ask():
                return
            choices |= question.choices
            foreseen = self._wait(tr("Comparing…"), partial(merge.preview, choices, ""))
        is_news = any(changes(foreseen))
        if (is_news or foreseen.skipped) and not PreviewDialog(workspace, foreseen).ask():
            return
        # Even with no news, the project remembers how far it has merged them.
        merged = self._wait(tr("Merging…"), partial(merge.carry_out, choices, ""))
        summary = tr("Merged.") if is_news else tr("There was nothing new to merge.")
        if merged.tags:
            wordings = tr("Merged, with one answer."), tr("Merged, with {0} answers.")
            summary = counted(merged.tags, *wordings)
        if merged.conflicts:
            workspace.show_review()
            workspace.review.tabs.setCurrentIndex(CONFLICTS)
            wordings = tr("One word is in conflict."), tr("{0} words are in conflict.")
            summary += " " + counted(merged.conflicts, *wordings)
        self._session.request(Announce(summary))

    def show_agreement(self) -> None:
        show_agreement(self._workspace, self._session)
