"""Words in context, one on each line, with tick boxes if wanted. Only visible lines are read."""

from typing import Any

import numpy as np
from PySide6.QtCore import QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QKeyEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from annotator.corpus.layers import Kind, caption
from annotator.corpus.sentence import DECIDED
from annotator.project.storage.history import Place
from annotator.quality.hits import Hits
from annotator.ui.canvas.flow import reading_order
from annotator.ui.canvas.word_painter import draw_text
from annotator.ui.session import Session
from annotator.ui.widgets import keyboard, theme
from annotator.ui.widgets.controls import button
from annotator.ui.widgets.listing import ROOT, Index, Listing
from annotator.ui.widgets.panes import lines_wide
from annotator.ui.widgets.tables import plain_table
from annotator.wording import tr
from taggers.data.text import Array

TICK, WHERE, LINE, TAG = range(4)


class Lines(Listing):
    def __init__(self, session: Session, parent: QTableView) -> None:
        super().__init__(parent, ("", tr("Sentence"), tr("In context"), tr("Tag")))
        self._session = session
        self.hits: Hits | None = None
        self.positions: Array = np.zeros(0, np.int64)
        self.ticks: Array = np.zeros(0, bool)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.positions)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        heading = super().headerData(section, orientation, role)
        layer = self.hits.layer if self.hits and heading and section == TAG else None
        return caption(layer) if layer and layer != self._session.project.tagset_layer else heading

    def place(self, line: int) -> Place:
        assert self.hits
        return self.hits.snapshot.words.place(int(self.positions[line]))

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        hits, line, column = self.hits, index.row(), index.column()
        if role == Qt.ItemDataRole.CheckStateRole and column == TICK:
            return Qt.CheckState.Checked if self.ticks[line] else Qt.CheckState.Unchecked
        if not hits or role not in (
            Qt.ItemDataRole.DisplayRole,
            Qt.ItemDataRole.AccessibleTextRole,
        ):
            return None
        position = int(self.positions[line])
        if column == WHERE and self._session.project.has(place := self.place(line)):
            document, number = self._session.project.outline.locate(place.sentence)
            return f"\u200e{document.name}\u200e {number}"
        if column == TAG:
            shown = (
                (hits.value(at), hits.shown.sources[at] >= DECIDED)
                for at in range(position, position + hits.length)
            )
            return " ".join(tag if decided else f"{tag}?" for tag, decided in shown)
        return (
            " ".join(form for part in hits.line(position) for form in part)
            if column == LINE
            else None
        )


class _LineDelegate(QStyledItemDelegate):
    """The hit in the middle; what comes before it lies on the side where the sentence starts."""

    def __init__(self, view: "Concordance") -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, colours, box = self._view, theme.colours(), QRectF(option.rect)
        if not view.lines.hits:
            return
        before, middle, after = view.lines.hits.line(int(view.lines.positions[index.row()]))
        forms = [*before, *middle, *after]
        metrics = QFontMetricsF(view.text_font)
        backwards = view.session.right_to_left(forms)
        hit = range(len(before), len(before) + len(middle))
        space, lefts, x = metrics.height() * 0.3, {}, 0.0
        for word in reading_order(forms, backwards)[:: -1 if backwards else 1]:
            lefts[word] = x + space * (word in hit)
            x = lefts[word] + metrics.horizontalAdvance(forms[word]) + space * (1 + (word in hit))
        ends = {word: lefts[word] + metrics.horizontalAdvance(forms[word]) for word in lefts}
        shift = (
            box.center().x()
            - (min(lefts[word] for word in hit) + max(ends[word] for word in hit)) / 2
        )
        painter.save()
        painter.setClipRect(box)
        if index.row() == view.currentIndex().row():
            painter.fillRect(box, QColor(colours.tint))
        painter.setFont(view.text_font)
        baseline = box.center().y() + view.text_font.pixelSize() * 0.3
        for word, left in lefts.items():
            if word in hit:
                painter.fillRect(
                    QRectF(
                        left + shift - 3, box.top() + 3, ends[word] - left + 6, box.height() - 6
                    ),
                    QColor(colours.doubt_fill),
                )
            if word in hit or box.left() <= left + shift <= ends[word] + shift <= box.right():
                painter.setPen(QColor(colours.text))
                draw_text(painter, left + shift, baseline, forms[word], backwards)
        painter.restore()


class Concordance(QTableView):
    opened = Signal(object)
    ticks_changed = Signal()

    def __init__(self, session: Session, name: str, scale: float = 0.8) -> None:
        super().__init__()
        self._scale = scale
        self.session, self.lines = session, Lines(session, self)
        self.setModel(self.lines)
        plain_table(self, name)
        self.setItemDelegateForColumn(LINE, _LineDelegate(self))
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header, unit = self.horizontalHeader(), self.fontMetrics().height()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(LINE, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(TICK, 2 * unit)
        header.resizeSection(WHERE, 8 * unit)
        self.clicked.connect(self._clicked)
        self.doubleClicked.connect(self._open)
        session.restyled.connect(self.restyle)
        self.restyle()

    def restyle(self) -> None:
        self.text_font = theme.text_font(self.session.preferences, self._scale)
        self.verticalHeader().setDefaultSectionSize(2 * self.text_font.pixelSize())
        self.viewport().update()

    def show_hits(
        self, hits: Hits | None, positions: Array | None = None, ticks: Array | None = None
    ) -> None:
        """Without `ticks` there are no tick boxes."""
        self.lines.beginResetModel()
        self.lines.hits = hits
        every = hits.positions if hits else np.zeros(0, np.int64)
        self.lines.positions = every if positions is None else positions
        self.lines.ticks = np.zeros(len(self.lines.positions), bool) if ticks is None else ticks
        self.lines.endResetModel()
        self.setColumnHidden(TICK, ticks is None)
        self._fit_columns()
        self.ticks_changed.emit()

    def _fit_columns(self) -> None:
        """In a narrow table the context comes first."""
        words = min(self.lines.hits.length if self.lines.hits else 1, 3)
        wanted = self.fontMetrics().height() * (2 + 4 * words)
        bundles = self.lines.hits and self.lines.hits.layer.kind == Kind.FEATURES
        self.setColumnWidth(TAG, self.width() // 3 if bundles else min(wanted, self.width() // 5))
        self.setColumnHidden(WHERE, lines_wide(self) < 36)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def ticked(self, word: int = 0) -> list[Place]:
        """That word of each ticked hit."""
        hits = self.lines.hits
        return (
            hits.snapshot.words.places(self.lines.positions[self.lines.ticks] + word)
            if hits
            else []
        )

    def set_ticks(self, lines: Array | slice | int, value: bool) -> None:
        self.lines.ticks[lines] = value
        self.viewport().update()
        self.ticks_changed.emit()

    def tick_buttons(self) -> list[QPushButton]:
        return [
            button(tr("Tick all"), lambda: self.set_ticks(slice(None), True)),
            button(tr("Tick none"), lambda: self.set_ticks(slice(None), False)),
        ]

    def toggle(self) -> None:
        if (line := self.currentIndex().row()) >= 0 and not self.isColumnHidden(TICK):
            self.set_ticks(line, not self.lines.ticks[line])

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == TICK:
            self.toggle()

    def _open(self, index: QModelIndex) -> None:
        if index.isValid() and index.column() != TICK:
            self.opened.emit(self.lines.place(index.row()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = keyboard.key_name(event)
        if key == "Space":
            self.toggle()
        elif key == "Return":
            self._open(self.currentIndex().siblingAtColumn(LINE))
        elif not keyboard.typed(event):  # the default would search every line for the letter
            super().keyPressEvent(event)
