"""The documents, each with its progress."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from annotator.project.project import Project
from annotator.project.storage.outline import Document
from annotator.ui.widgets import theme
from annotator.ui.widgets.listing import Index
from annotator.wording import tr


class _Delegate(QStyledItemDelegate):
    def __init__(self, owner: "DocumentList") -> None:
        super().__init__(owner)
        self._owner = owner

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(10, option.fontMetrics.height() * 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours = theme.colours()
        share = self._owner.share(index.row())
        metrics = option.fontMetrics
        if index.row() == self._owner.currentRow():
            painter.fillRect(option.rect, QColor(colours.tint))
        box = QRectF(option.rect).adjusted(8, 0, -8, -6)
        for width, colour in ((1, colours.line), (share, colours.accent)):
            painter.fillRect(
                QRectF(box.left(), box.bottom() - 1, box.width() * width, 2), QColor(colour)
            )
        room = int(box.width()) - metrics.horizontalAdvance("100% ")
        painter.setPen(QColor(colours.text))
        painter.drawText(
            box,
            Qt.AlignmentFlag.AlignVCenter,
            metrics.elidedText(index.data(), Qt.TextElideMode.ElideMiddle, room),
        )
        painter.setPen(QColor(colours.quiet))
        painter.drawText(
            box, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, f"{int(100 * share)}%"
        )


class DocumentList(QListWidget):
    """The first row stands for all of them."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project, self._ids = project, [0]
        self.setAccessibleName(tr("Documents"))
        self.setItemDelegate(_Delegate(self))
        self.setUniformItemSizes(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys with the text
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def refill(self, chosen: int | None = None) -> None:
        chosen = self._ids[max(self.currentRow(), 0)] if chosen is None else chosen
        documents = self._project.outline.documents
        self._ids = [0, *(document.id for document in documents)]
        self.blockSignals(True)
        self.clear()
        self.addItems([tr("All documents"), *(document.name for document in documents)])
        self.setCurrentRow(self._ids.index(chosen) if chosen in self._ids else 0)
        self.blockSignals(False)

    def _document(self, row: int) -> Document | None:
        wanted = self._ids[max(row, 0)]
        return next((each for each in self._project.outline.documents if each.id == wanted), None)

    @property
    def chosen(self) -> Document | None:
        return self._document(self.currentRow())

    def share(self, row: int) -> float:
        outline, document = self._project.outline, self._document(row)
        rows = slice(document.rows.start, document.rows.stop) if document else slice(None)
        return float(outline.decided[rows].sum() / max(outline.words[rows].sum(), 1))
