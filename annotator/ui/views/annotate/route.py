"""Where Enter and Tab lead in the Text view: from one open word to the next."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from annotator.project.storage.history import Place
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.session import Session
from annotator.ui.word_editor.analyses import doubtful_layers

_LOOK_AHEAD = 12
"""How many sentences a key press may tag afresh in its search for a doubtful word."""
_NEARBY = 3
"""So many sentences are likely on screen, and are judged as shown; the rest by the predictions."""


class Route:
    """Through the sentences that a view lists, and round again. `step` is 1, or -1 for back."""

    def __init__(self, session: Session, view: SentenceView) -> None:
        self._session, self._view = session, view

    def next_undecided(self, place: Place, step: int = 1) -> Place | None:
        sentences = self._unfinished_after(place, step)
        later = (word for sentence in sentences for word in self._open_words(sentence, step))
        return next(chain(self._open_words(place.sentence, step, place.word), later), None)

    def next_doubtful(self, place: Place, step: int = 1) -> Place | None:
        """Or, when none is left, the next undecided word."""
        predictions, looked = self._session.predictions, 0
        if found := self._first_doubtful(self._open_words(place.sentence, step, place.word)):
            return found
        for sentence in self._unfinished_after(place, step):
            if looked >= _NEARBY and predictions and not predictions.may_doubt(sentence):
                continue
            if found := self._first_doubtful(self._open_words(sentence, step)):
                return found
            if (looked := looked + 1) >= _LOOK_AHEAD:
                break
        return self.next_undecided(place, step)

    def _first_doubtful(self, places: list[Place]) -> Place | None:
        return next((place for place in places if doubtful_layers(self._session, place)), None)

    def _unfinished_after(self, place: Place, step: int) -> Iterator[int]:
        outline, index = self._session.project.outline, self._view.index(place.sentence) or 0
        ids = np.roll(self._view.ids, -index - (step > 0))[::step]
        rows = outline.rows(ids)
        unfinished = outline.decided[rows] < outline.words[rows]
        if self._session.project.is_handout:
            unfinished &= self._session.assignment.rows[rows]
        return map(int, ids[unfinished])

    def _open_words(self, sentence: int, step: int, beyond: int | None = None) -> list[Place]:
        words = self._session.undecided_words(sentence)[::step]
        ahead = (word for word in words if beyond is None or (word - beyond) * step > 0)
        return list(filter(self._session.is_assigned, (Place(sentence, word) for word in ahead)))
