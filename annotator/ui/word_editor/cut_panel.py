"""The side panel while the question is where the words are."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidgetItem, QSizePolicy, QWidget

from annotator.ui.requests import ActionId
from annotator.ui.session import Session
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import button, column, heading, isolated, label, list_box, row
from annotator.ui.widgets.panes import lines_high, shrinkable
from annotator.wording import tr


def spelled(words: Sequence[str]) -> str:
    """A cut, as it reads in the words' own direction. A bar would pass for a letter in Arabic."""
    return isolated(" + ".join(words))


class CutPanel(QWidget):
    chosen = Signal(int)
    """Carries the line's number, from 1."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.title, self.keys = heading(), label(role="quiet", wrap=True)
        self.list = list_box(tr("Ways to cut"), spacing=3)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setWordWrap(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.clicked.connect(lambda index: self.chosen.emit(index.row() + 1))
        shrinkable(self.list)
        self.problem = label(role="problem", wrap=True)
        for text in (self.title, self.keys, self.problem):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._accept = accept = button(
            tr("Accept"), lambda: session.request(ActionId.ACCEPT), "main"
        )
        self._of_question = (
            button(tr("Cut it yourself"), lambda: session.request(ActionId.SPLIT_WORD)),
            button(tr("Skip"), lambda: session.request(ActionId.SKIP)),
        )
        for each in (accept, *self._of_question):
            each.setProperty("compact", True)
        buttons = row(accept, *self._of_question, spacing=4)
        parts = self.title, self.list, self.problem, self.keys, buttons
        self.setLayout(column(*parts, margin=10, grow=self.list))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a low screen the candidates come first."""
        self.keys.setVisible(lines_high(self) >= 20)

    def show_question(self, cuts: Sequence[Sequence[str]], standing: int, keys: str) -> None:
        """`standing` is the index of the cut that the text has now."""
        now = "  " + tr("(as it is)").replace(" ", "\u00a0")
        lines = [
            f"\u200e{index + 1}    {spelled(words)}{now * (index == standing)}"
            for index, words in enumerate(cuts)
        ]
        self._show(tr("Where are the words?"), lines, keys, is_question=True)
        self.list.setCurrentRow(0)

    def show_typed(self, words: Sequence[str]) -> None:
        keys = tr(
            "Space cuts at the caret, and deleting a space joins. You may respell the words.\n\n"
            "Backspace at the start, or Delete at the end, takes in the next word on that side.\n\n"
            "Enter saves. Shift+Enter also keeps the words as one written token. Esc cancels."
        )
        lines = [f"\u200e{isolated(word)}" for word in words]
        self._show(tr("Split or join words"), lines, keys, is_question=False)

    def _show(self, title: str, lines: Sequence[str], keys: str, is_question: bool) -> None:
        self.title.setText(title)
        self.keys.setText(keys)
        self.problem.hide()
        self._accept.setText(tr("Accept") if is_question else tr("Save"))
        self.list.clear()
        font = theme.text_font(self._session.preferences, 0.85)
        for line in lines:  # a change of theme would reset the list's own font
            QListWidgetItem(line, self.list).setFont(font)
        for each in self._of_question:
            each.setVisible(is_question)

    def spoken(self) -> str:
        """For a screen reader."""
        lines = (self.list.item(index).text() for index in range(self.list.count()))
        return ", ".join([self.title.text(), *lines])

    def show_problem(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.show()
