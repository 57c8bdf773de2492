"""The base of the groups of actions that work on an open project."""

from collections.abc import Callable

from annotator.project.storage.history import Place
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.jobs import Result, wait_for
from annotator.ui.workspace import Workspace
from taggers.errors import Progress


class Commands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._session = workspace, workspace.session
        self._project = workspace.session.project
        self._chooser = Chooser(workspace, workspace.session.preferences)

    def _wait(self, title: str, work: Callable[[Progress], Result]) -> Result:
        return wait_for(self._workspace, title, work)

    def _place(self) -> Place:
        """The word in focus."""
        return self._workspace.word_in_focus()
