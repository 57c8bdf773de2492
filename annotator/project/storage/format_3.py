"""Turning a project of format 2 into format 3, with its undo history.

Format 2 kept glosses, and lemmas that were not asked about, only in each sentence's CoNLL-U. They
become rows of `tags`. Those rows follow from the sentence alone, so a logged
version of a sentence is converted just as the present one is, and each step then also logs how the
rows of its two versions differ.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from annotator.corpus.layers import GLOSS, LEMMA, Layer, as_data, from_data, read_value
from annotator.corpus.sentence import Sentence
from annotator.project.storage import old_versions, schema, sentences, settings, states, word_ids
from annotator.project.storage.store import Store
from annotator.project.storage.versioning import UNDATED

_RULING = 1
"""Since a converted value's author is unknown, it does not count towards agreement."""
_MANNER = 0
"""Nor is it known how any old answer was given."""
_AT_ONCE = 2000

_Row = tuple[Any, ...]
_Versions = dict[Any, _Row | None]
"""Rows of one table by their key, with None for one that does not exist."""


class _Step(NamedTuple):
    id: int
    undone: int


def convert(store: Store) -> None:
    """Within a transaction."""
    documents = store.rows("SELECT id, name, digest FROM documents")
    digests = defaultdict(str, {id_: digest for id_, _, digest in documents})
    for statement in schema.NEW_IN_3:
        store.run(statement)
    _add_column(store, schema.DOCUMENTS, lambda row: old_versions.document_identity(row[0], row[2]))
    _add_column(store, schema.TAGS, lambda row: _MANNER)
    _add_column(
        store,
        schema.SENTENCES,
        lambda row: word_ids.packed(old_versions.first_ids(digests[row[1]], row[0], row[3])),
    )
    old_versions.carry_ids(store)
    old_versions.restate_renames(store)
    _move_splits(store)
    _name_hidden_layers(store)
    texts = _Texts(store, {id_: name for id_, name, _ in documents})
    texts.restate_history()
    store.run("DROP TABLE layer_states")
    indexes = store.column("SELECT sql FROM sqlite_master WHERE name = 'outline'")
    for statement in ("DROP TABLE states", schema.STATES, *indexes):
        store.run(statement)
    present, ids = settings.read(store), sentences.all_ids(store)
    for begin in range(0, len(ids), _AT_ONCE):
        texts.put_present(ids[begin : begin + _AT_ONCE])
        states.refresh(store, present, ids[begin : begin + _AT_ONCE])
    old_versions.add_versions(store)


def _add_column(store: Store, statement: str, value: Callable[[_Row], object]) -> None:
    """Make a table anew with one more column, and give its logged rows that column too."""
    table = statement.split()[2]
    first = schema.LOGGED[table][0].split()[0]
    store.run(f"ALTER TABLE {table} RENAME TO old")
    store.run(statement)
    # The ids of deleted rows stay used up, since undo can bring them back.
    store.run("UPDATE sqlite_sequence SET name = ? WHERE name = 'old'", table)
    while some := store.column(f"SELECT DISTINCT {first} FROM old ORDER BY 1 LIMIT ?", _AT_ONCE):
        rows = store.rows(f"SELECT * FROM old WHERE {first} <= ?", some[-1])
        store.run(f"DELETE FROM old WHERE {first} <= ?", some[-1])
        sql = f"INSERT INTO {table} VALUES ({'?, ' * len(rows[0])}?)"
        store.run_many(sql, ((*row, value(row)) for row in rows))
    store.run("DROP TABLE old")
    logged = store.rows("SELECT id, old FROM changes WHERE name = ? AND existed", table)
    parsed = ((json.loads(old), id_) for id_, old in logged)
    store.run_many(
        "UPDATE changes SET old = ? WHERE id = ?",
        ((_as_logged((*row, value(row))), id_) for row, id_ in parsed),
    )


def _as_logged(row: _Row) -> str:
    return json.dumps(row, ensure_ascii=False, separators=(",", ":"))


def _logged(store: Store, table: str, key: str | None = None) -> dict[_Step, _Versions]:
    """For each step in order, the rows as undoing it, or redoing it, would leave them."""
    found: dict[_Step, _Versions] = defaultdict(dict)
    for step, undone, subject, existed, old, _ in store.rows(
        """SELECT step, undone, subject, existed, old, min(changes.id)
        FROM changes JOIN steps ON steps.id = step WHERE name = ? AND subject = coalesce(?, subject)
        GROUP BY step, subject ORDER BY step""",
        table,
        key,
    ):
        found[_Step(step, undone)][subject] = tuple(json.loads(old)) if existed else None
    return dict(found)


def _log(store: Store, step: _Step, table: str, gone: Iterable[_Row], back: Iterable[_Row]) -> None:
    """Reversing the step is to delete the keys `gone` first, and put the rows `back` last.

    A step's log is played from the highest id to the lowest.
    """
    lowest = "(SELECT coalesce(min(id), 0) - 1 FROM changes)"
    for existed, id_, rows in (0, "NULL", gone), (1, lowest, back):
        store.run_many(
            f"INSERT INTO changes VALUES ({id_}, ?, ?, ?, ?, ?)",
            ((step.id, table, row[0], existed, _as_logged(row)) for row in rows),
        )


def _present_setting(store: Store, name: str) -> _Row | None:
    return next(iter(store.rows("SELECT * FROM settings WHERE name = ?", name)), None)


def _listed(setting: _Row | None) -> list[Any]:
    """The value in a row of `settings` that holds a list."""
    return list(json.loads(setting[1]) or ()) if setting else []


def _move_splits(store: Store) -> None:
    """The setting `splits` becomes a table. Each step that changed it put one split at its end."""

    def as_row(split: list[Any], turn: int) -> _Row:
        form, pieces, multiword = split
        return form, "\t".join(pieces), int(multiword), turn

    logged = _logged(store, "settings", "splits")
    done = sum(not step.undone for step in logged)
    versions = [rows["splits"] for rows in logged.values()]
    versions.insert(done, _present_setting(store, "splits"))
    table = {split[0]: as_row(split, turn) for turn, split in enumerate(_listed(versions[0]))}
    for turn, (step, after) in enumerate(zip(logged, versions[1:], strict=True), len(table)):
        row = as_row(_listed(after)[-1], turn)
        restored = row if step.undone else table.get(row[0])
        _log(store, step, "splits", [] if restored else [row[:1]], [restored] if restored else [])
        if not step.undone:
            table[row[0]] = row
    store.run_many("INSERT INTO splits VALUES (?, ?, ?, ?)", table.values())
    store.run("DELETE FROM settings WHERE name = 'splits'")
    store.run("DELETE FROM changes WHERE name = 'settings' AND subject = 'splits'")


def _name_hidden_layers(store: Store) -> None:
    with suppress(TypeError, ValueError):  # a damaged bookmark is no loss
        hidden = json.loads(store.value("SELECT value FROM bookmarks WHERE name = 'hidden_layers'"))
        layers = [GLOSS if each == "glosses" else from_data(each) for each in hidden]
        settings.write_bookmarks(store, {"hidden_layers": [layer.name for layer in layers]})


def _layers_in_text(layers_setting: _Row | None) -> tuple[Layer, ...]:
    """Those whose values format 2 kept in the CoNLL-U."""
    return (GLOSS,) if as_data(LEMMA) in _listed(layers_setting) else (LEMMA, GLOSS)


class _Texts:
    """Makes rows of `tags` from the lemmas and glosses in the CoNLL-U, in their document's name."""

    def __init__(self, store: Store, names: dict[int, str]) -> None:
        self._store, self._names = store, names
        self._numbers = settings.read(store).layer_numbers
        self._present_layers = _layers_in_text(_present_setting(store, "layers"))

    def put_present(self, ids: list[int]) -> None:
        sql = f"SELECT * FROM sentences WHERE id {schema.AMONG}"
        for sentence in self._store.rows(sql, json.dumps(ids)):
            rows = self._rows(sentence, self._present_layers)
            self._store.run_many("REPLACE INTO tags VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def restate_history(self) -> None:
        """From the present, back through the steps that are done and on through those undone."""
        texts = _logged(self._store, "sentences")
        choices = _logged(self._store, "settings", "layers")
        steps = sorted({*texts, *choices})
        done = [step for step in reversed(steps) if not step.undone]
        for path in done, [step for step in steps if step.undone]:
            passed: _Versions = {}  # the sentences that differ from the present by now
            layers = self._present_layers
            for step in path:
                changed, layers_before = texts.get(step, {}), layers
                layers = _layers_in_text(choices[step]["layers"]) if step in choices else layers
                ids = {*changed}
                if layers != layers_before:
                    ids.update(passed, sentences.all_ids(self._store))
                for id_ in sorted(ids):
                    sentence = passed[id_] if id_ in passed else self._present(id_)
                    before = set(self._rows(sentence, layers_before))
                    after = set(self._rows(changed.get(id_, sentence), layers))
                    gone = {row[:5] for row in before} - {row[:5] for row in after}
                    _log(self._store, step, "tags", sorted(gone), sorted(after - before))
                passed |= changed

    def _present(self, sentence: int) -> _Row | None:
        return next(iter(self._store.rows("SELECT * FROM sentences WHERE id = ?", sentence)), None)

    def _rows(self, sentence: _Row | None, layers: tuple[Layer, ...]) -> Iterator[_Row]:
        if not sentence:
            return
        id_, document, _, _, block, _ = sentence
        name, rows = self._names.get(document, ""), Sentence.parse(block).word_rows()
        for layer in layers:
            number = self._numbers[layer]
            for word, row in enumerate(rows):
                value, source = read_value(row, layer, has_features=False)
                if value:
                    yield id_, word, number, name, _RULING, value, source.value, UNDATED, 0, _MANNER
