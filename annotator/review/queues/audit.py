"""How accurate the corpus is, from blind answers to a random sample of its unchecked words.

Answers to doubtful words cannot tell this: they are chosen for being hard. For the same reason a
sampled word that was answered in other work cannot be left out, so the audit asks it again.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from annotator.corpus.layers import Analysis, Layer, checked
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import suggest
from annotator.project import accuracy
from annotator.project.edits import answers
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.storage.marks import AUDIT, BLIND_ANSWER, TURN
from annotator.review.queues.kinds import Brief, Queue
from annotator.wording import tr
from taggers.data.text import Array

SAMPLE = 200

_UNCHECKED = (Source.NONE, Source.SUGGESTED, Source.HARVESTED)
"""No person has vouched for these. Conflicts need no sample: none of them is right."""


def _with_sources(predictions: CorpusPredictions, sources: Sequence[Source]) -> Array:
    """For each word, whether it has one of these sources in any asked layer."""
    layers = [predictions.snapshot[layer] for layer in predictions.layers]
    return np.asarray(np.any([np.isin(layer.sources, sources) for layer in layers], axis=0))


def _pool(predictions: CorpusPredictions) -> Array:
    disputed = _with_sources(predictions, [Source.CONFLICT])
    return np.flatnonzero(_with_sources(predictions, _UNCHECKED) & ~disputed)


def draw(predictions: CorpusPredictions, size: int, random: np.random.Generator) -> Array:
    return random.permutation(_pool(predictions))[:size]


def start(
    project: Project, predictions: CorpusPredictions, size: int = SAMPLE, seed: int | None = None
) -> None:
    """Draw a sample, and record the tags that an export would give it today, so that learning
    cannot flatter them.
    """
    if not predictions.model or not predictions.model.knows_words:
        raise UserError(tr("There are no suggestions to audit yet. Tag some words first."))
    drawn = draw(predictions, size, np.random.default_rng(seed))
    places = predictions.snapshot.words.places(drawn)
    if not places:
        raise UserError(tr("People have tagged every word, so there are no suggestions to audit."))
    states = project.states({place.sentence for place in places})
    suggested = suggest(predictions.model, list(states.values()), project.layers)
    by_sentence = dict(zip(states, suggested, strict=True))
    tested: dict[Place, dict[Layer, str]] = {place: {} for place in places}
    for place in places:
        for layer, rankings in by_sentence[place.sentence].rankings.items():
            if states[place.sentence][layer].sources[place.word] in _UNCHECKED:
                tested[place][layer] = rankings[place.word][0].tag if rankings[place.word] else ""
    conflicts = int(_with_sources(predictions, [Source.CONFLICT]).sum())
    with project.action(tr("Start an audit")):
        accuracy.record_sample(project, tested, len(_pool(predictions)), conflicts)


def waiting(project: Project) -> list[Place]:
    return [word.place for word in accuracy.sample(project) if not word.answered]


def can_go_on(project: Project) -> bool:
    """Whether an audit is unfinished, and would still describe the corpus."""
    return bool(waiting(project)) and not accuracy.staleness(project)


def answer(project: Project, place: Place, analysis: Analysis) -> None:
    """Record values that were given with none in view. They also go to the word, unless a person
    decided it in other work: the annotator cannot see what they would overrule.
    """
    with project.action(tr("Answer in the audit"), place):
        if not project.has(place):
            raise UserError(tr("The text has changed, and that word is no longer there."))
        for layer, written in analysis.items():
            value, stored = checked(layer, written), project.state(place.sentence)[layer]
            corrects_own = stored.values[place.word] == project.mark(place, BLIND_ANSWER, layer)
            if stored.sources[place.word] in _UNCHECKED or corrects_own:
                answers.put_answers(project, layer, {place: value})
            answers.put_mark(project, place, BLIND_ANSWER, value, layer)
            if layer == project.tagset_layer:
                add_missing(project, [value])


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
            if project.mark(place, AUDIT, layer) is not None
            and project.mark(place, BLIND_ANSWER, layer) is None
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
