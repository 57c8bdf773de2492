"""What a search found: the hits in context, in order, and as a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.project.project import Project
from annotator.project.snapshot import LayerSnapshot, Snapshot
from annotator.project.storage.history import Place
from taggers.data.text import Array
from taggers.errors import Progress, silent

_CONTEXT = 8
ORDERS = ("text", "word", "tag", "left", "right")


def _alphabetical_ranks(names: Sequence[str]) -> Array:
    return np.argsort(np.argsort(np.array(names, object)))


@dataclass(frozen=True)
class Hits:
    snapshot: Snapshot
    positions: Array
    """Of the first word of each hit."""
    layer: Layer
    """The one whose values are shown and sorted by."""
    length: int = 1
    """How many words each hit has."""

    @property
    def shown(self) -> LayerSnapshot:
        return self.snapshot[self.layer]

    def in_layer(self, layer: Layer) -> "Hits":
        return replace(self, layer=layer)

    def value(self, position: int) -> str:
        label = self.shown.stored[position]
        return self.shown.values[label] if label >= 0 else ""

    def values_at(self, position: int) -> str:
        """Those of a hit's words, with `_` for none."""
        return " ".join(self.value(position + step) or "_" for step in range(self.length))

    def source(self, position: int) -> Source:
        return Source(self.shown.sources[position])

    def line(self, position: int) -> tuple[list[str], list[str], list[str]]:
        """The words before a hit, its own, and those after it."""
        text = self.snapshot.text
        row = int(text.sentence_of(position))
        forms, at = text.sentence(row), position - int(text.starts[row])
        end = at + self.length
        return forms[max(0, at - _CONTEXT) : at], forms[at:end], forms[end : end + _CONTEXT]

    def ordered(self, by: str) -> Array:
        words, positions = self.snapshot.words, self.positions
        if by == "text":
            return positions
        if by == "tag":
            ranks = np.append(_alphabetical_ranks(self.shown.values), -1)
            return positions[np.argsort(ranks[self.shown.stored[positions]], kind="stable")]
        ranks, rows = _alphabetical_ranks(words.keys), words.text.sentence_of(positions)
        begins, ends = words.text.starts[rows], words.text.starts[rows + 1]
        after = self.length
        steps = {"word": range(after), "left": (-1, -2), "right": (after, after + 1)}[by]
        columns = []
        for step in reversed(steps):
            inside = (begins <= positions + step) & (positions + step < ends)
            keys = words.key_at[np.where(inside, positions + step, 0)]
            columns.append(np.where(inside, ranks[keys], -1))
        return positions[np.lexsort(columns)]


def earlier_answers(snapshot: Snapshot, layer: Layer, form: str, beside: Place, most: int) -> Hits:
    """A few other decided words of this form: one of each value first, the commonest leading."""
    every = snapshot.words.occurrences(form)
    decided = every[snapshot[layer].sources[every] >= DECIDED]
    decided = decided[snapshot[layer].stored[decided] >= 0]  # or it is not a word
    if (own := snapshot.words.position(beside)) is not None:
        decided = decided[decided != own]
    labels = snapshot[layer].stored[decided]
    counts = np.bincount(labels)
    commonest = np.argsort(-counts, kind="stable")[: min(most, np.count_nonzero(counts))]
    by_value = [decided[labels == label][:most].tolist() for label in commonest]
    in_turn = [each[turn] for turn in range(most) for each in by_value if turn < len(each)]
    return Hits(snapshot, np.array(in_turn[:most], np.int64), layer)


def hit_table(
    project: Project, hits: Hits, positions: Array, progress: Progress = silent
) -> Iterator[Sequence[object]]:
    """The tagset's layer comes first, then each other that is asked about or has any value."""
    snapshot = hits.snapshot
    others = [
        layer
        for layer, own in snapshot.layers.items()
        if layer != project.tagset_layer and (layer in snapshot.asked or own.sources.any())
    ]
    headings = [name for layer in others for name in (layer.name, f"{layer.name}_source")]
    yield "document", "sentence", "word_number", "left", "word", "right", "tag", "source", *headings
    by_layer = [hits.in_layer(layer) for layer in (project.tagset_layer, *others)]
    for index, (position, place) in enumerate(
        zip(positions.tolist(), snapshot.words.places(positions), strict=True)
    ):
        progress(index / len(positions))
        if project.has(place):
            document, number = project.outline.locate(place.sentence)
            values = [
                cell
                for each in by_layer
                for cell in (each.values_at(position), each.source(position).label)
            ]
            yield (
                document.name,
                number,
                place.word + 1,
                *map(" ".join, hits.line(position)),
                *values,
            )
