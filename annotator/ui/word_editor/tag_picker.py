"""A list of tags with a filter over it. Numbered candidates come first, then the whole tagset.

Where a word has whole analyses as candidates, they take the list's place until something is typed.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QEvent,
    QModelIndex,
    QObject,
    QRectF,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QInputMethodEvent,
    QKeyEvent,
    QPainter,
    QPixmap,
)
from PySide6.QtWidgets import QListView, QMenu, QStyledItemDelegate, QStyleOptionViewItem

from annotator.corpus.tagset import Tag, tag_fault
from annotator.ui.action_table import key_label
from annotator.ui.widgets import keyboard, theme
from annotator.ui.widgets.controls import button, column, line_edit, reporting, row, tooltip
from annotator.ui.widgets.listing import ROOT, Index
from annotator.ui.widgets.new_values import allowed_tag
from annotator.ui.widgets.panes import Pane, shrinkable
from annotator.ui.word_editor import tag_menu
from annotator.ui.word_editor.analysis_list import AnalysisList
from annotator.ui.word_editor.tag_matching import matches
from annotator.wording import tr
from taggers.model import Candidate


class _Rows(QAbstractListModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tags: list[Tag] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.tags)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        tag = self.tags[index.row()]
        if role == Qt.ItemDataRole.AccessibleTextRole:
            return f"{tag.name}, {tag.description}"
        if role == Qt.ItemDataRole.ToolTipRole and tag.description:  # the list may cut it short
            return tooltip(tag.description)
        return None


class _Delegate(QStyledItemDelegate):
    def __init__(self, picker: "TagPicker") -> None:
        super().__init__(picker)
        self._picker = picker
        self._pictures: dict[object, tuple[QPixmap, int]] = {}

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(10, round(option.fontMetrics.height() * 1.6))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        picker, colours, row = self._picker, theme.colours(), index.row()
        tag, box = picker.shown[row], option.rect
        left = box.left()
        top = box.top()
        width = box.width()
        height = box.height()
        share, unit = picker.shares.get(tag.name, 0), height * 5 // 8
        if row == picker.list.currentIndex().row():
            painter.fillRect(option.rect, QColor(colours.tint))
        if share >= 0.005:
            painter.fillRect(
                left, top + height - 3, round(width * share), 3, QColor(colours.accent)
            )
        numbered = not picker.field.text() and row < len(picker.shares)
        mark = "✓" if tag.name in picker.ticked else str(row + 1) if numbered else ""
        note = f"{share:.0%}" if share >= 0.005 else tag.key and key_label(tag.key)
        x, right = left + unit * 7 // 5, left + width - unit // 3

        def put(
            at: int, text: str, colour: str, room: int, bold: bool = False, ending: bool = False
        ) -> int:
            if not text or room <= 0:
                return 0
            picture, size = self._picture(text, colour, room, bold, height)
            painter.drawPixmap(at - size * ending, top, picture)
            return size

        put(left + unit * 2 // 5, mark, colours.quiet, unit)
        right -= max(put(right, note, colours.text, width // 2, ending=True), 2 * unit * bool(note))
        x += max(
            put(x, tag.name, colours.text, width * 2 // 3, bold=True) + unit // 2, unit * 10 // 3
        )
        if (room := right - x - unit // 3) >= 2 * unit:  # else only an ellipsis would show
            put(x, tag.description, colours.quiet, room)

    def _picture(self, *wanted: Any) -> tuple[QPixmap, int]:
        """The list is repainted after every answer, and shaping its text would take longest."""
        key = *wanted, (ratio := self._picker.devicePixelRatioF())
        if key not in self._pictures:
            if len(self._pictures) > 1000:
                self._pictures.clear()
            text, colour, room, bold, height = wanted
            font = self._picker.font()
            font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
            text = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room)
            width = QFontMetrics(font).horizontalAdvance(text) + 1
            picture = theme.blank_picture(width, height, ratio)
            with QPainter(picture) as painter:
                painter.setFont(font)
                painter.setPen(QColor(colour))
                painter.drawText(QRectF(0, 0, width, height), Qt.AlignmentFlag.AlignVCenter, text)
            self._pictures[key] = picture, width
        return self._pictures[key]


class TagPicker(Pane):
    chosen = Signal(str)
    pointed = Signal()
    """`highlighted` may have changed."""
    left = Signal()
    """The filter is finished with, so the keyboard can go back where it came from."""

    def __init__(self, tagset: Callable[[], Mapping[str, Tag]]) -> None:
        super().__init__()
        self._tagset, self._rows = tagset, _Rows(self)
        self.shares: dict[str, float] = {}
        self.alone = False
        """Only the candidates are listed until something is typed."""
        self.tagged = True
        """Otherwise the project has no part of speech, and only analyses are listed."""
        self.ticked: Collection[str] = ()
        self.field = line_edit(tr("Filter tags"), placeholder=tr("Type to find a tag"))
        self.list = QListView()
        self.list.setAccessibleName(tr("Tags"))
        self.list.setModel(self._rows)
        self.list.setItemDelegate(_Delegate(self))
        self.list.setUniformItemSizes(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.browse = button(tr("All ▾"), self._browse)
        self.browse.setAccessibleName(tr("All tags by word class"))
        self.browse.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # typing does the same
        shrinkable(self.list)
        top = row(self.field, self.browse, spacing=4, grow=self.field)
        self.analyses = AnalysisList()
        parts = column(top, self.list, spacing=6, grow=self.list)
        parts.addWidget(self.analyses, 1)
        self.setLayout(parts)
        self.entry = self.field
        self.field.textChanged.connect(self.refill)
        self.field.installEventFilter(self)
        self.list.clicked.connect(self._take)
        self.list.selectionModel().currentChanged.connect(self.pointed)
        self.refill()

    @property
    def shown(self) -> list[Tag]:
        return self._rows.tags

    @property
    def highlighted(self) -> Tag | None:
        """The tag that Enter in the filter takes."""
        line = self.list.currentIndex().row()
        return self.shown[line] if 0 <= line < len(self.shown) else None

    def offer(self, candidates: Sequence[Candidate], alone: bool = False) -> None:
        self.shares, self.alone = dict(candidates), alone
        self.refill()

    def _all(self) -> list[Tag]:
        tagset = self._tagset()
        first = dict.fromkeys([*self.shares, *self.ticked])
        return [tagset.get(name) or Tag(name) for name in first] + [
            tag for tag in tagset.values() if tag.name not in first
        ]

    def refill(self) -> None:
        query, tags = self.field.text().strip(), self._all()
        whole = bool(self.analyses.choices)
        in_reach = 0 if whole or self.alone else tag_menu.LONGEST
        self.browse.setVisible(self.tagged and len(tags) > in_reach)
        self.field.setVisible(self.tagged)
        whole = whole or not self.tagged
        self.analyses.setVisible(whole and not query)
        self.list.setVisible(not whole or bool(query))
        if query:
            known = any(tag.name.casefold() == query.casefold() for tag in tags)
            tags = matches(query, tags) + (
                [] if known or tag_fault(query) else [Tag(query, tr("add as a new tag…"))]
            )
        elif self.alone:
            tags = tags[: len(self.shares)]
        if len(tags) == len(self._rows.tags):
            self._rows.tags = tags
            self.list.viewport().update()
        else:
            self._rows.beginResetModel()
            self._rows.tags = tags
            self._rows.endResetModel()
        self.list.setCurrentIndex(self._rows.index(0) if query else QModelIndex())
        self.list.scrollToTop()
        self.pointed.emit()

    def type(self, event: QKeyEvent) -> None:
        """Add a key to the filter. If the tags have no such letter, take the key's Latin one."""
        text = event.text()
        if not text.isascii() and keyboard.latin(event) and self._tagset():
            letters = "".join(f"{tag.name}{tag.description}" for tag in self._tagset().values())
            text = text if text.casefold() in letters.casefold() else keyboard.latin(event)
        self.field.setFocus()
        self.field.insert(text)

    def compose(self, event: QInputMethodEvent) -> None:
        """Show an input method's text in the filter.

        The keyboard moves there only when the text is finished, for moving it ends the composing.
        """
        self.field.inputMethodEvent(event)
        if self.field.text() and not event.preeditString():
            self.field.setFocus()

    def _browse(self) -> None:
        menu = QMenu(self)
        tag_menu.fill(menu, list(self._tagset().values()), self._choose)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.browse.mapToGlobal(self.browse.rect().bottomLeft()))

    def _take(self, index: QModelIndex) -> None:
        if index.isValid():
            known = [tag.name for tag in self._all()]
            if name := allowed_tag(self, self.shown[index.row()].name, known):
                self._choose(name)
            else:
                self.field.clear()
                self.left.emit()

    def _choose(self, name: str) -> None:
        self.field.clear()
        self.left.emit()
        with reporting(self):
            self.chosen.emit(name)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        key, current = keyboard.key_name(event), self.list.currentIndex()
        if step := {"Up": -1, "Down": 1, "PgUp": -10, "PgDown": 10}.get(key):
            self.list.setCurrentIndex(
                self._rows.index(max(0, min(current.row() + step, len(self.shown) - 1)))
            )
        elif key == "Return":
            self._take(current)
        elif key == "Esc" or (key == "Backspace" and len(self.field.text()) <= 1):
            self.field.clear()
            self.left.emit()
            return key != "Esc" or not self.window().isModal()
        elif keyboard.typed(event):
            self.type(event)
        else:
            return False
        return True
