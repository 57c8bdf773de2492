"""Sentences packed into arrays, the form in which every tagger reads them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
TaggedSentence = Sequence[tuple[str, str | None]]
NO_TAG = -1


def ranges(begins: Array, ends: Array) -> Array:
    """`arange(begin, end)` for each pair, joined."""
    lengths = ends - begins
    shifts: Array = np.repeat(begins - (np.cumsum(lengths) - lengths), lengths)
    return shifts + np.arange(len(shifts))


def offsets(lengths: Array | Sequence[int]) -> Array:
    """Where each of several runs starts when they are joined, and where the last ends."""
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def numbered(items: Sequence[str]) -> tuple[list[str], Array]:
    """The distinct items in order of first appearance, and each item's number among them."""
    distinct = list(dict.fromkeys(items))
    number = dict(zip(distinct, range(len(distinct)), strict=True))
    return distinct, np.fromiter(map(number.__getitem__, items), np.int32, len(items))


class Clue(NamedTuple):
    """Something that is known of the words besides their forms, such as their glosses."""

    values: Sequence[str]
    labels: Array
    """For each word, an index into `values`, or `NO_TAG` where nothing is known."""

    @classmethod
    def of(cls, given: Sequence[str]) -> Self:
        """From each word's value, or "" if it has none."""
        values, labels = numbered(["", *given])
        return cls(values[1:], labels[1:] - 1)


@dataclass(frozen=True, eq=False)
class Text:
    """`words[i]` indexes `forms`; sentence `s` is `words[starts[s]:starts[s + 1]]`."""

    forms: Sequence[str]
    words: Array
    starts: Array
    clues: Mapping[str, Clue] = field(default_factory=dict)
    """By the names in `taggers.data.clues`. A model uses those that it was trained with."""

    @classmethod
    def of(cls, sentences: Sequence[Sequence[str]]) -> Self:
        forms, words = numbered(list(chain.from_iterable(sentences)))
        return cls(forms, words, offsets([len(sentence) for sentence in sentences]))

    def __len__(self) -> int:
        return len(self.words)

    @property
    def sentence_count(self) -> int:
        return len(self.starts) - 1

    def spans(self) -> Iterator[tuple[int, int]]:
        return pairwise(self.starts.tolist())

    def sentence(self, index: int) -> list[str]:
        words = self.words[self.starts[index] : self.starts[index + 1]]
        return [self.forms[word] for word in words.tolist()]

    def sentence_of(self, positions: Array | int) -> Array:
        return np.asarray(np.searchsorted(self.starts, positions, side="right") - 1)

    def positions(self, sentences: Array) -> Array:
        return ranges(self.starts[sentences], self.starts[sentences + 1])

    def select(self, sentences: Array) -> "Text":
        """These sentences, with only the forms that they use."""
        positions = self.positions(sentences)
        used, words = np.unique(self.words[positions], return_inverse=True)
        lengths = self.starts[sentences + 1] - self.starts[sentences]
        forms = [self.forms[word] for word in used.tolist()]
        clues = {
            name: Clue(each.values, each.labels[positions]) for name, each in self.clues.items()
        }
        return Text(forms, words.astype(np.int32), offsets(lengths), clues)

    def with_clues(self, clues: Mapping[str, Clue]) -> "Text":
        """The same words with these clues too. One that says nothing of any word is left out."""
        telling = {name: clue for name, clue in clues.items() if (clue.labels >= 0).any()}
        return replace(self, clues={**self.clues, **telling}) if telling else self

    def batches(self, words: int) -> list[Array]:
        """All sentences, in runs of about so many words."""
        cuts = np.unique(self.sentence_of(np.arange(words, len(self), words)))
        return [run for run in np.split(np.arange(self.sentence_count), cuts) if len(run)]


@dataclass(frozen=True, eq=False)
class Examples:
    """A text in which `labels[i]` indexes `tags`, or is `NO_TAG` for a word not yet tagged."""

    text: Text
    tags: Sequence[str]
    labels: Array
    weights: Array | None = None
    """For each word, from 0 to 1, how much its tag counts in training. By default all count 1."""

    @classmethod
    def of(cls, sentences: Iterable[TaggedSentence]) -> Self:
        kept = [sentence for sentence in sentences if sentence]
        given = [tag for sentence in kept for _, tag in sentence]
        tags = sorted({tag for tag in given if tag})
        text = Text.of([[form for form, _ in sentence] for sentence in kept])
        return cls(text, tags, label_array(given, tags))

    def select(self, sentences: Array) -> "Examples":
        return self.at(self.text.select(sentences), self.text.positions(sentences))

    def at(self, text: Text, positions: Array) -> "Examples":
        """For a text that is made of the words at these positions."""
        weights = None if self.weights is None else self.weights[positions]
        return Examples(text, self.tags, self.labels[positions], weights)

    def weights_at(self, positions: Array) -> Array:
        """How much these words count."""
        if self.weights is None:
            return np.ones(len(positions), np.float32)
        return np.asarray(self.weights[positions], np.float32)

    def tagged_sentences(self) -> Array:
        """The sentences with at least one tag."""
        return np.unique(self.text.sentence_of(np.flatnonzero(self.labels >= 0)))

    def tag_counts(self) -> Array:
        return np.bincount(self.labels[self.labels >= 0], minlength=len(self.tags))

    def used_tags(self) -> list[str]:
        return sorted(self.tags[index] for index in np.flatnonzero(self.tag_counts()).tolist())

    def over(self, tags: Sequence[str]) -> "Examples":
        """The same examples numbered by other tags. A tag that is not among them is dropped."""
        return replace(self, tags=tags, labels=renumber(self.labels, self.tags, tags))


def label_array(given: Sequence[str | None], tags: Sequence[str]) -> Array:
    number: dict[str | None, int] = {tag: index for index, tag in enumerate(tags)}
    return np.array([number.get(tag, NO_TAG) for tag in given], np.int32)


def renumber(labels: Array, old: Sequence[str], new: Sequence[str]) -> Array:
    """Labels over the `old` tags as labels over the `new`. `NO_TAG` stays."""
    return label_array([*old, None], new)[labels]
