"""The step in which words come before tags: only doubtful cuts are asked."""

from collections.abc import Iterable

from annotator.corpus.layers import Layer
from annotator.learning.cuts.doubts import CutQuestion
from annotator.project.storage.history import Place
from annotator.review.queues.kinds import Brief, Queue, cut_text
from annotator.review.session import AnnotationSession
from annotator.wording import tr


class Cuts(Queue):
    def __init__(self, session: AnnotationSession) -> None:
        super().__init__(session)
        self._sentence: int | None = None

    def cut_question(self, place: Place) -> CutQuestion | None:
        """A word that the annotator turns to is asked about even if nothing is in doubt."""
        return self.session.cut_question(place) or CutQuestion(place, 1, (), 0)

    def _in_sentence(self, sentence: int | None) -> list[Place]:
        if sentence is None or not (predictions := self.session.predictions):
            return []
        return [each.place for each in predictions.cuts.in_sentence(self.project, sentence)]

    def places(self) -> Iterable[Place]:
        predictions = self.session.predictions
        sentences = predictions.cuts.sentences if predictions else ()
        return (place for sentence in sentences for place in self._in_sentence(int(sentence)))

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        return self.open_layers(place) if self.session.cut_question(place) else ()

    def visit(self) -> list[Place]:
        return self._in_sentence(self._sentence)

    def arrive(self, place: Place) -> None:
        self._sentence = place.sentence

    def brief(self, place: Place) -> Brief:
        predictions = self.session.predictions
        advice = (
            tr("Words come before tags, and each answer teaches Tagloom where they are.")
            if predictions and predictions.cuts.come_first
            else tr("You can go on to the tags at any time. Visits ask about doubtful words too.")
        )
        return Brief(f"{cut_text()} {advice}")
