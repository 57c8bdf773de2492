"""A sentence with all that is said of its words, as a merge reads and writes it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from typing import NamedTuple

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import Sentence, Source
from annotator.corpus.translation import translation
from annotator.project.storage import marks, merges, opinions, sentences
from annotator.project.storage.history import Place
from annotator.project.storage.merges import Address
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Store
from annotator.project.storage.versioning import UNDATED

STORED_SOURCES = {each.value: each.value for each in Source if each not in (0, Source.CONFLICT)}

LayerMap = Mapping[Layer, Layer]
"""For each layer to read from a file, the layer that it counts as in the project."""


def layer_map(layers: Collection[Layer], their_tags: Layer, our_tags: Layer) -> LayerMap:
    """Each is itself, except that a file's one tagset may be in the other column than ours."""
    same = {layer: layer for layer in layers}
    return same | {their_tags: our_tags} if their_tags in same and our_tags not in same else same


def is_merged(kind: str) -> bool:
    """Whether marks of this kind are. An audit's marks describe one project, and stay in it."""
    return kind == marks.FLAG or kind.partition(" ")[0] == marks.KEPT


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


@dataclass(slots=True)
class Facts:
    """All that is said of one word."""

    opinions: dict[Voice, Given] = field(default_factory=dict)
    marks: dict[str, str] = field(default_factory=dict)
    translation: str = ""
    """A sentence's translation belongs to its first word."""
    seen: dict[Layer, list[str]] = field(default_factory=dict)
    """In an export, which does not say whose they were: each layer's inherited tags that stand."""

    def standing(self, layer: Layer) -> dict[Voice, Given]:
        return {v: each for v, each in self.opinions.items() if v.layer == layer and each.stands}

    def values(self, layer: Layer) -> list[str]:
        """Those that stand. More than one is a conflict."""
        return sorted({given.tag for given in self.standing(layer).values()})


@dataclass
class Line:
    forms: list[str]
    address: Address | None = None
    facts: list[Facts] = field(default_factory=list)
    sentence: Sentence | None = None
    """This and the facts are read only where they are needed."""
    name: str = ""
    """Its `sent_id`, if it has no address."""
    word_ids: Sequence[int] = ()
    """Only a project's sentence has them."""


class Passage(NamedTuple):
    """The same words as someone got them and as they left them. Mostly one sentence."""

    start: list[Line]
    end: list[Line]
    identity: int = 0
    """Tells a passage that was merged before, where no history does."""

    @property
    def restructured(self) -> bool:
        return shape(self.start) != shape(self.end)


def shape(lines: Iterable[Line]) -> list[list[str]]:
    return [line.forms for line in lines]


def words(lines: Iterable[Line]) -> list[str]:
    return [form for line in lines for form in line.forms]


def facts_of(lines: Iterable[Line]) -> list[Facts]:
    return [facts for line in lines for facts in line.facts]


def bare_lines(store: Store, with_hidden: bool = False) -> list[Line]:
    """In order, with no facts."""
    return [Line(forms, address) for address, forms in merges.all_forms(store, with_hidden)]


def name_all(store: Store, found: Iterable[Line]) -> None:
    """By `sent_id`, which tells repeated sentences apart in a file that has no addresses."""
    names = merges.sentence_names(store)
    for line in found:
        if line.address:
            line.name = names.get(line.address.id, "")


def unanswered(sentence: Sentence) -> list[Facts]:
    """Its words' facts before any opinions and marks are read."""
    return [Facts(translation=translation(sentence)), *(Facts() for _ in sentence.forms()[1:])]


def read(store: Store, settings: ProjectSettings, sentence_id: int, layers: LayerMap) -> Line:
    address, forms = merges.forms_of(store, sentence_id)
    *_, sentence, word_ids = sentences.read(store, [sentence_id])[sentence_id]
    is_whole = sentence.forms() == forms and len(word_ids) == len(forms)
    if not is_whole or any(len(row) != 10 for row in sentence.rows):
        raise ValueError("the sentence is not CoNLL-U")
    facts = unanswered(sentence)
    for each in opinions.read(store, settings, [sentence_id], layers):
        voice = Voice(layers[each.layer], each.annotator, each.ruling)
        facts[each.word].opinions[voice] = Given(each.value, each.source, *each[7:])
    for word, kind, value in merges.marks_in(store, sentence_id):
        if is_merged(kind):
            facts[word].marks[kind] = value
    return Line(forms, address, facts, sentence, word_ids=word_ids)


def write_facts(
    store: Store, settings: ProjectSettings, place: Place, before: Facts, after: Facts
) -> None:
    """Within an action. Only the opinions and marks that differ are written."""
    if before is after:
        return

    def row(voice: Voice, given: Given) -> Opinion:
        return Opinion._make((*place, *voice, *given))

    for voice in before.opinions.keys() - after.opinions.keys():
        merges.delete_opinion(store, settings, row(voice, before.opinions[voice]))
    opinions.put(store, settings, starmap(row, after.opinions.items() - before.opinions.items()))
    for kind in {kind for kind, _ in before.marks.items() ^ after.marks.items()}:
        marks.put(store, place, kind, after.marks.get(kind))
