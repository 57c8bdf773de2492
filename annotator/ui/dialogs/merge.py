"""What is asked and shown before a merge."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from annotator.project.team.merging import Merged
from annotator.project.team.names import Choices, Doubt
from annotator.quality.conduct import unread_warnings
from annotator.ui.widgets.controls import combo, isolated, label
from annotator.ui.widgets.dialogs import Dialog, form, read_only_lines
from annotator.wording import counted, tr

_MOST_TAG_LINES = 8


def _whose(doubt: Doubt) -> QComboBox:
    other = tr("Someone else: call them {0}").format(isolated(doubt.other_name))
    same = tr("The same {0}").format(isolated(doubt.name))
    return combo(doubt.path.name, {doubt.other_name: other, doubt.name: same})


class WhoseDialog(Dialog):
    def __init__(self, parent: QWidget, doubts: Sequence[Doubt]) -> None:
        super().__init__(parent, tr("Whose work is this?"), tr("Continue"))
        self.boxes = {doubt: _whose(doubt) for doubt in doubts}
        note = tr(
            "These files do not say whose they are, and the project already has an annotator of "
            "that name. Two people’s answers are both kept. One person’s new answers replace their "
            "old ones."
        )
        layout = form()
        for doubt, box in self.boxes.items():
            layout.addRow(label(_shown(doubt.path)), box)
        self.arrange(label(note, wrap=True), layout)

    @property
    def choices(self) -> Choices:
        return {doubt[:2]: box.currentData() for doubt, box in self.boxes.items()}


def _shown(path: Path) -> str:
    return isolated(str(Path(path.resolve().parent.name, path.name)))


def changes(merged: Merged) -> Iterator[str]:
    """A line for each kind of thing that a merge takes in."""
    for count, one, many in [
        (merged.tags, tr("One answer"), tr("{0} answers")),
        (merged.cleared, tr("One answer cleared"), tr("{0} answers cleared")),
        (merged.flags, tr("A change to one flag"), tr("Changes to {0} flags")),
        (
            merged.texts,
            tr("One lemma, gloss or translation"),
            tr("{0} lemmas, glosses or translations"),
        ),
        (
            merged.sentences,
            tr("Changes to the words of one sentence"),
            tr("Changes to the words of {0} sentences"),
        ),
        (
            merged.cells,
            tr("One other cell or comment, such as a head"),
            tr("{0} other cells and comments, such as heads"),
        ),
        (merged.documents, tr("One new or renamed document"), tr("{0} new or renamed documents")),
        (
            merged.conventions,
            tr("One change to the tagset, guidelines, rules or lexicon"),
            tr("{0} changes to the tagset, guidelines, rules or lexicon"),
        ),
    ]:
        if count:
            yield counted(count, one, many)
    yield from (tr("The layer {0}").format(code) for code in merged.layers)
    yield from merged.tagset[:_MOST_TAG_LINES]
    if more := merged.tagset[_MOST_TAG_LINES:]:
        yield tr("Further changes to tags: {0:,}").format(len(more))


class PreviewDialog(Dialog):
    def __init__(self, parent: QWidget, merged: Merged, is_update: bool = False) -> None:
        title = tr("Update from a file") if is_update else tr("Merge colleagues’ work")
        super().__init__(parent, title, tr("Update") if is_update else tr("Merge"))
        people = sorted({name for names in merged.annotators.values() for name in names})
        lead = (
            tr("From {0}, the project will take in:") if people else tr("The project will take in:")
        )
        listed = [f"•  {line}" for line in changes(merged)] or [tr("Nothing new.")]
        after = tr("Undo takes all of it back.")
        if merged.conflicts:
            one = tr("One word will then be in conflict, for you to settle.")
            many = tr("{0} words will then be in conflict, for you to settle.")
            after = f"{counted(merged.conflicts, one, many)} {after}"
        self.summary = label("\n".join(listed), wrap=True)
        parts: list[QWidget] = [
            label(lead.format(", ".join(map(isolated, people))), wrap=True),
            self.summary,
            label(after, wrap=True),
        ]
        self.warning = label("\n".join(unread_warnings(merged.answers)), "problem", wrap=True)
        if self.warning.text():
            parts.append(self.warning)
        self.left_out = read_only_lines(tr("Left out"), merged.skipped)
        if merged.skipped:
            self.arrange(*parts, label(tr("Left out:")), self.left_out, grow=self.left_out)
            self.widen(44, 24)
        else:
            self.arrange(*parts)
        self.go.setFocus()
