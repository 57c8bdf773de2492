"""A corpus at each stage of the work, by each of the ways in which the work may be done."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.forecast import Forecast
from annotator.learning.suggestions.sentences import GUESS
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.snapshot import LayerSnapshot, Snapshot, Words
from annotator.review import sheets
from annotator.review.effort import COSTS
from annotator.review.simulation.replay import replay, right_words
from taggers.data.text import NO_TAG, Examples

LAST = 0.985


class Stage(NamedTuple):
    predictions: CorpusPredictions
    """With its model only if that was asked for: a hundred models of a large tagset take 20 GB."""
    forecast: Forecast | None
    accuracy: float
    seconds: float
    """Modelled, since the start."""


def seconds_to(run: list[Stage], goal: float) -> float:
    """When the goal was first reached, between two stages."""
    best_so_far = np.maximum.accumulate([stage.accuracy for stage in run])
    return float(np.interp(goal, best_so_far, [stage.seconds for stage in run]))


def _kept(
    predictions: CorpusPredictions, models: bool
) -> tuple[CorpusPredictions, Forecast | None]:
    return predictions if models else replace(predictions, model=None), predictions.forecast


def in_window(gold: Examples, models: bool = False) -> list[Stage]:
    """Visits, with a model that is updated as the answers come."""
    seen: list[tuple[CorpusPredictions, Forecast | None]] = []
    result = replay(
        {UPOS: gold},
        Recipe(),
        target=LAST,
        watch=lambda predictions: seen.append(_kept(predictions, models)),
    )
    return [
        Stage(*kept, point.accuracy, point.seconds())
        for kept, point in zip(
            [*seen, _kept(result.predictions, models)], result.curve, strict=True
        )
    ]


def by_sheets(
    gold: Examples, imported: float = 0.0, sheet: float = 0.01, models: bool = False
) -> list[Stage]:
    """A model trained from nothing after each sheet. The numbers are shares of the text."""
    text, recipe, counted = gold.text, Recipe(), gold.labels >= 0
    words = Words(np.arange(text.sentence_count), text, recipe.settings.spelling)
    sources = np.where(counted, Source.NONE, Source.CONFLICT).astype(np.uint8)
    decided = counted & (np.arange(len(text)) < text.starts[int(imported * text.sentence_count)])
    stages: list[Stage] = []
    seconds = 0.0
    while True:
        now = np.where(decided, Source.CONFIRMED, sources).astype(np.uint8)
        stored = np.where(decided, gold.labels, NO_TAG).astype(np.int32)
        answers = LayerSnapshot(words, gold.tags, stored, now)
        learner = Learner(Snapshot(words, {UPOS: answers}, (UPOS,)), recipe)
        learner.retrain()
        predictions = learner.predictions
        right = right_words(predictions, UPOS, gold)
        stages.append(Stage(*_kept(predictions, models), float(right[counted].mean()), seconds))
        if stages[-1].accuracy >= LAST:
            return stages
        asked = sheets.questions(predictions, max(1, int(sheet * len(text))))
        corrected = ~right[asked] | (predictions.confidence[asked] < GUESS)
        seconds += COSTS.seconds(len(set(text.sentence_of(asked))), len(asked), corrected.sum())
        decided[asked] = True


def after_import(gold: Examples) -> list[Stage]:
    """The first tenth of the sentences came tagged."""
    return by_sheets(gold, imported=0.1, sheet=0.02)


PATHS: dict[str, Callable[[Examples], list[Stage]]] = {
    "window": in_window,
    "sheets": by_sheets,
    "after an import": after_import,
}
