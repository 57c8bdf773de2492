"""Adding, changing and proposing rules. Each change is made at once, and can be undone."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QWidget

from annotator.corpus.layers import FEATS, LEMMA
from annotator.errors import UserError
from annotator.project import rules
from annotator.project.project import Project
from annotator.project.rules import Rule
from annotator.project.snapshot import Snapshot
from annotator.quality import proposals
from annotator.quality.proposals import Support
from annotator.ui.widgets.controls import (
    STRETCH,
    button,
    column,
    combo,
    label,
    on,
    row,
    select,
    text_box,
)
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.ui.widgets.tables import fill_table, table
from annotator.ui.widgets.tick_list import TickList
from annotator.wording import counted, tr


class RuleForm(Dialog):
    """Stays open until the rule is well formed."""

    def __init__(
        self, parent: QWidget, project: Project, snapshot: Snapshot, old: Rule | None
    ) -> None:
        super().__init__(parent, tr("Edit the rule") if old else tr("Add a rule"), tr("OK"))
        self._project, self._old = project, old
        self._tags = [(project.tagset_layer, name) for name in project.tagset]
        for layer in project.layers:
            if layer.is_tag and layer != project.tagset_layer:
                self._tags += [(layer, name) for name in snapshot[layer].examples.used_tags()]
        if old and old[:2] not in self._tags:
            self._tags.append(old[:2])
        if not self._tags:
            raise UserError(tr("There is no tag yet. Add one first."))
        self.tag = combo(tr("Tag"), {line: name for line, (_, name) in enumerate(self._tags)})
        kinds = {FEATS: tr("has only these features"), LEMMA: tr("has only these lemmas")}
        self._layers = [layer for layer in kinds if layer in project.layers]
        self.kind = combo(tr("Kind of rule"), {each.name: kinds[each] for each in self._layers})
        self.allowed = text_box(tr("Allowed"))
        if old:
            select(self.tag, self._tags.index(old[:2]))
            select(self.kind, old.layer.name)
            self.allowed.setPlainText("\n".join(old.allowed))
        hint = tr("One on each line. Of features, Case allows any case, and Case=Nom just one.")
        top = row(self.tag, self.kind, grow=self.kind)
        self.arrange(top, self.allowed, label(hint, "quiet", wrap=True), grow=self.allowed)
        self.widen(30, 20)
        self.check = self._check

    def rule(self) -> Rule:
        layer, text = self._layers[self.kind.currentIndex()], self.allowed.toPlainText()
        items = text.split() if layer == FEATS else filter(str.strip, text.split("\n"))
        tag_layer, tag = self._tags[self.tag.currentIndex()]
        return rules.checked_rule(tag_layer, tag, layer, items)

    def _check(self) -> None:
        new = self.rule()
        if any(each.scope == new.scope and each != self._old for each in rules.read(self._project)):
            raise UserError(tr("{0} already has such a rule. Edit that one.").format(new.tag))


def _described(support: Support) -> str:
    exceptions = counted(support.exceptions, tr("one exception"), tr("{0} exceptions"))
    evidence = tr("{0:,} words, {1}").format(support.words, exceptions)
    return f"{support.rule.wording()}\n{evidence}"


class ProposedRules(Dialog):
    def __init__(self, parent: QWidget, proposed: list[Support]) -> None:
        super().__init__(parent, tr("Proposed rules"), tr("Add the ticked rules"))
        self.lines = TickList(
            tr("Proposed rules"),
            {support.rule: _described(support) for support in proposed},
            [support.rule for support in proposed if not support.exceptions],
        )
        self.lines.setWordWrap(True)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.setCurrentRow(0)
        note = tr("Tick the rules that hold for the language. Their exceptions become suspects.")
        self.arrange(label(note, wrap=True), self.lines, grow=self.lines)
        self.widen(46, 32)


class RulesDialog(Dialog):
    def __init__(self, parent: QWidget, project: Project) -> None:
        rules.require_layers(project)
        super().__init__(parent, tr("Rules"))
        self._project = project
        self._snapshot = wait_for(parent, tr("Counting…"), project.snapshot)
        self.table = table(tr("Rules"), [tr("Words"), tr("Exceptions"), tr("Rule")])
        buttons = column(
            button(tr("Propose…"), self.propose),
            button(tr("Add…"), lambda: self.edit(None)),
            button(tr("Edit…"), lambda: self.edit(self._chosen())),
            button(tr("Remove"), self.remove),
            STRETCH,
        )
        note = tr("Candidates follow the rules, and words that break one become suspects.")
        body = row(self.table, buttons, grow=self.table)
        self.arrange(label(note, wrap=True), body, grow=body)
        self.widen(54, 30)
        on(self.table.itemDoubleClicked, self, lambda: self.edit(self._chosen()))
        self._refill()

    def _refill(self, chosen: Rule | None = None) -> None:
        listed = rules.read(self._project)
        found = proposals.supports(self._project, self._snapshot, listed)
        rows = [[f"{words:,}", f"{broken:,}", rule.wording()] for rule, words, broken in found]
        fill_table(self.table, rows)
        self.table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.table.setCurrentCell(listed.index(chosen) if chosen in listed else 0, 0)
        self.problem.hide()

    def _chosen(self) -> Rule:
        if self.table.currentRow() < 0:
            raise UserError(tr("There is no rule yet. Add one first."))
        return rules.read(self._project)[self.table.currentRow()]

    def edit(self, old: Rule | None) -> None:
        form = RuleForm(self, self._project, self._snapshot, old)
        if form.ask():
            rules.change(self._project, [form.rule()], [old] if old else [])
            self._refill(form.rule())

    def remove(self) -> None:
        rules.change(self._project, removed=[self._chosen()])
        self._refill()

    def propose(self) -> None:
        if not (proposed := proposals.propose(self._project, self._snapshot)):
            raise UserError(tr("The corpus shows no new rule. Try again when more is decided."))
        dialog = ProposedRules(self, proposed)
        if dialog.ask():
            rules.change(self._project, dialog.lines.ticked())
            self._refill()
