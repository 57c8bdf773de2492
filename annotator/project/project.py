"""An open project: what it holds, and the one wrapper through which it changes."""

import getpass
import sqlite3
import threading
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from annotator.corpus.language.profiles import Language, language
from annotator.corpus.layers import TAG_COLUMNS, UPOS, Layer, in_order
from annotator.corpus.sentence import Sentence
from annotator.corpus.tagset import Tag
from annotator.errors import FileError, diagnosed, open_files
from annotator.project.snapshot import Snapshot
from annotator.project.storage import (
    marks,
    migrations,
    opinions,
    sentences,
    settings,
    soundness,
    states,
    store,
    tagsets,
)
from annotator.project.storage.history import History, Place, UndoStep
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.outline import Outline
from annotator.project.storage.settings import Bookmarks, ProjectSettings
from annotator.project.storage.states import SentenceState
from annotator.project.storage.store import Damaged, NotSaved, Store
from annotator.wording import tr
from taggers.data.keys import KEY_VERSION
from taggers.errors import Progress, silent
from taggers.storage import disk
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
        self.annotator = self.settings.annotator or login_name()
        self._examined: tuple[int, bool] | None = None
        open_files.add(self)

    @classmethod
    def create(
        cls,
        path: Path,
        profile: Language | None = None,
        tagset: Sequence[Tag] = (),
        layers: Sequence[Layer] = (),
        tagset_layer: Layer = UPOS,
    ) -> Self:
        """With no tagset, tags are added as they come.

        The tagset describes the first of `layers` that is UPOS or XPOS, or else `tagset_layer`.
        """
        tagset_layer = next((each for each in layers if each in TAG_COLUMNS.values()), tagset_layer)
        disk.check_name(path)
        if path.exists():
            raise FileError(path, tr("already exists. Pick another name."))
        profile = profile or language(None)
        first = ProjectSettings(
            new_identity(),
            profile.code,
            profile.compounds,
            profile.key_version,
            in_order(sorted(layers or [tagset_layer], key=lambda layer: layer != tagset_layer)),
            tagset_layer,
            open_tagset=not tagset,
            abbreviations=profile.own_abbreviations,
            letters=profile.letters,
        )
        try:
            with replacing(path) as scratch:
                store.create(scratch, first.as_rows(), tagset)
        except (OSError, sqlite3.Error) as error:
            cause = tr("its folder does not exist") if not path.parent.is_dir() else error
            raise FileError(path, tr("cannot be created: {0}.").format(cause)) from error
        return cls(path)

    def damage(self) -> Damaged | None:
        """Slow, unless nothing was written since it was last asked."""
        with suppress(NotSaved, sqlite3.ProgrammingError), self.store.lock:  # unreadable, or closed
            if not self._examined or self._examined[0] != self.store.rows_written:
                self._examined = self.store.rows_written, soundness.is_sound(self.store)
            return None if self._examined[1] else Damaged(self.path)
        return None

    def close(self) -> None:
        open_files.discard(self)
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with closing(self):
            if error and (cause := diagnosed(error)) is not error:
                raise cause from error

    def _read_settings(self) -> None:
        self.settings = own = settings.read(self.store)
        if own.key_version > KEY_VERSION:
            raise FileError(self.path, tr("was made by a newer Tagloom. Update to use it."))
        profile = language(own.language)
        self.language = replace(
            profile,
            compounds=own.compounds,
            own_abbreviations=own.abbreviations,
            letters=own.letters,
            key_version=own.key_version,
        )
        self.tagset = tagsets.read(self.store)

    @property
    def layers(self) -> tuple[Layer, ...]:
        """Those that are suggested, asked about and counted."""
        return self.settings.layers

    @property
    def stored_layers(self) -> tuple[Layer, ...]:
        """`layers`, and those that every project keeps: its tagset's, the lemma and the gloss."""
        return self.settings.stored_layers

    @property
    def tagset_layer(self) -> Layer:
        """The layer whose tags `tagset` lists."""
        return self.settings.tagset_layer

    @property
    def tagger(self) -> str:
        """The name of the tagger that suggestions come from."""
        return self.settings.tagger

    @property
    def is_handout(self) -> bool:
        return bool(self.settings.annotator)

    def change_settings(self, **changes: Any) -> None:
        """Within an action. `settings` shows them once the action is committed."""
        current = settings.read(self.store)
        settings.write(self.store, current, replace(current, **changes))

    def bookmarks(self) -> Bookmarks:
        return settings.read_bookmarks(self.store)

    def put_bookmarks(self, **changes: object) -> None:
        """Within a transaction."""
        settings.write_bookmarks(self.store, changes)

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

    def forget_history(self) -> None:
        with self.store.transaction():
            self.history.forget()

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
            ids.update(sentences.all_ids(self.store))
        ordered = sorted(ids)
        current = settings.read(self.store) if "settings" in touched else self.settings
        for begin in range(0, len(ordered), 2000):
            states.refresh(self.store, current, ordered[begin : begin + 2000])
        if step.place:
            self.put_bookmarks(place=step.place)
        return Change(step.label, step.place, frozenset(ids), frozenset(touched))

    def _take_in(self, change: Change) -> None:
        for sentence in change.sentences:
            self._states.pop(sentence, None)
        self._unseen |= change.sentences
        if change.tables & {"settings", "tagset"}:
            stored = self.stored_layers
            self._read_settings()
            if self.stored_layers != stored:
                self._states = {}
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
            self._states |= self.states([sentence])
            return self._states[sentence]

    def states(self, ids: Collection[int]) -> dict[int, SentenceState]:
        return states.read(self.store, self.settings, ids)

    def has(self, place: Place) -> bool:
        row = self.outline.row(place.sentence)
        return row is not None and 0 <= place.word < self.outline.words[row]

    def sentence(self, sentence: int) -> Sentence:
        """Its CoNLL-U, with the stored layers as they were imported. `state` has today's values."""
        return sentences.read(self.store, [sentence])[sentence].sentence

    def word_ids(self, sentence: int) -> Sequence[int]:
        """Each word's identity, which it keeps through the edits around it and in every copy."""
        return sentences.read(self.store, [sentence])[sentence].word_ids

    def find_words(self, ids: Iterable[int]) -> dict[int, Place]:
        """Where the words with these identities stand now. It reads the whole text."""
        return sentences.find_words(self.store, ids)

    def opinions(self, ids: Collection[int], layer: Layer) -> list[Opinion]:
        return opinions.read(self.store, self.settings, ids, [layer])

    def chunks(self, progress: Progress = silent) -> Iterator[list[int]]:
        """The ids of all sentences, in runs short enough not to hold up other threads."""
        ids = self.outline.ids.tolist()
        for begin in range(0, len(ids), 200):
            progress(begin / len(ids))
            yield ids[begin : begin + 200]

    def mark(self, place: Place, kind: str, layer: Layer | None = None) -> str | None:
        """Give the `layer` for a kind of mark that holds a value."""
        return marks.value_at(self.store, place, marks.kind_for(self.settings, kind, layer))

    def marks(self, kind: str, layer: Layer | None = None) -> dict[Place, str]:
        found = marks.read(self.store, marks.kind_for(self.settings, kind, layer))
        return {place: value for place, value in found.items() if self.has(place)}

    def snapshot_after(self, older: Snapshot) -> Snapshot:
        """As `snapshot`, but sharing its labels, and all that is unchanged, with one that was kept.

        Every sentence is read, so nothing in `older` is trusted.
        """
        own, ids = self.settings, self.outline.ids
        read = partial(states.read, self.store, own)
        read_opinions = partial(opinions.read_columns, self.store, own)
        older = older.with_layers(own.stored_layers, own.layers)
        return older.advanced(ids, ids.tolist(), read, silent, read_opinions)

    def snapshot(self, progress: Progress = silent) -> Snapshot:
        """Slow the first time, so not for the window's thread. Later it reads only the changes."""
        with self._snapshot_lock:
            with self.store.lock:
                outline, own, changed = self.outline, self.settings, self._unseen
                self._unseen = set()
            if outline is not self._snapshot_outline or own.layers != self._snapshot.asked:
                read = partial(states.read, self.store, own)
                read_opinions = partial(opinions.read_columns, self.store, own)
                try:
                    old = self._snapshot.with_layers(own.stored_layers, own.layers)
                    self._snapshot = old.advanced(
                        outline.ids, changed, read, progress, read_opinions
                    )
                except BaseException:
                    with self.store.lock:
                        self._unseen |= changed
                    raise
                self._snapshot_outline = outline
            return self._snapshot
