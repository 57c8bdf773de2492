"""Asking who is at the keyboard, before their first answer."""

from PySide6.QtWidgets import QWidget

from annotator.errors import UserError
from annotator.project.project import login_name
from annotator.project.storage import recent
from annotator.ui.session import Session
from annotator.ui.widgets.controls import label, line_edit
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.wording import tr
from taggers.errors import Cancelled


def require_name(parent: QWidget, session: Session) -> None:
    """Asks once for all projects. Raises `Cancelled` if no name is given."""
    preferences, project = session.preferences, session.project
    if preferences.annotator or project.is_handout:
        return
    text = tr(
        "Every answer is saved with its author, so that colleagues can tell whose it is. "
        "Preferences can change the name later."
    )
    earlier = login_name() if recent.has_answered(project.store, login_name()) else ""
    if earlier:
        text += " " + tr("The answers so far are under the name {0}.").format(earlier)
    dialog = Dialog(parent, tr("Who is annotating?"), tr("OK"))
    name = line_edit(tr("Your name"), earlier)

    def check() -> None:
        if not any(map(str.isalpha, name.text())):  # a candidate's number is no name
            raise UserError(tr("Type your name, or your initials."))

    dialog.check = check
    dialog.arrange(label(text, wrap=True), form(name))
    if not dialog.ask():
        raise Cancelled
    preferences.annotator = " ".join(name.text().split())
    preferences.save()
    session.name_annotator()
