"""How accurate the corpus is, from blind answers to a random sample of its unchecked words.

Answers to doubtful words cannot tell this: they are chosen for being hard. For the same reason a
sampled word that was answered in other work cannot be left out, so the audit asks it again.
"""

from collections.abc import Iterable

import numpy as np

from annotator.corpus.layers import Analysis, Layer, checked
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import best_tags
from annotator.learning.training.shapes import tagger_of
from annotator.project import accuracy
from annotator.project.accuracy import BLIND_ANSWER, TURN
from annotator.project.edits import answers
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.storage.states import AUDIT
from annotator.review.queues.kinds import Brief, Queue
from annotator.wording import tr
from taggers.data.text import Array

SAMPLE = 200

_UNCHECKED = (Source.NONE, Source.SUGGESTED, Source.HARVESTED)
"""No person has vouched for these. Conflicts need no sample: none of them is right."""


def _pool(predictions: CorpusPredictions) -> Array:
    layers = predictions.snapshot.annotated
    unchecked = np.any([np.isin(layer.sources, _UNCHECKED) for layer in layers], axis=0)
    unchecked[predictions.conflicts] = False
    return np.flatnonzero(unchecked)


def draw(predictions: CorpusPredictions, size: int, random: np.random.Generator) -> Array:
    return random.permutation(_pool(predictions))[:size]


def start(
    project: Project, predictions: CorpusPredictions, size: int = SAMPLE, seed: int | None = None
) -> None:
    """Draw a sample, and record the tags that an export would give it today, so that learning
    cannot flatter them.
    """
    if not tagger_of(predictions.model):
        raise UserError(tr("There are no suggestions to audit yet. Tag some words first."))
    drawn = draw(predictions, size, np.random.default_rng(seed))
    places = predictions.snapshot.words.places(drawn)
    positions = dict(zip(places, drawn.tolist(), strict=True))
    if not places:
        raise UserError(tr("People have tagged every word, so there are no suggestions to audit."))
    states = project.states({place.sentence for place in places})
    tags: dict[Place, dict[Layer, str]] = {place: {} for place in places}
    for layer in project.layers:
        suggested = best_tags(predictions.model, list(states.values()), layer)
        best = dict(zip(states, suggested, strict=True))
        for place in places:
            if predictions.snapshot.of(layer).sources[positions[place]] in _UNCHECKED:
                tags[place][layer] = best[place.sentence][place.word]
    with project.action(tr("Start an audit")):
        accuracy.record_sample(project, tags, len(_pool(predictions)), len(predictions.conflicts))


def waiting(project: Project) -> list[Place]:
    return [word.place for word in accuracy.sample(project) if not word.answered]


def can_go_on(project: Project) -> bool:
    """Whether an audit is unfinished, and would still describe the corpus."""
    return bool(waiting(project)) and not accuracy.staleness(project)


def answer(project: Project, place: Place, given: Analysis | str) -> None:
    """Record values, or the main tag, given with none in view. They also go to the word, unless a
    person decided it in other work: the annotator cannot see what they would overrule.
    """
    analysis = {Layer(project.column): given} if isinstance(given, str) else given
    with project.action(tr("Answer in the audit"), place):
        if not project.has(place):
            raise UserError(tr("The text has changed, and that word is no longer there."))
        for layer, written in analysis.items():
            value = written if layer == project.column else checked(layer, written)
            state = project.state(place.sentence).of(layer)
            kind = accuracy.mark_kind(project, BLIND_ANSWER, layer)
            corrects_own = state.tags[place.word] == project.mark(place, kind)
            if state.sources[place.word] in _UNCHECKED or corrects_own:
                answers.put_answers(project, {place: value}, layer=layer)
            answers.put_mark(project, place, kind, value)
        add_missing(project, [tag for layer, tag in analysis.items() if layer == project.column])


class Audit(Queue):
    blind = True
    running = False

    def places(self) -> Iterable[Place]:
        return waiting(self.project) if self.running else []

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        project = self.project
        if not self.running or not project.has(place) or project.mark(place, TURN) is None:
            return ()
        return tuple(
            layer
            for layer in project.layers
            if project.mark(place, accuracy.mark_kind(project, AUDIT, layer)) is not None
            and project.mark(place, accuracy.mark_kind(project, BLIND_ANSWER, layer)) is None
        )

    def brief(self, place: Place) -> Brief:
        answered = [word.answered for word in accuracy.sample(self.project)]
        text = tr(
            "Audit: {0:,} of {1:,} random words answered. All tags are hidden. A word that you "
            "skip counts as wrong until you answer it."
        )
        return Brief(text.format(sum(answered), len(answered)))

    def record(self, place: Place, analysis: Analysis, alike: Iterable[Place]) -> None:
        answer(self.project, place, analysis)
