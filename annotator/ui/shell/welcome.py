"""The first screen."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QListWidgetItem

from annotator.folders import RESOURCES
from annotator.ui.preferences import Preferences
from annotator.ui.requests import ActionId, OpenDemo, OpenPaths, Request
from annotator.ui.widgets.controls import (
    STRETCH,
    boxed,
    button,
    column,
    heading,
    label,
    list_box,
    on,
    row,
)
from annotator.ui.widgets.panes import Pane
from annotator.wording import tr


def icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "tagloom.svg"))


class Welcome(Pane):
    def __init__(self, preferences: Preferences, perform: Callable[[Request], object]) -> None:
        super().__init__()
        self._preferences, self._perform = preferences, perform
        logo = label()
        logo.setPixmap(icon().pixmap(64, 64))
        self.demo = button(tr("Try the demo"), lambda: perform(OpenDemo("en")), "main")
        starts = (
            self.demo,
            button(tr("New project…"), lambda: perform(ActionId.NEW_PROJECT)),
            button(tr("Open…"), lambda: perform(ActionId.OPEN_FILE)),
        )
        others = (
            button(tr("Punjabi demo"), lambda: perform(OpenDemo("pa"))),
            button(tr("Sindhi demo"), lambda: perform(OpenDemo("sd"))),
        )
        for each in starts:
            each.setMinimumHeight(40)
        self._recent_title = heading(tr("Recent projects"), 1)
        self.recent = list_box(tr("Recent projects"), spacing=3)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        on(self.recent.itemActivated, self, self._open_recent)
        on(self.recent.itemClicked, self, self._open_recent)
        card = boxed(
            column(
                row(logo, heading("Tagloom", 2.6), STRETCH, spacing=16),
                label(
                    tr(
                        "Build a part-of-speech corpus for a language that has no tagger. "
                        "Tagloom suggests tags, asks about the words it doubts, and learns "
                        "from every answer."
                    ),
                    wrap=True,
                ),
                row(*starts),
                row(*others),
                label(tr("You can also drop a text or a corpus file on this window."), "quiet"),
                self._recent_title,
                self.recent,
                spacing=14,
            )
        )
        card.setFixedWidth(32 * self.fontMetrics().height())
        self.setLayout(column(STRETCH, row(STRETCH, card, STRETCH), STRETCH, margin=12))
        self.entry = self.demo

    def refresh(self) -> None:
        self.recent.clear()
        for path in (Path(name) for name in self._preferences.recent if isinstance(name, str)):
            if path.exists():
                QListWidgetItem(f"{path.stem}    ({path.parent})", self.recent).setData(
                    Qt.ItemDataRole.UserRole, str(path)
                )
        count = self.recent.count()
        self.recent.setFixedHeight(
            min(count, 5) * (self.recent.sizeHintForRow(0) + 6) + 6 if count else 0
        )
        for each in (self._recent_title, self.recent):
            each.setVisible(bool(count))

    def _open_recent(self) -> None:
        if self.isVisible() and (item := self.recent.currentItem()):
            self._perform(OpenPaths([Path(item.data(Qt.ItemDataRole.UserRole))]))
