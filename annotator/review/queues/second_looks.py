"""Which of the planned second looks still wait for their blind answer."""

from collections import Counter
from collections.abc import Collection

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED
from annotator.project.storage.history import Place
from annotator.review.session import AnnotationSession


class SecondLooks:
    """A second look that agrees leaves its word as it was, and the plan lags behind the answers.
    So a look counts as given once the word has more opinions than when it came up, which also
    reopens it after an undo.
    """

    def __init__(self, session: AnnotationSession) -> None:
        self._session, self._project = session, session.project
        self._planned: set[Place] = set()
        self._opinions_before: dict[Place, Counter[Layer]] = {}
        self._given_away: set[Place] = set()

    def follow(self, planned: Collection[Place]) -> None:
        """A blind project shows its annotator's own tags throughout, so it takes none."""
        self._planned = set() if self._session.blind else set(planned) - self._given_away
        self._opinions_before = {
            place: counts for place, counts in self._opinions_before.items() if place in planned
        }

    def begin(self, place: Place) -> None:
        if place not in self._opinions_before and self.waiting_layers(place):
            self._opinions_before[place] = self._opinions(place)

    def give_away(self, sentence: int) -> None:
        """The sentence's values are in view, so a look that still waits there cannot be blind."""
        here = [place for place in self._planned if place.sentence == sentence]
        self._given_away.update(filter(self.waiting_layers, here))
        self._planned -= self._given_away

    def forget(self, sentence: int) -> None:
        """Its words were edited, so the plan no longer says which they are."""
        self._planned = {place for place in self._planned if place.sentence != sentence}

    def waiting_layers(self, place: Place) -> tuple[Layer, ...]:
        if place not in self._planned or not self._project.has(place):
            return ()
        state = self._session.state(place.sentence)
        layers = [
            each for each in self._project.layers if state[each].sources[place.word] >= DECIDED
        ]
        if before := self._opinions_before.get(place):
            now = self._opinions(place)
            layers = [layer for layer in layers if now[layer] <= before[layer]]
        return tuple(layers)

    def _opinions(self, place: Place) -> Counter[Layer]:
        return Counter(
            layer
            for layer in self._project.layers
            for opinion in self._project.opinions([place.sentence], layer)
            if opinion.word == place.word
        )
