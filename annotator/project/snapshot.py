"""The whole corpus at one moment, as arrays that any thread may read."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.project.storage.history import Place
from annotator.project.storage.outline import rows_by_id
from annotator.project.storage.states import SentenceState
from taggers.data.keys import Spelling
from taggers.data.text import NO_TAG, Array, Examples, Text, numbered, offsets, ranges
from taggers.errors import Progress

_CHUNK = 200
_EVERY = slice(None)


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


@dataclass(frozen=True, eq=False)
class Snapshot:
    words: Words
    tags: Sequence[str]
    """Only ever grows at its end, so a label means the same in a later snapshot."""
    stored: Array
    """Each word's label, imported suggestions included."""
    sources: Array
    others: "Mapping[Layer, Snapshot]" = field(default_factory=dict)
    """The layers beside the main part of speech, over the same `words`."""
    has_tags: bool = True
    """False if the project annotates no part of speech, but only `others`."""

    def of(self, layer: Layer) -> "Snapshot":
        """For any of the project's layers."""
        return self.others.get(layer, self)

    @property
    def annotated(self) -> "list[Snapshot]":
        """One for each of the project's layers."""
        return [*([self] if self.has_tags else []), *self.others.values()]

    @property
    def whole(self) -> "Snapshot":
        """One in which a word is decided once it is so in every layer."""
        return self._whole if self.others else self

    @cached_property
    def _whole(self) -> "Snapshot":
        sources = np.minimum.reduce([layer.sources for layer in self.annotated])
        return Snapshot(self.words, self.tags, self.stored, sources)

    def with_layers(self, layers: Sequence[Layer], has_tags: bool = True) -> "Snapshot":
        """With these `others`. A new one is undecided throughout."""
        if tuple(layers) == tuple(self.others) and has_tags == self.has_tags:
            return self
        blank = Snapshot(self.words, [], np.full_like(self.stored, NO_TAG), 0 * self.sources)
        others = {layer: self.others.get(layer, blank) for layer in layers}
        return replace(self, others=others, has_tags=has_tags)

    @classmethod
    def empty(cls, spelling: Spelling) -> "Snapshot":
        nothing = np.zeros(0, np.int32)
        text = Text([], nothing, np.zeros(1, np.int64))
        return cls(Words(nothing, text, spelling), [], nothing, np.zeros(0, np.uint8))

    @property
    def text(self) -> Text:
        return self.words.text

    @cached_property
    def examples(self) -> Examples:
        """What a model may learn from: never a suggestion, and never an open conflict."""
        return Examples(
            self.text, self.tags, np.where(self.sources >= DECIDED, self.stored, NO_TAG)
        )

    @cached_property
    def tagged_by_key(self) -> Array:
        """For each key, how many of its words are decided."""
        return np.bincount(
            self.words.key_at[np.flatnonzero(self.sources >= DECIDED)],
            minlength=len(self.words.keys),
        )

    def is_open(self, positions: Array | slice = _EVERY) -> Array:
        """Whether these words wait for a decision. Conflicts have a queue of their own."""
        return np.asarray(self.sources[positions] <= Source.SUGGESTED)

    def has_tagged(self, form: str) -> bool:
        key = self.words.key_numbers.get(self.words.spelling.key(form))
        return key is not None and bool(self.tagged_by_key[key])

    def tags_of(self, form: str) -> list[tuple[str, int]]:
        """How this form has been tagged, commonest first."""
        counts = np.bincount(self.examples.labels[self.words.occurrences(form)] + 1)[1:]
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        return [(self.tags[label], int(counts[label])) for label in order.tolist()]

    def advanced(
        self,
        ids: Array,
        changed: Collection[int],
        read: Callable[[list[int]], dict[int, SentenceState]],
        progress: Progress,
    ) -> "Snapshot":
        """The snapshot of these sentences, reading only those that are new or `changed`."""
        old = self.words
        rows = old.rows[np.minimum(ids, len(old.rows) - 1)]
        rows[np.isin(ids, np.fromiter(changed, np.int64, len(changed)))] = -1
        fresh, kept = np.flatnonzero(rows < 0), np.flatnonzero(rows >= 0)
        main = _Growing(self)
        others = {layer: _Growing(snapshot) for layer, snapshot in self.others.items()}
        sizes = np.append(np.diff(old.text.starts), 0)[rows]
        forms: dict[str, int] | None = None  # made only once a word turns out to have changed
        word_runs = [old.text.words]
        for begin in range(0, len(fresh), _CHUNK):
            progress(begin / len(fresh))
            chunk = ids[fresh[begin : begin + _CHUNK]].tolist()
            found = read(chunk)
            states = [
                found.get(sentence) or SentenceState(sentence, [], [], []) for sentence in chunk
            ]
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
            main.add(states)
            for layer, growing in others.items():
                growing.add([state.others.get(layer) or _undecided(state) for state in states])
        begins = np.zeros(len(ids), np.int64)
        begins[kept] = old.text.starts[rows[kept]]
        begins[fresh] = len(old.text) + offsets(sizes[fresh])[:-1]
        order = ranges(begins, begins + sizes)
        if forms is not None or not np.array_equal(ids, old.ids):
            all_words = np.concatenate(word_runs)[order]
            text = Text(old.text.forms if forms is None else list(forms), all_words, offsets(sizes))
            old = Words(ids, text, old.spelling)
        layers = {layer: growing.snapshot(old, order) for layer, growing in others.items()}
        return replace(main.snapshot(old, order), others=layers, has_tags=self.has_tags)


def _undecided(state: SentenceState) -> SentenceState:
    size = len(state.forms)
    return SentenceState(state.id, state.forms, [""] * size, [Source.NONE] * size)


class _Growing:
    """One layer of an old snapshot, followed by the sentences read since."""

    def __init__(self, old: Snapshot) -> None:
        self._labels = {"": NO_TAG} | {tag: label for label, tag in enumerate(old.tags)}
        self._stored, self._sources = [old.stored], [old.sources]

    def add(self, states: Sequence[SentenceState]) -> None:
        labels = self._labels
        stored = [labels.setdefault(tag, len(labels) - 1) for state in states for tag in state.tags]
        sources = list(chain.from_iterable(state.sources for state in states))
        self._stored.append(np.array(stored, np.int32))
        self._sources.append(np.array(sources, np.uint8))

    def snapshot(self, words: Words, order: Array) -> Snapshot:
        """`order` picks the new snapshot's words from all that were gathered."""
        stored, sources = (np.concatenate(runs)[order] for runs in (self._stored, self._sources))
        return Snapshot(words, list(self._labels)[1:], stored, sources)
