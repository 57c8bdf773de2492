"""The deliberate step without which typing makes no new tag, feature or value of a feature."""

from collections.abc import Collection

from PySide6.QtWidgets import QWidget

from annotator.corpus.tagset import nearest_spelling
from annotator.ui.widgets.controls import button, isolated, label
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import tr


class NewValueDialog(Dialog):
    """Enter cancels, because a slip of the keys is often followed by more of them."""

    def __init__(self, parent: QWidget, title: str, typed: str, known: Collection[str]) -> None:
        super().__init__(parent, title, tr("&Add it"))
        self.value, extra = typed, []
        text = tr("“{0}” is new in this project. Add it only if you meant to.")
        if near := nearest_spelling(typed, known):
            text = tr("“{0}” is new in this project, and looks much like {1}.")
            use = tr("&Use {0}").format(near.replace("&", "&&"))
            extra = [button(use, lambda: self._use(near))]
        self.arrange(label(text.format(isolated(typed), near), wrap=True), extra=extra)
        self.go.setProperty("role", "")
        self.cancel.setProperty("role", "main")
        self.cancel.setDefault(True)
        self.cancel.setFocus()

    def _use(self, value: str) -> None:
        self.value = value
        self.accept()


def _allowed(parent: QWidget, title: str, typed: str, known: Collection[str]) -> str | None:
    if typed in known:
        return typed
    dialog = NewValueDialog(parent, title, typed, known)
    return dialog.value if dialog.ask() else None


def allowed_tag(parent: QWidget, typed: str, known: Collection[str]) -> str | None:
    """The tag if it is known or the user adds it, a known one that they take instead, or None."""
    return _allowed(parent, tr("Add a new tag?"), typed, known)


def allowed_features(parent: QWidget, bundle: str, known: Collection[str]) -> str | None:
    """Likewise for each Name=Value of a well-formed bundle. `Case=`, which removes, is kept."""
    items = []
    for item in bundle.split("|"):
        name, _, values = item.strip().partition("=")
        if not values:
            items.append(item)
            continue
        by_name: dict[str, list[str]] = {}
        for value in values.split(","):
            if not (taken := _allowed(parent, tr("Add a new feature?"), f"{name}={value}", known)):
                return None
            its_name, _, its_value = taken.partition("=")
            by_name.setdefault(its_name, []).append(its_value)
        items += [f"{each}={','.join(listed)}" for each, listed in by_name.items()]
    return "|".join(items)
