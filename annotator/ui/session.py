"""An open project with its background worker, as the views see them. For the window's thread."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

from annotator.corpus.layers import GLOSS, Kind, Layer
from annotator.corpus.sentence import DECIDED, Sentence
from annotator.errors import UserError
from annotator.learning.training.worker import Worker
from annotator.project.edits import splits
from annotator.project.project import Change, Project
from annotator.project.storage.states import SentenceState
from annotator.review.session import AnnotationSession
from annotator.ui.preferences import Preferences
from annotator.ui.requests import Request

_NEXT_VISITS = 5


class WrittenToken(NamedTuple):
    """A multiword token."""

    form: str
    words: range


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
        self._last_read: tuple[SentenceState, Sentence] | None = None
        self._tokens: dict[int, dict[int, WrittenToken]] = {}
        self.fetching: float | None = None
        """While the pretrained model is being fetched, how far that is."""
        self._hidden_names = project.bookmarks().hidden_layers
        self.name_annotator()
        self._project_changed.connect(self._pass_on)
        self._worker_reported.connect(self._take_report, Qt.ConnectionType.QueuedConnection)
        project.listeners.append(self._project_changed.emit)
        self._worker = Worker(project, self._worker_reported.emit, self.plan)

    def name_annotator(self) -> None:
        name = self.project.settings.annotator or self.preferences.annotator
        self.project.annotator = name or self.project.annotator

    @property
    def hidden_layers(self) -> set[Layer]:
        """The project's first layer cannot be hidden."""
        hidden = {each for each in self.project.stored_layers if each.name in self._hidden_names}
        return hidden - {self.project.layers[0]}

    @property
    def shown_layers(self) -> list[Layer]:
        """The rows under a word: the asked layers with features last, then an unasked gloss."""
        asked = sorted(self.project.layers, key=lambda layer: layer.kind == Kind.FEATURES)
        hidden = self.hidden_layers
        return [layer for layer in dict.fromkeys([*asked, GLOSS]) if layer not in hidden]

    def hide_layers(self, layers: Iterable[Layer]) -> None:
        self._hidden_names = tuple(layer.name for layer in layers)
        with self.project.store.transaction():
            self.project.put_bookmarks(hidden_layers=self._hidden_names)
        self.restyled.emit()

    def close(self, bookmarks: Mapping[str, Any]) -> None:
        self._closed = True
        self._worker.stop()
        self.save_bookmarks(bookmarks)
        self.project.close()

    def sentence(self, sentence: int) -> Sentence:
        """Only to be read. The last is kept, since every key asks for the sentence in focus."""
        state = self.state(sentence)
        if not self._last_read or self._last_read[0] is not state:
            self._last_read = state, self.project.sentence(sentence)
        return self._last_read[1]

    def multiword_tokens(self, sentence: int) -> Mapping[int, WrittenToken]:
        """By each of their words."""
        if (found := self._tokens.get(sentence)) is None:
            found = self._tokens[sentence] = {}
            for first, split in splits.multiword_tokens(self.project, [sentence]).items():
                words = range(first.word, first.word + len(split.pieces))
                found |= dict.fromkeys(words, WrittenToken(split.form, words))
        return found

    def undecided_words(self, sentence: int) -> list[int]:
        """Those that are not yet decided in every asked layer."""
        state = self.state(sentence)
        by_word = zip(*(state[layer].sources for layer in self.project.layers), strict=True)
        return [word for word, sources in enumerate(by_word) if min(sources) < DECIDED]

    def request(self, request: Request) -> None:
        self.wanted.emit(request)

    def look_at(self, sentences: Sequence[int]) -> None:
        """These are on screen, so the pretrained model reads them first, then the next visits."""
        self._on_screen, predictions = sentences, self.predictions
        rows = [visit.row for visit in self.report.queue[:_NEXT_VISITS]]
        visited = predictions.snapshot.words.ids[rows].tolist() if predictions else []
        self._worker.urgent = (*sentences, *visited)

    def _pass_on(self, change: Change) -> None:
        if change.restructured:
            self._tokens.clear()
        if not self._closed:
            self.changed.emit(change)

    def _take_report(self) -> None:
        if not self._closed and self._worker.report is not self.report:
            self.take(self._worker.report)
            self.look_at(self._on_screen)
            self.reported.emit()

    def save_bookmarks(self, bookmarks: Mapping[str, Any]) -> bool:
        """A place in the text is worth neither a wait nor an error message."""
        project = self.project
        if not project.store.lock.acquire(timeout=0.02):
            return False
        try:
            with suppress(UserError):
                saved = project.bookmarks()
                if any(value != getattr(saved, name) for name, value in bookmarks.items()):
                    with project.store.transaction():
                        project.put_bookmarks(**bookmarks)
        finally:
            project.store.lock.release()
        return True
