"""How many of the suggestions are wrong, as far as can be told without an audit.

A model's confidence is calibrated on answers, and visits ask only about hard words, so its mean is
points off for the words that are left. A logistic regression corrects it for each word.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from annotator.corpus.sentence import DECIDED
from annotator.folders import RESOURCES
from annotator.project.snapshot import LayerSnapshot, Snapshot
from taggers.data.fitted import Evidence, read_weights, weighted_sum
from taggers.data.text import Array

WEIGHTS_FILE = RESOURCES / "fitted" / "errors.json"
WEIGHTS = read_weights(WEIGHTS_FILE)
_SAMPLED_ANSWERS = 20_000


class OpenWords(NamedTuple):
    """Some open words and their suggestions, with a cell for each."""

    positions: Array
    best: Array
    """Labels over the layer's values, or `NO_TAG` for a value that it lacks."""
    confidence: Array
    lead: Array


@dataclass(frozen=True, eq=False)
class Forecast:
    """All as shares of the corpus's words, apart from the last two."""

    asked: Array
    """Rising from 0: the words, taken from the likeliest error on."""
    removed: Array
    """The errors expected among so many of them."""
    decided: float
    words: int
    sentences: int

    @property
    def errors(self) -> float:
        return float(self.removed[-1])

    @property
    def accuracy(self) -> float:
        """Conflicts count as wrong."""
        return max(1 - self.errors, 0.0)

    @classmethod
    def of(cls, snapshot: Snapshot | LayerSnapshot, chances: Array, wrong: Array) -> "Forecast":
        """`chances` of being wrong are those of a fair sample of the open words.

        `wrong` has that chance for every word of the text, and is read for the decided ones.
        """
        words = len(snapshot.text)
        decided, waiting = int(snapshot.decided_by_key.sum()), int(snapshot.is_open().sum())
        step = 1 + decided // _SAMPLED_ANSWERS
        of_decided = wrong[::step][snapshot.sources[::step] >= DECIDED]
        groups = [
            (np.ones(1), words - decided - waiting),
            (chances, waiting),
            (of_decided, decided),
        ]
        chances = np.concatenate([sample for sample, _ in groups])
        stands_for = [np.full(len(sample), count / max(len(sample), 1)) for sample, count in groups]
        order = np.argsort(-chances)
        shares = np.append(0, np.concatenate(stands_for)[order]) / words
        errors = shares * np.append(0, chances[order])
        sentences = snapshot.text.sentence_count
        return cls(np.cumsum(shares), np.cumsum(errors), decided / words, words, sentences)


def _agreeing_answers(snapshot: LayerSnapshot, keys: Array, labels: Array) -> Array:
    """For each key, how many of its decided words have that label."""
    decided, width = snapshot.sources >= DECIDED, np.int64(len(snapshot.values) + 1)
    pairs = np.sort(snapshot.words.key_at[decided] * width + snapshot.stored[decided] + 1)
    wanted = keys * width + labels + 1
    return np.searchsorted(pairs, wanted, "right") - np.searchsorted(pairs, wanted, "left")


def _share_in_whole_sentences(snapshot: LayerSnapshot) -> float:
    """Of the decided words. Those were not picked for being hard."""
    starts = snapshot.text.starts
    before = np.concatenate(([0], np.cumsum(snapshot.sources >= DECIDED, dtype=np.int32)))
    decided = np.diff(before[starts])  # for each sentence
    return float(decided[decided == np.diff(starts)].sum() / max(before[-1], 1))


def evidence(
    snapshot: LayerSnapshot, words: OpenWords, calibration: tuple[float, float]
) -> Evidence:
    """The clues to each word's being wrong. The calibration rests on few words, so it is undone."""
    exponent, ceiling = calibration
    first = (words.confidence.astype(float) / ceiling).clip(0.01, 0.9999)
    second = ((words.confidence.astype(float) - words.lead) / ceiling).clip(1e-5, 1)
    keys = snapshot.words.key_at[words.positions]
    answers = snapshot.decided_by_key[keys]
    agreeing = _agreeing_answers(snapshot, keys, words.best)
    return {
        "constant": np.ones(len(keys)),
        "doubt": np.log((1 - first) / first) / exponent,
        "rivalry": np.log(second / first) / exponent,
        "unanswered": answers == 0,
        "dissent": np.log((answers - agreeing + 0.5) / (agreeing + 0.5)),
        "unpicked": np.full(len(keys), _share_in_whole_sentences(snapshot)),
    }


def chances_of_error(
    snapshot: LayerSnapshot, words: OpenWords, calibration: tuple[float, float] | None
) -> Array:
    """The regression was fitted to the CRF. Any other tagger's confidence is used as it is."""
    if calibration is None:
        return np.asarray(1 - words.confidence.astype(float))
    log_odds = weighted_sum(evidence(snapshot, words, calibration), WEIGHTS)
    return np.asarray(1 / (1 + np.exp(-log_odds)))
