"""Annotating the layers together, against one after another, in modelled time."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from annotator.corpus.layers import FEATS, LEMMA, UPOS, Layer
from annotator.formats.options import Options
from annotator.learning.layer_files import read_layers
from annotator.learning.training.learner import Recipe
from annotator.review.effort import COSTS, Costs
from annotator.review.simulation.replay import Replay, replay
from benchmarks.corpora import FOLDER
from benchmarks.tables import Tables, percent, table
from taggers.data.text import Examples, renumber

NAMES = ("croatian", "sindhi", "marathi")
LAYERS = (UPOS, FEATS, LEMMA)
_WORDS, _BATCH, _TARGET = 2000, 80, 0.98
Layers = Mapping[Layer, Examples]


def _gold(name: str) -> Layers:
    every = read_layers([FOLDER / name / "train.conllu"], Options(), LAYERS)
    opening = every.select(np.arange(int(every.text.sentence_of(_WORDS)) + 1))
    return {layer: opening.layers[layer] for layer in LAYERS}


def _finished(result: Replay, layer: Layer, gold: Examples) -> Examples:
    """The layer as an export would give it."""
    predictions = result.predictions.rescored(np.arange(gold.text.sentence_count))
    scored, answered = predictions[layer], predictions.snapshot[layer]
    suggested = renumber(scored.best, scored.values, gold.tags)
    labels = np.where(answered.is_open(), suggested, answered.stored)
    return Examples(gold.text, gold.tags, labels)


def _in_turn(gold: Layers) -> tuple[list[Replay], Layers]:
    """Each pass sees the earlier layers as they were finished."""
    passes, done = [], dict[Layer, Examples]()
    for layer, examples in gold.items():
        layers = {**done, layer: examples}
        passes.append(replay(layers, Recipe(), "visits", _TARGET, _BATCH, given=list(done)))
        done[layer] = _finished(passes[-1], layer, examples)
    return passes, done


def _by_parts(result: Replay) -> float:
    """Seconds per 100 words if each layer of a word were judged and corrected at the full price."""
    if not result.details:
        return result.seconds()
    _, judged, corrected = result.details[-1]
    end = result.curve[-1]
    seconds = COSTS.seconds(end.sentences_opened, judged, corrected, end.only_read)
    return 100 * seconds / result.words


def _whole(done: Layers, gold: Layers) -> float:
    return float(np.all([done[each].labels == gold[each].labels for each in gold], axis=0).mean())


def _cells(passes: Sequence[Replay], done: Layers, gold: Layers) -> list[str]:
    seconds = [sum(each.seconds(costs=costs) for each in passes) for costs in (COSTS, Costs(4))]
    right = [np.mean(done[layer].labels == gold[layer].labels) for layer in gold]
    return [
        *(f"{each:.0f}" for each in (*seconds, sum(map(_by_parts, passes)))),
        " / ".join(percent(float(share), 1) for share in right),
        percent(_whole(done, gold), 1),
    ]


def run(folder: Path) -> Tables:
    rows = []
    for name in NAMES:
        gold = _gold(name)
        passes, done = _in_turn(gold)
        rows.append([name.title(), "in turn", *_cells(passes, done, gold)])
        result = replay(gold, Recipe(), "visits", _whole(done, gold), _BATCH)
        done = {layer: _finished(result, layer, examples) for layer, examples in gold.items()}
        rows.append(["", "together", *_cells([result], done, gold)])
        rows[-2].append("")
        rows[-1].append(percent(result.predictions.expected_accuracy, 1))
    headings = ["seconds", "opening at 4 s", "by parts", "% right, by layer", "whole", "estimated"]
    yield "together", table(["corpus", "layers", *headings], rows)
