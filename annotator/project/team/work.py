"""A colleague's file, read as the passages that they were given and what they made of them."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from annotator.corpus.layers import TAG_COLUMNS, Kind, Layer, checked
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import Source
from annotator.errors import FileError, UserError
from annotator.formats.files.sqlite_file import is_database
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project.edits import documents
from annotator.project.project import Project
from annotator.project.storage import merges, originals
from annotator.project.storage.history import NO_IDENTITY
from annotator.project.storage.store import Damaged
from annotator.project.team import ancestry, conventions, handout_export, lines
from annotator.project.team.conventions import Conventions
from annotator.project.team.file_values import FileValues
from annotator.project.team.lines import Facts, Given, Line, Passage, Voice, facts_of
from annotator.wording import tr
from taggers.errors import Progress, silent


@dataclass
class Work:
    path: Path
    passages: list[Passage] = field(default_factory=list)
    """Its whole text. One that they left alone may have no facts."""
    person: str = ""
    """Whom a handout or a corpus file speaks for."""
    is_plain: bool = False
    """A corpus file that does not say whose it is. `person` is only the file's name."""
    has_ancestor: bool = False
    identity: str = ""
    steps: list[int] = field(default_factory=list)
    """The identities of the steps that a merge takes in."""
    layers: tuple[Layer, ...] = ()
    """Those that a project asks about, apart from that of the tagset."""
    new_layers: tuple[Layer, ...] = ()
    new_documents: dict[int, tuple[str, Origin]] = field(default_factory=dict)
    """By id, the digest and origin of those that they have imported."""
    conventions: tuple[Conventions, Conventions] = field(default_factory=lambda: ({}, {}))
    """At the start, and now."""
    skipped: list[str] = field(default_factory=list)


def read_work(
    path: Path, options: Options, into: Project | None = None, progress: Progress = silent
) -> Work:
    """Its part of speech counts as the layer that `options` has for the tags.

    What `into` has seen already counts as the start.
    """
    tagset_layer = TAG_COLUMNS[options.column]
    seen = merges.seen(into.store) if into else set()
    if is_database(path):
        with _checked(path), Project(path, False) as end, Project(path, False) as start:
            held = _once_held(into, end) if into else set()
            return _of_project(start, end, tagset_layer, seen, held, progress)
    file = FileValues(path, list(CorpusFile(path, options, progress)))
    if any(map(handout_export.has_note, file.sentences)):
        passages, person, skipped = handout_export.read(file, tagset_layer, seen)
        return Work(path, passages, person, has_ancestor=True, skipped=skipped)
    return _of_plain_file(file, options.layers or [tagset_layer])


@contextmanager
def _checked(path: Path) -> Iterator[None]:
    """Nothing that a project cannot hold may come in from a damaged one."""
    try:
        yield
    except FileError:
        raise
    except (UserError, ValueError, TypeError, LookupError, AttributeError) as error:
        raise Damaged(path) from error


def _of_plain_file(file: FileValues, layers: Collection[Layer]) -> Work:
    person = documents.unused_name(file.path.stem)
    work, now, nothing = Work(file.path, person=person, is_plain=True), int(time.time()), Facts()

    def as_facts(values: dict[Layer, str]) -> Facts:
        given = {layer: Given(value, Source.IMPORTED.value, now) for layer, value in values.items()}
        return Facts({Voice(layer, person, 0): each for layer, each in given.items()})

    for index, sentence in enumerate(file.sentences):
        forms, name = sentence.forms(), sentence.comment("sent_id")
        facts = list(map(as_facts, file.of(index, layers)))
        start = Line(forms, None, [nothing] * len(forms), name=name)
        work.passages.append(Passage([start], [replace(start, facts=facts)]))
    return work


def _of_project(
    start: Project,
    end: Project,
    tagset_layer: Layer,
    seen: Collection[int],
    held: Collection[tuple[object, ...]],
    progress: Progress,
) -> Work:
    parting = ancestry.parting(end, seen)
    changed = start.rewind(parting.step)
    layers = lines.layer_map(end.stored_layers, end.tagset_layer, tagset_layer)
    work = Work(end.path, has_ancestor=parting.certain, identity=end.settings.identity)
    work.person = end.settings.annotator
    work.steps = [identity for identity in parting.since if identity != NO_IDENTITY]
    work.layers = tuple(layer for layer in end.layers if layers[layer] != tagset_layer)
    work.conventions = conventions.of(start if parting.certain else end), conventions.of(end)
    if parting.certain:
        work.new_layers = tuple(layer for layer in work.layers if layer not in start.layers)
        old = merges.document_names(start.store)
        for document in (each for each in end.outline.documents if each.id not in old):
            digest = merges.digest_of(end.store, document.id)
            origin = originals.origin_of(end.store, document.id, whole=False)
            work.new_documents[document.id] = digest, origin
            changed.update(end.outline.ids[document.rows.start : document.rows.stop].tolist())
    for passage in ancestry.passages(start, end, changed if parting.certain else None, layers):
        progress(len(work.passages) / max(len(end.outline.ids), len(work.passages), 1))
        _check_values(passage)
        if not parting.certain:
            ancestry.forget_start(passage)
        _inherit(passage, held, marks=not parting.certain)
        if parting.since[:1] == [NO_IDENTITY] and facts_of(passage.end):
            passage = passage._replace(identity=ancestry.identity_of(repr(passage)))
        work.passages.append(passage)
    return work


def _check_values(passage: Passage) -> None:
    for facts in facts_of(passage.end):
        for voice, given in facts.opinions.items():
            # Format 2 took any lemma or gloss that CoNLL-U can hold.
            is_old_text = given.is_undated and voice.layer.kind == Kind.TEXT
            if not is_old_text or {"\t", "\n"} & set(given.tag):
                checked(voice.layer, given.tag)
            if tuple(map(type, (*voice, *given))) != (Layer, str, int, str, int, int, int, int):
                raise TypeError(given)
            if given.source not in lines.STORED_SOURCES:
                raise ValueError(given)


def _once_held(project: Project, other: Project) -> set[tuple[object, ...]]:
    """The rows of tags and marks that the project has since changed, if they may be `other`'s."""
    is_copy = project.settings.identity == other.settings.identity
    if not (is_copy or other.is_handout or project.is_handout):
        return set()
    return merges.once_held(project.store, project.settings)


def _inherit(passage: Passage, held: Collection[tuple[object, ...]], marks: bool) -> None:
    """What we once held ourselves is no news, whatever their history says."""
    if not held or passage.restructured:
        return
    for start, end in zip(passage.start, passage.end, strict=True):
        assert end.address
        for word, (before, after) in enumerate(zip(start.facts, end.facts, strict=True)):
            at = end.address.id, word
            own: dict[Voice, Given] = {
                voice: given
                for voice, given in after.opinions.items()
                if (*at, *voice, *given) in held and voice not in before.opinions
            }
            before.opinions |= own
            before.marks |= {k: v for k, v in after.marks.items() if marks and (*at, k, v) in held}


def left_out(work: Work, index: int, retokenized: bool) -> str:
    """The line that reports a passage which could not be matched."""
    passage = work.passages[index]
    wording = (
        tr("{0}: sentence {1} is tokenized differently: {2}")
        if retokenized
        else tr("{0}: sentence {1} is not in this project: {2}")
    )
    opening = " ".join(lines.words(passage.end or passage.start)[:8])
    return wording.format(work.path.name, index + 1, opening)
