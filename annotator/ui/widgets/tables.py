"""Read-only tables, and the figures in them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView, QTableWidget, QTableWidgetItem


def plain_table(view: QTableView, name: str) -> None:
    view.setAccessibleName(name)
    view.verticalHeader().hide()
    view.horizontalHeader().setStretchLastSection(True)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setDefaultAlignment(
        Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
    )
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)


def table(name: str, headings: Sequence[str]) -> QTableWidget:
    made = QTableWidget(0, len(headings))
    made.setHorizontalHeaderLabels(list(headings))
    plain_table(made, name)
    return made


def fill_table(made: QTableWidget, rows: Sequence[Sequence[str]]) -> None:
    made.setRowCount(len(rows))
    for number, cells in enumerate(rows):
        for place, text in enumerate(cells):
            made.setItem(number, place, QTableWidgetItem(text))
    made.resizeColumnsToContents()
    for place in range(made.columnCount() - 1):
        made.setColumnWidth(place, min(made.columnWidth(place) + 14, 420))


def percent(share: float | None) -> str:
    return "–" if share is None or share != share else f"{share:.1%}"
