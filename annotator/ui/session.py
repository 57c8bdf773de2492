"""An open project with its background worker, as the views see them. For the window's thread."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, Signal

from annotator.corpus.layers import Layer
from annotator.errors import UserError
from annotator.learning.training.worker import Worker
from annotator.project.project import Change, Project
from annotator.review.session import AnnotationSession
from annotator.ui.preferences import Preferences
from annotator.ui.requests import Request

_GLOSSES = "glosses"
_NEXT_VISITS = 5


class Session(AnnotationSession, QObject):
    changed = Signal(object)
    """The project changed. Carries the `Change`."""
    reported = Signal()
    """The worker has a new report."""
    restyled = Signal()
    wanted = Signal(object)
    """A view asks something of the window. Carries the `Request`."""
    _project_changed = Signal(object)
    _worker_reported = Signal()

    def __init__(self, project: Project, preferences: Preferences) -> None:
        super().__init__(project)
        self.preferences = preferences
        self._closed = False
        self._on_screen: Sequence[int] = ()
        self.fetching: float | None = None
        """While the pretrained model is being fetched, how far that is."""
        hidden = project.bookmark("hidden_layers")
        self._hidden_layers = hidden if isinstance(hidden, list) else []
        self.name_annotator()
        self._project_changed.connect(self._pass_on)
        self._worker_reported.connect(self._take_report, Qt.ConnectionType.QueuedConnection)
        project.listeners.append(self._project_changed.emit)
        self._worker = Worker(project, self._worker_reported.emit, self.plan)

    def name_annotator(self) -> None:
        name = self.project.setting("annotator") or self.preferences.annotator
        self.project.annotator = name or self.project.annotator

    @property
    def shown_layers(self) -> list[Layer]:
        """Those that stand under the words. The main one always does, and features come last."""
        main, *others = self.project.layers
        shown = [main, *(layer for layer in others if layer not in self._hidden_layers)]
        return sorted(shown, key=lambda layer: layer == Layer.FEATS)

    @property
    def shows_glosses(self) -> bool:
        return _GLOSSES not in self._hidden_layers

    def hide_layers(self, layers: Iterable[Layer], glosses: bool = False) -> None:
        self._hidden_layers = [*layers, *[_GLOSSES] * glosses]
        with self.project.store.transaction():
            self.project.put_bookmark("hidden_layers", self._hidden_layers)
        self.restyled.emit()

    def close(self, bookmarks: Mapping[str, object]) -> None:
        self._closed = True
        self._worker.stop()
        self.save_bookmarks(bookmarks)
        self.project.close()

    def request(self, request: Request) -> None:
        self.wanted.emit(request)

    def look_at(self, sentences: Sequence[int]) -> None:
        """These are on screen, so the pretrained model reads them first, then the next visits."""
        self._on_screen, predictions = sentences, self.predictions
        rows = [visit.row for visit in self.report.queue[:_NEXT_VISITS]]
        visited = predictions.snapshot.words.ids[rows].tolist() if predictions else []
        self._worker.urgent = (*sentences, *visited)

    def _pass_on(self, change: Change) -> None:
        if not self._closed:
            self.changed.emit(change)

    def _take_report(self) -> None:
        if not self._closed and self._worker.report is not self.report:
            self.take(self._worker.report)
            self.look_at(self._on_screen)
            self.reported.emit()

    def save_bookmarks(self, bookmarks: Mapping[str, object]) -> bool:
        """A place in the text is worth neither a wait nor an error message."""
        project = self.project
        if not project.store.lock.acquire(timeout=0.02):
            return False
        try:
            with suppress(UserError):
                if any(
                    json.loads(json.dumps(value)) != project.bookmark(name)
                    for name, value in bookmarks.items()
                ):
                    with project.store.transaction():
                        for name, value in bookmarks.items():
                            project.put_bookmark(name, value)
        finally:
            project.store.lock.release()
        return True
