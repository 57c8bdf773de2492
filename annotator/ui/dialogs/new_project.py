"""A new project needs some files, a language and a tagset. The files suggest the language."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from annotator import folders, system
from annotator.corpus.language.profiles import Language
from annotator.corpus.layers import STANDARD_LAYERS, UPOS, XPOS, Layer, caption, in_order
from annotator.corpus.tagset import BUILT_IN, Tag, built_in, completed
from annotator.errors import FileError, UserError
from annotator.formats.account import Account
from annotator.formats.tagset_file import read_tagset
from annotator.learning.encoder import files as model_files
from annotator.learning.encoder.languages import has_read, prospect
from annotator.project.starting import free_path, guess
from annotator.ui.dialogs.language_box import LanguageBox
from annotator.ui.dialogs.tag_author import tag_author_box
from annotator.ui.preferences import Preferences
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import (
    STRETCH,
    button,
    check_box,
    column,
    combo,
    label,
    list_box,
    on,
    row,
    select,
)
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr


class NewProject(Dialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, tr("New project"), tr("Start"))
        self._chooser = Chooser(self, preferences)
        self.files: list[Path] = []
        self._own_tags: list[Tag] = []
        self._chosen_path: Path | None = None
        self._chosen: set[str] = set()
        """The fields that the user has set, which the files then no longer change."""
        self.languages = LanguageBox()
        others = {
            "": tr("My own tags, added as they come"),
            "xpos": tr("The XPOS tags of my CoNLL-U files"),
            "file": tr("My own tags, from a file…"),
        }
        self.tagsets = combo(
            tr("Tagset"), {name: tr(title) for name, title in BUILT_IN.items()} | others
        )
        self._proposed_tagset = self.tagsets.currentData()
        self.author = tag_author_box()
        self.tagged = check_box(tr("Part of speech"), True)
        self.second_tag = QCheckBox(tr("Second tag"))
        self.second_tag.setToolTip(tr("Both UPOS and the language’s own tags (XPOS)"))
        self.beside = {
            layer: QCheckBox(caption(layer))
            for layer in STANDARD_LAYERS.values()
            if not layer.is_tag
        }
        boxes = self.tagged, self.second_tag, *self.beside.values()
        self.must_download = not model_files.installed()
        self.pretrained = QCheckBox(
            tr("Download a pretrained model (1.1 GB, once)")
            if self.must_download
            else tr("Use the pretrained model on this computer")
        )
        self.pretrained.setToolTip(tr("XLM-R, from Hugging Face. Your text is not sent anywhere."))
        self.prospect = label(role="quiet", wrap=True)
        self._list = list_box(tr("Files"))
        self.told = label(role="quiet", wrap=True)
        self._where = label(role="quiet", wrap=True)
        self._list.setFixedHeight(3 * self.fontMetrics().height())
        add = button(tr("Add files…"), self._add_files)
        adding = row(
            add,
            button(tr("Add a folder…"), self._add_folder),
            button(tr("Clear"), lambda: self._take([])),
            STRETCH,
        )
        self._fields = fields = form(
            (tr("Text"), column(self._list, adding)),
            (tr("Language"), column(self.languages, self.told, spacing=4)),
            self.tagsets,
            self.author,
            (tr("Layers"), row(*boxes, STRETCH, spacing=12)),
            (tr("Head start"), column(self.pretrained, self.prospect, spacing=4)),
        )
        self._read_from = label(wrap=True)
        self._read_from.hide()
        self.arrange(
            fields,
            self._read_from,
            row(self._where, button(tr("Change…"), self._move), grow=self._where),
        )
        if self.screen().availableSize().height() < 28 * self.fontMetrics().height():
            self._tighten(fields)
        self.setMinimumWidth(34 * self.fontMetrics().height())
        on(self.tagsets.activated, self, self._tagset_chosen)
        on(self.languages.activated, self, self._choose_language)
        self.languages.typed_in.connect(self._choose_language)
        on(self.pretrained.clicked, self, lambda: self._chosen.add("pretrained"))
        for box in boxes:
            on(box.clicked, self, self._choose_layers)
        self.check = self._check
        self._take([])
        add.setFocus()

    def _tighten(self, fields: QFormLayout) -> None:
        """For a low screen."""
        self._list.setFixedHeight(3 * self.fontMetrics().height() // 2)
        fields.setVerticalSpacing(4)
        if layout := self.layout():
            layout.setSpacing(4)
            layout.setContentsMargins(16, 6, 16, 6)

    @property
    def language(self) -> Language:
        return self.languages.language

    def layers(self, tagset_layer: Layer) -> list[Layer]:
        """The ticked layers. “Part of speech” stands for `tagset_layer`."""
        second = [UPOS, XPOS] if self.second_tag.isChecked() else []
        beside = [layer for layer, box in self.beside.items() if box.isChecked()]
        return list(
            in_order([tagset_layer, *second, *beside] if self.tagged.isChecked() else beside)
        )

    def _choose_layers(self) -> None:
        self._chosen.add("layers")
        self.problem.hide()
        for control in (self.second_tag, self.tagsets):
            control.setEnabled(self.tagged.isChecked())

    def _check(self) -> None:
        if not self.layers(UPOS):
            raise UserError(tr("Tick at least one layer."))
        try:
            self.languages.settle()
        except UserError:
            self.languages.setFocus()
            advice = tr("No language has this name. Pick one from the list, or “Another language”.")
            raise UserError(advice) from None

    @property
    def tagset(self) -> list[Tag]:
        name = self.tagsets.currentData()
        return (
            list(built_in(name)) if name in BUILT_IN else self._own_tags if name == "file" else []
        )

    @property
    def path(self) -> Path:
        named = (
            self.language.name.partition(" (")[0]
            if self.language.code != "default"
            else tr("Corpus")
        )
        return self._chosen_path or free_path(
            folders.projects(), system.safe_name(self.files[0].stem if self.files else named)
        )

    def _refresh(self) -> None:
        self._list.clear()
        self._list.addItems(
            [path.name for path in self.files]
            or [tr("Plain text, Word files or tagged corpora. You can add more later.")]
        )
        self._list.setEnabled(bool(self.files))
        self.prospect.setText(prospect(self.language))
        if "pretrained" not in self._chosen:  # a download is never ticked for the user
            self.pretrained.setChecked(not self.must_download and has_read(self.language))
        self._where.setText(tr("It will be saved as {0}").format(self.path))

    def _tagset_chosen(self) -> None:
        self._chosen.add("tagset")
        self._read_from.hide()
        if self.tagsets.currentData() == "file":
            select(self.tagsets, "upos")
            if path := self._chooser.file(tr("A file with a tag and its description on each line")):
                account = Account()
                tags = read_tagset(path, code_page=self.language.code_page, account=account)
                self._own_tags = list(map(completed, tags))
                self._read_from.setText(" ".join([account.summary(), *account.warnings]))
                self._read_from.show()
                select(self.tagsets, "file")
                self.tagsets.setItemText(
                    self.tagsets.currentIndex(),
                    tr("{0:,} tags from {1}").format(len(self._own_tags), path.name),
                )

    def _add_files(self) -> None:
        self._take([*self.files, *self._chooser.files(tr("Add files"))])

    def _add_folder(self) -> None:
        if folder := self._chooser.folder(tr("Add a folder")):
            self._take([*self.files, folder])

    def _choose_language(self) -> None:
        self._chosen.add("language")
        self.problem.hide()
        self._refresh()

    def _take(self, files: list[Path]) -> None:
        """Say what these files are written in. A language that the user chose stays."""
        try:
            found = wait_for(self, tr("Reading…"), lambda progress: guess(files))
        except FileError:  # the import will ask how to read it
            found = guess([])
        self.files = files
        if "language" not in self._chosen:
            self.languages.choose(found.language)
        if self.tagsets.currentData() == self._proposed_tagset and "tagset" not in self._chosen:
            select(self.tagsets, found.tagset)
            self._proposed_tagset = found.tagset
        self._fields.setRowVisible(self.author, found.has_tags)
        if "layers" not in self._chosen:
            self.second_tag.setChecked({UPOS, XPOS} <= found.layers)
            for layer, box in self.beside.items():
                box.setChecked(layer in found.layers)
        told = found.described()
        if not files:
            told = tr("Add a text, and Tagloom proposes its language.")
        elif not (found.declared or found.recognised.language):
            told += " " + tr("Type its name, or leave “Another language”, which works for any.")
        self.told.setText(told.strip())
        self._refresh()

    def _move(self) -> None:
        self._chosen_path = (
            self._chooser.target(tr("Where to keep the project"), self.path.name)
            or self._chosen_path
        )
        self._refresh()
