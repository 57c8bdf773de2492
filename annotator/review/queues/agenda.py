"""The order in which the Review view puts words before the annotator."""

from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice

from annotator.project.storage.history import Place
from annotator.review.queues.following import Successors

_RETURN_AFTER = 20
"""A skipped word comes back after so many others, or sooner if there are no others."""


class Agenda:
    def __init__(self) -> None:
        self._turn = 0
        self._skipped: dict[Place, int] = {}
        self._seen: deque[Place] = deque(maxlen=200)

    def next(self, queue: Iterable[Place], waiting: Callable[[Place], bool]) -> Place | None:
        """The first word of the queue that is still `waiting` and was not just skipped."""
        self._skipped = {place: turn for place, turn in self._skipped.items() if waiting(place)}
        oldest = next(iter(self._skipped), None)
        if oldest and self._turn - self._skipped[oldest] > _RETURN_AFTER:
            return oldest
        return next(
            (place for place in queue if place not in self._skipped and waiting(place)), oldest
        )

    def unskipped(self, places: Iterable[Place]) -> list[Place]:
        return [place for place in places if place not in self._skipped]

    def leave(self, place: Place, skipped: bool) -> None:
        self._seen.append(place)
        self._skipped.pop(place, None)
        if skipped:
            self._skipped[place] = self._turn
        else:
            self._turn += 1

    def follow(self, successors: Successors) -> None:
        """Words were edited, so some of those that are remembered lie elsewhere now."""
        skipped = self._skipped.items()
        self._skipped = {new: turn for old, turn in skipped for new in successors.get(old, [old])}
        seen = [new for old in self._seen for new in successors.get(old, [old])[:1]]
        self._seen = deque(seen, self._seen.maxlen)

    def latest(self, count: int) -> Iterable[Place]:
        """The words last left, answered or skipped."""
        return islice(reversed(self._seen), count)

    def previous(self) -> Place | None:
        return self._seen.pop() if self._seen else None
