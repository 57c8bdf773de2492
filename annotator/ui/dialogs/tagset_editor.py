"""Adding, describing, renaming and merging tags. Each change is made at once, and can be undone."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from annotator.corpus.tagset import Tag, built_in, completed, described, near_twins
from annotator.errors import UserError
from annotator.formats.account import Account
from annotator.formats.tagset_file import read_tagset
from annotator.project.edits import tagsets
from annotator.ui.action_table import bindings, key_label
from annotator.ui.dialogs import twins
from annotator.ui.dialogs.guidelines import GuidelinesDialog
from annotator.ui.dialogs.keys import ask_key
from annotator.ui.session import Session
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import STRETCH, button, column, combo, label, line_edit, on, row
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.jobs import wait_for
from annotator.ui.widgets.notices import Notice
from annotator.ui.widgets.tables import fill_table, table
from annotator.wording import tr


class TagsetEditor(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Tagset"))
        self._session, self._project = session, session.project
        self.table = table(
            tr("Tags"), [tr("Tag"), tr("Words"), "UPOS", tr("Key"), tr("Description")]
        )
        buttons = column(
            button(tr("Add…"), lambda: self.edit(None)),
            button(tr("Edit or rename…"), lambda: self.edit(self._chosen())),
            button(tr("Guideline…"), self.write_guideline),
            button(tr("Merge into…"), self.merge),
            button(tr("Give it a key…"), self.bind),
            button(tr("Remove"), self.remove),
            button(tr("Add from a file…"), self.load),
            STRETCH,
        )
        body = row(self.table, buttons, grow=self.table)
        self._read_from = label(wrap=True)
        self._read_from.hide()
        self._twins = Notice()
        self.arrange(body, self._twins, self._read_from, grow=body)
        self.widen(46, 34)
        on(self.table.itemDoubleClicked, self, lambda: self.edit(self._chosen()))
        self._refill()

    def _refill(self, chosen: str = "") -> None:
        snapshot = wait_for(self, tr("Counting…"), self._project.snapshot)
        tagset = self._project.tagset
        tagged = snapshot[self._project.tagset_layer]
        counts = dict(zip(tagged.values, tagged.examples.tag_counts().tolist(), strict=True))
        rows = [
            [name, f"{counts.get(name, 0):,}", tag.upos, key_label(tag.key), tag.description]
            for name, tag in tagset.items()
        ]
        fill_table(self.table, rows)
        self.table.setCurrentCell(list(tagset).index(chosen) if chosen in tagset else 0, 0)
        self.problem.hide()
        self._twins.hide()
        if found := near_twins(tagset):
            self._twins.say(twins.pointed_out(found), offer=(tr("Merge them…"), self.merge_twins))

    def merge_twins(self) -> None:
        twins.merge_twins(self, self._project)
        self._refill()

    def _chosen(self) -> Tag:
        if self.table.currentRow() < 0:
            raise UserError(tr("There is no tag yet. Add one first."))
        return list(self._project.tagset.values())[self.table.currentRow()]

    def edit(self, tag: Tag | None) -> None:
        dialog = Dialog(self, tr("Edit the tag") if tag else tr("Add a tag"), tr("OK"))
        old = tag or Tag("")
        name = line_edit(tr("Tag"), old.name)
        description = line_edit(tr("Description"), old.description)
        universal = {each.name: f"{each.name}, {each.description}" for each in built_in("upos")}
        upos = combo(tr("UPOS on export"), {"": "–", **universal}, old.upos)
        dialog.arrange(form(name, description, upos))
        if not dialog.ask():
            return
        new = Tag(
            name.text().strip(), " ".join(description.text().split()), upos.currentData(), old.key
        )
        if new.name != old.name and new.name in self._project.tagset:
            raise UserError(
                tr("There is already a tag {0}. To join the two, use Merge.").format(new.name)
            )
        if tag:
            self._rename(tr("Renaming…"), old.name, new.name)
        tagsets.save_tags(
            self._project, [new if tag or new.upos else replace(new, upos=described(new.name).upos)]
        )
        self._refill(new.name)

    def _rename(self, title: str, old: str, new: str) -> None:
        wait_for(self, title, lambda progress: tagsets.rename_tag(self._project, old, new))

    def write_guideline(self) -> None:
        GuidelinesDialog(self, self._project, self._chosen().name).ask()

    def merge(self) -> None:
        old = self._chosen().name
        dialog = Dialog(self, tr("Merge tags"), tr("Merge"))
        others = combo(tr("Into"), {name: name for name in self._project.tagset if name != old})
        dialog.arrange(
            form((tr("Every {0} becomes").format(old.replace("<", "‹").replace("&", "&&")), others))
        )
        if dialog.ask() and (new := others.currentData()):
            self._rename(tr("Merging…"), old, new)
            self._refill(new)

    def bind(self) -> None:
        tag = self._chosen()
        if (key := ask_key(self, tag.name)) is not None:
            if key and key in bindings(self._session.preferences).values():
                raise UserError(
                    tr("{0} already has a use; see Help → Keys.").format(key_label(key))
                )
            tagsets.save_tags(self._project, [replace(tag, key=key)])
            self._refill(tag.name)

    def remove(self) -> None:
        tagsets.remove_tag(self._project, self._chosen().name)
        self._refill()

    def load(self) -> None:
        if path := Chooser(self, self._session.preferences).file(tr("Add tags from a file")):
            known = self._project.tagset
            account = Account()
            tags = read_tagset(path, code_page=self._project.language.code_page, account=account)
            self._read_from.setText(" ".join([account.summary(), *account.warnings]))
            self._read_from.show()
            tagsets.save_tags(self._project, [completed(tag, known.get(tag.name)) for tag in tags])
            self._refill()
