"""Asking whether a file's tags are a person's or a tagger's."""

from PySide6.QtWidgets import QComboBox

from annotator.ui.widgets.controls import combo
from annotator.wording import tr


def tag_author_box() -> QComboBox:
    """Its data says whether the tags are suggestions."""
    choices = {
        False: tr("A person: count them as answers"),
        True: tr("A tagger: show them as suggestions, to be checked"),
    }
    return combo(tr("Tagged by"), choices, False)
