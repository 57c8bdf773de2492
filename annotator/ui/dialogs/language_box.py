"""Choosing any language, from a list or by typing its name or code."""

from contextlib import suppress

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QListView

from annotator.corpus.language.codes import all_names
from annotator.corpus.language.profiles import Language, language, languages
from annotator.errors import UserError
from annotator.ui.widgets.controls import select
from annotator.wording import tr


class LanguageBox(QComboBox):
    """The languages with profiles come first."""

    typed_in = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Language"))
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        # Measuring thousands of names would be slow, and the longest would widen the dialog.
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setView(QListView(uniformItemSizes=True))
        profiles = languages()
        for code in sorted(profiles, key=lambda code: (code != "default", profiles[code].name)):
            self.addItem(tr(profiles[code].name), code)
        self.insertSeparator(self.count())
        for code, name in sorted(all_names().items(), key=lambda item: item[1]):
            if code not in profiles:
                self.addItem(name, code)
        if completer := self.completer():
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        if field := self.lineEdit():
            field.editingFinished.connect(self._finished)

    @property
    def language(self) -> Language:
        return language(self.currentData())

    def choose(self, wanted: Language) -> None:
        if self.findData(wanted.code) < 0:
            self.addItem(wanted.name, wanted.code)
        select(self, wanted.code)

    def settle(self) -> None:
        """Select the language whose name or code was typed. Raises if there is none."""
        text = self.currentText().strip()
        if text == self.itemText(self.currentIndex()):
            return
        listed = self.findText(text, Qt.MatchFlag.MatchFixedString) if text else -1
        found = language(self.itemData(listed) if listed >= 0 else text)
        if self.findData(found.code) < 0 and found.name == found.code:
            raise UserError(text)  # likelier half a name than a private code
        self.choose(found)
        self.setEditText(self.itemText(self.currentIndex()))
        self.typed_in.emit()

    def _finished(self) -> None:
        with suppress(UserError):  # the dialog says so if it is accepted
            self.settle()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if field := self.lineEdit():
            field.selectAll()
