"""The frame that every dialog shares, and the simplest questions."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QDialog, QFormLayout, QLayout, QLineEdit, QPlainTextEdit, QWidget

from annotator.errors import UserError, explain
from annotator.ui.widgets.controls import (
    STRETCH,
    Part,
    button,
    column,
    label,
    line_edit,
    row,
    text_box,
)
from annotator.wording import tr


class Dialog(QDialog):
    """`verb` names the button that goes ahead. Without one there is only Close."""

    def __init__(self, parent: QWidget, title: str, verb: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(26 * self.fontMetrics().height())
        self.problem = label(role="problem", wrap=True)
        self.problem.hide()
        self.go = button(verb or tr("Close"), self.accept, "main")
        self.cancel = button(tr("Cancel"), self.reject)
        self._buttons = [self.cancel, self.go] if verb else [self.go]
        self.check: Callable[[], object] = lambda: None
        """Called on going ahead. If it raises, the dialog stays open and says why."""

    def arrange(self, *parts: Part, grow: Part = None, extra: Sequence[QWidget] = ()) -> None:
        buttons = row(*extra, STRETCH, *self._buttons)
        self.setLayout(column(*parts, self.problem, buttons, margin=16, spacing=12, grow=grow))
        self.go.setDefault(True)
        if first := self.findChild(QLineEdit):
            first.selectAll()

    def widen(self, lines_wide: int, lines_high: int) -> None:
        line = self.fontMetrics().height()
        screen = self.screen().availableSize() * 0.92
        self.resize(min(lines_wide * line, screen.width()), min(lines_high * line, screen.height()))

    def accept(self) -> None:
        try:
            self.check()
        except UserError as error:
            self.show_error(error)
        else:
            super().accept()

    def show_error(self, error: BaseException) -> None:
        self.problem.setText(explain(error))
        self.problem.show()

    def ask(self) -> bool:
        """Whether the user went ahead. The dialog's widgets last until the next event."""
        try:
            return self.exec() == QDialog.DialogCode.Accepted
        finally:
            self.hide()
            self.setParent(None)  # Python owns it now, so it goes when its last user does


def form(*rows: QWidget | tuple[str, QWidget | QLayout]) -> QFormLayout:
    """A field that comes without a title is given its accessible name."""
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setSpacing(10)
    for each in rows:
        title, part = each if isinstance(each, tuple) else (each.accessibleName(), each)
        layout.addRow(title, part)
    return layout


def ask_text(
    parent: QWidget,
    title: str,
    prompt: str,
    text: str = "",
    select: bool = True,
    font: QFont | None = None,
) -> str | None:
    dialog, field = Dialog(parent, title, tr("OK")), line_edit(title, text)
    field.setFont(font or field.font())
    dialog.arrange(label(prompt, wrap=True), field)
    if not select:
        QTimer.singleShot(0, field, field.deselect)
    return field.text().strip() if dialog.ask() else None


def ask_yes(parent: QWidget, title: str, question: str, verb: str, otherwise: str = "") -> bool:
    dialog = Dialog(parent, title, verb)
    dialog.cancel.setText(otherwise or tr("Cancel"))
    dialog.arrange(label(question, wrap=True))
    (dialog.cancel if otherwise else dialog.go).setFocus()
    return dialog.ask()


def read_only_lines(name: str, lines: Sequence[str]) -> QPlainTextEdit:
    made = text_box(name)
    made.setPlainText("\n".join(lines))
    made.setReadOnly(True)
    return made


def tell(parent: QWidget, title: str, summary: str, lines: Sequence[str]) -> None:
    """A result with a list of exceptions, which may be long."""
    dialog, details = Dialog(parent, title), read_only_lines(tr("Details"), lines)
    dialog.arrange(label(summary, wrap=True), details, grow=details)
    dialog.widen(44, 22)
    dialog.ask()
