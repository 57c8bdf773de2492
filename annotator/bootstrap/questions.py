"""Choosing the words whose answers should remove the most errors."""

from typing import NamedTuple

import numpy as np

from annotator.bootstrap.outlook import Outlook
from taggers.text import Array

P = dict(measure=0, spread=0.0, group=1, close=0.9, novel=0.0, cold=0.0)
LARGEST_GROUP = 8


class Question(NamedTuple):
    position: int
    companions: tuple[int, ...] = ()
    """Other occurrences of the form, as doubtful and with the same suggestion."""


def priorities(outlook: Outlook) -> Array:
    words, open_ = outlook.snapshot.words, outlook.open
    doubt = np.where(open_, 1 - (outlook.lead if P["measure"] else outlook.confidence), 0)
    keys = len(words.keys)
    answered = np.bincount(words.key_at[~open_], minlength=keys)
    total = np.bincount(words.key_at, doubt, keys)
    others = np.maximum(total[words.key_at] - doubt, 0)
    reach = (1 + others / (1 + answered[words.key_at]) ** P["novel"]) ** (
        P["spread"] if outlook.model else 1
    )
    return np.where(open_, doubt * reach + 1e-6, 0)


def choose(outlook: Outlook, count: int, grouped: bool = True) -> list[Question]:
    """The next questions, best first. A form comes up again only when every other form has."""
    words, scores = outlook.snapshot.words, priorities(outlook)
    pool = np.flatnonzero(scores)
    if len(pool) > 200 * count:
        best_of_key = np.zeros(len(words.keys), scores.dtype)
        np.maximum.at(best_of_key, words.key_at, scores)
        floor = np.sort(best_of_key)[-min(count, len(best_of_key))]
        pool = pool[scores[pool] >= floor * P["close"]]
    pool = pool[np.argsort(-scores[pool], kind="stable")]
    by_key = np.argsort(words.key_at[pool], kind="stable")
    keys = words.key_at[pool][by_key]
    begins, ends = np.searchsorted(keys, keys), np.searchsorted(keys, keys, "right")
    rounds = np.arange(len(pool)) - begins
    questions, taken = [], set[int]()
    for index in np.lexsort((by_key, rounds))[: count * LARGEST_GROUP].tolist():
        position = int(pool[by_key[index]])
        if position in taken:
            continue
        rest = pool[by_key[index + 1 : min(ends[index], index + 50)]] if grouped else pool[:0]
        alike = (outlook.best[rest] == outlook.best[position]) & (
            scores[rest] >= P["close"] * scores[position]
        )
        companions = tuple(own for own in rest[alike].tolist() if own not in taken)[
            : int(P["group"]) - 1
        ]
        taken.update(companions)
        questions.append(Question(position, companions))
        if len(questions) == count:
            break
    return questions
