"""The whole corpus at one moment, as arrays that any thread may read."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import chain
from typing import Any

import numpy as np

from annotator.corpus.layers import GLOSS, Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.project.looks import NO_ROWS, Author, Looks, Rows
from annotator.project.storage.history import Place
from annotator.project.storage.outline import rows_by_id
from annotator.project.storage.states import LayerState, SentenceState
from taggers.data.clues import GLOSSES, MORPHEMES, output_of
from taggers.data.keys import Spelling
from taggers.data.text import (
    NO_TAG,
    Array,
    Clue,
    Examples,
    Text,
    numbered,
    offsets,
    ranges,
    renumber,
)
from taggers.errors import Progress
from taggers.layers.examples import LayeredExamples

_CHUNK = 200
_EVERY = slice(None)
Columns = Mapping[str, Sequence[Any]]
"""Opinions, field by field. It is empty if there are none."""


class Words:
    """The text, indexed by lookup key. Snapshots share it until a word changes."""

    def __init__(self, ids: Array, text: Text, spelling: Spelling) -> None:
        self.ids, self.text, self.spelling = ids, text, spelling
        self.rows = rows_by_id(ids)
        self.keys, self.key_of_form = numbered(spelling.keys(text.forms))
        self.key_numbers = dict(zip(self.keys, range(len(self.keys)), strict=True))
        self.key_at = self.key_of_form[text.words]
        self.frequencies = np.bincount(self.key_at, minlength=len(self.keys))
        self._by_key = np.argsort(self.key_at, kind="stable")
        self._starts = offsets(self.frequencies)

    def occurrences(self, form: str) -> Array:
        """The positions of every word with the same key, in order."""
        key = self.key_numbers.get(self.spelling.key(form))
        return (
            self._by_key[:0]
            if key is None
            else self._by_key[self._starts[key] : self._starts[key + 1]]
        )

    def row(self, sentence: int) -> int:
        return int(self.rows[min(sentence, len(self.rows) - 1)])

    def position(self, place: Place) -> int | None:
        row, starts = self.row(place.sentence), self.text.starts
        if row < 0 or place.word >= starts[row + 1] - starts[row]:
            return None
        return int(starts[row]) + place.word

    def places(self, positions: Array) -> list[Place]:
        rows = self.text.sentence_of(positions)
        return list(
            map(Place, self.ids[rows].tolist(), (positions - self.text.starts[rows]).tolist())
        )

    def place(self, position: int) -> Place:
        return self.places(np.array([position]))[0]

    def form(self, position: int) -> str:
        return self.text.forms[int(self.text.words[position])]

    def origins(self, older: "Words") -> Array:
        """For each position, the same word's position in an older text, or -1."""
        if older is self:
            return np.arange(len(self.text))
        rows = older.rows[np.minimum(self.ids, len(older.rows) - 1)]
        sizes = np.diff(self.text.starts)
        origins = np.full(len(self.text), -1)
        same = np.flatnonzero(np.append(np.diff(older.text.starts), 0)[rows] == sizes)
        origins[self.text.positions(same)] = older.text.positions(rows[same])
        return origins


class Decisions:
    """Which words of a text are decided: in one layer, or in all that are asked."""

    words: Words
    sources: Array

    @property
    def text(self) -> Text:
        return self.words.text

    @cached_property
    def decided_by_key(self) -> Array:
        """For each key, how many of its words are decided."""
        keys = self.words.key_at[np.flatnonzero(self.sources >= DECIDED)]
        return np.bincount(keys, minlength=len(self.words.keys))

    def is_open(self, positions: Array | slice = _EVERY) -> Array:
        """Whether these words wait for a decision. Conflicts have a queue of their own."""
        return np.asarray(self.sources[positions] <= Source.SUGGESTED)

    def has_decided(self, form: str) -> bool:
        key = self.words.key_numbers.get(self.words.spelling.key(form))
        return key is not None and bool(self.decided_by_key[key])


@dataclass(frozen=True, eq=False)
class LayerSnapshot(Decisions):
    words: Words
    values: Sequence[str]
    """Only ever grows at its end, so a label means the same in a later snapshot."""
    stored: Array
    """Each word's label among `values`, imported suggestions included."""
    sources: Array
    looks: Looks = field(default_factory=Looks)
    """Only read for the layers that are asked."""
    output: Array | None = None
    """Labels of the values that were imported as suggestions, which outlast an answer."""

    @classmethod
    def blank(cls, words: Words) -> "LayerSnapshot":
        size = len(words.text)
        return cls(words, [], np.full(size, NO_TAG, np.int32), np.zeros(size, np.uint8))

    def importing(self, labels: Array) -> "LayerSnapshot":
        """For a blank layer that is in no project: with these labels, as those of one import."""
        tagged = np.flatnonzero(labels >= 0)
        looks = Looks([Author("", False)], Rows.of(tagged, labels[tagged], *[0] * 6))
        sources = np.where(labels >= 0, Source.IMPORTED, self.sources).astype(np.uint8)
        return replace(self, stored=labels, sources=sources, looks=looks)

    @cached_property
    def examples(self) -> Examples:
        """What a model may learn from: never a suggestion, and never an open conflict."""
        labels = np.where(self.sources >= DECIDED, self.stored, NO_TAG)
        return Examples(self.text, self.values, labels)

    @cached_property
    def conflicts(self) -> Array:
        return np.flatnonzero(self.sources == Source.CONFLICT)

    def values_of(self, form: str) -> list[tuple[str, int]]:
        """The values that this form was given, with their counts, commonest first."""
        counts = np.bincount(self.examples.labels[self.words.occurrences(form)] + 1)[1:]
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        return [(self.values[label], int(counts[label])) for label in order.tolist()]


@dataclass(frozen=True, eq=False)
class Snapshot(Decisions):
    """Its own `Decisions` are of whole words: one is decided once it is so in all asked layers."""

    words: Words
    layers: Mapping[Layer, LayerSnapshot]
    asked: tuple[Layer, ...]
    morphemes: Clue | None = None

    @classmethod
    def empty(cls, spelling: Spelling) -> "Snapshot":
        nothing = np.zeros(0, np.int32)
        return cls(Words(nothing, Text([], nothing, np.zeros(1, np.int64)), spelling), {}, ())

    def __getitem__(self, layer: Layer) -> LayerSnapshot:
        return self.layers[layer]

    @cached_property
    def sources(self) -> Array:  # type: ignore[override]
        return reduce(np.minimum, (self[layer].sources for layer in self.asked))

    @cached_property
    def decided_by_key(self) -> Array:
        is_alone = len(self.asked) == 1  # then the layer's own count serves
        return self[self.asked[0]].decided_by_key if is_alone else super().decided_by_key

    @cached_property
    def conflicts(self) -> Array:
        """The positions of the words that are disputed in any layer, asked or not."""
        return reduce(np.union1d, (own.conflicts for own in self.layers.values()))

    @cached_property
    def not_words(self) -> Array:
        """The positions of the tokens that were marked as not being words. They are decided."""
        first = self[self.asked[0]]
        harvested = np.flatnonzero(first.sources == DECIDED)
        return np.asarray(harvested[first.stored[harvested] < 0])

    @property
    def has_answers(self) -> bool:
        return any(self[each].decided_by_key.sum() > len(self.not_words) for each in self.asked)

    @cached_property
    def examples(self) -> LayeredExamples:
        """Its text has the clues: glosses, morphemes and a tagger's output."""
        clues = {MORPHEMES: self.morphemes} if self.morphemes else {}
        if GLOSS in self.layers:
            clues[GLOSSES] = Clue(self[GLOSS].values, self[GLOSS].stored)
        for layer in self.asked:
            if (output := self[layer].output) is not None:
                clues[output_of(layer)] = Clue(self[layer].values, output)
        examples = {layer: self[layer].examples for layer in self.asked}
        return LayeredExamples(self.text, examples).with_clues(clues)

    def asking(self, layers: Sequence[Layer]) -> "Snapshot":
        return replace(self, asked=tuple(layers))

    def with_layers(self, stored: Sequence[Layer], asked: tuple[Layer, ...]) -> "Snapshot":
        """A layer that it did not have is undecided throughout."""
        layers = {each: self.layers.get(each) or LayerSnapshot.blank(self.words) for each in stored}
        return Snapshot(self.words, layers, asked, self.morphemes)

    def advanced(
        self,
        ids: Array,
        changed: Collection[int],
        read: Callable[[list[int]], dict[int, SentenceState]],
        progress: Progress,
        read_opinions: Callable[[list[int], Layer], Columns] | None = None,
    ) -> "Snapshot":
        """The snapshot of these sentences, reading only those that are new or `changed`."""
        old = self.words
        rows = old.rows[np.minimum(ids, len(old.rows) - 1)]
        rows[np.isin(ids, np.fromiter(changed, np.int64, len(changed)))] = -1
        fresh, kept = np.flatnonzero(rows < 0), np.flatnonzero(rows >= 0)
        readings = {layer: _Reading(own) for layer, own in self.layers.items()}
        sizes = np.append(np.diff(old.text.starts), 0)[rows]
        forms: dict[str, int] | None = None  # made only once a word turns out to have changed
        word_runs, morphemes = [old.text.words], _MorphemeReading(self.morphemes, len(old.text))
        for begin in range(0, len(fresh), _CHUNK):
            progress(begin / len(fresh))
            chunk = ids[fresh[begin : begin + _CHUNK]].tolist()
            found = read(chunk)
            states = [found.get(each) or SentenceState.blank(each, [], readings) for each in chunk]
            sizes[fresh[begin : begin + _CHUNK]] = [len(state.forms) for state in states]
            before = np.array([old.row(sentence) for sentence in chunk])
            if all(
                row >= 0 and old.text.sentence(row) == state.forms
                for row, state in zip(before, states, strict=True)
            ):
                words = old.text.words[old.text.positions(before)].tolist()
            else:
                forms = forms or {form: number for number, form in enumerate(old.text.forms)}
                words = [
                    forms.setdefault(form, len(forms)) for state in states for form in state.forms
                ]
            word_runs.append(np.array(words, np.int32))
            morphemes.add(states)
            for layer, reading in readings.items():
                opinions = (
                    read_opinions(chunk, layer) if read_opinions and layer in self.asked else {}
                )
                reading.add(chunk, [state[layer] for state in states], opinions)
        if forms is None and np.array_equal(ids, old.ids):
            positions = old.text.positions(fresh)
            layers = {layer: reading.patched(positions) for layer, reading in readings.items()}
            return Snapshot(old, layers, self.asked, morphemes.patched(positions))
        begins = np.zeros(len(ids), np.int64)
        begins[kept] = old.text.starts[rows[kept]]
        begins[fresh] = len(old.text) + offsets(sizes[fresh])[:-1]
        order = ranges(begins, begins + sizes)  # picks from the old words followed by those read
        all_forms = old.text.forms if forms is None else list(forms)
        text = Text(all_forms, np.concatenate(word_runs)[order], offsets(sizes))
        new = Words(ids, text, old.spelling)
        layers = {layer: reading.rearranged(new, order) for layer, reading in readings.items()}
        return Snapshot(new, layers, self.asked, morphemes.rearranged(order))


class _MorphemeReading:
    """As `_Reading` is for a layer. It costs next to nothing in a project with no morphemes."""

    def __init__(self, old: Clue | None, words: int) -> None:
        self._old, self._words, self._read = old, words, list[str]()

    def add(self, states: Sequence[SentenceState]) -> None:
        for state in states:
            self._read += state.morphemes or [""] * len(state.forms)

    def patched(self, positions: Array) -> Clue | None:
        if not self._old and not any(self._read):
            return None
        order = np.arange(self._words)
        order[positions] = self._words + np.arange(len(positions))
        return self.rearranged(order)

    def rearranged(self, order: Array) -> Clue | None:
        if not self._old and not any(self._read):
            return None
        old, read = (
            self._old or Clue([], np.full(self._words, NO_TAG, np.int32)),
            Clue.of(self._read),
        )
        values = list(dict.fromkeys([*old.values, *read.values]))
        return Clue(
            values, np.append(old.labels, renumber(read.labels, read.values, values))[order]
        )


class _Reading:
    """One layer of an old snapshot, and of the sentences that were read since."""

    def __init__(self, old: LayerSnapshot) -> None:
        self._old = old
        self._labels = {"": NO_TAG} | dict(zip(old.values, range(len(old.values)), strict=True))
        self._authors = {author: number for number, author in enumerate(old.looks.authors)}
        self._stored, self._sources = [old.stored[:0]], [old.sources[:0]]
        self._output = [old.stored[:0]]
        self._rows = [NO_ROWS]
        """Their positions count the words that were read."""
        self._words = 0

    def _labelled(self, values: Iterable[str]) -> Array:
        labels = self._labels
        return np.array([labels.setdefault(value, len(labels) - 1) for value in values], np.int32)

    def add(self, ids: list[int], states: Sequence[LayerState], opinions: Columns) -> None:
        sources = chain.from_iterable(state.sources for state in states)
        self._stored.append(self._labelled(chain.from_iterable(state.values for state in states)))
        self._sources.append(np.frombuffer(bytes(sources), np.uint8))
        if any(state.output for state in states):
            output = (state.output or [""] * len(state.values) for state in states)
            self._output.append(self._labelled(chain.from_iterable(output)))
        else:
            self._output.append(np.full_like(self._stored[-1], NO_TAG))
        starts = self._words + offsets([len(state.values) for state in states])
        if opinions:
            self._rows.append(self._as_rows(opinions, np.array(ids), starts))
        self._words = int(starts[-1])

    def _as_rows(self, opinions: Columns, ids: Array, starts: Array) -> Rows:
        by_id = np.argsort(ids)
        sentences = by_id[np.searchsorted(ids[by_id], opinions["sentence"])]
        are_people = (np.array(opinions["source"]) == Source.CONFIRMED).tolist()
        authors = list(zip(opinions["annotator"], are_people, strict=True))
        for author in dict.fromkeys(authors):
            self._authors.setdefault(Author(*author), len(self._authors))
        rows = Rows.of(
            starts[sentences] + opinions["word"],
            self._labelled(opinions["value"]),
            [self._authors[author] for author in authors],  # type: ignore[index]
            *(opinions[name] for name in ("ruling", "manner", "time", "overruled")),
            0,
        )
        # A sentence that grew between the two readings is read again for the next snapshot.
        return rows.pick(rows.position < starts[sentences + 1])

    def _looks(self, old: Looks, positions: Array) -> Looks:
        """`positions` are those of the words that were read."""
        rows = Rows.joined(self._rows)
        rows = rows._replace(position=positions[rows.position].astype(np.int32))
        return old.replaced(positions, rows, list(self._authors))

    def _outputs(self) -> Array | None:
        """Of the old words followed by those that were read."""
        old, read = self._old, np.concatenate(self._output)
        if old.output is None and not (read >= 0).any():
            return None
        return np.append(
            np.full_like(old.stored, NO_TAG) if old.output is None else old.output, read
        )

    def patched(self, positions: Array) -> LayerSnapshot:
        """What was read replaces these words. If that changes nothing, it is the old layer."""
        old, looks = self._old, self._looks(self._old.looks, positions)
        read_stored, read_sources = np.concatenate(self._stored), np.concatenate(self._sources)
        differs = (old.stored[positions] != read_stored) | (old.sources[positions] != read_sources)
        output, read_output = old.output, np.concatenate(self._output)
        if (read_output != (NO_TAG if output is None else output[positions])).any():
            output = np.full_like(old.stored, NO_TAG) if output is None else output.copy()
            output[positions] = read_output
        if not differs.any() and looks is old.looks and output is old.output:
            return old
        stored, sources = old.stored.copy(), old.sources.copy()
        stored[positions], sources[positions] = read_stored, read_sources
        return LayerSnapshot(old.words, list(self._labels)[1:], stored, sources, looks, output)

    def rearranged(self, words: Words, order: Array) -> LayerSnapshot:
        """`order` picks from the old words followed by those that were read."""
        old, outputs = self._old, self._outputs()
        stored = np.concatenate([old.stored, *self._stored])[order]
        sources = np.concatenate([old.sources, *self._sources])[order]
        targets = np.full(len(old.stored) + self._words, -1)
        targets[order] = np.arange(len(order))
        looks = self._looks(old.looks.moved(targets), targets[len(old.stored) :])
        output = None if outputs is None else outputs[order]
        return LayerSnapshot(words, list(self._labels)[1:], stored, sources, looks, output)
