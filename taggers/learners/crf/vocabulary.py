"""What the whole text, tagged or not, tells of each word: its relatives, company and case."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from taggers.data.keys import Spelling
from taggers.data.text import Array, Examples, Text, offsets
from taggers.learners.crf import relatives
from taggers.model import ModelState

_MOST_KEYS = 100_000
"""Rarer ones are left out, which bounds a model's size."""
_FUNCTION_WORDS = 60
"""As company, the commonest words count as themselves, and the rest by their last letter."""
_COMPANY = 10
"""So many of a word's commonest neighbours describe it."""
_SPREAD = np.uint64(0x9E3779B97F4A7C15)
"""Turns a small number into a hash, and leaves 0 as "none"."""
_CAPITALS = 1 << 30
"""The features of case are numbered from here, beyond those of company."""
_IN_LOWER_CASE, _CAPITAL_INSIDE = 1, 2

_surveyed: "WeakKeyDictionary[Text, tuple[Spelling, Vocabulary, Array]]" = WeakKeyDictionary()
"""A project trains on the same text again and again, and in each layer."""


@dataclass(frozen=True, eq=False)
class Vocabulary:
    keys: list[str]
    """In alphabetical order."""
    spelled: relatives.Keys
    company: Array
    """[key, n]: the numbers of its commonest neighbours on either side, padded with 0."""
    cases: Array
    """[key]: whether it occurs in lower case, and with a capital inside a sentence, as bits."""
    tagged: Array
    """The numbers of the keys that have a tag, in rising order."""
    labels: Array
    """The commonest tag of each of those."""

    @classmethod
    def of(cls, examples: Examples, spelling: Spelling) -> "Vocabulary":
        text = examples.text
        survey = _surveyed.get(text)
        if survey is None or survey[0] != spelling:
            survey = _surveyed[text] = (spelling, *_survey(text, spelling))
        _, untagged, key_of = survey
        answered = np.flatnonzero(examples.labels >= 0)
        keys, labels = key_of[text.words[answered]], examples.labels[answered]
        commonest = _commonest(keys[keys >= 0], labels[keys >= 0] + 1, len(untagged), 1)
        tagged = np.flatnonzero(commonest)
        return replace(untagged, tagged=tagged, labels=commonest[tagged, 0].astype(np.int64) - 1)

    def __len__(self) -> int:
        return len(self.keys)

    def features(self, keys: Sequence[str], spelled: relatives.Keys, capitals: Array) -> Array:
        """[form, n]: hashes, padded with 0. `capitals` says which forms begin with one."""
        places = [bisect_left(self.keys, key) for key in keys]
        rows = np.minimum(np.array(places, np.int64), len(self) - 1)
        is_known = np.array(
            [self.keys[row] == key for row, key in zip(rows.tolist(), keys, strict=True)], bool
        )
        both_places = np.column_stack((rows, np.searchsorted(self.tagged, rows)))
        related = np.zeros((len(keys), relatives.FEATURES), np.uint64)
        relatives.describe(spelled, self.spelled, self.tagged, self.labels, both_places, related)
        cases = self.cases[rows] * is_known
        numbers = np.column_stack(
            (
                self.company[rows] * is_known[:, None],
                capitals * (_CAPITALS + cases),
                capitals * (_CAPITALS + 4 + (cases & _IN_LOWER_CASE)),
            )
        )
        return np.hstack((related, numbers.astype(np.uint64) * _SPREAD))

    def state(self) -> ModelState:
        names = "keys", "company", "cases", "tagged", "labels"
        return {f"vocabulary_{name}": getattr(self, name) for name in names}

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        """The kernel checks no index, so everything that it indexes with is checked here."""
        keys = [str(key) for key in state["vocabulary_keys"]]
        company, cases = (state[f"vocabulary_{n}"].astype(np.int32) for n in ("company", "cases"))
        tagged, labels = (state[f"vocabulary_{n}"].astype(np.int64) for n in ("tagged", "labels"))
        if not (
            keys
            and company.shape == (len(keys), _COMPANY)
            and cases.shape == (len(keys),)
            and tagged.shape == labels.shape == (tagged.size,)
            and ((tagged >= 0) & (tagged < len(keys))).all()
        ):
            raise ValueError("the vocabulary does not fit together")
        return cls(keys, spelled_out(keys), company, cases, tagged, labels)


def spelled_out(strings: Sequence[str]) -> relatives.Keys:
    joined = ("\n".join(strings) + "\n").encode("utf-32-le", "surrogatepass")
    lengths = np.fromiter(map(len, strings), np.int64, len(strings))
    return relatives.Keys(np.frombuffer(joined, np.uint32), offsets(lengths + 1))


def _survey(text: Text, spelling: Spelling) -> tuple[Vocabulary, Array]:
    """The vocabulary with no tags, and each form's number in it, or -1."""
    form_keys = spelling.keys(text.forms)
    keys = sorted({"", *form_keys})  # never empty, even if the text is
    number = {key: index for index, key in enumerate(keys)}
    key_of = np.array([number[key] for key in form_keys], np.int64)
    words = key_of[text.words]
    counts = np.bincount(words, minlength=len(keys))
    by_count = np.argsort(-counts, kind="stable")

    is_first = np.zeros(len(text) + 1, bool)
    is_first[text.starts] = True
    company = _company(words, is_first, _as_company(keys, by_count))
    company[counts < 2] = 0  # it would only repeat the word's one context

    is_capital = np.array([form[:1].isupper() for form in text.forms], bool)[text.words]
    cases = np.zeros(len(keys), np.int32)
    cases[words[~is_capital]] |= _IN_LOWER_CASE
    cases[words[is_capital & ~is_first[:-1]]] |= _CAPITAL_INSIDE

    kept = np.sort(by_count[:_MOST_KEYS])
    new_number = np.full(len(keys), -1, np.int64)
    new_number[kept] = np.arange(len(kept))
    keys, none = [keys[index] for index in kept.tolist()], np.zeros(0, np.int64)
    vocabulary = Vocabulary(keys, spelled_out(keys), company[kept], cases[kept], none, none)
    return vocabulary, new_number[key_of]


def _as_company(keys: Sequence[str], by_count: Array) -> Array:
    """[key]: the number, from 2 up, under which it counts as another word's neighbour."""
    last_letters = np.array([ord(key[-1:] or " ") for key in keys], np.int32)
    numbers: Array = 2 + _FUNCTION_WORDS + last_letters
    function_words = by_count[:_FUNCTION_WORDS]
    numbers[function_words] = 2 + np.arange(len(function_words))
    return numbers


def _company(words: Array, is_first: Array, as_company: Array) -> Array:
    """Neighbours to the left get even numbers, those to the right odd. A sentence's edge is 1."""
    neighbours = as_company[words]
    left = 2 * np.where(is_first[:-1], 1, np.roll(neighbours, 1))
    right = 2 * np.where(is_first[1:], 1, np.roll(neighbours, -1)) + 1
    return _commonest(np.tile(words, 2), np.concatenate((left, right)), len(as_company), _COMPANY)


def _commonest(keys: Array, values: Array, key_count: int, wanted: int) -> Array:
    """[key, rank]: the values most often paired with it, padded with 0."""
    limit = int(values.max(initial=0)) + 1
    pairs, counts = np.unique(keys * limit + values, return_counts=True)
    pairs = pairs[np.lexsort((-counts, pairs // limit))]
    keys, values = np.divmod(pairs, limit)
    ranks = np.arange(len(keys)) - np.searchsorted(keys, keys)
    table, fits = np.zeros((key_count, wanted), np.int32), ranks < wanted
    table[keys[fits], ranks[fits]] = values[fits]
    return table
