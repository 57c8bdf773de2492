"""Pointing out tags that differ only in spelling, and merging them."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from annotator.corpus.tagset import near_twins
from annotator.project.edits import tagsets
from annotator.project.project import Project
from annotator.ui.widgets.controls import combo, label
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr

_MOST_NAMED, _MOST_OFFERED = 3, 12


def pointed_out(twins: Sequence[Sequence[str]]) -> str:
    named = "; ".join(tr(" and ").join(group) for group in twins[:_MOST_NAMED])
    more = "…" if len(twins) > _MOST_NAMED else "."
    return tr("These tags differ only in spelling: {0}").format(named) + more


def merge_twins(parent: QWidget, project: Project) -> None:
    """Each group is offered the spelling that most words have."""
    tagged = wait_for(parent, tr("Counting…"), project.snapshot)[project.tagset_layer]
    counts = dict(zip(tagged.values, tagged.examples.tag_counts().tolist(), strict=True))
    boxes = {}
    for group in near_twins(project.tagset)[:_MOST_OFFERED]:
        ranked = sorted(group, key=lambda name: -counts.get(name, 0))
        text = tr("All become {0} (words now: {1:,})")
        choices = {name: text.format(name, counts.get(name, 0)) for name in ranked}
        boxes[group] = combo(", ".join(group), {**choices, "": tr("Keep them apart")}, ranked[0])
    if not boxes:
        return
    dialog = Dialog(parent, tr("Merge tags"), tr("Merge"))
    fields = form()
    for box in boxes.values():
        fields.addRow(label(box.accessibleName()), box)
    dialog.arrange(fields)
    if dialog.ask():
        kept = {old: box.currentData() for group, box in boxes.items() for old in group}

        def merge(progress: object) -> None:
            for old, new in kept.items():
                tagsets.rename_tag(project, old, new or old)

        wait_for(parent, tr("Merging…"), merge)
