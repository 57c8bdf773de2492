"""The menus, built from the table of actions."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from annotator.project.project import Project
from annotator.ui.action_table import all_actions, bindings, key_label, menus
from annotator.ui.preferences import Preferences
from annotator.ui.requests import ActionId
from annotator.ui.widgets.controls import on
from annotator.wording import tr

# Keys that people expect besides the listed ones.
_ALSO = {"Ctrl+Shift+Z": ["Ctrl+Y"], "Ctrl+=": ["Ctrl++"]}
# macOS moves these to the application's menu. Left alone, Qt would guess them from their texts.
_ROLES = {
    ActionId.SHOW_ABOUT: QAction.MenuRole.AboutRole,
    ActionId.EDIT_PREFERENCES: QAction.MenuRole.PreferencesRole,
    ActionId.CLOSE: QAction.MenuRole.QuitRole,
}


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        perform: Callable[[ActionId], object],
        opening: Callable[[], object],
    ) -> None:
        """`opening` is called before a menu is shown."""
        self._window = window
        self.actions: dict[ActionId, QAction] = {}
        for title, groups in menus().items():
            menu = window.menuBar().addMenu(title)
            on(menu.aboutToShow, window, opening)
            for group in groups:
                menu.addSeparator()
                for action in group:
                    item = self.actions[action.id] = QAction(action.text, menu)
                    item.setMenuRole(_ROLES.get(action.id, QAction.MenuRole.NoRole))
                    menu.addAction(item)
                    on(item.triggered, window, partial(perform, action.id))

    def bind(self, preferences: Preferences) -> None:
        keys = bindings(preferences)
        for action in all_actions():
            key, item = keys[action.id], self.actions[action.id]
            if action.in_text:  # the text's own key handler acts on it, so it is only shown
                item.setText(f"{action.text}\t{key_label(key)}")
            else:
                others = [other for other in _ALSO.get(key, []) if other not in keys.values()]
                item.setShortcuts([QKeySequence(each) for each in (key, *others) if each])

    def enable(self, available: Callable[[ActionId], bool]) -> None:
        for action, item in self.actions.items():
            item.setEnabled(available(action))

    def name_steps(self, project: Project | None) -> None:
        """Undo and Redo say what they would take back, or do again."""
        for action, redo in ((ActionId.UNDO, False), (ActionId.REDO, True)):
            verb = tr("Redo") if redo else tr("Undo")
            step = project.history.next_step(redo) if project else None
            text = f"{verb}: {step.label}" if step else verb
            self.actions[action].setText(text.replace("&", "&&"))

    def pop_up(self, actions: Iterable[ActionId | None], point: QPoint) -> None:
        """None is a separator."""
        menu = QMenu(self._window)
        for action in actions:
            if action:
                menu.addAction(self.actions[action])
            else:
                menu.addSeparator()
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(point)
