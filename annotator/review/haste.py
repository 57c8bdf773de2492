"""Telling when suggestions are accepted faster than they can be read."""

import time
from collections import deque
from collections.abc import Callable

_OPENING, _JUDGING, _GLANCING = 1.0, 1.0, 0.15
"""The fewest seconds in which one can find one's way in a new sentence, judge a word, and pass
over an easy one. They are assumptions, set far below what the time model charges."""
_MOST_AHEAD = 8.0
"""Time spent on a sentence counts towards its later answers, up to so many seconds."""
_MANY, _AMONG = 10, 30


class ReadingClock:
    """Follows one person's answers. Having read a sentence, they may answer its words quickly."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now, self._last = now, now()
        self._sentence: int | None = None
        self._ahead = 0.0
        self._unread: deque[bool] = deque(maxlen=_AMONG)
        """For each of the latest answers, whether it accepted a doubtful suggestion unread."""
        self._warned = False

    def answer(self, sentence: int, doubtful: bool, judged: int = 1, glanced: int = 0) -> bool:
        """Whether an answer that is given now comes too soon for its words to have been read.

        `doubtful` says that it accepts a doubtful suggestion.
        """
        now = self._now()
        spent = now - self._last + (self._ahead if sentence == self._sentence else -_OPENING)
        spare = spent - _JUDGING * judged - _GLANCING * glanced
        self._last, self._sentence, self._ahead = now, sentence, min(max(spare, 0), _MOST_AHEAD)
        self._unread.append(doubtful and spare < 0)
        return spare < 0

    def should_warn(self) -> bool:
        """True only once, when many of the latest answers were unread."""
        if self._warned or sum(self._unread) < _MANY:
            return False
        self._warned = True
        return True
