"""Who gets what to do."""

import re

from PySide6.QtWidgets import QWidget

from annotator.project.project import Project
from annotator.project.storage import merges
from annotator.review.handing_out import Order, Task
from annotator.ui.widgets.controls import (
    check_box,
    combo,
    isolated,
    label,
    line_edit,
    number_box,
    on,
)
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.tick_list import TickList
from annotator.wording import tr

_USUAL_LOOKS = 200


def _explained(task: Task) -> str:
    return {
        Task.OPEN_WORDS: tr(
            "Each annotator gets a project file, with as many open words as the others. The part "
            "that everyone gets shows how well they agree."
        ),
        Task.SECOND_LOOKS: tr(
            "Each word goes to someone who has not answered it, and is asked blind. Where the two "
            "answers differ, merging makes a conflict."
        ),
        Task.CONFLICTS: tr(
            "Each conflict goes to someone who is no party to it, if there is such a person."
        ),
    }[task]


class HandOutDialog(Dialog):
    def __init__(self, parent: QWidget, project: Project, answers_of: str = "") -> None:
        super().__init__(parent, tr("Hand out work"), tr("Choose a folder…"))
        documents = {document.id: document.name for document in project.outline.documents}
        tasks = {
            Task.OPEN_WORDS: tr("The open words"),
            Task.SECOND_LOOKS: tr("Second looks at answers"),
            Task.CONFLICTS: tr("The conflicts"),
        }
        people = {name: isolated(name) for name in merges.answerers(project.store)}
        self._names = line_edit(tr("Annotators"), placeholder=tr("Names, with commas between"))
        self.task = combo(tr("Work"), tasks, Task.SECOND_LOOKS if answers_of else Task.OPEN_WORDS)
        self.documents = TickList(tr("Documents"), documents, ticked=documents)
        self.overlap = number_box(tr("Given to everyone"), 0, 100, 10, " %")
        self.whose = combo(tr("Answers of"), {"": tr("Everyone"), **people}, answers_of)
        self.most = number_box(
            tr("Most doubtful words"), 0, 10**6, 0 if answers_of else _USUAL_LOOKS
        )
        self.most.setSpecialValueText(tr("All"))
        self.in_full = check_box(
            tr("Ask every word that everyone gets, blind, for agreement"), False
        )
        self.blind = check_box(tr("Show them no suggestions, and nobody else’s tags"), False)
        self._note = label(wrap=True)
        self._context = label(
            tr("Their files also hold all the project’s answered sentences, to learn from."),
            "quiet",
            wrap=True,
        )
        self._rows = form(
            self._names, self.task, self.documents, self.overlap, self.whose, self.most
        )
        self.arrange(self._note, self._rows, self.in_full, self.blind, self._context)
        for signal in self._names.textChanged, self.task.currentIndexChanged, self.blind.toggled:
            on(signal, self, self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        order = self.order
        self._note.setText(_explained(order.task))
        self._rows.setRowVisible(self.overlap, order.task == Task.OPEN_WORDS)
        for field in self.whose, self.most:
            self._rows.setRowVisible(field, order.task == Task.SECOND_LOOKS)
        self.in_full.setVisible(order.task == Task.OPEN_WORDS)
        self.blind.setVisible(order.task != Task.CONFLICTS)
        self._context.setVisible(not order.blind)
        self.go.setEnabled(bool(order.names))

    @property
    def order(self) -> Order:
        task = self.task.currentData()
        return Order(
            [name.strip() for name in re.split("[,،]", self._names.text()) if name.strip()],
            self.documents.ticked(),
            task,
            self.overlap.value() / 100,
            self.in_full.isChecked(),
            self.blind.isChecked() and task != Task.CONFLICTS,
            self.whose.currentData(),
            self.most.value() or None,
        )
