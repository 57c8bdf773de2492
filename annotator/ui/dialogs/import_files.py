"""A preview of the files to import, in which their format, encoding and column can be corrected."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from annotator.corpus.sentence import COLUMNS, Word
from annotator.errors import UserError
from annotator.formats.account import Account
from annotator.formats.catalogue import FORMATS, READABLE, Shape
from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, sources
from annotator.project.edits import documents
from annotator.project.project import Project
from annotator.ui.canvas.preview import Preview
from annotator.ui.dialogs.readings import Readings, first_sentences
from annotator.ui.dialogs.tag_author import tag_author_box
from annotator.ui.preferences import Preferences
from annotator.ui.widgets.controls import column, combo, label, on, row, select
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr

_NO_CHOICE = {"": "–"}


def _offer(box: QComboBox, choices: dict[str, str]) -> None:
    box.clear()
    for key, text in choices.items():
        box.addItem(text, key)
    box.setEnabled(len(choices) > 1)


def encoding_box() -> QComboBox:
    names = {
        "": tr("Tell from the file"),
        "utf-8": "UTF-8",
        "utf-16-le": "UTF-16 LE",
        "utf-16-be": "UTF-16 BE",
        "cp1250": tr("Windows-1250, Central European"),
        "cp1251": tr("Windows-1251, Cyrillic"),
        "cp1252": tr("Windows-1252, Western"),
        "cp1256": tr("Windows-1256, Arabic"),
        "iso-8859-2": "ISO 8859-2",
    }
    return combo(tr("Encoding"), names)


class ImportDialog(Dialog):
    def __init__(
        self, parent: QWidget, project: Project, paths: Sequence[Path], preferences: Preferences
    ) -> None:
        super().__init__(parent, tr("Import"), tr("Import"))
        self._project = project
        self._preferences = preferences
        self._sources = wait_for(
            parent, tr("Reading…"), lambda _: sources(paths, documents.project_options(project))
        )
        self.file = combo(
            tr("File"),
            {
                index: " + ".join(each.name for each in (path, own.tags_file) if each)
                for index, (path, own) in enumerate(self._sources)
            },
        )
        self.format = combo(
            tr("Format"), {"": "", **{name: tr(FORMATS[name].title) for name in READABLE}}
        )
        self.encoding = encoding_box()
        self.tags = combo(tr("Tag column"), _NO_CHOICE)
        self.words = combo(tr("Word column"), _NO_CHOICE)
        self.author = tag_author_box()
        self._tiers_shown: list[str] = []
        self.account, self.doubts = label(role="quiet", wrap=True), label(role="problem", wrap=True)
        self.readings: Readings | None = None
        self.preview, self._format_shown = Preview(preferences, project.language), ""
        self.words.setEnabled(False)
        self.tags.setEnabled(False)
        many = tr("Preview of") if len(self._sources) > 1 else tr("File")
        self.preview.setMinimumHeight(60)
        boxes = (self.file, self.format, self.encoding, self.words, self.tags)
        for box in (*boxes, self.author):
            box.setMinimumWidth(8 * self.fontMetrics().height())
        fields = row(
            form((many, self.file), (tr("Format"), self.format), (tr("Encoding"), self.encoding)),
            form(self.words, self.tags, self.author),
            spacing=16,
        )
        self._shown = column(self.preview, self.account, self.doubts, spacing=6, grow=self.preview)
        self.arrange(fields, self._shown, grow=self._shown)
        self.widen(48, 32)
        for box in boxes:
            on(box.activated, self, self.refresh)
        self.refresh()

    def options(self) -> Options:
        chosen = self.tags.currentData() or ""
        usual = documents.project_options(self._project)
        is_column = chosen in COLUMNS and not self._tiers_shown  # a tier may be named “upos” too
        return replace(
            usual,
            format=self.format.currentData(),
            encoding=self.encoding.currentData(),
            column=COLUMNS[chosen] if is_column else usual.column,
            tag_column="" if is_column else chosen,
            word_column=self.words.currentData() or "",
            suggested=self.author.currentData(),
        )

    def answers(self) -> list[str]:
        """The flag of the reading that was chosen, if there was a choice."""
        return [self.readings.chosen.flag] if self.readings else []

    def _offer_columns(self, format_name: str) -> None:
        if format_name == self._format_shown:
            return
        self._tiers_shown = []
        self._format_shown, shape = format_name, FORMATS[format_name].shape
        numbered = {"": tr("Tell from the file")}
        numbered |= {str(number): tr("Column {0}").format(number) for number in range(1, 13)}
        named = {
            name: name.upper()
            for name in (self._project.tagset_layer.name, *COLUMNS)
            if name in COLUMNS
        }
        tags = {Shape.CONLLU: named, Shape.ROWS: numbered, Shape.PARTS: numbered}
        _offer(self.tags, tags.get(shape, _NO_CHOICE))
        _offer(self.words, numbered if shape == Shape.ROWS else _NO_CHOICE)

    def _offer_tiers(self, tiers: list[str]) -> None:
        """A file names them as it is read, also if it then cannot tell which to take."""
        if tiers and tiers != self._tiers_shown:
            self._tiers_shown = tiers
            for box in (self.words, self.tags):
                chosen = box.currentData()
                _offer(box, {"": tr("Tell from the file"), **{name: name for name in tiers}})
                select(box, chosen)

    def _open(self) -> CorpusFile:
        path, own = self._sources[self.file.currentIndex()]
        options = self.options()
        tags_file = own.tags_file if options.format in ("", "parallel") else None
        return CorpusFile(path, replace(options, tags_file=tags_file))

    def _show_detected(self, found: Options) -> None:
        if not self.format.currentData():
            title = tr(FORMATS[found.format].title)
            self.format.setItemText(0, tr("Detected: {0}").format(title))
        if not self.encoding.currentData():
            self.encoding.setItemText(0, tr("Detected: {0}").format(found.encoding.upper() or "–"))
        self._offer_columns(found.format)

    def refresh(self) -> None:
        sentences, account = list[list[Word]](), Account()
        file: CorpusFile | None = None
        self.problem.hide()
        self.format.setItemText(0, tr("Tell from the file"))
        if self.readings:
            self.readings.hide()
            self.readings.deleteLater()
            self.readings = None
        try:
            self._show_detected(self._open().options)
            file = opened = self._open()  # the columns on offer may have changed
            sentences = wait_for(self, tr("Reading…"), lambda _: first_sentences(opened))
            account = file.account
        except Ambiguous as question:
            self.readings = Readings(self, question, self._preferences)
            self._shown.insertWidget(0, self.readings, 1)
            self.setTabOrder(self.author, self.readings.choices.button(0))
            self.readings.choices.button(0).setFocus()
        except UserError as error:
            self.show_error(error)
        self._offer_tiers(file.account.tiers if file else [])
        is_untagged = len(self._sources) == 1 and file and file.format.shape == Shape.PROSE
        self.author.setEnabled(not is_untagged)
        self.preview.show_sentences(sentences)
        self.preview.setVisible(not self.readings)
        for note, text in (
            (self.account, account.summary()),
            (self.doubts, " ".join(account.warnings)),
        ):
            note.setText(text)
            note.setVisible(bool(text))
        self.go.setEnabled(bool(sentences or self.readings))
