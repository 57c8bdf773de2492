"""The key sheet, on which keys can also be rebound."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from annotator.errors import UserError
from annotator.ui.action_table import all_actions, bindings, fixed_keys, key_label, taken_keys
from annotator.ui.preferences import Preferences
from annotator.ui.widgets import keyboard
from annotator.ui.widgets.controls import button, heading, label, on
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.tables import fill_table, table
from annotator.wording import tr

_EDITING_KEYS = "Ins", "Ctrl+Del", "Ctrl+C", "Ctrl+Shift+C"
"""They are listed after the keys that answer."""
_RESERVED = {*"123456789", "Left", "Right", "Up", "Down", "Home", "End", "PgUp", "PgDown", "Space"}
_MODIFIERS = ("Shift", "Control", "Alt", "Meta", "AltGr", "CapsLock")


class _KeyCatcher(Dialog):
    def __init__(self, parent: QWidget, purpose: str) -> None:
        super().__init__(parent, tr("Choose a key"), tr("Use no key"))
        self.key = ""
        self.arrange(
            heading(purpose),
            label(tr("Press the key now, or Esc to leave it as it is."), wrap=True),
        )
        for each in (self.go, self.cancel):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFocus()

    def focusNextPrevChild(self, forward: bool) -> bool:
        return False  # so that Tab can be chosen too

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = keyboard.key_name(event)
        if key == "Esc":
            self.reject()
        elif key in _RESERVED:
            message = tr("{0} is needed for choosing and moving. Press another key.")
            self.show_error(UserError(message.format(key)))
        elif key in taken_keys():
            message = tr("{0} belongs to the system or its menus. Press another key.")
            self.show_error(UserError(message.format(key_label(key))))
        elif key and QKeySequence(event.key()).toString() not in _MODIFIERS:
            self.key = key
            self.accept()


def ask_key(parent: QWidget, purpose: str) -> str | None:
    """A key, "" for none, or None to change nothing."""
    dialog = _KeyCatcher(parent, purpose)
    return dialog.key if dialog.ask() else None


class KeySheet(Dialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, tr("Keys"))
        self._preferences = preferences
        self._actions = sorted(
            all_actions(),
            key=lambda action: (
                not action.in_text,
                action.key.startswith(_EDITING_KEYS) or not action.key,
            ),
        )
        self.table = table(tr("Keys"), [tr("Key"), tr("What it does")])
        extra = button(tr("Change the key…"), self.rebind), button(tr("Reset all"), self.reset)
        note = label(tr("To give a tag a key of its own, open Edit → Tagset."), "quiet", wrap=True)
        self.arrange(self.table, note, grow=self.table, extra=extra)
        self.widen(42, 38)
        on(self.table.itemDoubleClicked, self, self.rebind)
        self._refill()

    def _refill(self) -> None:
        keys = bindings(self._preferences)
        rebindable = [
            [key_label(keys[each.id]), each.text.removesuffix("…")] for each in self._actions
        ]
        fill_table(self.table, [*map(list, fixed_keys().items()), *rebindable])

    def rebind(self) -> None:
        line = self.table.currentRow() - len(fixed_keys())
        if line < 0:
            raise UserError(tr("Choose a line first. The first six cannot be changed."))
        self.problem.hide()
        action = self._actions[line]
        if (key := ask_key(self, action.text.removesuffix("…"))) is not None:
            taken = {
                other.value: ""
                for other, bound in bindings(self._preferences).items()
                if key and bound == key
            }
            self._preferences.keys |= {**taken, action.id.value: key}
            self._refill()

    def reset(self) -> None:
        self._preferences.keys = {}
        self._refill()
