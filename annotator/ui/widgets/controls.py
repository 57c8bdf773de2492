"""Standard widgets, made so that users' text stays text and errors become messages."""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Protocol, runtime_checkable

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QListWidget,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from annotator.errors import explain
from annotator.ui.widgets import theme
from taggers.errors import Cancelled

STRETCH = None
Part = QWidget | QLayout | None


@runtime_checkable
class _ShowsErrors(Protocol):
    def show_error(self, error: BaseException) -> None: ...


def show_error(widget: QWidget | None, error: BaseException) -> None:
    """In the window's notice bar, which interrupts nothing; over a dialog, in a box."""
    window = QApplication.activeModalWidget() or (widget.window() if widget else None)
    if isinstance(window, _ShowsErrors):
        window.show_error(error)
        return
    box = QMessageBox(QMessageBox.Icon.Warning, "Tagloom", "", parent=window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(explain(error))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


@contextmanager
def reporting(widget: QWidget) -> Iterator[None]:
    try:
        yield
    except Cancelled:
        pass
    except Exception as error:
        show_error(widget, error)


def on(signal: Any, widget: QWidget, slot: Callable[[], object]) -> None:
    """Connect a signal of the window's thread, dropping its arguments and reporting errors."""

    def call(*arguments: object) -> None:
        with reporting(widget):
            slot()

    signal.connect(call)


def every(milliseconds: int, owner: QObject, slot: Callable[[], object]) -> QTimer:
    """A timer that is already running."""
    timer = QTimer(owner, interval=milliseconds)
    timer.timeout.connect(slot)
    timer.start()
    return timer


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def heading(text: str = "", size: float = 1.15) -> QLabel:
    made = label(text)
    theme.scaled(made, size, bold=True)
    return made


def isolated(text: str) -> str:
    """A user's words within a sentence of ours, kept from reordering it."""
    return f"\u2068{text}\u2069"


def tooltip(text: str) -> str:
    """Qt would take a user's words for HTML."""
    return f"<nobr>{html.escape(text)}</nobr>"


def button(text: str, slot: Callable[[], object], role: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setAutoDefault(True)  # Enter presses the button that has the focus
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys where they were
    on(made.clicked, made, slot)
    return made


def menu_button(text: str, slots: Mapping[str, Callable[[], object]]) -> QPushButton:
    made = QPushButton(f"{text} ▾")
    made.setMenu(menu := QMenu(made))
    for title, slot in slots.items():
        on(menu.addAction(title).triggered, made, slot)
    return made


def check_box(text: str, checked: bool) -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(checked)
    return made


def list_box(name: str, lines: Sequence[str] = (), spacing: int = 0) -> QListWidget:
    made = QListWidget()
    made.setSpacing(spacing)
    made.setAccessibleName(name)
    made.addItems(lines)
    return made


def line_edit(name: str, text: str = "", placeholder: str = "") -> QLineEdit:
    made = QLineEdit(text)
    made.setAccessibleName(name)
    made.setPlaceholderText(placeholder)
    return made


def text_box(name: str, placeholder: str = "") -> QPlainTextEdit:
    """For several lines. Tab leaves it."""
    made = QPlainTextEdit(tabChangesFocus=True, placeholderText=placeholder)
    made.setAccessibleName(name)
    made.setMinimumHeight(2 * made.fontMetrics().height())
    return made


def combo(name: str, items: Mapping[Any, str], current: Any = None) -> QComboBox:
    """Each item's data is its key."""
    made = QComboBox()
    made.setAccessibleName(name)
    made.setMaxVisibleItems(22)
    for key, text in items.items():
        made.addItem(text, key)
    select(made, current)
    return made


def select(box: QComboBox, key: Any) -> None:
    box.setCurrentIndex(max(0, box.findData(key)))


def _fill(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int, grow: Part) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))


def row(*parts: Part, margin: int = 0, spacing: int = 8, grow: Part = None) -> QHBoxLayout:
    _fill(layout := QHBoxLayout(), parts, margin, spacing, grow)
    return layout


def column(*parts: Part, margin: int = 0, spacing: int = 8, grow: Part = None) -> QVBoxLayout:
    _fill(layout := QVBoxLayout(), parts, margin, spacing, grow)
    return layout


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def stack(*pages: QWidget) -> QStackedWidget:
    made = QStackedWidget()
    for page in pages:
        made.addWidget(page)
    return made


def scrolling(widget: QWidget) -> QScrollArea:
    """So that nothing is cut off on a very small screen."""
    frame = QScrollArea(widgetResizable=True)
    frame.setFrameShape(QScrollArea.Shape.NoFrame)
    frame.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    frame.setWidget(widget)
    return frame


def number_box(name: str, lowest: int, highest: int, value: int, suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=lowest, maximum=highest, suffix=suffix)
    box.setValue(value)
    box.setAccessibleName(name)
    return box
