"""Importing, renaming and removing documents.

An import first reads every file without writing, so a bad file changes nothing. It then writes
hidden documents in short transactions, and shows them all in one last, undoable step.
"""

import hashlib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby, islice
from pathlib import Path

from annotator.corpus.language.profiles import Language
from annotator.corpus.layers import TAG_COLUMNS, UPOS, Layer, cell_of, checked, column_of
from annotator.corpus.sentence import FORM, HANDOUT_COMMENT, ID, Sentence
from annotator.corpus.tagset import built_in, universal_tags
from annotator.errors import FileError, UserError
from annotator.formats.account import Account
from annotator.formats.interlinear import flex
from annotator.formats.lexicons.entries import Entries
from annotator.formats.lexicons.loading import LexiconFile
from annotator.formats.options import Options
from annotator.formats.own_tags import clear_placed
from annotator.formats.reading import CorpusFile, answering, dictionaries, passed_over, sources
from annotator.project.edits import layering, lexicons
from annotator.project.edits.tagsets import add_missing, put_tag
from annotator.project.project import Project
from annotator.project.starting import declared_language
from annotator.project.storage import opinions, originals, sentences, states, word_ids
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.sentences import StoredSentence
from annotator.project.storage.store import NotSaved, path_key
from annotator.wording import tr
from taggers.errors import Progress, part_of, silent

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
    dictionary: tuple[str, Entries] | None = None
    """The name and entries of a LIFT file that came along, and becomes the project's lexicon."""


def _adopted_language(project: Project, first: Survey) -> Language | None:
    """An empty project with no language takes the one that its first file declares."""
    is_open = project.language.code == "default" and not project.settings.lexicon
    return declared_language(first.account) if is_open and not project.outline.documents else None


def project_options(project: Project) -> Options:
    only_upos = not project.settings.open_tagset and universal_tags() >= set(project.tagset)
    return Options(
        keeps_xpos=True,
        column_chosen=only_upos,
        column=column_of(project.tagset_layer) or Options.column,
        layers=project.layers,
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
    known = sentences.names_by_digest(project.store) if project else {}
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
    for path in dictionaries(paths) if project else ():
        taken |= {path, path.with_suffix(".lift-ranges")}
        assert project
        _survey_dictionary(path, project, surveys)
    if others := [each.name for each in passed_over(paths, taken)]:
        names = ", ".join(others[:5]) + "…" * (len(others) > 5)
        surveys[0].account.leave_out(tr("the folder’s other files ({0})").format(names))
    return surveys


def _survey_dictionary(path: Path, project: Project, surveys: Sequence[Survey]) -> None:
    first = surveys[0]
    if first.dictionary or lexicons.loaded_name(project) not in ("", path.name):
        phrase = tr(
            "the dictionary {0}, because a project has one lexicon; load it to replace that"
        )
        first.account.leave_out(phrase.format(path.name))
        return
    tags = frozenset(project.tagset).union(*(each.tags for each in surveys))
    profile = _adopted_language(project, first) or project.language
    file = LexiconFile(path, profile, options=replace(first.options, tagset=tags))
    first.dictionary = path.name, file.entries()


def _survey(path: Path, progress: Progress, options: Options) -> Survey:
    file = CorpusFile(path, options, progress)
    found, digest = Survey(path, file.options, file.account), hashlib.sha256()
    beside = [layer for layer in options.layers if column_of(layer) != options.column]
    for sentence in file:
        forms = sentence.forms()
        tags = [row[options.column] for row in sentence.word_rows()]
        found.sentences = found.sentences + 1
        found.words = found.words + len(forms)
        found.tags.update(tags)
        if beside:
            found.has_features |= layering.has_features(sentence)
            tags += _checked_values(path, sentence, beside)
        digest.update("\t".join([*forms, *tags, "\n"]).encode())
    del found.tags["_"]
    found.digest = digest.hexdigest()
    if options.segmenter:  # a file is the same whatever has been learned since its first import
        found.digest = _survey(path, silent, replace(options, segmenter=None)).digest
    if len(found.tags) > 100 and 4 * len(found.tags) > found.tags.total():
        doubt = tr("There are {0:,} different tags on {1:,} words: this may be the wrong column.")
        found.account.warn(doubt.format(len(found.tags), found.tags.total()))
    return found


def _checked_values(path: Path, sentence: Sentence, layers: Sequence[Layer]) -> list[str]:
    values = []
    for row in sentence.word_rows():
        try:
            cells = [(layer, cell_of(row, layer)) for layer in layers]
            values += [checked(layer, cell) for layer, cell in cells if cell != "_"]
        except UserError as error:
            cause = tr("word {0}, “{1}”: {2}").format(row[ID], row[FORM], error)
            raise FileError(path, cause, sentence.line) from None
    return values


def strays(project: Project, surveys: Sequence[Survey]) -> Counter[str]:
    """The tags outside a tagset that was fixed in advance, with their counts."""
    tags = sum((each.tags for each in surveys), Counter[str]())
    fixed = not project.settings.open_tagset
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
    known = dict(project.settings.sources)
    sentences.purge_documents(store)
    try:
        for index, each in enumerate(surveys):
            file = CorpusFile(each.path, each.options, part_of(progress, index, len(surveys)))
            annotator = unused_name(each.path.stem, names)
            known.setdefault(path_key(each.path), annotator)
            for origin, run in groupby(file, lambda sentence: sentence.origin):
                names.add(name := unused_name(origin.name if origin else each.path.stem, names))
                with store.transaction():
                    added.append(sentences.add_document(store, name, each.digest))
                numbered = enumerate(run, 1)
                while batch := list(islice(numbered, _SENTENCES_AT_ONCE)):
                    _write(project, added[-1], annotator, batch, each, mapping)
        dictionary = surveys[0].dictionary
        lexicon = lexicons.put_hidden(project, *dictionary) if dictionary else 0
        with project.action(
            tr("Import {0}").format(annotator)
            if len(surveys) == 1
            else tr("Import {0} files").format(len(surveys))
        ):
            if not project.outline.documents and project.layers == (project.tagset_layer,):
                found = TAG_COLUMNS[surveys[0].options.column]
                project.change_settings(tagset_layer=found, layers=(found,))
            project.change_settings(sources=known)
            if adopted := _adopted_language(project, surveys[0]):
                project.change_settings(language=adopted.code)
            _add_tags(project, surveys, mapping)
            if lexicon:
                project.change_settings(lexicon=lexicon, renamed_tags={})
            for document in added:
                sentences.show_document(store, document, True)
    except BaseException:
        with suppress(NotSaved):
            sentences.purge_documents(store)
        raise


def _add_tags(project: Project, surveys: Sequence[Survey], mapping: Mapping[str, str]) -> None:
    """FLEx's usual categories come with their names and UPOS tags."""
    tags = {mapping.get(tag, tag) for each in surveys for tag in each.tags}
    add_missing(project, tags)
    if any(each.options.format == flex.NAME for each in surveys):
        for tag in built_in("flex"):
            if tag.name in tags and tag.name not in project.tagset:
                put_tag(project, tag)
    lexicons.follow_abbreviations(project, tags.union(project.tagset))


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
    store, ids, found = project.store, [], list[Opinion]()
    values = layering.ImportedValues(annotator, file.has_features)
    tag_layer = TAG_COLUMNS[file.options.column]  # a first import may choose it
    beside = [layer for layer in project.stored_layers if layer != project.tagset_layer]
    with store.transaction():
        for number, sentence in batch:
            if file.options.suggested:
                layering.mark_suggested(sentence, project.layers, file.has_features)
            words = sentence.words(file.options.column)
            sentence.drop_comment(HANDOUT_COMMENT)
            if tag_layer == UPOS:
                clear_placed(sentence)  # so that an export can tell them from the file's own
            if number == 1 and sentence.origin:
                originals.keep(store, document, sentence.origin)
            new_ids = word_ids.new_ids(len(words))
            stored = StoredSentence(None, document, f"{number:08x}", sentence, new_ids)
            ids.append(sentences.put(store, stored))
            found += values.of_tags(ids[-1], project.tagset_layer, words, mapping)
            found += values.of_layers(ids[-1], beside, sentence)
        opinions.put(store, project.settings, found)
        states.refresh(store, project.settings, ids)


def rename(project: Project, document: int, name: str) -> None:
    name = " ".join(name.split())
    if not name or any(
        each.name == name and each.id != document for each in project.outline.documents
    ):
        raise UserError(tr("A document needs a name that no other document has."))
    with project.action(tr("Rename a document")):
        sentences.rename_document(project.store, document, name)


def remove(project: Project, document: int) -> None:
    with project.action(tr("Remove a document")):
        sentences.show_document(project.store, document, False)
