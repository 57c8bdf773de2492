"""A sentence, and all that is said of a word, as a merge handles them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import Sentence, Source
from annotator.project.storage import word_ids
from annotator.project.storage.versioning import UNDATED

STORED_SOURCES = {each.value: each.value for each in Source if each not in (0, Source.CONFLICT)}


def layer_map(layers: Collection[Layer], their_tags: Layer, our_tags: Layer) -> dict[Layer, Layer]:
    """Each is itself, except that a file's one tagset may be in the other column than ours."""
    same = {layer: layer for layer in layers}
    return same | {their_tags: our_tags} if their_tags in same and our_tags not in same else same


class Voice(NamedTuple):
    """With the word, the key of a row of `tags`."""

    layer: Layer
    annotator: str
    ruling: int


class Given(NamedTuple):
    tag: str
    source: int
    time: int
    overruled: int = 0
    manner: int = 0

    @property
    def trusted(self) -> bool:
        return self.source >= Source.IMPORTED

    @property
    def stands(self) -> bool:
        return self.trusted and not self.overruled

    @property
    def is_undated(self) -> bool:
        """A lemma or a gloss from a project of format 2, whose author is unknown."""
        return self.time == UNDATED


Subject = Voice | Layer | str
"""Which of a word's facts: an opinion, what a file showed in a layer, or a kind of mark."""


@dataclass(slots=True)
class Facts:
    """All that is said of one word."""

    opinions: dict[Voice, Given] = field(default_factory=dict)
    marks: dict[str, str] = field(default_factory=dict)
    shown: dict[Layer, list[str]] = field(default_factory=dict)
    """In a corpus file, which does not say whose they were: the inherited values that stand."""

    @classmethod
    def of(cls, values: Mapping[Subject, Any]) -> Self:
        found = cls()
        for subject, value in values.items():
            if value is None:
                continue
            if isinstance(subject, Voice):
                found.opinions[subject] = value
            elif isinstance(subject, Layer):
                found.shown[subject] = value
            else:
                found.marks[subject] = value
        return found

    def by_subject(self) -> dict[Subject, Any]:
        return dict([*self.opinions.items(), *self.marks.items(), *self.shown.items()])

    def standing(self, layer: Layer) -> dict[Voice, Given]:
        return {v: each for v, each in self.opinions.items() if v.layer == layer and each.stands}

    def values(self, layer: Layer) -> list[str]:
        """Those that stand. More than one is a conflict."""
        return sorted({given.tag for given in self.standing(layer).values()})


@dataclass(frozen=True)
class Line:
    """A sentence as it is stored, since most are only compared and never read.

    Two are equal if their words and their CoNLL-U are.
    """

    document: int = field(compare=False)
    """Its identity, or 0 where that is not known."""
    place: str = field(compare=False)
    packed_ids: str
    joined_forms: str
    block: str
    opinions: str = field(default="[]", compare=False)
    """JSON: its rows of `tags`, without the sentence. `marks` is the same for its marks."""
    marks: str = field(default="[]", compare=False)
    id: int = field(default=0, compare=False)

    @classmethod
    def of(cls, document: int, place: str, ids: Iterable[int], sentence: Sentence) -> Self:
        forms = "\t".join(sentence.forms())
        return cls(document, place, word_ids.packed(ids), forms, sentence.block())

    @classmethod
    def of_fact(cls, value: Sequence[str]) -> Self:
        place, packed, block = value
        return cls(0, place, packed, "\t".join(Sentence.parse(block).forms()), block)

    def as_fact(self) -> list[str]:
        return [self.place, self.packed_ids, self.block]

    @cached_property
    def ids(self) -> list[int]:
        return word_ids.unpacked(self.packed_ids)

    @cached_property
    def forms(self) -> list[str]:
        return self.joined_forms.split("\t")

    def sentence(self) -> Sentence:
        return Sentence.parse(self.block)

    def is_whole(self) -> bool:
        """False in a damaged file."""
        runs, sentence = list(word_ids.runs(self.packed_ids)), self.sentence()
        return (
            all(len(row) == 10 for row in sentence.rows)
            and sentence.forms() == self.forms
            and sum(map(len, runs)) == len(self.forms) == len(set(self.ids))
            and len(self.place) >= 8
            and int(self.place, 16) >= 0
        )


def words(lines: Iterable[Line]) -> list[str]:
    return [form for line in lines for form in line.forms]


def ids_of(lines: Iterable[Line]) -> list[int]:
    return [word for line in lines for word in line.ids]
