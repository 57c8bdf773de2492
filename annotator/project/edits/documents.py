"""Importing, renaming and removing documents.

An import first reads every file without writing, so a bad file changes nothing. It then writes
hidden documents in short transactions, and shows them all in one last, undoable step.
"""

import hashlib
import time
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from annotator.corpus.layers import Layer, checked
from annotator.corpus.sentence import FORM, HANDOUT_COMMENT, ID, UPOS, Sentence
from annotator.corpus.tagset import universal_tags
from annotator.errors import FileError, UserError
from annotator.formats.account import Account
from annotator.formats.options import Options
from annotator.formats.own_tags import clear_placed
from annotator.formats.reading import CorpusFile, answering, passed_over, sources
from annotator.project.edits import layering
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage import originals, states
from annotator.project.storage.states import LAYER, PUT_OPINION
from annotator.project.storage.store import NotSaved, path_key
from annotator.wording import tr
from taggers.errors import Progress, part_of, silent

SOURCES = "sources"
"""The setting that has the annotator's name for each file that was imported or merged."""
_SENTENCES_AT_ONCE = 400


@dataclass
class Survey:
    """What a file would bring."""

    path: Path
    options: Options
    account: Account
    sentences: int = 0
    words: int = 0
    tags: Counter[str] = field(default_factory=Counter)
    has_features: bool = False
    """Then `_` beside a part of speech means that a word has none."""
    digest: str = ""
    repeats: str = ""
    """The name of a document with the same words and tags."""


def project_options(project: Project) -> Options:
    only_upos = not project.setting("open_tagset") and universal_tags() >= set(project.tagset)
    return Options(
        keeps_xpos=True,
        column_chosen=only_upos,
        column=project.column,
        other_layers=project.other_layers,
        language=project.language,
        tagset=frozenset(project.tagset),
    )


def survey(
    paths: Sequence[Path],
    options: Options,
    project: Project | None = None,
    progress: Progress = silent,
    answers: Collection[str] = (),
) -> list[Survey]:
    """`answers` are the flags of the readings to take where a file has several."""
    sql = "SELECT digest, name FROM documents WHERE visible"
    known = dict(project.store.rows(sql) if project else ())
    files = sources(paths, options)
    surveys = []
    for index, (path, own) in enumerate(files):
        found = answering(
            partial(
                _survey,
                path,
                part_of(progress, index, len(files)),
            ),
            own,
            answers,
        )
        found.repeats = known.get(found.digest, "")
        known.setdefault(found.digest, path.name)
        surveys.append(found)
    taken = {each for path, own in files for each in (path, own.tags_file) if each}
    if others := [each.name for each in passed_over(paths, taken)]:
        names = ", ".join(others[:5]) + "…" * (len(others) > 5)
        surveys[0].account.leave_out(tr("the folder’s other files ({0})").format(names))
    return surveys


def _survey(path: Path, progress: Progress, options: Options) -> Survey:
    file = CorpusFile(path, options, progress)
    found, digest = Survey(path, file.options, file.account), hashlib.sha256()
    for sentence in file:
        forms = sentence.forms()
        tags = [row[options.column] for row in sentence.word_rows()]
        found.sentences = found.sentences + 1
        found.words = found.words + len(forms)
        found.tags.update(tags)
        if options.other_layers:
            found.has_features |= layering.has_features(sentence)
            tags += _checked_values(path, sentence, options.other_layers)
        digest.update("\t".join([*forms, *tags, "\n"]).encode())
    del found.tags["_"]
    found.digest = digest.hexdigest()
    if len(found.tags) > 100 and 4 * len(found.tags) > found.tags.total():
        doubt = tr("There are {0:,} different tags on {1:,} words: this may be the wrong column.")
        found.account.warn(doubt.format(len(found.tags), found.tags.total()))
    return found


def _checked_values(path: Path, sentence: Sentence, layers: Sequence[Layer]) -> list[str]:
    values = []
    for row in sentence.word_rows():
        try:
            values += [checked(layer, row[layer]) for layer in layers if row[layer] != "_"]
        except UserError as error:
            cause = tr("word {0}, “{1}”: {2}").format(row[ID], row[FORM], error)
            raise FileError(path, cause, sentence.line) from None
    return values


def strays(project: Project, surveys: Sequence[Survey]) -> Counter[str]:
    """The tags outside a tagset that was fixed in advance, with their counts."""
    tags = sum((each.tags for each in surveys), Counter[str]())
    fixed = not project.setting("open_tagset")
    return Counter(
        {tag: count for tag, count in tags.items() if fixed and tag not in project.tagset}
    )


def add(
    project: Project,
    surveys: Sequence[Survey],
    mapping: Mapping[str, str] | None = None,
    progress: Progress = silent,
) -> None:
    """Import the files as one undo step. `mapping` renames their tags; new tags are added."""
    store, mapping, added = project.store, mapping or {}, []
    names = {document.name for document in project.outline.documents}
    known = dict(project.setting(SOURCES) or {})
    purge(project)
    try:
        for index, each in enumerate(surveys):
            file = CorpusFile(each.path, each.options, part_of(progress, index, len(surveys)))
            names.add(name := unused_name(each.path.stem, names))
            known.setdefault(path_key(each.path), name)
            with store.transaction():
                added.append(
                    store.run("INSERT INTO documents VALUES (NULL, ?, ?, 0)", name, each.digest)
                )
            numbered = enumerate(file, 1)
            while batch := list(islice(numbered, _SENTENCES_AT_ONCE)):
                _write(project, added[-1], name, batch, each, mapping)
        with project.action(
            tr("Import {0}").format(name)
            if len(added) == 1
            else tr("Import {0} files").format(len(added))
        ):
            if not project.outline.documents and not project.other_layers:
                project.put_setting("column", surveys[0].options.column)
            project.put_setting(SOURCES, known)
            add_missing(project, (mapping.get(tag, tag) for each in surveys for tag in each.tags))
            store.run_many(
                "UPDATE documents SET visible = 1 WHERE id = ?", [(document,) for document in added]
            )
    except BaseException:
        with suppress(NotSaved):
            purge(project)
        raise


def unused_name(name: str, names: Collection[str] = ()) -> str:
    name = name.encode(errors="replace").decode()  # a file's name need not be Unicode
    numbered = (f"{name} ({number})" for number in range(2, len(names) + 3))
    return name if name not in names else next(each for each in numbered if each not in names)


def _write(
    project: Project,
    document: int,
    annotator: str,
    batch: list[tuple[int, Sentence]],
    file: Survey,
    mapping: Mapping[str, str],
) -> None:
    column = file.options.column
    layers = layering.Reader(project.other_layers, annotator, file.has_features)
    store, now, ids, opinions = project.store, int(time.time()), [], []
    with store.transaction():
        for number, sentence in batch:
            words = sentence.words(column)
            sentence.drop_comment(HANDOUT_COMMENT)
            if column == UPOS:
                clear_placed(sentence)  # so that an export can tell them from the file's own
            if number == 1 and sentence.origin:
                originals.keep(store, document, sentence.origin)
            values = document, f"{number:08x}", "\t".join(sentence.forms()), sentence.block()
            ids.append(store.run("INSERT INTO sentences VALUES (NULL, ?, ?, ?, ?)", *values))
            opinions += [
                (
                    ids[-1],
                    index,
                    LAYER,
                    annotator,
                    0,
                    mapping.get(word.tag, word.tag),
                    word.source.value,
                    now,
                    0,
                )
                for index, word in enumerate(words)
                if word.tag
            ]
            if project.other_layers:
                store.run_many(PUT_OPINION, layers.opinions(ids[-1], sentence))
        store.run_many(PUT_OPINION, opinions)
        states.refresh(store, ids)


def purge(project: Project) -> None:
    """Erase the hidden documents that no undo or redo can bring back."""
    store = project.store
    if not store.value("SELECT 1 FROM documents WHERE NOT visible"):
        return
    for document in store.column(
        """SELECT id FROM documents WHERE NOT visible
        AND id NOT IN (SELECT subject FROM changes WHERE name = 'documents')"""
    ):
        with store.transaction():
            within = "IN (SELECT sentence FROM states WHERE document = ?)"
            for table, column in [
                ("tags", "sentence"),
                ("marks", "sentence"),
                ("layer_states", "sentence"),
                ("sentences", "id"),
            ]:
                store.run(f"DELETE FROM {table} WHERE {column} {within}", document)
            store.run("DELETE FROM states WHERE document = ?", document)
            store.run("DELETE FROM originals WHERE document = ?", document)
            store.run("DELETE FROM documents WHERE id = ?", document)


def rename(project: Project, document: int, name: str) -> None:
    name = " ".join(name.split())
    if not name or any(
        each.name == name and each.id != document for each in project.outline.documents
    ):
        raise UserError(tr("A document needs a name that no other document has."))
    with project.action(tr("Rename a document")):
        project.store.run(
            "UPDATE documents SET name = ?1 WHERE id = ?2 AND name != ?1", name, document
        )


def remove(project: Project, document: int) -> None:
    with project.action(tr("Remove a document")):
        project.store.run("UPDATE documents SET visible = 0 WHERE id = ?", document)
