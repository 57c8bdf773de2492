"""The thread that learns cuts, so that a correction never waits for a tagger's training."""

import threading
from collections.abc import Callable

from annotator.learning.cuts.cutter import MOST_WORDS, cutter_of
from annotator.learning.cuts.doubts import CutDoubts
from annotator.project.project import Change, Project
from taggers.errors import Cancelled

_FIRST_WORDS = 4000
"""So many are judged at once after a correction."""
_PAUSE_SECONDS = 2.0
"""The rest of a longer text waits for such a pause."""
_GROWTH, _FEWEST_TAGGED = 1.2, 10
"""Tags say little about cuts, so they are learned only when their number has grown so much."""


class CutWorker:
    def __init__(self, project: Project, on_doubts: Callable[[], None]) -> None:
        """`on_doubts` is called on this worker's thread, whenever `doubts` is replaced."""
        self.doubts = CutDoubts()
        self._project, self._on_doubts, self._cutter = project, on_doubts, cutter_of(project)
        self._wake, self._stopping = threading.Event(), False
        self._wanted, self._done = 1, 0
        """How many changes called for learning, and how many of them are learned."""
        self._sentence = self._decided = 0
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="cuts", daemon=True)
        project.listeners.append(self._changed)
        self._wake.set()
        self._thread.start()

    @property
    def is_behind(self) -> bool:
        return self._done < self._wanted

    def raise_failure(self) -> None:
        """Once for each failure, for the thread that reports them."""
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    def stop(self) -> None:
        self._project.listeners.remove(self._changed)
        self._stopping = True
        self._wake.set()
        self._thread.join()

    def _changed(self, change: Change) -> None:
        matters = change.restructured or bool(change.tables & {"marks", "settings"})
        if self.doubts and not matters:
            matters = self._project.outline.decided.sum() > _GROWTH * self._decided + _FEWEST_TAGGED
        if matters:
            self._sentence = change.place.sentence if change.place else 0
            self._wanted += 1
            self._wake.set()

    def _check(self, share: float) -> None:
        if self._stopping:
            raise Cancelled

    def _give_way(self, share: float) -> None:
        if self._wake.is_set():
            raise Cancelled

    def _run(self) -> None:
        while self._wake.wait():
            self._wake.clear()
            if self._stopping:
                return
            wanted = self._wanted
            try:
                self._learn(wanted)
            except Cancelled:
                continue
            except Exception as error:  # the old doubts keep serving until the next answer
                # An edit in the meantime can take a sentence from under it.
                self._failure = None if self._wake.is_set() else error
                self._done = wanted

    def _learn(self, wanted: int) -> None:
        project, cutter = self._project, self._cutter
        self._decided = int(project.outline.decided.sum())
        self._publish(
            cutter.doubts(project, self._check, _FIRST_WORDS, self.doubts, self._sentence)
        )
        self._done = wanted
        is_long = self.doubts and project.outline.words.sum() > _FIRST_WORDS
        if is_long and not self._wake.wait(_PAUSE_SECONDS):
            self._publish(cutter.doubts(project, self._give_way, MOST_WORDS))

    def _publish(self, doubts: CutDoubts) -> None:
        if doubts or self.doubts:
            _ = doubts.sentences  # so that the window's thread does not have to sort them
            self.doubts = doubts
            self._on_doubts()
