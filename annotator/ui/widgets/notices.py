"""Strips of text that inform without interrupting, and the page shown when there is nothing yet."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLayout, QPushButton

from annotator.ui.preferences import Preferences
from annotator.ui.requests import Offer
from annotator.ui.widgets.controls import STRETCH, button, column, heading, label, row
from annotator.ui.widgets.panes import Pane, shrinkable
from annotator.wording import tr


def _hide_strip(strip: QFrame) -> None:
    """Qt would pass the keys on to the next button, for the next Enter to press."""
    owner = strip.parentWidget()
    had_keys = strip.isAncestorOf(strip.window().focusWidget() or strip.window())
    strip.hide()
    while had_keys and owner and not isinstance(owner, Pane):
        owner = owner.parentWidget()
    if had_keys and owner:
        owner.setFocus()


class Hint(QFrame):
    """Shown until it is dismissed, once and for all."""

    def __init__(self, preferences: Preferences, name: str, text: str) -> None:
        super().__init__()
        self._preferences, self._name = preferences, name
        self.setObjectName("hint")
        words = label(text, wrap=True)
        self.setLayout(row(words, button(tr("Got it"), self.dismiss), margin=8, grow=words))
        if not self.wanted:
            self.hide()

    @property
    def wanted(self) -> bool:
        has_room = self.screen().availableSize().height() >= 28 * self.fontMetrics().height()
        return has_room and self._name not in self._preferences.dismissed

    def dismiss(self) -> None:
        self._preferences.dismissed.append(self._name)
        self._preferences.save()
        _hide_strip(self)


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.words = label(wrap=True)
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.words.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # its right-click menu copies
        self._remedy: Callable[[], object] = self.hide
        self._once = False
        self.offer = button("", self._take_offer)
        close = button(tr("Close"), lambda: _hide_strip(self))
        self.setLayout(row(self.words, self.offer, close, margin=8, grow=self.words))
        self.hide()

    def _take_offer(self) -> None:
        if self._once:
            _hide_strip(self)
        self._remedy()

    def say(
        self, text: str, problem: bool = False, offer: Offer | None = None, once: bool = False
    ) -> None:
        """With `once`, taking the offer closes the notice."""
        self._once = once
        self.setObjectName("notice" if problem else "hint")
        self.style().polish(self)
        self.words.setText(text)
        self.offer.setVisible(offer is not None)
        if offer:
            self.offer.setText(offer[0])
            self._remedy = offer[1]
        self.show()
        self.update()


class EmptyState(Pane):
    """Says why there is nothing here, and what to do next."""

    def __init__(
        self, title: str = "", text: str = "", *buttons: QPushButton, beneath: QLayout | None = None
    ) -> None:
        super().__init__()
        self.title = heading(title, 1.4)
        self.words = label(text, "quiet", wrap=True)
        self.words.setFixedWidth(
            min(29 * self.fontMetrics().height(), self.screen().size().width() // 2)
        )
        for each in (self.title, self.words):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        parts = (
            self.title,
            row(STRETCH, beneath or self.words, STRETCH),
            row(STRETCH, *buttons, STRETCH),
        )
        shrinkable(self)
        self.setLayout(column(STRETCH, *parts, STRETCH, margin=16, spacing=12))
        if buttons:
            self.entry = buttons[0]

    def say(self, title: str, text: str) -> None:
        self.title.setText(title)
        self.words.setText(text)
