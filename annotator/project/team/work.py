"""One side of a merge: a file's sentences and facts, with the versions that they have had."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from annotator.corpus.layers import Kind, Layer, checked
from annotator.corpus.origin import Origin
from annotator.errors import FileError, UserError
from annotator.project.storage import facts, merges, tag_names, versions
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Damaged, Store
from annotator.project.storage.tag_names import TagNames
from annotator.project.storage.versions import Version, Versions
from annotator.project.team.lines import STORED_SOURCES, Given, Line, Subject, Voice, layer_map
from annotator.wording import tr


class Document(NamedTuple):
    digest: str
    origin: Origin
    """It has the name."""


class Held(NamedTuple):
    """A fact as one file has it."""

    value: Any = None
    versions: Versions = ()
    is_stored: bool = False
    """Whether the versions have a row. If not, the value is the original one."""


@dataclass
class Work:
    path: Path
    layers: dict[int, Layer]
    """By the file's number for each layer, the one that it counts as."""
    lines: list[Line] = field(default_factory=list)
    versions: dict[int | None, dict[str, str]] = field(default_factory=dict)
    """By word, or None for the whole project: each fact's packed versions."""
    names: TagNames = field(default_factory=lambda: TagNames({}))
    documents: dict[int, Document] = field(default_factory=dict)
    conventions: dict[str, Any] = field(default_factory=dict)
    """The facts about the whole project, if the file is one."""
    asked: tuple[Layer, ...] = ()
    """The layers that a project asks about, apart from that of the tagset."""
    person: str = ""
    """Whom a handout or a corpus file speaks for."""
    identity: str = ""
    is_blind: bool = False
    is_plain: bool = False
    """A corpus file that does not say whose it is. `person` is only the file's name."""
    has_all_columns: bool = True
    """If not, only its words, its translations and its facts count, and no other cells."""
    edition: int = 0
    """Goes into the ids of a corpus file's versions. With 0, they are the same at each reading."""
    annotators: Mapping[str, str] = field(default_factory=dict)
    """Those who have another name in the project."""
    skipped: list[str] = field(default_factory=list)

    def put_versions(self, key: str, own: list[Version]) -> None:
        self.versions.setdefault(facts.parts(key)[0], {})[key] = versions.packed(own)

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Nothing that a project cannot hold may come in from a damaged file."""
        try:
            yield
        except FileError:
            raise
        except (UserError, ValueError, TypeError, LookupError, AttributeError) as error:
            raise Damaged(self.path) from error

    def left_out(self, index: int, retokenized: bool) -> str:
        """The line that reports a sentence which could not be matched."""
        wording = (
            tr("{0}: sentence {1} is tokenized differently: {2}")
            if retokenized
            else tr("{0}: sentence {1} is not in this project: {2}")
        )
        return wording.format(self.path.name, index + 1, " ".join(self.lines[index].forms[:8]))

    def opinions_in(self, line: Line) -> Iterator[tuple[int, Voice, Given]]:
        """With each one's word in the line, and as the file has them."""
        with self.checking():
            for word, number, annotator, look, *value in json.loads(line.opinions):
                if number in self.layers:
                    yield word, Voice(self.layers[number], annotator, look), Given(*value)

    def texts(self, first_word: int) -> list[Version]:
        """The stored versions of the sentence that began with this word. Each value is a `Line`."""
        packed = self.versions.get(first_word, {}).get(facts.key_of(first_word, facts.TEXT))
        with self.checking():
            found = [
                each._replace(value=each.value and Line.of_fact(each.value))
                for each in (versions.unpacked(packed) if packed else ())
            ]
            if not all(each.value.is_whole() for each in found if each.value):
                raise ValueError(found)
        return found

    def edited_texts(self) -> dict[int, list[Version]]:
        """`texts` for every word that has any."""
        return {word: own for word in self.versions if word and (own := self.texts(word))}


def of_store(store: Store, settings: ProjectSettings, tagset_layer: Layer) -> Work:
    """Its part of speech counts as the `tagset_layer`."""
    counts_as = layer_map(settings.stored_layers, settings.tagset_layer, tagset_layer)
    work = Work(
        store.path,
        {number: counts_as[layer] for layer, number in settings.layer_numbers.items()},
        names=tag_names.read(store),
        asked=tuple(layer for layer in settings.layers if counts_as[layer] != tagset_layer),
        person=settings.annotator,
        identity=settings.identity,
        is_blind=settings.blind,
    )
    with work.checking():
        work.lines = [Line(*row) for row in merges.all_sentences(store)]
        work.conventions = merges.project_facts(store)
        for key, packed in versions.read_packed(store).items():
            work.versions.setdefault(facts.parts(key)[0], {})[key] = packed
    visible = (each for each in merges.documents(store) if each.visible)
    work.documents = {each.identity: Document(each.digest, Origin(each.name)) for each in visible}
    return work


class Reader:
    """Gives a file's facts in the terms of the project: its layers, annotators and tags."""

    def __init__(self, work: Work, settings: ProjectSettings, names: TagNames) -> None:
        self._work, self._names = work, names
        known = settings.stored_layers
        self._layers = {number: each for number, each in work.layers.items() if each in known}

    def _todays_name(self, name: str) -> str:
        return self._names.name(self._work.names.identity(name))

    def of_words(self, lines: list[Line], gone: set[int]) -> dict[int, dict[Subject, Held]]:
        """For the words of these lines, and for others that may have left the text."""
        found: dict[int, dict[Subject, Held]] = defaultdict(dict)
        with self._work.checking():
            for line in lines:
                rows = {
                    "tags": [[0, *row] for row in json.loads(line.opinions)],
                    "marks": [[0, *row] for row in json.loads(line.marks)],
                }
                for key, value in facts.of_words(rows, {0: line.ids}.__getitem__).items():
                    if subject := self._subject(key):
                        value = self._value(key, subject, value, self._todays_name)
                        first = [] if self._work.is_plain else versions.original(value)
                        found[int(key.partition(" ")[0], 16)][subject] = Held(value, first)
            for word in gone.union(*(line.ids for line in lines)) & self._work.versions.keys():
                self._add_versions(found[word], word, word in gone)
        return found

    def _add_versions(self, found: dict[Subject, Held], word: int, is_gone: bool) -> None:
        for key, packed in self._work.versions[word].items():
            if subject := self._subject(key):
                own = [
                    each._replace(value=self._value(key, subject, each.value, self._names.name))
                    for each in versions.unpacked(packed)
                ]
                has_no_row = is_gone or isinstance(subject, Layer)
                value = own[-1].value if has_no_row else found.get(subject, Held()).value
                found[subject] = Held(value, own, is_stored=True)

    def _subject(self, key: str) -> Subject | None:
        """None for the text, and for a layer that the project lacks."""
        _, kind, rest = facts.parts(key)
        if kind == facts.OPINION:
            number, look, annotator = rest.split(" ", 2)
            layer = self._layers.get(int(number))
            return layer and Voice(
                layer, self._work.annotators.get(annotator, annotator), int(look)
            )
        if kind == facts.SHOWN:
            return self._layers.get(int(rest))
        return rest if kind == facts.MARK and facts.is_merged(rest) else None

    def _value(self, key: str, subject: Subject, value: Any, rename: Callable[[str], str]) -> Any:
        value = facts.with_tags(key, value, rename)
        if value is None:
            return None
        if isinstance(subject, Layer):
            return list(map(str, value))
        if isinstance(subject, Voice):
            return _checked(subject.layer, Given(*value))
        if not isinstance(value, str):
            raise TypeError(value)
        return value.encode().decode()

    def of_project(self) -> dict[str, Held]:
        work, found = self._work, {}
        with work.checking():
            for key, value in work.conventions.items():
                value = facts.with_tags(key, value, self._todays_name)
                found[key] = Held(value, versions.original(value))
            for key, packed in work.versions.get(None, {}).items():
                own = [
                    each._replace(value=facts.with_tags(key, each.value, self._names.name))
                    for each in versions.unpacked(packed)
                ]
                found[key] = Held(found.get(key, Held()).value, own, is_stored=True)
        return found


def _checked(layer: Layer, given: Given) -> Given:
    # Format 2 took any lemma or gloss that CoNLL-U can hold.
    is_old_text = given.is_undated and layer.kind == Kind.TEXT
    if not is_old_text or {"\t", "\n"} & set(given.tag):
        checked(layer, given.tag)
    if given.source not in STORED_SOURCES or not all(
        isinstance(number, int) and 0 <= number < 2**63 for number in given[1:]
    ):
        raise ValueError(given)
    return given
