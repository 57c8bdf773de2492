"""The word that Review asks about, and what answering, skipping and going back do."""

from collections.abc import Iterable

from annotator.corpus.layers import Analysis, Layer
from annotator.learning.suggestions.sentences import shown_tag
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.storage.history import Place
from annotator.review.queues.audit import Audit
from annotator.review.queues.cuts import Cuts
from annotator.review.queues.following import Successors
from annotator.review.queues.kinds import Conflicts, Questions, Queue, Suspects
from annotator.review.session import AnnotationSession


class ReviewController:
    def __init__(self, session: AnnotationSession) -> None:
        self._session, self._project = session, session.project
        self.questions = Questions(session)
        self.audit = Audit(session)
        self.suspects = Suspects(session)
        self.conflicts = Conflicts(session)
        self.cuts = Cuts(session)
        self.queue: Queue = self.questions
        self.asked: Place | None = None

    def turn_to(self, queue: Queue) -> None:
        self.queue = queue
        self.ask_next()

    @property
    def visit(self) -> list[Place]:
        """The open words that are to be asked in the sentence on show."""
        rest = self.queue.agenda.unskipped(self.queue.visit())
        return sorted({self.asked, *rest}) if self.asked else []

    @property
    def doubted(self) -> tuple[Layer, ...]:
        """The layers that the asked word is asked about. All of them if it was gone back to."""
        return (self.queue.doubted(self.asked) or self._project.layers) if self.asked else ()

    @property
    def hiding(self) -> bool:
        """Whether the question is one that keeps the sentence's values out of sight."""
        return self.queue.hides(self.asked) if self.asked else self.queue.blind

    def ask_next(self) -> None:
        queue = self.queue
        rest = queue.agenda.unskipped(queue.visit())
        places = (each for each in queue.places() if queue.blind or self._session.is_assigned(each))
        self._ask(rest[0] if rest else queue.agenda.next(places, queue.waiting))

    def _ask(self, place: Place | None) -> None:
        self.asked, self.queue.list_switched = place, False
        if place:
            self.queue.arrive(place)

    def follow(self, successors: Successors) -> None:
        """The words of the sentence on show were edited. The question stays with its word."""
        if self.asked and self.asked in successors:
            self.asked = next(iter(successors[self.asked]), None)
        self.queue.follow(successors, self.asked)

    def resume(self) -> None:
        """After the project changed elsewhere. The question stands if it is still open."""
        if not self.asked or not self.queue.waiting(self.asked):
            self.ask_next()

    def answer(
        self,
        place: Place,
        analysis: Analysis,
        ticked: Iterable[Place] = (),
        how: Asked | None = None,
    ) -> None:
        """Decide a word of the sentence on show. `ticked` are the listed words that go with it.

        Unless `how` says otherwise, the newest suggestions are taken to have been in view.
        The question stands until all the layers that it doubts are answered.
        """
        analysis = {layer: value for layer, value in analysis.items() if value}
        if not analysis:
            return
        rankings, hiding = self._session.suggestions(place.sentence).rankings, self.hiding
        suggested = {layer: shown_tag(ranked[place.word]) for layer, ranked in rankings.items()}
        as_suggested = all(
            suggested.get(layer, value) == value for layer, value in analysis.items()
        )
        how = how or (Asked() if hiding else Asked(suggested))
        unanswered = set(self.queue.doubted(place)) - analysis.keys()
        if place == self.asked:
            key = self._session.key
            alike = [each for each in filter(self.queue.waiting, ticked) if key(each) == key(place)]
            self.queue.record(place, analysis, alike, how)
        else:  # nobody may overrule a value that is hidden from them
            asked = {place: how._replace(second_look=hiding)}
            answers.confirm(self._project, {place: analysis}, asked=asked)
        if not as_suggested:
            self.queue.corrected(place)
        if place != self.asked or not unanswered:
            self.move_on(place)

    def move_on(self, answered: Place) -> None:
        """After an answer for another word of the sentence, the question still stands."""
        if not self.asked or answered == self.asked or not self.queue.waiting(self.asked):
            self._leave(skipped=False)

    def skip(self) -> None:
        self._leave(skipped=True)

    def _leave(self, skipped: bool) -> None:
        if self.asked:
            self.queue.agenda.leave(self.asked, skipped)
        self.ask_next()

    def go_back(self) -> None:
        if place := self.queue.agenda.previous():
            self.return_to(place)

    def return_to(self, place: Place) -> None:
        """To any word, whether or not it waits."""
        if self._project.has(place):
            self._ask(place)

    def go_to(self, place: Place) -> None:
        if self._project.has(place) and self.queue.waiting(place):
            self._ask(place)
