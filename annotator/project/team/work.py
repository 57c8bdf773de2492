"""A colleague's file, read as the passages that they were given and what they made of them."""

import json
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from annotator.corpus.layers import Layer, checked
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import Sentence
from annotator.errors import FileError, UserError
from annotator.formats.files.output_file import is_database
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project.edits import documents
from annotator.project.project import Project
from annotator.project.storage import originals
from annotator.project.storage.history import NO_IDENTITY
from annotator.project.storage.states import LAYER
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
    identity: str | None = None
    steps: list[int] = field(default_factory=list)
    """The identities of the steps that a merge takes in."""
    layers: tuple[Layer, ...] = ()
    """A project's, apart from its main one."""
    new_layers: tuple[Layer, ...] = ()
    new_documents: dict[int, tuple[str, Origin]] = field(default_factory=dict)
    """By id, the digest and origin of those that they have imported."""
    conventions: tuple[Conventions, Conventions] = field(default_factory=lambda: ({}, {}))
    """At the start, and now."""
    skipped: list[str] = field(default_factory=list)


def read_work(
    path: Path, options: Options, into: Project | None = None, progress: Progress = silent
) -> Work:
    """Layers are numbered as in a project with these `options`.

    What `into` has seen already counts as the start.
    """
    if is_database(path):
        with _checked(path), Project(path, False) as end, Project(path, False) as start:
            return _of_project(start, end, options, into, progress)
    sentences = list(CorpusFile(path, options, progress))
    values = FileValues(path, sentences, options)
    if any(map(handout_export.has_note, sentences)):
        seen = ancestry.seen_by(into) if into else set()
        passages, person, skipped = handout_export.read(sentences, values, seen)
        return Work(path, passages, person, has_ancestor=True, skipped=skipped)
    return _of_plain_file(path, sentences, values)


@contextmanager
def _checked(path: Path) -> Iterator[None]:
    """Nothing that a project cannot hold may come in from a damaged one."""
    try:
        yield
    except FileError:
        raise
    except (UserError, ValueError, TypeError, LookupError, AttributeError) as error:
        raise Damaged(path) from error


def _of_plain_file(path: Path, sentences: Sequence[Sentence], values: FileValues) -> Work:
    person = documents.unused_name(path.stem)
    work, now, nothing = Work(path, person=person, is_plain=True), int(time.time()), Facts()
    for index, sentence in enumerate(sentences):
        forms, name = sentence.forms(), sentence.comment("sent_id")
        facts = [
            Facts({Voice(layer, person, 0): values.given(tag, now) for layer, tag in own.items()})
            for own in values.of(index)
        ]
        start = Line(forms, None, [nothing] * len(forms), name=name)
        work.passages.append(Passage([start], [replace(start, facts=facts)]))
    return work


def _numbers(project: Project, options: Options) -> dict[int, int]:
    # A project's one tagset may be in the other column.
    main = Layer(options.column if options.column in project.layers else project.column)
    numbers = {project.layer_number(layer): layer.value for layer in project.layers}
    return numbers | {project.layer_number(main): LAYER}


def _of_project(
    start: Project, end: Project, options: Options, into: Project | None, progress: Progress
) -> Work:
    parting = ancestry.parting(end, ancestry.seen_by(into) if into else ())
    changed = start.rewind(parting.step)
    numbers = _numbers(end, options)
    work = Work(end.path, has_ancestor=parting.certain, identity=end.setting("identity"))
    work.person = end.annotator if end.is_handout else ""
    work.steps = [identity for identity in parting.since if identity != NO_IDENTITY]
    work.layers = tuple(Layer(number) for number in numbers.values() if number != LAYER)
    work.conventions = conventions.of(start if parting.certain else end), conventions.of(end)
    if parting.certain:
        work.new_layers = tuple(layer for layer in work.layers if layer not in start.layers)
        old = start.store.column("SELECT id FROM documents WHERE visible")
        for document in (each for each in end.outline.documents if each.id not in old):
            digest = end.store.value("SELECT digest FROM documents WHERE id = ?", document.id)
            origin = originals.origin_of(end.store, document.id, whole=False)
            work.new_documents[document.id] = digest, origin
            changed.update(end.outline.ids[document.rows.start : document.rows.stop].tolist())
    held = _once_held(into, end) if into else set()
    for passage in ancestry.passages(start, end, changed if parting.certain else None, numbers):
        progress(len(work.passages) / max(len(end.outline.ids), len(work.passages), 1))
        _check_values(passage)
        if not parting.certain:
            for facts in facts_of(passage.start):
                facts.opinions, facts.marks = {}, {}
        _inherit(passage, held, marks=not parting.certain)
        if parting.since[:1] == [NO_IDENTITY] and facts_of(passage.end):
            passage = passage._replace(identity=ancestry.identity_of(repr(passage)))
        work.passages.append(passage)
    return work


def _check_values(passage: Passage) -> None:
    for facts in facts_of(passage.end):
        for voice, given in facts.opinions.items():
            checked(Layer(voice.layer or Layer.UPOS), given.tag)
            if tuple(map(type, (*voice, *given))) != (int, str, int, str, int, int, int):
                raise TypeError(given)
            if given.source not in lines.STORED_SOURCES:
                raise ValueError(given)


def _once_held(project: Project, other: Project) -> set[tuple[object, ...]]:
    """The rows of tags and marks that the project has since changed, if they may be `other`'s."""
    is_copy = project.setting("identity") == other.setting("identity")
    if not (is_copy or other.is_handout or project.is_handout):
        return set()
    sql = """SELECT old FROM changes JOIN steps ON steps.id = step
        WHERE name IN ('tags', 'marks') AND existed AND NOT undone"""
    return {tuple(json.loads(old)) for old in project.store.column(sql)}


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
