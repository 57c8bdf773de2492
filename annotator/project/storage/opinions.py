"""The table `tags`: what each annotator, file or lexicon has said of a word in a layer.

What writes must be called within a transaction.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.project.storage.history import Place
from annotator.project.storage.schema import AMONG
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Store

_AT = "sentence = ? AND word = ? AND layer = ?"
_STANDING = """tags JOIN states USING (sentence) JOIN documents ON id = document
    WHERE visible AND NOT overruled AND layer = ?"""


FIRST, RULING, SECOND_LOOK = 0, 1, 2
"""Values of `Opinion.ruling`. One person's further looks at a word count up from `SECOND_LOOK`."""


class Manner(IntEnum):
    """How an answer was given, which decides how much it says."""

    UNKNOWN = 0
    """Also of an imported value, and of every answer from before manners were recorded."""
    ACCEPTED = 1
    """It is the suggestion that was in view."""
    CORRECTED = 2
    """It differs from the suggestion that was in view."""
    BLIND = 3
    """No value was in view."""
    HASTY = 4
    """A suggestion that was accepted too quickly to have been read."""
    BULK = 5
    """Given to many words at once."""
    SETTLED = 6
    """Chosen with the differing values in view."""


class Opinion(NamedTuple):
    sentence: int
    word: int
    layer: Layer
    annotator: str
    ruling: int
    """Which look it is: the `FIRST`, a `RULING` in sight of other values, or a blind repeat."""
    value: str
    source: int
    time: int
    overruled: int = 0
    manner: int = Manner.UNKNOWN.value

    @property
    def is_second_look(self) -> bool:
        return self.ruling >= SECOND_LOOK

    @property
    def place(self) -> Place:
        return Place(self.sentence, self.word)

    @property
    def trusted(self) -> bool:
        return self.source >= Source.IMPORTED


def read(
    store: Store, settings: ProjectSettings, sentences: Collection[int], layers: Iterable[Layer]
) -> list[Opinion]:
    by_number = {settings.number_of(layer): layer for layer in layers}
    sql = f"SELECT * FROM tags WHERE sentence {AMONG} AND +layer {AMONG}"
    rows = store.rows(sql, json.dumps(list(sentences)), json.dumps(list(by_number)))
    return [Opinion(row[0], row[1], by_number[row[2]], *row[3:]) for row in rows]


def read_columns(
    store: Store, settings: ProjectSettings, sentences: Collection[int], layer: Layer
) -> Mapping[str, Sequence[Any]]:
    """The opinions that decide a word, or once did, by the names of their fields."""
    sql = f"SELECT * FROM tags WHERE sentence {AMONG} AND +layer = ? AND source >= ?"
    rows = store.rows(sql, json.dumps(list(sentences)), settings.number_of(layer), DECIDED.value)
    return dict(zip(Opinion._fields, zip(*rows, strict=True), strict=False))


def put(store: Store, settings: ProjectSettings, opinions: Iterable[Opinion]) -> None:
    """Each replaces the one of the same word, layer, annotator and ruling."""
    numbers = settings.layer_numbers
    rows = ((each[0], each[1], numbers[each[2]], *each[3:]) for each in opinions)
    store.run_many("REPLACE INTO tags VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)


def overrule(
    store: Store, settings: ProjectSettings, layer: Layer, values: Mapping[Place, str]
) -> None:
    """Set aside every opinion of these words that gives another value."""
    number = settings.number_of(layer)
    store.run_many(
        f"UPDATE tags SET overruled = 1 WHERE {_AT} AND tag != ? AND NOT overruled",
        [(*place, number, value) for place, value in values.items()],
    )


def withdraw(
    store: Store, settings: ProjectSettings, layer: Layer, place: Place, annotator: str
) -> None:
    sql = f"DELETE FROM tags WHERE {_AT} AND annotator = ?"
    store.run(sql, *place, settings.number_of(layer), annotator)


def rename(store: Store, settings: ProjectSettings, layer: Layer, old: str, new: str) -> None:
    sql = "UPDATE tags SET tag = ? WHERE tag = ? AND layer = ?"
    store.run(sql, new, old, settings.number_of(layer))


def move(store: Store, sentences: Collection[int], moved: Mapping[Place, Place]) -> None:
    """Take these sentences' opinions and marks to their words' new places. The rest go."""
    for table in ("tags", "marks"):
        rows = store.rows(f"SELECT * FROM {table} WHERE sentence {AMONG}", json.dumps([*sentences]))
        if rows := [row for row in rows if moved.get(row[:2]) != row[:2]]:
            places = {row[:2] for row in rows}
            store.run_many(f"DELETE FROM {table} WHERE sentence = ? AND word = ?", places)
            store.run_many(
                f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})",
                [(*moved[row[:2]], *row[2:]) for row in rows if row[:2] in moved],
            )


def values_in_use(store: Store, settings: ProjectSettings, layer: Layer) -> set[str]:
    return set(store.column(f"SELECT DISTINCT tag FROM {_STANDING}", settings.number_of(layer)))


def has_more_than_blanks(store: Store, settings: ProjectSettings, layer: Layer) -> bool:
    sql = f"SELECT 1 FROM {_STANDING} AND tag != '_' LIMIT 1"
    return bool(store.value(sql, settings.number_of(layer)))
