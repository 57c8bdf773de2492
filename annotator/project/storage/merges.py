"""What a merge asks of a project file's text and history. What writes needs a transaction."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from annotator.corpus.sentence import Sentence, Source
from annotator.project.storage.history import NO_IDENTITY
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.settings import TAGSET_NUMBER, ProjectSettings
from annotator.project.storage.store import Store


class Address(NamedTuple):
    """A sentence's identity. It is the same in every copy and handout of a project."""

    digest: str
    """The start of that of its document, as that was imported."""
    document: int
    place: str
    id: int


class Edits(NamedTuple):
    """The ids of sentences in a project's history."""

    changed: set[int]
    """Only these can have taken in another's words. Deleted ones are among them."""
    made: set[int]
    """Those that a split or a merge made."""


_ADDRESSED = """SELECT substr(digest, 1, 12), document, place, sentences.id, forms
    FROM sentences JOIN documents ON documents.id = document"""


def all_forms(store: Store, with_hidden: bool = False) -> list[tuple[Address, list[str]]]:
    """Each sentence's words, in the order of the text."""
    rows = store.rows(f"{_ADDRESSED} WHERE visible OR ? ORDER BY document, place", with_hidden)
    return [(Address(*row[:4]), row[4].split("\t")) for row in rows]


def forms_of(store: Store, sentence: int) -> tuple[Address, list[str]]:
    (row,) = store.rows(f"{_ADDRESSED} WHERE sentences.id = ?", sentence)
    return Address(*row[:4]), row[4].split("\t")


def has_sentence(store: Store, sentence: int) -> bool:
    return bool(store.value("SELECT 1 FROM sentences WHERE id = ?", sentence))


def sentence_names(store: Store) -> dict[int, str]:
    """The `sent_id` of those that have one."""
    rows = store.rows("SELECT id, conllu FROM sentences WHERE instr(conllu, 'sent_id')")
    comments = ((id_, block.split("\n1")[0].split("\n")) for id_, block in rows)
    return {id_: Sentence(lines).comment("sent_id") for id_, lines in comments}


def is_taken(store: Store, document: int, place: str) -> bool:
    sql = "SELECT 1 FROM sentences WHERE document = ? AND place = ?"
    return bool(store.value(sql, document, place))


def place_after(store: Store, document: int, place: str) -> str | None:
    sql = "SELECT min(place) FROM sentences WHERE document = ? AND place > ?"
    following: str | None = store.value(sql, document, place)
    return following


def document_names(store: Store) -> dict[int, str]:
    """Of those that are not hidden."""
    return dict(store.rows("SELECT id, name FROM documents WHERE visible"))


def digest_of(store: Store, document: int) -> str:
    return str(store.value("SELECT digest FROM documents WHERE id = ?", document))


def marks_in(store: Store, sentence: int) -> list[tuple[int, str, str]]:
    """The word, the kind and the value of each."""
    return store.rows("SELECT word, kind, value FROM marks WHERE sentence = ?", sentence)


def delete_opinion(store: Store, settings: ProjectSettings, opinion: Opinion) -> None:
    sql = """DELETE FROM tags
        WHERE sentence = ? AND word = ? AND layer = ? AND annotator = ? AND ruling = ?"""
    number = settings.number_of(opinion.layer)
    store.run(sql, *opinion.place, number, opinion.annotator, opinion.ruling)


def is_in_use(store: Store, tag: str) -> bool:
    """Whether any word has this tag of the tagset, even in a removed document."""
    sql = "SELECT 1 FROM tags WHERE tag = ? AND layer = ? AND NOT overruled"
    return bool(store.value(f"{sql} LIMIT 1", tag, TAGSET_NUMBER))


def annotators(store: Store) -> set[str]:
    return set(store.column("SELECT DISTINCT annotator FROM tags"))


def answer_times(store: Store) -> set[tuple[int, int, str, int]]:
    """The sentence, the word, the annotator and the time of each answer."""
    sql = "SELECT sentence, word, annotator, time FROM tags WHERE source = ?"
    return set(store.rows(sql, Source.CONFIRMED.value))


def edits(store: Store) -> Edits:
    firsts = store.rows(
        "SELECT subject, existed, min(id) FROM changes WHERE name = 'sentences' GROUP BY subject"
    )
    made = {subject for subject, existed, _ in firsts if not existed}
    return Edits({subject for subject, *_ in firsts}, made)


def once_held(store: Store, settings: ProjectSettings) -> set[tuple[object, ...]]:
    """The opinions, and the rows of `marks`, that a step has since changed."""
    layers = {number: layer for layer, number in settings.layer_numbers.items()}
    held = set()
    for table, old in store.rows(
        """SELECT name, old FROM changes JOIN steps ON steps.id = step
        WHERE name IN ('tags', 'marks') AND existed AND NOT undone"""
    ):
        row = json.loads(old)
        held.add((*row[:2], layers.get(row[2]), *row[3:]) if table == "tags" else tuple(row))
    return held


def steps_done(store: Store) -> list[tuple[int, int]]:
    """The id and the identity of each, the latest first."""
    return store.rows("SELECT id, identity FROM steps WHERE NOT undone ORDER BY id DESC")


def seen(store: Store) -> set[int]:
    """The identities of the steps and passages that the project has made or merged."""
    sql = "SELECT identity FROM steps UNION ALL SELECT identity FROM merged"
    return set(store.column(sql)) - {NO_IDENTITY}


def remember(store: Store, identities: Iterable[int]) -> None:
    store.run_many("INSERT OR IGNORE INTO merged VALUES (?)", [(each,) for each in identities])
