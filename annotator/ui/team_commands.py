"""The actions of the Team menu."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QSpinBox

from annotator.bootstrap import sheets
from annotator.errors import UserError
from annotator.project import teams
from annotator.quality import agreement
from annotator.ui.controls import fill_table, heading, label, line_edit, percent, row, table
from annotator.ui.dialogs import Chooser, Dialog, form, tell
from annotator.ui.jobs import wait_for
from annotator.ui.review import CONFLICTS
from annotator.ui.wording import tr
from annotator.ui.workspace import Workspace


def _number_box(name: str, lowest: int, highest: int, value: int, suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=lowest, maximum=highest, suffix=suffix)
    box.setValue(value)
    box.setAccessibleName(name)
    return box


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


class TeamCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._session = workspace, workspace.session
        self._project = workspace.session.project
        self._chooser = Chooser(workspace, workspace.session.preferences)

    def ask(self) -> None:
        project, outlook = self._project, self._session.outlook
        dialog = Dialog(self._workspace, tr("Write a question sheet"), tr("Write…"))
        count = _number_box(tr("Questions"), 1, 100_000, 100)
        note = tr(
            "A spreadsheet of the most doubtful words, for a speaker who has no Tagloom. They "
            "fill in the last column."
        )
        dialog.arrange(label(note, wrap=True), form((tr("Questions"), count)))
        if (
            outlook
            and dialog.ask()
            and (
                path := self._chooser.target(tr("Write a question sheet"), "questions.xlsx", ".csv")
            )
        ):
            wanted = count.value()
            written = wait_for(
                self._workspace,
                tr("Writing…"),
                lambda progress: sheets.ask(
                    project,
                    outlook.carried(project.snapshot(progress), outlook.model),
                    wanted,
                    path,
                ),
            )
            self._session.request(
                "announce", tr("{0:,} questions are in {1}.").format(written, path)
            )

    def answer(self) -> None:
        project = self._project
        if not (path := self._chooser.file(tr("Read an answered sheet"))):
            return
        dialog = Dialog(self._workspace, tr("Read an answered sheet"), tr("Read"))
        name = line_edit(tr("Answered by"), project.annotator)
        dialog.arrange(form((tr("Answered by"), name)))
        if dialog.ask():
            speaker = name.text().strip()
            result = wait_for(
                self._workspace,
                tr("Reading…"),
                lambda progress: sheets.answer(project, path, annotator=speaker),
            )
            self._report(
                tr("{0:,} answers were confirmed.").format(result.confirmed),
                tr("These rows were left out:"),
                result.problems,
            )

    def _report(self, summary: str, lead: str, exceptions: list[str]) -> None:
        if exceptions:
            tell(self._workspace, "Tagloom", f"{summary} {lead}", exceptions)
        else:
            self._session.request("announce", summary)

    def hand_out(self) -> None:
        project = self._project
        dialog = Dialog(self._workspace, tr("Hand out documents"), tr("Choose a folder…"))
        names = line_edit(tr("Annotators"), placeholder=tr("Names, with commas between"))
        listed = QListWidget()
        overlap = _number_box(tr("Given to everyone"), 0, 100, 10, " %")
        blind = QCheckBox(tr("Show them no suggestions, and nobody else’s tags"))
        listed.setAccessibleName(tr("Documents"))
        items = {
            document.id: QListWidgetItem(document.name, listed)
            for document in project.outline.documents
        }
        for item in items.values():
            item.setCheckState(Qt.CheckState.Checked)
        note = label(
            tr(
                "Each annotator gets a project file. The part that everyone gets shows how "
                "well they agree."
            ),
            wrap=True,
        )
        dialog.arrange(
            note,
            form(
                (tr("Annotators"), names),
                (tr("Documents"), listed),
                (tr("Given to everyone"), overlap),
            ),
            blind,
        )
        dialog.go.setEnabled(False)
        names.textChanged.connect(lambda text: dialog.go.setEnabled(bool(text.strip())))
        if dialog.ask() and (folder := self._chooser.folder(tr("Where to put their files"))):
            people = [
                name.strip() for name in names.text().replace("،", ",").split(",") if name.strip()
            ]
            how = (
                overlap.value() / 100,
                blind.isChecked(),
                [
                    document
                    for document, item in items.items()
                    if item.checkState() == Qt.CheckState.Checked
                ],
            )
            paths = wait_for(
                self._workspace,
                tr("Handing out…"),
                lambda progress: teams.hand_out(project, folder, people, *how, progress),
            )
            self._session.request(
                "announce",
                tr("{0} project files are in {1}. Merge them when they come back.").format(
                    len(paths), folder
                ),
            )

    def merge(self) -> None:
        project = self._project
        if paths := self._chooser.files(tr("Merge colleagues’ projects or corpus files")):
            merged = wait_for(
                self._workspace,
                tr("Merging…"),
                lambda progress: teams.merge(project, paths, progress),
            )
            if merged.conflicts:
                self._workspace.show_review()
                self._workspace.review.tabs.setCurrentIndex(CONFLICTS)
            summary = tr("{0:,} tags were taken in, and {1:,} words are in conflict.").format(
                merged.tags, merged.conflicts
            )
            self._report(summary, tr("These sentences were left out:"), merged.skipped)

    def show_agreement(self) -> None:
        project = self._project
        found = wait_for(
            self._workspace,
            tr("Comparing…"),
            lambda progress: agreement.of_project(project, progress),
        )
        if not found.words:
            raise UserError(
                tr("No word has been tagged by two annotators yet. Merge a colleague’s work first.")
            )
        dialog = Dialog(self._workspace, tr("Agreement"))
        pairs = table(
            tr("Pairs of annotators"), [tr("Annotators"), tr("Words"), tr("Agreement"), tr("Kappa")]
        )
        fill_table(
            pairs,
            [
                [
                    ", ".join(pair["annotators"]),
                    f"{pair['words']:,}",
                    percent(pair["agreement"]),
                    _figure(pair["kappa"]),
                ]
                for pair in found.pairs
            ],
        )
        confused = table(tr("Most confused"), [tr("Most confused"), tr("Words")])
        fill_table(
            confused, [[" / ".join(pair["tags"]), f"{pair['words']:,}"] for pair in found.confused]
        )
        text = tr(
            "{0:,} disagreements. Cohen’s kappa is {1} and Krippendorff’s alpha {2}: 1 is "
            "perfect, and 0 is chance."
        )
        tables = row(pairs, confused, grow=pairs)
        dialog.arrange(
            heading(
                tr("{0} agreement on {1:,} words").format(percent(found.agreement), found.words),
                1.4,
            ),
            label(
                text.format(found.disagreements, _figure(found.kappa), _figure(found.alpha)),
                wrap=True,
            ),
            tables,
            grow=tables,
        )
        dialog.widen(50, 28)
        dialog.ask()
