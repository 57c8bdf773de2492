"""What some files suggest about the project to make for them."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from annotator.corpus.language.profiles import Language, language, languages
from annotator.corpus.language.recognition import Recognised, recognise
from annotator.corpus.layers import (
    LEMMA,
    STANDARD_LAYERS,
    TAG_COLUMNS,
    Layer,
    cell_of,
    checked,
    column_of,
)
from annotator.corpus.sentence import UPOS, XPOS, Sentence
from annotator.corpus.tagset import BUILT_IN, built_in, plain_spelling
from annotator.errors import FileError, UserError
from annotator.formats.account import Account
from annotator.formats.interlinear import flex
from annotator.formats.options import Options
from annotator.formats.own_tags import stray_tags
from annotator.formats.reading import CorpusFile, sources
from annotator.project.project import Project
from annotator.wording import tr

_SENTENCES = 200
_FILES = 20
_PROPOSED = [layer for layer in STANDARD_LAYERS.values() if column_of(layer)]
"""The gloss is asked about only if someone chooses so."""


class Guess(NamedTuple):
    recognised: Recognised
    tagset: str
    """A built-in tagset's name, or "" for tags added as they come."""
    tags: dict[int, Counter[str]]
    """The first tags of each CoNLL-U column."""
    layers: frozenset[Layer] = frozenset()
    """Those that the first file has well-formed values in."""
    declared: Language | None = None
    """The language that the first file names."""
    has_tags: bool = False

    def described(self) -> str:
        if self.declared:
            return tr("The file says that it is in {0}.").format(tr(self.declared.name))
        return self.recognised.described()

    @property
    def language(self) -> Language:
        return self.declared or self.recognised.language or languages()["default"]

    def tagset_layer(self, tagset: Collection[str]) -> Layer:
        """Where this tagset's tags are, or belong: only UPOS tags go in the UPOS column."""
        universal = {tag.name for tag in built_in("upos")}
        wanted = set(map(plain_spelling, tagset))
        fit = {
            at: sum(n for tag, n in counts.items() if not wanted or plain_spelling(tag) in wanted)
            for at, counts in self.tags.items()
        }
        fit = {at: count * (2 * count > self.tags[at].total()) for at, count in fit.items()}
        if self.tags[UPOS] != self.tags[XPOS] and any(fit.values()):
            return TAG_COLUMNS[max(fit, key=fit.__getitem__)]
        usual = self.tags[UPOS] - stray_tags(self.tags[UPOS])
        return TAG_COLUMNS[UPOS if set(tagset or usual) <= universal else XPOS]


def declared_language(account: Account) -> Language | None:
    if account.language.partition("-")[0] in ("", flex.UNKNOWN):
        return None
    try:
        return language(account.language)
    except UserError:
        return None


def _built_in(seen: Counter[str]) -> str:
    if stray_tags(seen):
        return "upos"
    known = {name: sum(seen[tag.name] for tag in built_in(name)) for name in BUILT_IN}
    return next((name for name in BUILT_IN if known[name] >= 0.98 * seen.total()), "")


def _holds(sentences: Sequence[Sentence], layer: Layer) -> bool:
    values = {cell_of(row, layer) for sentence in sentences for row in sentence.word_rows()} - {"_"}
    try:
        return bool([checked(layer, value) for value in values])
    except UserError:
        return False


def guess(paths: Sequence[Path], language: Language | None = None) -> Guess:
    if not paths:
        return Guess(Recognised(), "upos", {UPOS: Counter(), XPOS: Counter()})
    first, *others = sources(paths, Options(language=language or Language(), keeps_xpos=True))[
        :_FILES
    ]
    file = CorpusFile(*first)
    sentences = list(islice(file, _SENTENCES))
    columns = {UPOS: UPOS, XPOS: XPOS if file.format.has_tag_columns else UPOS}
    tags = {
        at: Counter(word.tag for sentence in sentences for word in sentence.words(read) if word.tag)
        for at, read in columns.items()
    }
    tagset = _built_in(tags[UPOS]) if tags[UPOS] else _built_in(tags[XPOS]) or "upos"
    layers = frozenset(layer for layer in _PROPOSED if _holds(sentences, layer))
    if file.options.format == flex.NAME:  # its lemmas are its stems’, and cannot go back
        layers -= {LEMMA}
    for other in others:  # a folder may begin with a title page or a note in another language
        with suppress(FileError):  # the import will report it
            sentences += islice(CorpusFile(*other), _SENTENCES // len(others))
    rows = (row for sentence in sentences for row in sentence.word_rows())
    has_tags = any(row[column] != "_" for row in rows for column in TAG_COLUMNS)
    text = " ".join(sentence.text() for sentence in sentences)
    declared = declared_language(file.account)
    return Guess(recognise(text), tagset, tags, layers, declared, has_tags)


def recognise_project(project: Project) -> Recognised:
    """From sentences all through its text."""
    ids = project.outline.ids
    states = project.states(ids[:: len(ids) // _SENTENCES + 1].tolist())
    return recognise(" ".join(form for state in states.values() for form in state.forms))


def free_path(folder: Path, name: str) -> Path:
    paths = (folder / f"{name}{f' {number}' * (number > 1)}.tagloom" for number in count(1))
    return next(path for path in paths if not path.exists())
