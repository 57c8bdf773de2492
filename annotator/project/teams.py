"""Working in a team by files alone: handing out parts of a project, and merging them back."""

import json
import re
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from annotator.corpus.alignment import Named, align
from annotator.corpus.files import CorpusFile
from annotator.corpus.formats.options import Options
from annotator.corpus.output_file import is_database
from annotator.corpus.sentence import Source, set_tag
from annotator.corpus.tagset import Tag
from annotator.errors import FileError, UserError
from annotator.project import documents, states
from annotator.project.answers import put_mark
from annotator.project.history import Place
from annotator.project.project import Project
from annotator.project.states import AMONG, FLAG, LAYER, PUT_OPINION, Opinion
from annotator.project.tagsets import add_missing, put_tag
from taggers.atomic import replacing
from taggers.errors import Progress, part_of, silent
from taggers.text import Array


def shares(project: Project, people: int, overlap: float, chosen: Collection[int]) -> list[Array]:
    """Sentence ids for each person: the first `overlap` of every document, and a run of the
    rest.
    """
    outline = project.outline
    common, rest = list[int](), list[int]()
    for document in outline.documents:
        if document.id in chosen:
            cut = int(np.ceil(overlap * len(document.rows) - 1e-9))
            common += document.rows[:cut]
            rest += document.rows[cut:]
    rows, sizes = np.array(rest, np.int64), outline.words[rest]
    owner = (np.cumsum(sizes) - sizes / 2) * people // max(sizes.sum(), 1)
    return [outline.ids[sorted([*common, *rows[owner == person]])] for person in range(people)]


def hand_out(
    project: Project,
    folder: Path,
    names: Sequence[str],
    overlap: float = 0.1,
    blind: bool = False,
    chosen: Collection[int] | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """A project file for each name. A `blind` one shows no suggestions and nobody else's tags."""
    safe = [re.sub(r'[\s<>:"/\\|?*\0-\x1f]+', "_", name.strip()) for name in names]
    paths = [folder / f"{project.path.stem}-{name}.tagloom" for name in safe]
    if (
        not names
        or not all(map(str.strip, names))
        or len({str(each).lower() for each in paths}) < len(names)
    ):
        raise UserError("Give each annotator a name of their own.")
    if not 0 <= overlap <= 1:
        raise UserError("The overlap is a share from 0 to 1.")
    for path in paths:
        if path.exists():
            raise FileError(
                path, "already exists, and may hold someone's work. Pick another folder."
            )
    everything = [document.id for document in project.outline.documents]
    parts = shares(project, len(names), overlap, everything if chosen is None else chosen)
    if not all(map(len, parts)):
        raise UserError("There are too few sentences to give everyone some.")
    folder.mkdir(parents=True, exist_ok=True)
    made: list[Path] = []
    try:
        for index, (name, path, ids) in enumerate(zip(names, paths, parts, strict=True)):
            with replacing(path) as scratch:
                project.store.copy_to(scratch, part_of(progress, index, len(names)))
                with Project(scratch) as copy:
                    _cut_down(copy, name.strip(), ids.tolist(), blind)
            made.append(path)
    except BaseException:
        for path in made:
            path.unlink(missing_ok=True)
        raise
    return paths


def _cut_down(copy: Project, name: str, ids: list[int], blind: bool) -> None:
    store = copy.store
    with store.transaction():
        for table, column in [
            ("sentences", "id"),
            ("tags", "sentence"),
            ("marks", "sentence"),
            ("states", "sentence"),
        ]:
            store.run(f"DELETE FROM {table} WHERE {column} NOT {AMONG}", json.dumps(ids))
        for table in ("steps", "changes", "bookmarks", *(("tags", "marks") if blind else ())):
            store.run(f"DELETE FROM {table}")
        store.run("DELETE FROM marks WHERE kind = ?", states.AUDIT)
        store.run("DELETE FROM documents WHERE id NOT IN (SELECT document FROM states)")
        for sentence_id in ids if blind else ():
            sentence = copy.sentence(sentence_id)
            for row in sentence.word_rows():
                set_tag(row, copy.column, "", Source.NONE)
            store.run("UPDATE sentences SET conllu = ? WHERE id = ?", sentence.block(), sentence_id)
        states.refresh(store, ids)
        for setting, value in {"annotator": name, "blind": blind, "audit": None}.items():
            copy.put_setting(setting, value)
    store.run("VACUUM")


@dataclass
class Work:
    """Someone's sentences and trusted tags. In `opinions` and `flags`, a sentence is an index."""

    sentences: list[Named] = field(default_factory=list)
    opinions: list[Opinion] = field(default_factory=list)
    flags: dict[Place, str] = field(default_factory=dict)
    tagset: dict[str, Tag] = field(default_factory=dict)


def work_of(project: Project, progress: Progress = silent) -> Work:
    work, row = Work(tagset=project.tagset), project.outline.row
    for ids in project.chunks(progress):
        found = project.states(ids)
        work.sentences += [Named(f"#{sentence}", found[sentence].forms) for sentence in ids]
        trusted = (opinion for opinion in project.opinions(ids) if opinion.trusted)
        work.opinions += [Opinion(row(opinion.sentence) or 0, *opinion[1:]) for opinion in trusted]
    work.flags = {
        Place(row(sentence) or 0, word): note
        for (sentence, word), note in project.marks(FLAG).items()
    }
    return work


def read_work(path: Path, options: Options, name: str = "", progress: Progress = silent) -> Work:
    """From a project or a corpus file. A corpus file's annotator is `name`, or the file's name."""
    if is_database(path):
        with Project(path, writable=False) as other:
            return work_of(other, progress)
    work = Work()
    for index, sentence in enumerate(CorpusFile(path, options, progress)):
        work.sentences.append(Named(sentence.comment("sent_id"), sentence.forms()))
        work.opinions += [
            Opinion(index, place, LAYER, name or path.stem, 0, word.tag, Source.IMPORTED.value, 0)
            for place, word in enumerate(sentence.words(options.column))
            if word.source >= Source.IMPORTED
        ]
    return work


def annotator_names(paths: Sequence[Path]) -> list[str]:
    """File names, with their folders where the names alone are the same."""
    stems = [path.stem for path in paths]
    return [
        path.stem if stems.count(path.stem) == 1 else f"{path.resolve().parent.name}/{path.stem}"
        for path in paths
    ]


@dataclass
class Merged:
    tags: int = 0
    conflicts: int = 0
    """All that the project now has."""
    skipped: list[str] = field(default_factory=list)
    """A line for each sentence that could not be matched word for word."""


def merge(project: Project, paths: Sequence[Path], progress: Progress = silent) -> Merged:
    """Take in colleagues' tags as one undo step. Merging the same work again changes nothing."""
    ours = work_of(project)
    ids = project.outline.ids.tolist()
    merged = Merged()
    known = {opinion[:5]: opinion for opinion in ours.opinions}
    new: dict[tuple[object, ...], Opinion] = {}
    flags, tagset, now = dict(ours.flags), dict[str, Tag](), int(time.time())
    options = replace(documents.project_options(project), format="")
    for index, (path, name) in enumerate(zip(paths, annotator_names(paths), strict=True)):
        work = read_work(path, options, name, part_of(progress, index, len(paths)))
        alignment = align(ours.sentences, work.sentences)
        if not alignment.pairs:
            raise FileError(path, "has no sentence in common with this project. Import it instead.")
        row = {theirs: our_row for our_row, theirs in alignment.pairs}
        tagged = {opinion.sentence for opinion in work.opinions}
        for cause, found in [
            ("is tokenized differently", alignment.retokenized),
            ("is not in this project", alignment.unmatched),
        ]:
            merged.skipped += [
                f"{path.name}: sentence {theirs + 1} {cause}: "
                f"{' '.join(work.sentences[theirs].forms[:8])}"
                for theirs in found
                if theirs in tagged
            ]
        for theirs in work.opinions:
            if theirs.sentence in row:
                theirs = theirs._replace(sentence=row[theirs.sentence])
                if taken := _reconciled(known.get(theirs[:5]), theirs, now):
                    known[taken[:5]] = new[taken[:5]] = taken
        for (sentence, word), note in work.flags.items():
            if sentence in row and (
                note not in (old := flags.setdefault(Place(row[sentence], word), ""))
            ):
                flags[Place(row[sentence], word)] = f"{old} / {note}" if old else note
        tagset |= work.tagset
    with project.action("Merge colleagues' work"):
        used = {opinion.tag for opinion in new.values()} - project.tagset.keys()
        add_missing(project, used - tagset.keys())
        for tag in sorted(used & tagset.keys()):
            put_tag(project, replace(tagset[tag], key=""))
        project.store.run_many(
            PUT_OPINION, [(ids[opinion.sentence], *opinion[1:]) for opinion in new.values()]
        )
        for (sentence, word), note in flags.items() - ours.flags.items():
            put_mark(project, Place(ids[sentence], word), FLAG, note)
    merged.tags = len(new)
    merged.conflicts = int((project.snapshot().sources == Source.CONFLICT).sum())
    return merged


def _reconciled(ours: Opinion | None, theirs: Opinion, now: int) -> Opinion | None:
    """What to store of one annotator's tag for one word. A time of 0 is a file's, and is latest."""
    if ours and ours.tag == theirs.tag:
        return ours._replace(overruled=1) if theirs.overruled > ours.overruled else None
    if ours and 0 < theirs.time < ours.time:
        return None
    return theirs._replace(time=theirs.time or now)
