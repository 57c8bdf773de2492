"""A project's settings, which undo covers, and its bookmarks, which it does not.

Each field is a row of JSON in the table of that name. An absent or null row is the default.
"""

import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, TypedDict

from annotator.corpus.layers import (
    GLOSS,
    LEMMA,
    TAG_COLUMNS,
    UPOS,
    Layer,
    as_data,
    column_of,
    from_data,
    in_order,
)
from annotator.project.storage.store import Store
from taggers.registry import DEFAULT_TAGGER

TAGSET_NUMBER = 0
_FIRST_MISC_NUMBER = 10


class StoredRule(TypedDict):
    tag_layer: str
    tag: str
    layer: str
    allowed: list[str]


class StoredGuideline(TypedDict):
    layer: str
    name: str
    text: str
    examples: list[str]


class StoredAudit(TypedDict, total=False):
    """The project as it was when the audit's sample was drawn."""

    blind: bool
    whole: bool
    """Whether all words were sampled. Format 2 sampled those that no person had checked."""
    time: int
    size: int
    pool: int
    """How many words it was drawn from."""
    conflicts: int
    """Format 2 left these out of the pool, and counted them as wrong."""
    annotators: list[str]
    words: int
    undecided: int
    documents: dict[str, int]
    tag_rows: list[int]
    tagset: int
    tagger: list[object]
    layers: list[object]
    recut: list[int]
    """The turns of the sampled words that have since been split or joined."""


@dataclass(frozen=True)
class ProjectSettings:
    identity: str = ""
    """Copies of a project share it. A project from format 1 has none."""
    language: str = ""
    compounds: tuple[str, ...] = ()
    key_version: int = 1
    layers: tuple[Layer, ...] = (UPOS,)
    """Those that are suggested, asked about and counted."""
    tagset_layer: Layer = UPOS
    open_tagset: bool = False
    """Whether tags are added as they come."""
    annotator: str = ""
    """Whose handout this is, if it is one."""
    blind: bool = False
    tagger: str = DEFAULT_TAGGER
    pretrained: bool = False
    open_tags: tuple[str, ...] = ()
    name_tag: str = ""
    goal: float = 0.98
    lexicon: int = 0
    """The id of the loaded lexicon, or 0."""
    renamed_tags: Mapping[str, str] = field(default_factory=dict)
    """Today's names for the loaded lexicon's tags."""
    related: tuple[int, ...] = ()
    """The ids of the related corpora in use."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """The annotator's name for each file that was imported or merged."""
    rules: tuple[StoredRule, ...] = ()
    guidelines: tuple[StoredGuideline, ...] = ()
    title: str = ""
    """What the report calls the corpus. `authors` and `licence` go there too."""
    authors: str = ""
    licence: str = ""
    audit: StoredAudit = field(default_factory=StoredAudit)
    abbreviations: tuple[str, ...] = ()
    """Words that keep their full stop when text is cut, listed without it."""
    letters: str = ""
    """Symbols that this spelling uses as letters."""

    @cached_property
    def stored_layers(self) -> tuple[Layer, ...]:
        return in_order((self.tagset_layer, *self.layers, LEMMA, GLOSS))

    def number_of(self, layer: Layer) -> int:
        """What the tables call a layer. It is the same in every copy and handout."""
        if layer == self.tagset_layer:
            return TAGSET_NUMBER
        return column_of(layer) or _FIRST_MISC_NUMBER + zlib.crc32(layer.place.encode()) % 2**15

    @cached_property
    def layer_numbers(self) -> dict[Layer, int]:
        return {layer: self.number_of(layer) for layer in self.stored_layers}

    def as_rows(self) -> dict[str, str]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        values["column"] = as_data(values.pop("tagset_layer"))
        is_alone = self.layers == (self.tagset_layer,)
        values["layers"] = None if is_alone else list(map(as_data, self.layers))
        return {name: json.dumps(value or None) for name, value in values.items()}


@dataclass(frozen=True)
class Bookmarks:
    """Where the annotator was, and the like."""

    place: tuple[int, ...] = ()
    """A sentence's id and a word's index."""
    document: int = 0
    filter: str = ""
    view: str = ""
    hidden_layers: tuple[str, ...] = ()
    progress: tuple[list[float], ...] = ()
    """Pairs of decided words and the corpus's estimated accuracy, as the work went on."""


def _typed(stored: Mapping[str, Any], defaults: object) -> dict[str, Any]:
    """The stored values, as their fields' types. One of another type is left out."""
    values = {}
    for name, default in vars(defaults).items():
        value = stored.get(name)
        accepted = {tuple: list, float: int | float}.get(type(default), type(default))
        if isinstance(value, accepted):
            values[name] = type(default)(value)
    return values


def read(store: Store) -> ProjectSettings:
    """Raises `ValueError` or `LookupError` if they are damaged."""
    stored = {name: json.loads(value) for name, value in store.rows("SELECT * FROM settings")}
    tagset_layer = TAG_COLUMNS[stored["column"]]
    layers = in_order(map(from_data, stored.get("layers") or [stored["column"]]))
    values = _typed(stored, ProjectSettings())
    values.update(layers=layers, tagset_layer=tagset_layer)
    return ProjectSettings(**values)


def write(store: Store, old: ProjectSettings, new: ProjectSettings) -> None:
    """Within a transaction."""
    changed = new.as_rows().items() - old.as_rows().items()
    store.run_many("REPLACE INTO settings VALUES (?, ?)", sorted(changed))


def read_bookmarks(store: Store) -> Bookmarks:
    """A damaged bookmark is no loss."""
    stored = {}
    for name, value in store.rows("SELECT * FROM bookmarks"):
        with suppress(TypeError, ValueError):
            stored[name] = json.loads(value)
    return Bookmarks(**_typed(stored, Bookmarks()))


def write_bookmarks(store: Store, changes: Mapping[str, object]) -> None:
    """Within a transaction."""
    assert changes.keys() <= Bookmarks.__dataclass_fields__.keys()
    rows = [(name, json.dumps(value)) for name, value in changes.items()]
    store.run_many("REPLACE INTO bookmarks VALUES (?, ?)", rows)
