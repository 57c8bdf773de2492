"""An open project, with what the worker last made of it."""

from collections.abc import Iterable, Sequence

from annotator.corpus.sentence import DECIDED
from annotator.learning.cuts.doubts import CutQuestion
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import SentenceSuggestions, suggest
from annotator.learning.training.worker import Report
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.storage.states import SentenceState
from annotator.project.team import assignment
from annotator.review.haste import ReadingClock
from annotator.review.status.project_status import ProjectStatus, assess
from annotator.review.visits import Visit, upcoming
from taggers.errors import Progress
from taggers.layers import Analyser

_MOST_KEPT = 1000
"""Suggestions are kept for so many sentences."""


class AnnotationSession:
    """For the thread that takes the answers. Its owner passes the worker's reports to `take`."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.project = project
        self.report = Report[Visit]()
        self.status: ProjectStatus | None = None
        """Replaced whole by the worker, just before it reports."""
        self.clock = ReadingClock()
        self._suggested: dict[int, SentenceSuggestions] = {}

    def plan(self, predictions: CorpusPredictions) -> list[Visit]:
        """For the worker's thread, whenever the predictions change."""
        self.status = assess(self.project, predictions)
        return upcoming(predictions, self.project.annotator, assignment.of_handout(self.project))

    def take(self, report: Report[Visit]) -> None:
        model, self.report = self.model, report
        if self.model is not model:
            self._suggested.clear()

    @property
    def blind(self) -> bool:
        return self.project.settings.blind

    @property
    def assignment(self) -> assignment.Assignment:
        return assignment.of(self.project)

    def is_assigned(self, place: Place) -> bool:
        return not self.project.is_handout or self.assignment.has(place)

    def is_blind_word(self, place: Place) -> bool:
        """Whether a handout wants this word answered with no suggestion in view."""
        return self.project.is_handout and self.assignment.is_blind(place)

    @property
    def predictions(self) -> CorpusPredictions | None:
        return self.report.predictions

    @property
    def model(self) -> Analyser | None:
        return self.predictions.model if self.predictions else None

    def caught_up(self, progress: Progress) -> CorpusPredictions:
        """The last scores, over the project as it is now. For a job's thread."""
        predictions, snapshot = self.predictions, self.project.snapshot(progress)
        return (
            predictions.carried(snapshot, predictions.model)
            if predictions
            else CorpusPredictions.blank(snapshot)
        )

    def state(self, sentence: int) -> SentenceState:
        """Empty for a sentence that a background job has just removed."""
        try:
            return self.project.state(sentence)
        except KeyError:
            return SentenceState.blank(sentence, [], self.project.stored_layers)

    def shown(self, sentence: int, blind: bool) -> SentenceState:
        """A blind question shows no tag at all, since any could give the answer away. A blind
        hand-out holds only the annotator's own tags, and shows them.
        """
        state = self.state(sentence)
        if self.blind or not blind:
            return state
        return SentenceState.blank(state.id, state.forms, tuple(state.layers))

    def form(self, place: Place) -> str:
        return self.state(place.sentence).forms[place.word]

    def key(self, place: Place) -> str:
        return self.project.language.spelling.key(self.form(place))

    def prefetch(self, sentences: Iterable[int]) -> None:
        """Bring these sentences' suggestions up to date, with one run of the model for them all."""
        if len(self._suggested) > _MOST_KEPT:
            self._suggested.clear()
        layers, stale = self.project.layers, []
        for sentence in dict.fromkeys(sentences):
            state, known = self.state(sentence), self._suggested.get(sentence)
            if not known or tuple(known.rankings) != layers:
                stale.append(state)
            elif known.state is not state:
                if carried := known.carried_to(state):
                    self._suggested[sentence] = carried
                else:
                    stale.append(state)
        for suggestions in suggest(self.model, stale, layers):
            self._suggested[suggestions.state.id] = self._without_blind_words(suggestions)

    def _without_blind_words(self, found: SentenceSuggestions) -> SentenceSuggestions:
        state, words = found.state, range(len(found.state.forms))
        if not (blind := {word for word in words if self.is_blind_word(Place(state.id, word))}):
            return found
        rankings = {
            layer: [
                [] if word in blind and state[layer].sources[word] < DECIDED else ranked[word]
                for word in words
            ]
            for layer, ranked in found.rankings.items()
        }
        analyses = [[] if word in blind else found.analyses[word] for word in words]
        return SentenceSuggestions(state, rankings, analyses)

    def suggestions(self, sentence: int) -> SentenceSuggestions:
        """In the asked layers, from the newest model and the newest answers."""
        self.prefetch([sentence])
        return self._suggested[sentence]

    def doubts(self, sentence: int) -> list[float]:
        """For each word, the chance that its suggestion is wrong in some layer."""
        analyses = self.suggestions(sentence).analyses
        return [1 - ranked[0].probability if ranked else 1.0 for ranked in analyses]

    def cut_question(self, place: Place) -> CutQuestion | None:
        """The open question about where the words are that covers this word."""
        if not self.predictions or not self.project.has(place):
            return None
        return self.predictions.cuts.at(self.project, place)

    def right_to_left(self, forms: Sequence[str]) -> bool:
        return self.project.language.runs_right_to_left(" ".join(forms[:60]))
