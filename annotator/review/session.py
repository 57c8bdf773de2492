"""An open project, with what the worker last made of it."""

from collections.abc import Sequence
from dataclasses import replace

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.proposing import Proposal, Proposed, carried_over, propose
from annotator.learning.suggestions.sentences import Ranking, rank
from annotator.learning.training.worker import Report
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.storage.states import SentenceState
from annotator.review.status.project_status import ProjectStatus, assess
from annotator.review.visits import Visit, upcoming
from taggers.errors import Progress
from taggers.model import Model


class AnnotationSession:
    """For the thread that takes the answers. Its owner passes the worker's reports to `take`."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.project = project
        self.report = Report[Visit]()
        self.standing: ProjectStatus | None = None
        """Replaced whole by the worker, just before it reports."""
        self._rankings: dict[int, tuple[SentenceState, list[Ranking]]] = {}
        self._proposed: dict[int, tuple[SentenceState, Proposed]] = {}

    def plan(self, predictions: CorpusPredictions) -> list[Visit]:
        """For the worker's thread, with each new predictions."""
        self.standing = assess(self.project, predictions)
        return upcoming(predictions)

    def take(self, report: Report[Visit]) -> None:
        model, self.report = self.model, report
        if self.model is not model:
            self._rankings.clear()
            self._proposed.clear()

    @property
    def blind(self) -> bool:
        return bool(self.project.setting("blind"))

    @property
    def predictions(self) -> CorpusPredictions | None:
        return self.report.predictions

    @property
    def model(self) -> Model | None:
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
            return SentenceState(sentence, [], [], [])

    def shown(self, sentence: int, blind: bool) -> SentenceState:
        """An audit shows no tag at all, since any could give the suggestion away. A blind
        hand-out holds only the annotator's own tags, and shows them.
        """
        state = self.state(sentence)
        if self.blind or not blind:
            return state
        size = len(state.forms)
        blank = SentenceState(state.id, state.forms, [""] * size, [Source.NONE] * size)
        return replace(blank, others=dict.fromkeys(state.others, blank))

    def form(self, place: Place) -> str:
        return self.state(place.sentence).forms[place.word]

    def key(self, place: Place) -> str:
        return self.project.language.spelling.key(self.form(place))

    def rankings(self, sentences: Sequence[int]) -> list[list[Ranking]]:
        """For each word of these sentences, from the newest model and the newest answers."""
        states = [self.state(sentence) for sentence in dict.fromkeys(sentences)]
        if len(self._rankings) > 2000:
            self._rankings.clear()
        stale = [state for state in states if self._rankings.get(state.id, [None])[0] is not state]
        for state, ranked in zip(stale, rank(self.model, stale) if stale else [], strict=True):
            self._rankings[state.id] = state, ranked
        return [self._rankings[sentence][1] for sentence in sentences]

    def _proposals(self, sentence: int) -> Proposed:
        state = self.state(sentence)
        if len(self._proposed) > 500:
            self._proposed.clear()
        known = self._proposed.get(sentence)
        if not known or known[0] is not state:
            kept = known and carried_over(known[1], known[0], state)
            self._proposed[sentence] = (
                state,
                kept or propose(self.model, state, self.project.layers),
            )
        return self._proposed[sentence][1]

    def analyses(self, sentence: int) -> list[list[Proposal]]:
        """For each word, its likeliest whole analyses. All agree with what is decided."""
        return self._proposals(sentence).analyses

    def layer_rankings(self, sentence: int, layer: Layer) -> list[Ranking]:
        """For each word, its likeliest values in one of the project's layers."""
        if not self.project.other_layers:
            return self.rankings([sentence])[0]
        return self._proposals(sentence).rankings[layer]

    def doubts(self, sentence: int) -> list[float]:
        """For each word, the chance that its suggestion is wrong in some layer."""
        ranked = (
            self.analyses(sentence) if self.project.other_layers else self.rankings([sentence])[0]
        )
        return [1 - each[0].probability if each else 1.0 for each in ranked]

    def right_to_left(self, forms: Sequence[str]) -> bool:
        return self.project.language.runs_right_to_left(" ".join(forms[:60]))
