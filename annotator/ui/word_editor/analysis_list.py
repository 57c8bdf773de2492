"""Whole analyses as numbered candidates. The parts in which they differ stand out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from annotator.corpus.layers import FEATS, NO_FEATURES, Analysis, Kind, Layer, caption
from annotator.ui.canvas import features
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import button, row, tooltip
from annotator.ui.widgets.listing import Index
from annotator.ui.widgets.panes import shrinkable
from annotator.ui.word_editor.analyses import Choice
from annotator.wording import tr


class Piece(NamedTuple):
    text: str
    differs: bool


def spelled_out(analysis: Analysis) -> str:
    return "  ".join(
        tr("no features")
        if (layer.kind, value) == (Kind.FEATURES, NO_FEATURES)
        else value.replace("|", " ")
        for layer, value in sorted(analysis.items(), key=lambda part: not part[0].is_tag)
    )


def pieces(choices: Sequence[Choice], number: int, layer: Layer) -> list[Piece]:
    """One part of a candidate. The first is compared with the second, and the others with it."""
    value = choices[number].values.get(layer, "")
    rival = choices[0 if number else min(1, len(choices) - 1)].values.get(layer, "")
    if layer.kind != Kind.FEATURES:
        return [Piece(value or "…", bool(value) and value != rival)]
    if not (items := features.items(value)):
        return [Piece(tr("no features") if value else "…", bool(value) and value != rival)]
    its = features.items(rival)
    found = [Piece(features.short(item), item not in its) for item in items]
    same_otherwise = {**choices[number].values, layer: rival} == choices[0].values
    if number and same_otherwise and set(items) < set(its):  # it differs only by what it lacks
        found += [Piece(f"−{features.short(item)}", True) for item in its if item not in items]
    return found


class _Delegate(QStyledItemDelegate):
    def __init__(self, owner: "AnalysisList") -> None:
        super().__init__(owner)
        self._owner = owner

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        lines = len(self._owner.lines) * 1.15 + 0.45
        return QSize(10, round(option.fontMetrics.height() * lines))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        owner, number, colours = self._owner, index.row(), theme.colours()
        choice, box, unit = owner.choices[number], option.rect, option.fontMetrics.height()
        share = choice.probability if choice.probability >= 0.005 else 0
        painter.fillRect(box.left(), box.bottom(), box.width(), 1, QColor(colours.panel))
        width = round(box.width() * share)
        painter.fillRect(box.left(), box.bottom() - 2, width, 3, QColor(colours.accent))
        line = QRectF(box.left() + unit * 0.4, box.top() + 2, box.width() - unit * 0.7, unit * 1.15)
        self._put(painter, line, Piece(str(number + 1), False))
        line.setLeft(line.left() + unit)
        note = f"{share:.0%}" if share else ""
        painter.setPen(QColor(colours.text))
        painter.drawText(line, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, note)
        room = line.adjusted(0, 0, -option.fontMetrics.horizontalAdvance(note) - 2, 0)
        for layers in owner.lines:
            for layer in layers:
                plain = layer.kind != Kind.FEATURES
                for piece in pieces(owner.choices, number, layer):
                    used = self._put(painter, room, piece, plain)
                    room.setLeft(room.left() + used + unit * (0.5 if plain else 0.3))
            line.translate(0, line.height())
            room = QRectF(line)

    def _put(self, painter: QPainter, room: QRectF, piece: Piece, plain: bool = False) -> float:
        colours, font = theme.colours(), self._owner.font()
        font.setWeight(QFont.Weight.Bold if piece.differs else QFont.Weight.Normal)
        metrics = QFontMetricsF(font)
        text = metrics.elidedText(piece.text, Qt.TextElideMode.ElideRight, room.width())
        ink = colours.accent if piece.differs else colours.text if plain else colours.quiet
        width = metrics.horizontalAdvance(text)
        painter.setFont(font)
        painter.setPen(QColor(ink))
        box = QRectF(room.left(), room.top(), width, room.height())
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        return width


class AnalysisList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.choices: Sequence[Choice] = ()
        self.lines: list[list[Layer]] = []
        """The layers on each line of a candidate. Features have one to themselves."""
        self.setAccessibleName(tr("Analyses"))
        self.setItemDelegate(_Delegate(self))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        shrinkable(self)

    def offer(self, choices: Sequence[Choice], layers: Sequence[Layer]) -> None:
        if not choices and not self.choices:
            return
        first = [layer for layer in layers if layer.kind != Kind.FEATURES]
        self.lines = list(filter(None, [first, *([each] for each in layers if each not in first)]))
        self.clear()
        self.choices = choices
        for number, choice in enumerate(choices):
            self.addItem(text := spelled_out(choice.values))
            self.item(number).setToolTip(tooltip(text))
        self.scrollToTop()


class LayerButtons(QWidget):
    """One for each layer, to change that part alone. Those in doubt are marked."""

    def __init__(self, edit: Callable[[Layer], object]) -> None:
        super().__init__()
        self._edit, self._row = edit, row(spacing=3)
        self.buttons: dict[Layer, QPushButton] = {}
        self.doubted: Collection[Layer] = ()
        self.setLayout(self._row)

    def rebuild(self, keys: Mapping[Layer, str]) -> None:
        """For these layers, each with the key that does the same, if it has one."""
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.buttons = {layer: button("", partial(self._edit, layer)) for layer in keys}
        for layer, each in self.buttons.items():
            key = keys[layer] and f" ({keys[layer]})"
            each.setToolTip(tooltip(tr("Change only this part") + key))
            each.setProperty("compact", True)
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setMinimumWidth(1)
            self._row.addWidget(each)
        self.mark(self.doubted)

    def mark(self, doubted: Collection[Layer]) -> None:
        self.doubted = doubted
        narrow = self.width() < 4.5 * len(self.buttons) * self.fontMetrics().height()
        for layer, each in self.buttons.items():
            role = "doubt" if layer in doubted else ""
            title = tr("Feats") if narrow and layer == FEATS else caption(layer)
            each.setText(title + "?" * bool(role))
            if each.property("role") != role:
                each.setProperty("role", role)
                each.style().polish(each)
