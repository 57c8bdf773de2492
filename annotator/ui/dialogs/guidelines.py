"""Writing guidelines. Each is saved when it is left, and can be undone."""

from PySide6.QtWidgets import QWidget

from annotator.corpus.layers import FEATS, Kind, caption
from annotator.errors import UserError
from annotator.project import guidelines
from annotator.project.guidelines import GENERAL, Guideline, Subject
from annotator.project.project import Project
from annotator.project.rules import checked_features
from annotator.project.snapshot import Snapshot
from annotator.ui.widgets.controls import (
    column,
    heading,
    label,
    line_edit,
    list_box,
    on,
    reporting,
    row,
    text_box,
)
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr


def _subjects(project: Project, snapshot: Snapshot) -> list[Subject]:
    """The general page, the tagset, other values in use, and whatever else has a guideline."""
    tags = [GENERAL, *(Subject(project.tagset_layer, name) for name in project.tagset)]
    others = set(guidelines.read(project))
    for layer in project.layers:
        for value in snapshot[layer].examples.used_tags() if layer.kind != Kind.TEXT else ():
            others.update(guidelines.subjects_of({layer: value}))
    return tags + sorted(others - set(tags), key=lambda each: (each.layer.is_tag, each.name))


def _name(subject: Subject) -> str:
    return tr("General") if subject == GENERAL else subject.name


def _title(subject: Subject | None) -> str:
    if subject == GENERAL:
        return tr("General guidelines")
    return f"{caption(subject.layer)}: {subject.name}" if subject else tr("No such tag or feature")


class GuidelinesDialog(Dialog):
    def __init__(self, parent: QWidget, project: Project, tag: str = "") -> None:
        super().__init__(parent, tr("Guidelines"))
        self._project = project
        self._all = _subjects(project, wait_for(parent, tr("Counting…"), project.snapshot))
        self._listed: list[Subject] = []
        self._open: Subject | None = None
        self.filter = line_edit(tr("Filter"), placeholder=tr("Find a tag or feature"))
        self.subjects = list_box(tr("Tags and features"))
        self._title = heading()
        self.text = text_box(tr("Guideline"), tr("When it applies, and when it does not"))
        self.examples = text_box(tr("Examples"), tr("One on each line"))
        left = column(self.filter, self.subjects)
        right = column(self._title, self.text, label(tr("Examples")), self.examples, spacing=4)
        right.setStretch(1, 3)
        right.setStretch(3, 2)
        body = row(left, right, spacing=14)
        body.setStretch(0, 1)
        body.setStretch(1, 2)
        self.arrange(body, grow=body)
        self.go.setDefault(False)  # Enter in the filter or the list goes on to the text
        self.go.setAutoDefault(False)
        self.widen(48, 28)
        on(self.filter.textChanged, self, self._refill)
        on(self.filter.returnPressed, self, self.text.setFocus)
        on(self.subjects.itemActivated, self, self.text.setFocus)
        on(self.subjects.currentRowChanged, self, self._turn)
        self._refill()
        if tag in project.tagset:
            self.subjects.setCurrentRow(self._listed.index(Subject(project.tagset_layer, tag)))
            self.text.setFocus()

    def _new_features(self, name: str) -> list[Subject]:
        """A feature can be described before any word has it."""
        try:
            names = checked_features(name) if FEATS in self._project.layers else ()
        except UserError:
            return []
        return [Subject(FEATS, each) for each in names]

    def _refill(self) -> None:
        self._save()
        wanted = self.filter.text().strip()
        found = [each for each in self._all if wanted.casefold() in _name(each).casefold()]
        found.sort(key=lambda each: not each.name.casefold().startswith(wanted.casefold()))
        self._listed = list(dict.fromkeys([*found, *self._new_features(wanted)]))
        self.subjects.clear()
        self.subjects.addItems([_name(subject) for subject in self._listed])
        self._mark_written()
        self.subjects.setCurrentRow(0)
        self._turn()

    def _mark_written(self) -> None:
        written = guidelines.read(self._project)
        for line, subject in enumerate(self._listed):
            if item := self.subjects.item(line):
                item.setText(_name(subject) + "  ✓" * (subject in written))

    def _turn(self) -> None:
        self._save()
        line = self.subjects.currentRow()
        self._open = subject = self._listed[line] if 0 <= line < len(self._listed) else None
        written = guidelines.read(self._project)
        guideline = written[subject] if subject in written else Guideline()
        self._title.setText(_title(subject))
        self.text.setPlainText(guideline.text)
        self.examples.setPlainText("\n".join(guideline.examples))
        self.text.setEnabled(bool(subject))
        self.examples.setEnabled(bool(subject))

    def _save(self) -> None:
        lines = map(str.strip, self.examples.toPlainText().split("\n"))
        typed = Guideline(self.text.toPlainText().strip(), tuple(filter(None, lines)))
        if self._open and typed != guidelines.read(self._project).get(self._open, Guideline()):
            guidelines.save(self._project, {self._open: typed})
            self._all = list(dict.fromkeys([*self._all, self._open]))
            self._mark_written()
        self.problem.hide()

    def done(self, result: int) -> None:
        """If the text cannot be saved, the dialog stays open and says why."""
        with reporting(self):
            self._save()
            super().done(result)
