"""The lexicon that a project keeps: one loaded from a file, under the annotator's own entries."""

import json
from collections.abc import Iterator, Sequence

import numpy as np

from annotator.formats.lexicons.entries import Entries, as_lexicon, readings_of
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage.store import Damaged
from annotator.wording import tr
from taggers.data.lexicon import EMPTY_LEXICON, Lexicon
from taggers.errors import Progress, silent

_ROWS_AT_ONCE = 50_000


def keep(project: Project, name: str, entries: Entries, progress: Progress = silent) -> None:
    """Replace the loaded lexicon. It is written hidden, and takes effect in one undoable step."""
    store = project.store
    lexicon = as_lexicon(entries)
    keys = sorted(entries)
    _purge(project)
    with store.transaction():
        arrays = lexicon.hashes.astype("<u8").tobytes(), lexicon.class_of.astype("<i4").tobytes()
        lexicon_id = store.run(
            "INSERT INTO lexicons VALUES (NULL, ?, ?, ?, ?)",
            name,
            *arrays,
            json.dumps(lexicon.classes),
        )
    for begin in range(0, len(keys), _ROWS_AT_ONCE):
        progress(begin / len(keys))
        with store.transaction():
            run = {key: entries[key] for key in keys[begin : begin + _ROWS_AT_ONCE]}
            sql = "INSERT INTO entries SELECT ?, key, value FROM json_each(?)"
            store.run(sql, lexicon_id, json.dumps(run, ensure_ascii=False))
    with project.action(tr("Load a lexicon")):
        project.put_setting("lexicon", lexicon_id)
        project.put_setting("renamed_tags", None)


def unload(project: Project) -> None:
    with project.action(tr("Remove the lexicon")):
        project.put_setting("lexicon", None)


def _purge(project: Project) -> None:
    store = project.store
    past = store.column(
        "SELECT json_extract(old, '$[1]') FROM changes WHERE name = 'settings' AND subject = "
        "'lexicon'"
    )
    for lexicon_id in store.column("SELECT id FROM lexicons"):
        if lexicon_id != project.setting("lexicon") and str(lexicon_id) not in past:
            with store.transaction():
                store.run("DELETE FROM entries WHERE lexicon = ?", lexicon_id)
                store.run("DELETE FROM lexicons WHERE id = ?", lexicon_id)


def loaded_name(project: Project) -> str:
    return (
        project.store.value("SELECT name FROM lexicons WHERE id = ?", project.setting("lexicon"))
        or ""
    )


def read(project: Project) -> Lexicon:
    lexicon, renamed = EMPTY_LEXICON, project.setting("renamed_tags") or {}
    sql = "SELECT hashes, class_of, classes FROM lexicons WHERE id = ?"
    for hashes, class_of, listed in project.store.rows(sql, project.setting("lexicon")):
        try:
            classes = [
                tuple(sorted({renamed.get(tag, tag) for tag in tags}))
                for tags in json.loads(listed)
            ]
            lexicon = Lexicon(np.frombuffer(hashes, "<u8"), np.frombuffer(class_of, "<i4"), classes)
        except (ValueError, TypeError) as error:
            raise Damaged(project.path) from error
    edits = {
        key: readings_of(entry) for key, entry in project.store.rows("SELECT * FROM own_entries")
    }
    return lexicon.edited(edits) if edits else lexicon


def readings(project: Project, form: str) -> dict[str, str]:
    """Each tag that the lexicon gives this form, with its lemma."""
    store, key = project.store, project.language.spelling.key(form)
    if (edited := store.value("SELECT entry FROM own_entries WHERE key = ?", key)) is not None:
        return readings_of(edited)
    sql = "SELECT entry FROM entries WHERE lexicon = ? AND key = ?"
    loaded = store.value(sql, project.setting("lexicon"), key)
    renamed = project.setting("renamed_tags") or {}
    return {renamed.get(tag, tag): lemma for tag, lemma in readings_of(loaded or "").items()}


def listed_keys(project: Project, start: str, limit: int) -> list[str]:
    """The first keys that begin with `start`, whether or not they occur in the corpus."""
    return project.store.column(
        """SELECT key FROM entries WHERE lexicon = ?1 AND key >= ?2 AND key < ?3
        UNION SELECT key FROM own_entries WHERE key >= ?2 AND key < ?3 ORDER BY 1 LIMIT ?4""",
        *(project.setting("lexicon"), start, start + "\U0010ffff", limit),
    )


def set_entry(project: Project, form: str, tags: Sequence[str]) -> None:
    """No tags makes the word unknown."""
    known = readings(project, form)
    with project.action(tr("Edit the lexicon")):
        add_missing(project, set(tags) - known.keys())
        entry = "\n".join(f"{tag}\t{known.get(tag, '')}" for tag in dict.fromkeys(tags))
        project.store.run(
            "REPLACE INTO own_entries VALUES (?, ?)", project.language.spelling.key(form), entry
        )


def rows(project: Project, progress: Progress = silent) -> Iterator[tuple[str, str, str]]:
    """The whole lexicon as a table that loads again."""
    yield "word", "tag", "lemma"
    last = ""
    sql = """SELECT key FROM entries WHERE lexicon = ?1 AND key > ?2
        UNION SELECT key FROM own_entries WHERE key > ?2 ORDER BY 1 LIMIT 2000"""
    while keys := project.store.column(sql, project.setting("lexicon"), last):
        progress(0)
        yield from ((key, *reading) for key in keys for reading in readings(project, key).items())
        last = keys[-1]
