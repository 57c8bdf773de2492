"""Training on several layers and scoring each."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

import numpy as np

from taggers.combine import holdout
from taggers.data.text import numbered
from taggers.errors import Progress, part_of, silent
from taggers.evaluation.scores import Scores, ratio
from taggers.evaluation.trials import scored
from taggers.layers import Analyser, LayeredExamples

_ALL = "all"
Trial = tuple[LayeredExamples, LayeredExamples]
"""What to train on, and what to score on."""


@dataclass
class LayerScores:
    main: Scores = field(default_factory=Scores)
    words: Counter[str] = field(default_factory=Counter)
    """How many were scored, by the layer's name."""
    right: Counter[str] = field(default_factory=Counter)

    def accuracy(self, layer: str) -> float | None:
        return ratio(self.right[layer], self.words[layer])

    def summary(self) -> dict[str, Any]:
        layers = {
            layer: {"accuracy": self.accuracy(layer), "words": words}
            for layer, words in self.words.items()
            if layer != _ALL
        }
        return {"layers": layers, "all_layers": self.accuracy(_ALL)}


def folds(examples: LayeredExamples, count: int) -> Iterator[Trial]:
    """The same runs of sentences as for the main layer alone."""
    for fold in holdout.folds(examples.main, count):
        yield examples.without(fold.positions), examples.select(fold.sentences)


def evaluate(
    trials: Collection[Trial],
    train: Callable[[LayeredExamples, Progress], Analyser],
    ignore: Collection[str] = (),
    progress: Progress = silent,
) -> LayerScores:
    """Scores every decided value, but for words whose main tag is one to `ignore`.

    A word is right in all layers if none of its decided values is missed.
    """
    total = LayerScores()
    for done, (training, test) in enumerate(trials):
        step, began = part_of(progress, done, len(trials)), perf_counter()
        model = train(training, part_of(step, 0, 1.2))
        total.main.train_seconds += perf_counter() - began
        analyses, main = model.analyse(test.text, None, part_of(step, 5, 6)), model.described[0]
        tags, predicted = numbered(analyses.best(main))
        total.main.add(scored(model, training.main, test.main, tags, predicted, ignore))
        counted = np.array([tag not in ignore for tag in test.values(main)], bool)
        judged, missed = np.zeros((2, len(test.text)), bool)
        for layer, gold in test.layers.items():
            decided = counted & (gold.labels >= 0)
            right = np.array(analyses.best(layer), object) == np.array(test.values(layer), object)
            total.words[layer.name] += int(decided.sum())
            total.right[layer.name] += int((decided & right).sum())
            judged, missed = judged | decided, missed | (decided & ~right)
        total.words[_ALL] += int(judged.sum())
        total.right[_ALL] += int((judged & ~missed).sum())
    return total
