"""Telling whether a project's cells are damaged, which SQLite's own check does not look at.

It reads the whole file, so it is asked only after an unexpected error, and of a backup on offer.
"""

import json
from collections.abc import Iterator
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict

from annotator.corpus.sentence import Sentence, Source
from annotator.project.storage import facts, marks, settings, states, versions, word_ids
from annotator.project.storage.schema import LOGGED
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Damaged, Store


def is_sound(store: Store) -> bool:
    try:
        with store.lock:
            return all(all(check(store)) for check in (_types, _settings, _text, _history))
    except (Damaged, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return False


def _types(store: Store) -> Iterator[bool]:
    """SQLite lets any column hold any type."""
    for table in store.column("SELECT name FROM sqlite_master WHERE type = 'table'"):
        for _, column, kind, *_ in store.rows(f"PRAGMA table_info({table})"):
            wrong = f"typeof({column}) NOT IN ('null', '{kind.lower()}')"
            yield not (kind and store.value(f"SELECT 1 FROM {table} WHERE {wrong} LIMIT 1"))


def _has_type(value: Any, hint: Any) -> bool:
    """For a value that was read from JSON."""
    if is_typeddict(hint):
        hints = get_type_hints(hint)
        known = value.keys() & hints.keys()
        return hint.__required_keys__ <= known and all(_has_type(value[k], hints[k]) for k in known)
    if not (container := get_origin(hint)):
        return isinstance(value, int | float if hint is float else hint)
    if container in (tuple, list):
        return isinstance(value, container) and all(_has_type(x, get_args(hint)[0]) for x in value)
    return all(_has_type(each, get_args(hint)[1]) for each in value.values())


def _settings(store: Store) -> Iterator[bool]:
    for read in settings.read(store), settings.read_bookmarks(store):
        for name, hint in get_type_hints(type(read)).items():
            yield _has_type(getattr(read, name), hint)


def _text(store: Store) -> Iterator[bool]:
    own, sizes = settings.read(store), {}
    every = store.column("SELECT id FROM sentences ORDER BY id")
    for ids in (every[begin : begin + 2000] for begin in range(0, len(every), 2000)):
        shown = states.read(store, own, ids)
        sql = """SELECT id, sentences.place, sentences.forms, conllu, word_ids, words
            FROM sentences LEFT JOIN states ON sentence = id WHERE id BETWEEN ? AND ?"""
        for id_, place, forms, block, packed, size in store.rows(sql, min(ids), max(ids)):
            sentence, sizes[id_] = Sentence.parse(block), size
            yield all(len(row) == 10 for row in sentence.rows) and int(place[7:], 16) >= 0
            yield sentence.forms() == forms.split("\t") == shown[id_].forms
            yield len(sentence.forms()) == size == sum(map(len, word_ids.runs(packed)))
    yield store.value("SELECT count(*) FROM states") == len(sizes)
    for table in "tags", "marks":
        ends = store.rows(f"SELECT sentence, min(word), max(word) FROM {table} GROUP BY 1")
        yield all(0 <= first <= last < sizes[id_] for id_, first, last in ends)
    yield set(store.column("SELECT DISTINCT source FROM tags")) <= set(Source)
    yield from _audit(store, own)
    for packed in store.column("SELECT words FROM handouts"):
        yield all(word_ids.runs(packed))


def _audit(store: Store, own: ProjectSettings) -> Iterator[bool]:
    for marked in marks.read_audit(store).values() if own.audit.get("blind") else ():
        for kind, value in marked.items():
            if kind == marks.TURN:
                yield value.split()[1].isdigit()
            elif kind.startswith(marks.ORIGINS):
                yield all(source in set(Source) for source, _ in json.loads(value))


def _history(store: Store) -> Iterator[bool]:
    for key, packed in versions.read_packed(store).items():
        size = {facts.OPINION: 5, facts.TEXT: 3}.get(facts.parts(key)[1])
        values = [each.value for each in versions.unpacked(packed)]
        yield bool(values) and all(len(each) == size for each in values if size and each)
    for table, existed, size in store.rows(
        "SELECT DISTINCT name, existed, json_array_length(old) FROM changes"
    ):
        keys, others = (names.split() for names in LOGGED[table])
        yield size == len(keys + others * existed)
