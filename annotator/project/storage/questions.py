"""The tables `sheets` and `questions`: what was asked on paper, so that answers find their words.

Undo does not cover them, since it cannot call a sheet back.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Damaged, Store


class Purpose(StrEnum):
    ANSWER = "answer"
    SECOND_LOOK = "second look"
    SETTLE = "settle"
    AUDIT = "audit"
    SETTLE_AUDIT = "settle audit"


class Question(NamedTuple):
    word_id: int
    document: str
    sentence: int
    word_number: int
    left: str
    word: str
    right: str
    purpose: Purpose
    layers: Sequence[str]
    """The names of those that were asked about. Any other showed its decided value."""
    earlier: Sequence[Sequence[str | int]]
    """The layer, annotator and look of each answer that the word had by then."""
    shown: Mapping[str, str]
    """The cells of suggestions and confidence, by heading. A blind handout has none."""


class Sheet(NamedTuple):
    id: int
    name: str
    tags: Mapping[str, str]
    """The identity of each tag, by the name that it had then."""
    size: int


def add(store: Store, name: str, tags: Mapping[str, str], questions: Iterable[Question]) -> None:
    """Within a transaction."""
    sheet = store.run("INSERT INTO sheets VALUES (NULL, ?, ?)", json.dumps(name), json.dumps(tags))
    store.run_many(
        "INSERT INTO questions VALUES (?, ?, ?, ?, ?)",
        (
            (sheet, each.sentence, each.word_id, _packed(each[:-1]), _packed(each.shown))
            for each in questions
        ),
    )


def _packed(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def about_sentences(store: Store, numbers: Collection[int]) -> list[tuple[int, Question]]:
    """The questions whose sentence had one of these numbers, each with its sheet's id."""
    sql = f"SELECT sheet, question, shown FROM questions WHERE sentence_number {AMONG}"
    try:
        return [
            (sheet, Question._make([*json.loads(question), json.loads(shown)]))
            for sheet, question, shown in store.rows(sql, json.dumps(list(numbers)))
        ]
    except (TypeError, ValueError) as error:
        raise Damaged(store.path) from error


def sheets(store: Store, ids: Collection[int]) -> dict[int, Sheet]:
    sql = f"""SELECT id, name, tags, size FROM sheets
        JOIN (SELECT sheet, count(*) AS size FROM questions GROUP BY 1) ON sheet = id
        WHERE id {AMONG}"""
    try:
        return {
            id_: Sheet(id_, json.loads(name), json.loads(tags), size)
            for id_, name, tags, size in store.rows(sql, json.dumps(list(ids)))
        }
    except (TypeError, ValueError) as error:
        raise Damaged(store.path) from error
