"""A corpus at each stage of the work, by each of the ways in which the work may be done."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.forecast import Forecast
from annotator.learning.training.learner import Recipe
from annotator.review.simulation.annotator import FAULTLESS, Person
from annotator.review.simulation.replay import blank_snapshot, replay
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


def _stages(gold: Examples, models: bool, **how: Any) -> list[Stage]:
    seen: list[tuple[CorpusPredictions, Forecast | None]] = []
    result = replay(
        {UPOS: gold},
        Recipe(),
        target=LAST,
        watch=lambda predictions: seen.append(_kept(predictions, models)),
        **how,
    )
    return [
        Stage(*kept, point.accuracy, point.seconds())
        for kept, point in zip(
            [*seen, _kept(result.predictions, models)], result.curve, strict=True
        )
    ]


def in_window(
    gold: Examples, models: bool = False, person: Person = FAULTLESS, batch: int = 0
) -> list[Stage]:
    """Visits, with a model that is updated as the answers come."""
    return _stages(gold, models, people=[person], batch=batch)


def by_sheets(
    gold: Examples, imported: float = 0.0, sheet: float = 0.01, models: bool = False
) -> list[Stage]:
    """A model trained from nothing after each sheet. The numbers are shares of the text."""
    blank, text = blank_snapshot({UPOS: gold}, Recipe()), gold.text
    end = text.starts[int(imported * text.sentence_count)]
    labels = np.where(np.arange(len(text)) < end, gold.labels, NO_TAG).astype(np.int32)
    start = replace(blank, layers={UPOS: blank[UPOS].importing(labels)})
    return _stages(gold, models, start=start, batch=max(1, int(sheet * len(text))), afresh=True)


def after_import(gold: Examples) -> list[Stage]:
    """The first tenth of the sentences came tagged."""
    return by_sheets(gold, imported=0.1, sheet=0.02)


PATHS: dict[str, Callable[[Examples], list[Stage]]] = {
    "window": in_window,
    "sheets": by_sheets,
    "after an import": after_import,
}
