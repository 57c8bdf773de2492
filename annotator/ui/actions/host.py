"""What actions need of the main window."""

from PySide6.QtWidgets import QMainWindow

from annotator.project.project import Project
from annotator.ui.preferences import Preferences
from annotator.ui.requests import Offer
from annotator.ui.widgets.notices import Notice
from annotator.ui.workspace import Workspace


class Host(QMainWindow):
    """The shell's window fills this in, so that actions need not import the shell."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.workspace: Workspace | None = None
        self.notice = Notice()
        self.saved = True
        """False from an action that could not be written until the next one that could."""

    def show_project(self, project: Project) -> Workspace:
        raise NotImplementedError

    def close_project(self) -> None:
        raise NotImplementedError

    def bind_keys(self) -> None:
        raise NotImplementedError

    def announce(self, text: str, offer: Offer | None = None, problem: bool = False) -> None:
        """It stays until it is closed, or the project next changes."""
        self.notice.say(text, problem, offer)

    def flash(self, text: str) -> None:
        """It covers the status line for a moment, or until the project next changes."""
        self.statusBar().showMessage(text, 5000)
