"""Replaying annotation against gold tags, to measure how much time a strategy takes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Layer, in_order
from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.snapshot import LayerSnapshot, Snapshot, Words
from annotator.review import visits
from annotator.review.effort import COSTS, Costs
from annotator.review.simulation.annotator import FAULTLESS, Person, SimulatedAnnotator
from taggers.data.text import NO_TAG, Array, Examples, renumber
from taggers.errors import Progress, silent

_MOST_LOOKS = 3
"""For each word. A target that so many answers do not reach is given up."""
Strategy = Callable[[SimulatedAnnotator, CorpusPredictions, int, Costs], None]
"""Has about so many words answered. It may plan by the costs."""


def _visits(
    annotator: SimulatedAnnotator, predictions: CorpusPredictions, count: int, costs: Costs
) -> None:
    for visit in visits.plan(predictions, count, True, annotator.person.name, costs):
        annotator.visit(predictions.model, visit)


def _doubtful_words(
    annotator: SimulatedAnnotator, predictions: CorpusPredictions, count: int, costs: Costs
) -> None:
    text = predictions.snapshot.text
    positions = visits.worthiest_words(predictions, count)
    for position in positions[predictions.open[positions]].tolist():
        row = int(text.sentence_of(position))
        annotator.read(predictions.model, row, [position - int(text.starts[row])])


def _whole_sentences(
    annotator: SimulatedAnnotator, predictions: CorpusPredictions, count: int, order: Array
) -> None:
    starts = predictions.snapshot.text.starts
    unfinished = predictions.sentences_with(predictions.open)
    for row in order[unfinished[order]].tolist():
        words = np.flatnonzero(predictions.open[starts[row] : starts[row + 1]]).tolist()
        annotator.read(predictions.model, row, words)
        if (count := count - len(words)) <= 0:
            return


def _doubtful_sentences(
    annotator: SimulatedAnnotator, predictions: CorpusPredictions, count: int, costs: Costs
) -> None:
    starts = predictions.snapshot.text.starts
    mean = np.add.reduceat(predictions.confidence, starts[:-1]) / np.diff(starts)
    _whole_sentences(annotator, predictions, count, np.argsort(mean, kind="stable"))


def _from_the_top(
    annotator: SimulatedAnnotator, predictions: CorpusPredictions, count: int, costs: Costs
) -> None:
    _whole_sentences(
        annotator, predictions, count, np.arange(predictions.snapshot.text.sentence_count)
    )


STRATEGIES: dict[str, Strategy] = {
    "visits": _visits,
    "doubtful-words": _doubtful_words,
    "doubtful-sentences": _doubtful_sentences,
    "from-the-top": _from_the_top,
}


class Point(NamedTuple):
    sentences_opened: int
    looked_at: int
    corrections: int
    keystrokes: int
    only_read: int
    second_looks: int
    settled: int
    accuracy: float
    """Of the whole corpus: answers, and suggestions for the rest. Every layer must be right."""

    def seconds(self, costs: Costs = COSTS) -> float:
        return costs.seconds(
            self.sentences_opened, self.looked_at, self.corrections, self.only_read
        )


class Detail(NamedTuple):
    """What a point of the curve leaves out when there are several layers."""

    accuracy: dict[Layer, float]
    parts_judged: int
    parts_corrected: int


@dataclass(frozen=True)
class Replay:
    words: int
    curve: list[Point]
    predictions: CorpusPredictions
    details: Sequence[Detail] = ()
    """For each point, unless a layer of tags is all that was annotated."""

    def effort(self, target: float) -> Point | None:
        """The first point measured at which the corpus is that accurate."""
        return next((point for point in self.curve if point.accuracy >= target), None)

    def seconds(self, point: Point | None = None, costs: Costs = COSTS) -> float:
        """Per 100 words of the corpus, up to this point or else to the end."""
        return 100 * (point or self.curve[-1]).seconds(costs) / self.words


def _blank(words: Words, gold: Examples, given: bool) -> LayerSnapshot:
    """A word with no gold tag is set aside like a conflict: never asked, learned or counted."""
    sources = np.where(gold.labels >= 0, Source.IMPORTED if given else Source.NONE, Source.CONFLICT)
    stored = gold.labels if given else np.full(len(gold.text), NO_TAG, np.int32)
    return LayerSnapshot(words, gold.tags, stored, sources.astype(np.uint8))


def blank_snapshot(
    gold: Mapping[Layer, Examples], recipe: Recipe, given: Collection[Layer] = ()
) -> Snapshot:
    """The gold text with no values, except in the `given` layers."""
    text = next(iter(gold.values())).text
    words = Words(np.arange(text.sentence_count), text, recipe.settings.spelling)
    layers = {layer: _blank(words, gold[layer], layer in given) for layer in in_order(gold)}
    return Snapshot(words, layers, tuple(layers))


def replay(
    gold: Mapping[Layer, Examples],
    recipe: Recipe,
    strategy: str = "visits",
    target: float = 0.98,
    batch: int = 0,
    progress: Progress = silent,
    watch: Callable[[CorpusPredictions], None] | None = None,
    people: Sequence[Person] = (FAULTLESS,),
    given: Collection[Layer] = (),
    costs: Costs = COSTS,
    start: Snapshot | None = None,
    seed: int = 0,
    afresh: bool = False,
    until: Callable[[CorpusPredictions], bool] = lambda _: True,
) -> Replay:
    """Answer from no tags until the corpus reaches `target`. The model learns every `batch` words.

    `watch` is shown the predictions at each point of the curve but the last. The layers `given`
    are decided from the start. The `people` take turns, a batch each, and visits are planned by the
    `costs`. A `start` replaces the blank snapshot, and its values must be the gold tags. `afresh`
    trains from nothing after every batch, as `ask` does for each sheet. The work goes on past
    the target `until` that holds too.
    """
    blank = start or blank_snapshot(gold, recipe, given)
    layers, annotator = blank.asked, SimulatedAnnotator(gold, blank, people, seed)
    known = {layer: gold[layer].labels >= 0 for layer in layers}
    counted = np.any(list(known.values()), axis=0)
    learner, curve, details = Learner(blank, recipe), list[Point](), list[Detail]()
    while True:
        if retrained := learner.lag() >= 1:
            learner.retrain()
        predictions = learner.predictions
        # Only the measurement rescores everything; questions come from the learner's scores.
        unfinished = np.flatnonzero(
            predictions.sentences_with(predictions.snapshot.sources < DECIDED)
        )
        is_scored = retrained and not len(predictions.snapshot.conflicts)
        scored = predictions if is_scored else predictions.rescored(unfinished)
        right = {layer: right_words(scored, layer, gold[layer]) for layer in layers}
        whole = np.all([right[layer] | ~known[layer] for layer in layers], axis=0)
        accuracy = float(whole[counted].mean())
        curve.append(Point(**asdict(annotator.tally), accuracy=accuracy))
        if annotator.has_parts:
            shares = {layer: float(right[layer][known[layer]].mean()) for layer in layers}
            details.append(Detail(shares, annotator.parts_judged, annotator.parts_corrected))
        progress(min(accuracy / target, 1) ** 20)
        result, asked = Replay(int(counted.sum()), curve, predictions, details), curve[-1].looked_at
        if (accuracy >= target and until(predictions)) or asked > _MOST_LOOKS * len(counted):
            return result
        size = batch or int(np.clip(asked // 10, 5, max(5, len(counted) // 400)))
        annotator.person = people[(len(curve) - 1) % len(people)]
        STRATEGIES[strategy](annotator, predictions, size, costs)
        if annotator.tally.looked_at == asked:
            return result
        if watch:
            watch(predictions)
        if afresh:
            learner = Learner(annotator.snapshot(), recipe)
        else:
            learner.update(annotator.snapshot())


def right_words(predictions: CorpusPredictions, layer: Layer, gold: Examples) -> Array:
    """For each word, whether its answer, or else its suggestion, is the gold value."""
    scored, answered = predictions[layer], predictions.snapshot[layer]
    suggested = renumber(scored.best, scored.values, gold.tags)
    return np.asarray(
        np.where(answered.sources < DECIDED, suggested, answered.stored) == gold.labels
    )
