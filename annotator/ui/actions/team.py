"""The actions of the Team menu."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from annotator.errors import FileError, UserError
from annotator.project.team import assignment, handouts, merging
from annotator.project.team.updating import Update
from annotator.review import handing_out, sheets
from annotator.ui.actions.commands import Commands
from annotator.ui.dialogs.agreement import show_agreement
from annotator.ui.dialogs.hand_out import HandOutDialog
from annotator.ui.dialogs.merge import PreviewDialog, WhoseDialog, changes
from annotator.ui.requests import Announce
from annotator.ui.views.review.view import CONFLICTS
from annotator.ui.widgets.controls import label, line_edit, number_box
from annotator.ui.widgets.dialogs import Dialog, ask_yes, form, tell
from annotator.wording import counted, tr


class TeamCommands(Commands):
    def ask(self) -> None:
        project = self._project
        dialog = Dialog(self._workspace, tr("Write a question sheet"), tr("Write…"))
        count = number_box(tr("Questions"), 1, 100_000, 100)
        name = line_edit(tr("For"), placeholder=tr("Who will answer, if you know"))
        note = tr(
            "A spreadsheet of the most doubtful words, for a speaker who has no Tagloom. They "
            "fill in the last column."
        )
        dialog.arrange(label(note, wrap=True), form(count, name))
        if not dialog.ask():
            return
        if path := self._chooser.target(tr("Write a question sheet"), "questions.xlsx", ".csv"):
            wanted, speaker = count.value(), name.text().strip()
            written = self._wait(
                tr("Writing…"),
                lambda progress: sheets.ask(
                    project, self._session.caught_up(progress), wanted, path, annotator=speaker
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
            if result.to_settle:
                wordings = (
                    tr("One word now has differing answers."),
                    tr("{0} words now have differing answers."),
                )
                summary += " " + counted(result.to_settle, *wordings)
            if result.problems:
                summary += " " + tr("These rows were left out:")
                tell(self._workspace, "Tagloom", summary, result.problems)
            else:
                self._session.request(Announce(summary))

    def hand_out(self, answers_of: str = "") -> None:
        """With a name, it proposes second looks at that person's answers."""
        if not self._project.outline.documents:
            raise UserError(tr("There is nothing to hand out. Import some text first."))
        dialog = HandOutDialog(self._workspace, self._project, answers_of)
        if not dialog.ask():
            return
        order = dialog.order
        parts = self._wait(
            tr("Sharing out…"),
            partial(handing_out.share_out, self._project, order, self._session.caught_up),
        )
        if folder := self._chooser.folder(tr("Where to put their files")):
            work = partial(handouts.write, self._project, folder, order.names, parts, order.blind)
            self._wait(tr("Handing out…"), work)
            text = tr("Each annotator’s project is in {0}. Merge them when they come back.")
            self._session.request(Announce(text.format(folder)))

    def send_back(self) -> None:
        project = self._project
        if not project.is_handout:
            raise UserError(tr("This project is no handout, so there is nobody to send it to."))
        how = tr(
            "Send the project’s file to whoever gave it to you, by any means. You can go on "
            "working and send it again: only what is new is taken."
        )
        question = f"{assignment.of(project).summary(project)}\n\n{how}"
        if not ask_yes(self._workspace, tr("Send it back"), question, tr("Save a copy to send…")):
            return
        name = tr("{0} (to send)").format(project.path.stem) + project.path.suffix
        if path := self._chooser.target(tr("Save a copy to send"), name):
            self._wait(tr("Saving…"), partial(project.store.copy_to, path))
            self._session.request(Announce(tr("The file to send is {0}").format(path)))

    def update(self) -> None:
        if path := self._chooser.file(tr("Update from a file that was edited elsewhere")):
            self.update_from(path)

    def update_from(self, path: Path) -> None:
        prepared = self._wait(tr("Reading…"), partial(Update, self._project, [path]))
        self._take_in(prepared, is_update=True)

    def merge(self) -> None:
        self.merge_files(self._chooser.files(tr("Merge colleagues’ projects or corpus files")))

    def merge_files(self, paths: Sequence[Path]) -> bool:
        """Returns whether they were merged."""
        if not paths:
            return False
        return self._take_in(
            self._wait(tr("Reading…"), partial(merging.Merge, self._project, paths))
        )

    def _take_in(self, merge: merging.Merge, is_update: bool = False) -> bool:
        """Says what it will do, and asks."""
        workspace, choices = self._workspace, dict[tuple[Path, str], str]()
        foreseen = self._wait(tr("Comparing…"), partial(merge.preview, None, ""))
        if foreseen.doubts:
            question = WhoseDialog(workspace, foreseen.doubts)
            if not question.ask():
                return False
            choices |= question.choices
            foreseen = self._wait(tr("Comparing…"), partial(merge.preview, choices, ""))
        is_news = any(changes(foreseen))
        if (is_news or foreseen.skipped) and not PreviewDialog(
            workspace, foreseen, is_update
        ).ask():
            return False
        # Even with no news, the project remembers how far it has merged them.
        merged = self._wait(tr("Merging…"), partial(merge.carry_out, choices, ""))
        summary = tr("Merged.") if is_news else tr("There was nothing new to merge.")
        if is_update:
            summary = tr("Updated.") if is_news else tr("The file has nothing new.")
        elif merged.tags:
            wordings = tr("Merged, with one answer."), tr("Merged, with {0} answers.")
            summary = counted(merged.tags, *wordings)
        if merged.conflicts:
            workspace.show_review()
            workspace.review.tabs.setCurrentIndex(CONFLICTS)
            wordings = tr("One word is in conflict."), tr("{0} words are in conflict.")
            summary += " " + counted(merged.conflicts, *wordings)
        self._session.request(Announce(summary))
        return True

    def show_agreement(self) -> None:
        show_agreement(self._workspace, self._session)
