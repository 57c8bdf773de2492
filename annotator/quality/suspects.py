"""Trusted tags that are probably wrong, likeliest first, each with its evidence."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from taggers.errors import Progress, part_of, silent
from taggers.registry import train
from taggers.settings import Settings
from taggers.text import NO_TAG, Array, Examples, numbered, renumber

_FOLDS = 5
_FEWEST_WORDS = 50
"""With fewer tagged words, a model's disagreement means nothing."""
_LEAST_SCORE = 1.0
_SHOWN = 3


@dataclass(frozen=True)
class Suspect:
    position: int
    tag: str
    suggestion: str
    reason: str
    score: float
    """Roughly the log of the odds against the tag."""
    evidence: tuple[int, ...]
    """The positions of the same word tagged as suggested, those in the same context first."""


def _second_opinions(
    examples: Examples, settings: Settings, progress: Progress
) -> tuple[Array, Array, Array]:
    """From models that did not train on the sentence: the best label, its share, the tag's share.

    Each word is judged with its neighbours' tags fixed, which takes two passes: odd and even.
    """
    text, labels = examples.text, examples.labels
    best, shares = labels.copy(), np.ones((2, len(text)), np.float32)
    sentences = examples.tagged_sentences()
    if len(sentences) < 2 or np.count_nonzero(labels >= 0) < _FEWEST_WORDS:
        return best, shares[0], shares[1]
    folds, shuffled = min(_FOLDS, len(sentences)), np.random.default_rng(0).permutation(sentences)
    for fold in range(folds):
        own = np.sort(shuffled[fold::folds])
        others = examples.select(np.setdiff1d(sentences, own))
        model = train(others, "auto", settings, part_of(progress, fold, folds))
        positions, part = text.positions(own), text.select(own)
        given = renumber(labels[positions], examples.tags, model.tags)
        for parity in (0, 1):
            judged = np.arange(len(positions)) % 2 == parity
            ranked = model.predict(part, np.where(judged, NO_TAG, given).astype(np.int32))
            at, mine = positions[judged], ranked.labels[judged] == given[judged, None]
            best[at] = renumber(ranked.labels[judged, 0], model.tags, examples.tags)
            shares[0, at] = ranked.probabilities[judged, 0]
            shares[1, at] = (ranked.probabilities[judged] * mine).sum(axis=1)
    return np.where(best < 0, labels, best), shares[0], shares[1]


def _contexts(examples: Examples, keys: Array) -> Array:
    """A number for each word that is the same for the same word between the same neighbours."""
    starts, size = examples.text.starts, int(keys.max()) + 2
    before, after = np.roll(keys, 1) + 1, np.roll(keys, -1) + 1
    before[starts[:-1]], after[starts[1:] - 1] = 0, 0
    pairs = np.unique(before.astype(np.int64) * size + after, return_inverse=True)[1]
    return np.unique(pairs * size + keys, return_inverse=True)[1]


def _majority(groups: Array, labels: Array, tags: int) -> tuple[Array, Array, Array]:
    """For each word: its group's commonest label, how many have that, how many have its own."""
    cells, which, counts = np.unique(
        groups * (tags + 1) + labels + 1, return_inverse=True, return_counts=True
    )
    counts[cells % (tags + 1) == 0] = 0
    order = np.lexsort((counts, cells // (tags + 1)))
    top = order[np.searchsorted(cells[order] // (tags + 1), groups, side="right") - 1]
    return cells[top] % (tags + 1) - 1, counts[top], counts[which]


def find(
    examples: Examples,
    settings: Settings,
    kept: Collection[int] = (),
    most: int = 5000,
    progress: Progress = silent,
) -> list[Suspect]:
    """`kept` are positions not to question. `settings.tagset`, if any, lists the tags allowed."""
    labels, tags = examples.labels, examples.tags
    if not (labels >= 0).any():
        return []
    best, best_share, own_share = _second_opinions(examples, settings, progress)
    key_list, key_of_form = numbered(settings.spelling.keys(examples.text.forms))
    keys = key_of_form[examples.text.words].astype(np.int64)
    contexts = _contexts(examples, keys)
    usual, usual_count, own_count = _majority(contexts, labels, len(tags))
    varies = (usual != labels) | (usual_count < np.bincount(contexts, labels >= 0)[contexts])
    outvoted = varies & (usual_count >= own_count) & (labels >= 0)
    comparable = set(settings.inventory(examples)) & set(settings.lexicon.tags)
    alike = 2 * len(comparable) >= min(len(examples.used_tags()), len(settings.lexicon.tags))
    listed = [
        tuple(tag for tag in own if alike and tag in comparable)
        for own in settings.lexicon.lookup(key_list)
    ]
    pairs, which = np.unique(keys * (len(tags) + 1) + labels + 1, return_inverse=True)
    split = zip(*np.divmod(pairs, len(tags) + 1), strict=True)
    denied = np.array(
        [bool(listed[key]) and tags[label - 1] not in listed[key] for key, label in split]
    )[which]
    stray = np.array([bool(settings.tagset) and tag not in settings.tagset for tag in tags])[labels]

    scores = np.log(best_share + 1e-4) - np.log(own_share + 1e-4)
    scores += (
        outvoted * (1 + np.log(usual_count.clip(1) / own_count.clip(1)) / 2)
        - 0.5 * np.log(own_count.clip(1)) * ~outvoted
    )
    scores += 2.5 * denied + 20 * stray
    scores[(labels < 0) | ((best == labels) & ~outvoted & ~denied & ~stray)] = 0
    scores[list(kept)] = 0
    by_key = np.argsort(keys, kind="stable")
    bounds = np.searchsorted(keys[by_key], np.arange(len(key_list) + 1))
    suspects = []
    for position in np.argsort(-scores, kind="stable")[
        : min(most, np.count_nonzero(scores >= _LEAST_SCORE))
    ].tolist():
        label, entry = labels[position], listed[keys[position]]
        others = by_key[bounds[keys[position]] : bounds[keys[position] + 1]]
        twins = others[
            (contexts[others] == contexts[position])
            & (labels[others] != label)
            & (labels[others] >= 0)
        ]
        votes = (
            Counter(tags[own] for own in labels[twins].tolist()).most_common(1)
            if outvoted[position]
            else []
        )
        guess = [tags[best[position]]] if best[position] != label else []
        suggestion = next(
            iter([*guess, *(tag for tag, _ in votes), *(entry if denied[position] else ())]), ""
        )
        reasons = _reasons(
            tags[label], bool(stray[position]), entry if denied[position] else (), votes
        )
        reasons += [
            f"a model that has not seen this sentence says {tag} ({best_share[position]:.0%})"
            for tag in guess
        ]
        agreeing = (
            others[labels[others] == tags.index(suggestion)] if suggestion in tags else others[:0]
        )
        evidence = tuple(dict.fromkeys([*twins[:_SHOWN].tolist(), *agreeing[:_SHOWN].tolist()]))[
            :_SHOWN
        ]
        suspects.append(
            Suspect(
                position,
                tags[label],
                suggestion,
                "; ".join(reasons),
                float(scores[position]),
                evidence,
            )
        )
    return suspects


def _reasons(
    tag: str, stray: bool, entry: Sequence[str], votes: list[tuple[str, int]]
) -> list[str]:
    return [
        *([f"{tag} is not in the tagset"] if stray else []),
        *([f"the lexicon has only {', '.join(entry)}"] if entry else []),
        *(f"between the same words it is {other} elsewhere (×{count})" for other, count in votes),
    ]
