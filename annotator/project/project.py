"""An open project: what it holds, and the one wrapper through which it changes."""

import getpass
import json
import sqlite3
import threading
import uuid
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from annotator.corpus.language.profiles import Language, language
from annotator.corpus.layers import Layer
from annotator.corpus.sentence import UPOS, Sentence
from annotator.corpus.tagset import Tag
from annotator.errors import FileError
from annotator.project.snapshot import Snapshot
from annotator.project.storage import migrations, states, store
from annotator.project.storage.history import History, Place, UndoStep
from annotator.project.storage.outline import Outline
from annotator.project.storage.states import AMONG, LAYER, Opinion, SentenceState
from annotator.project.storage.store import Damaged, Store
from annotator.wording import tr
from taggers.data.keys import KEY_VERSION
from taggers.errors import Progress, silent
from taggers.registry import DEFAULT_TAGGER
from taggers.storage.atomic import replacing

_CACHED_STATES = 5000


@dataclass(frozen=True)
class Change:
    """What a committed action, undo or redo touched."""

    label: str
    place: Place | None
    sentences: frozenset[int]
    tables: frozenset[str]

    @property
    def restructured(self) -> bool:
        return bool(self.tables & {"sentences", "documents"})


class _Rehearsed(Exception):
    """Rolls a rehearsal's transaction back."""


def _sentences_in(touched: dict[str, set[int | str]]) -> set[int]:
    tables = "sentences", "tags", "marks"
    return {int(subject) for table in tables for subject in touched.get(table, ())}


def new_identity() -> str:
    """Copies of a project share its identity. A project from format 1 has none."""
    return uuid.uuid4().hex


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "annotator"


class Project:
    """Any thread may use it. Listeners are called on the thread that made the change."""

    def __init__(self, path: Path, writable: bool = True) -> None:
        self.path, self.store = path, Store(path, writable)
        self.listeners: list[Callable[[Change], None]] = []
        self._states: dict[int, SentenceState] = {}
        self._unseen: set[int] = set()
        self._snapshot_lock = threading.Lock()
        try:
            migrations.upgrade(self.store)
            self.history = History(self.store)
            self._read_settings()
            self.outline = Outline.read(self.store)
            self._snapshot = Snapshot.empty(self.language.spelling)
            self._snapshot_outline: Outline | None = None
        except BaseException as error:
            self.close()
            if isinstance(error, ValueError | TypeError | LookupError | AttributeError):
                raise Damaged(path) from error
            raise
        self.annotator: str = self.setting("annotator") or login_name()
        self.history.keeps_all = self.is_handout

    @classmethod
    def create(
        cls,
        path: Path,
        profile: Language | None = None,
        tagset: Sequence[Tag] = (),
        column: int = UPOS,
        layers: Sequence[Layer] = (),
    ) -> Self:
        """With no tagset, tags are added as they come. With no `layers`, `column` is the one."""
        column = next((layer.value for layer in layers if layer.is_tag), column)
        if path.exists():
            raise FileError(path, tr("already exists. Pick another name."))
        profile = profile or language(None)
        settings = {
            "identity": new_identity(),
            "language": profile.code,
            "compounds": profile.compounds,
            "column": column,
            "layers": list(layers) if set(layers) - {column} else None,
            "open_tagset": not tagset,
            "key_version": profile.key_version,
        }
        try:
            with replacing(path) as scratch:
                store.create(scratch, settings, tagset)
        except (OSError, sqlite3.Error) as error:
            cause = tr("its folder does not exist") if not path.parent.is_dir() else error
            raise FileError(path, tr("cannot be created: {0}.").format(cause)) from error
        return cls(path)

    def close(self) -> None:
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _read_settings(self) -> None:
        rows = self.store.rows("SELECT name, value FROM settings")
        self._settings = {name: json.loads(value) for name, value in rows}
        if (key_version := self.setting("key_version") or 1) > KEY_VERSION:
            raise FileError(self.path, tr("was made by a newer Tagloom. Update to use it."))
        self.language: Language = replace(
            language(self._settings["language"]),
            compounds=tuple(self.setting("compounds") or ()),
            key_version=key_version,
        )
        self.column: int = {3: 3, 4: 4}[self._settings["column"]]
        self.layers = states.layers_of(self._settings)
        """The main one first. `column` is not among them if no part of speech is annotated."""
        self.other_layers = tuple(layer for layer in self.layers if layer != self.column)
        """Empty in a project of parts of speech alone."""
        rows = self.store.rows("SELECT tag, description, upos, shortcut FROM tagset ORDER BY place")
        self.tagset = {row[0]: Tag(*row) for row in rows}

    def setting(self, name: str) -> Any:
        return self._settings.get(name)

    @property
    def tagger(self) -> str:
        """The name of the tagger that suggestions come from."""
        return str(self.setting("tagger") or DEFAULT_TAGGER)

    @property
    def is_handout(self) -> bool:
        return bool(self.setting("annotator"))

    def put_setting(self, name: str, value: Any) -> None:
        """Within an action."""
        if value != self.setting(name):
            self.store.run("REPLACE INTO settings VALUES (?, ?)", name, json.dumps(value))

    def bookmark(self, name: str) -> Any:
        """Where the annotator was, and the like. Bookmarks are no part of undo."""
        try:
            return json.loads(self.store.value("SELECT value FROM bookmarks WHERE name = ?", name))
        except (TypeError, ValueError):
            return None

    def put_bookmark(self, name: str, value: Any) -> None:
        """Within a transaction."""
        self.store.run("REPLACE INTO bookmarks VALUES (?, ?)", name, json.dumps(value))

    @contextmanager
    def action(self, label: str, place: Place | None = None) -> Iterator[None]:
        """One transaction and one undo step."""
        with self.store.lock:
            with self.store.transaction():
                with self.history.recording(label, place) as step:
                    yield
                change = self._derive(step)
            self._take_in(change)
        self._announce(change)

    @contextmanager
    def rehearsal(self, afterwards: Callable[[], None]) -> Iterator[None]:
        """An action that is taken back at once. `afterwards` sees the tables as it left them."""
        with suppress(_Rehearsed), self.store.transaction():
            with self.history.recording("", None) as step:
                yield
            self._derive(step)
            afterwards()
            raise _Rehearsed

    def rewind(self, step: int) -> set[int]:
        """Show a project that is open for reading as it was after the step with this id.

        Returns the sentences that may differ. Only its tables and settings are to be read then.
        """
        assert not self.store.writable
        self.store.detach()
        with self.store.transaction():
            touched = self.history.rewind(step)
        self._read_settings()
        return _sentences_in(touched)

    def forget_history(self) -> None:
        with self.store.transaction():
            self.store.run("DELETE FROM steps")
            self.store.run("DELETE FROM changes")

    def undo(self) -> Change | None:
        return self._reverse(redo=False)

    def redo(self) -> Change | None:
        return self._reverse(redo=True)

    def _reverse(self, redo: bool) -> Change | None:
        with self.store.lock:
            if not (step := self.history.next_step(redo)):
                return None
            with self.store.transaction():
                self.history.reverse(step)
                change = self._derive(step)
            self._take_in(change)
        self._announce(change)
        return change

    def _derive(self, step: UndoStep) -> Change:
        touched = self.history.touched(step)
        ids = _sentences_in(touched)
        if "layers" in touched.get("settings", ()):
            ids.update(self.store.column("SELECT id FROM sentences"))
        ordered = sorted(ids)
        for begin in range(0, len(ordered), 2000):
            states.refresh(self.store, ordered[begin : begin + 2000])
        if step.place:
            self.put_bookmark("place", step.place)
        return Change(step.label, step.place, frozenset(ids), frozenset(touched))

    def _take_in(self, change: Change) -> None:
        for sentence in change.sentences:
            self._states.pop(sentence, None)
        self._unseen |= change.sentences
        if change.tables & {"settings", "tagset"}:
            self._read_settings()
        if change.restructured:
            self.outline = Outline.read(self.store)
        elif change.sentences:
            self.outline = self.outline.recounted(self.store, change.sentences)

    def _announce(self, change: Change) -> None:
        for listener in list(self.listeners) if change.tables else ():
            listener(change)

    def state(self, sentence: int) -> SentenceState:
        if found := self._states.get(sentence):
            return found
        with self.store.lock:
            if len(self._states) > _CACHED_STATES:
                self._states = {}
            self._states |= states.read(self.store, [sentence])
            return self._states[sentence]

    def states(self, sentences: Collection[int]) -> dict[int, SentenceState]:
        return states.read(self.store, sentences)

    def has(self, place: Place) -> bool:
        row = self.outline.row(place.sentence)
        return row is not None and 0 <= place.word < self.outline.words[row]

    def sentence(self, sentence: int) -> Sentence:
        """Its CoNLL-U. The tag column is as it was imported; `state` has today's tags."""
        return Sentence.parse(
            self.store.value("SELECT conllu FROM sentences WHERE id = ?", sentence)
        )

    def layer_number(self, layer: Layer | None) -> int:
        """As `tags` has it. None is the main part of speech."""
        return LAYER if layer is None or layer == self.column else layer.value

    def opinions(self, sentences: Collection[int], layer: Layer | None = None) -> list[Opinion]:
        sql = f"SELECT * FROM tags WHERE sentence {AMONG} AND layer = ?"
        rows = self.store.rows(sql, json.dumps(list(sentences)), self.layer_number(layer))
        return list(map(Opinion._make, rows))

    def chunks(self, progress: Progress = silent) -> Iterator[list[int]]:
        """The ids of all sentences, in runs short enough not to hold up other threads."""
        ids = self.outline.ids.tolist()
        for begin in range(0, len(ids), 200):
            progress(begin / len(ids))
            yield ids[begin : begin + 200]

    def mark(self, place: Place, kind: str) -> str | None:
        sql = "SELECT value FROM marks WHERE sentence = ? AND word = ? AND kind = ?"
        value: str | None = self.store.value(sql, *place, kind)
        return value

    def marks(self, kind: str) -> dict[Place, str]:
        rows = self.store.rows("SELECT sentence, word, value FROM marks WHERE kind = ?", kind)
        return {Place(*row[:2]): row[2] for row in rows if self.has(Place(*row[:2]))}

    def snapshot(self, progress: Progress = silent) -> Snapshot:
        """Slow the first time, so not for the window's thread. Later it reads only the changes."""
        with self._snapshot_lock:
            with self.store.lock:
                outline, layers = self.outline, self.other_layers
                has_tags = self.column in self.layers
                changed = self._unseen
                self._unseen = set()
            if outline is not self._snapshot_outline:
                try:
                    self._snapshot = self._snapshot.with_layers(layers, has_tags).advanced(
                        outline.ids, changed, self.states, progress
                    )
                except BaseException:
                    with self.store.lock:
                        self._unseen |= changed
                    raise
                self._snapshot_outline = outline
            return self._snapshot
