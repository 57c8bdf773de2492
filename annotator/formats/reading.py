"""Reading corpus files of any format, as streams of sentences."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from typing import TypeVar

from annotator.corpus import limits
from annotator.corpus.gloss import Glossings
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import FORM, ID, LEMMA, Sentence, form_fault
from annotator.corpus.tagset import tag_fault
from annotator.errors import FileError, UserError
from annotator.formats import plausibility
from annotator.formats.account import Account
from annotator.formats.catalogue import FORMATS, READABLE, Shape
from annotator.formats.detection import detect
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import SURE, Ambiguous
from annotator.formats.inline import prose
from annotator.formats.listed_tags import visible
from annotator.formats.options import Options
from annotator.formats.pairing import paired
from annotator.wording import tr
from taggers.data.text import Examples
from taggers.errors import Progress, silent

_EXTENSIONS = {extension for name in READABLE for extension in FORMATS[name].extensions}
_OFTEN_NO_CORPUS = (".json", ".xml")
_DICTIONARY_PARTS = (".lift", ".lift-ranges")
_NEW_DOCUMENT = re.compile(r"#\s*newdoc\b")
_REMEMBERED_FORMS = 50_000
_Result = TypeVar("_Result")


class CorpusFile:
    """Iterating gives its sentences, each checked. `options` holds what was detected."""

    def __init__(self, path: Path, options: Options, progress: Progress = silent) -> None:
        if options.format and options.format not in READABLE:
            raise UserError(
                tr("Cannot read “{0}”. Choose from: {1}.").format(
                    options.format, ", ".join(READABLE)
                )
            )
        self.path = path
        self._valid_forms: set[str] = set()  # forms and lemmas that need no second check
        self._file = InputFile(path, options.encoding, options.language.code_page, progress)
        if self._file.extension in _DICTIONARY_PARTS:
            raise self._file.error(tr("is a dictionary, not a text. Load it as a lexicon."))
        name, self._trusted = "parallel" if options.tags_file else options.format, True
        if not name:
            name, fit = detect(self._file, options)
            self._trusted = fit.score >= SURE
        elif FORMATS[name].shape == Shape.PROSE and not self._file.office:
            self._warn_unless_prose(options)
        self.format = FORMATS[name]
        self.options = replace(options, format=name, encoding=self._file.encoding)

    def _warn_unless_prose(self, options: Options) -> None:
        if cause := prose.objection(self._file, options):
            self.account.warn(tr("This may not be running text: {0}.").format(cause))

    @property
    def account(self) -> Account:
        """Complete once the file has been read to its end."""
        return self._file.account

    def __iter__(self) -> Iterator[Sentence]:
        sentences, first, words = self._checked(), [], 0
        for sentence in sentences:
            first.append(sentence)
            if (words := words + len(sentence.rows)) >= plausibility.SAMPLE_WORDS:
                break
        self._check_sample(first)
        yield from chain(first, sentences)

    def _check_sample(self, first: list[Sentence]) -> None:
        """Warn of what looks odd. If the format was a guess and the words look wrong, refuse."""
        sample = [sentence.words(self.options.column) for sentence in first]
        title = tr(self.format.title)
        if (wrong := plausibility.wrong_words(sample)) and not self._trusted:
            cause = tr("does not seem right when read as “{0}”. {1}").format(title, wrong)
            raise self._file.error(
                cause, flag=f"--word-column, or --format {self.options.format} to insist"
            )
        tagged = any(word.tag for sentence in sample for word in sentence)
        if self.account.warnings and self.format.shape == Shape.PROSE:
            wrong = ""  # the reader has already warned of it
        for doubt in filter(None, [wrong, *plausibility.doubts(sample)]):
            self.account.warn(doubt)
        self.account.words = self.account.words or title
        whole = sum(len(sentence.rows) for sentence in first) < plausibility.SAMPLE_WORDS
        none = tr("none") if whole else tr("none on the first words")
        self.account.tags = self.account.tags or (title if tagged else none)

    def _checked(self) -> Iterator[Sentence]:
        assert self.format.read
        tags, count = {"_"}, 0
        stem = re.sub(r"[\s/]+", "_", self.path.stem.encode(errors="replace").decode())
        for count, sentence in enumerate(self.format.read(self._file, self.options), 1):
            self._check(sentence, tags)
            if not self.format.is_conllu:
                sentence.set_comment("sent_id", sentence.comment("sent_id") or f"{stem}-{count}")
                sentence.set_comment("text", sentence.text())
            yield sentence
        if not count:
            raise self._file.error(tr("holds no words."))

    def _check(self, sentence: Sentence, tags: set[str]) -> None:
        """`tags` are those checked so far, and gain this sentence's."""
        rows, column = sentence.word_rows(), self.options.column
        if len(rows) > limits.SENTENCE_WORDS:
            cause = tr("a sentence is longer than the limit of {0:,} words.")
            raise self._file.error(cause.format(limits.SENTENCE_WORDS), sentence.line)
        for index, row in enumerate(rows):
            if (
                row[column] in tags
                and row[FORM] in self._valid_forms
                and row[LEMMA] in self._valid_forms
            ):
                continue
            if not row[column].isascii():
                row[column] = visible(row[column]) or "_"
            fault = form_fault(row[FORM]) or (row[LEMMA] != "_" and form_fault(row[LEMMA]))
            if fault or (row[column] not in tags and (fault := tag_fault(row[column]))):
                raise self._file.error(fault, self.line_of(sentence, index))
            tags.add(row[column])
            if len(self._valid_forms) < _REMEMBERED_FORMS:
                self._valid_forms.update((row[FORM], row[LEMMA]))
            if len(tags) - 1 > limits.TAGS:
                cause = tr("more than {0:,} different tags: this may be the wrong column.")
                line = self.line_of(sentence, index)
                raise self._file.error(cause.format(limits.TAGS), line, "--column or --tag-column")

    def had(self, part: str) -> bool:
        """Whether this part of `writing.contents` was in the file, and not added in reading it."""
        return part != "sentence ids" or self.format.is_conllu or part in self.format.holds

    def line_of(self, sentence: Sentence, word: int) -> int:
        if self.format.is_conllu:
            place = [row[ID] for row in sentence.rows].index(str(word + 1))
            return sentence.line + len(sentence.comments) + place
        by_row = self.format.shape == Shape.ROWS and not self.format.has_lines_between_words
        return sentence.line + word * by_row


def as_documents(files: Sequence[CorpusFile]) -> Iterator[Sentence]:
    """The files' sentences. Where there are several files, each starts with `# newdoc`."""
    for file in files:
        for number, (own, run) in enumerate(groupby(file, lambda sentence: sentence.origin)):
            code = file.options.language.code
            language = file.account.language if code in ("", "default") else code
            origin = replace(own or Origin(file.path.stem), language=language)
            for index, sentence in enumerate(run):
                starts = not index and (number or len(files) > 1)
                if starts and not any(map(_NEW_DOCUMENT.match, sentence.comments)):
                    title = "_".join(origin.name.encode(errors="replace").decode().split())
                    sentence.comments.insert(0, f"# newdoc id = {title}")
                sentence.origin = origin
                yield sentence


def answering(
    read: Callable[[Options], _Result], options: Options, answers: Collection[str]
) -> _Result:
    """Where `read` finds several readings, go on with the one whose flag is among `answers`."""
    try:
        return read(options)
    except Ambiguous as question:
        for reading in question.readings:
            if reading.flag in answers:
                return answering(read, reading.options, set(answers) - {reading.flag})
        raise


def sources(paths: Iterable[Path], options: Options) -> list[tuple[Path, Options]]:
    """The files to read, each with its options, which name its file of tags if it has one."""
    return paired(expand(paths), options)


def _within(folder: Path) -> list[Path]:
    return [
        each
        for each in (folder.rglob("*") if folder.is_dir() else ())
        if each.is_file()
        and not any(part.startswith((".", "~$")) for part in each.relative_to(folder).parts)
    ]


def _is_corpus(path: Path) -> bool:
    """Folders often have settings and metadata beside their texts."""
    if path.suffix.lower() in _OFTEN_NO_CORPUS:
        try:
            file = CorpusFile(path, Options())
            first = next(iter(file))
        except FileError as error:
            return isinstance(error, Ambiguous)
        # Any XML with its values on lines of their own passes for a word on each line.
        tagged = any(word.tag for word in first.words(file.options.column))
        return tagged or not file.format.fits_plain_text
    return path.suffix.lower() in _EXTENSIONS


def passed_over(paths: Iterable[Path], taken: Collection[Path]) -> list[Path]:
    """The files within folders that are not among those `taken`."""
    return sorted(each for path in paths for each in _within(path) if each not in taken)


def dictionaries(paths: Iterable[Path]) -> list[Path]:
    """The LIFT files among these, and within the folders."""
    files = (each for path in paths for each in sorted(_within(path)) or [path])
    return [each for each in files if each.suffix.lower() == ".lift"]


def expand(paths: Iterable[Path]) -> list[Path]:
    """Files as given, and the readable files within folders, in natural order.

    A dictionary among other files is passed over.
    """
    found, paths = [], list(paths)
    for path in [each for each in paths if each.suffix.lower() not in _DICTIONARY_PARTS] or paths:
        inside = list(filter(_is_corpus, _within(path)))
        if path.is_dir() and not inside:
            raise FileError(path, tr("holds no text or corpus files."))
        inside.sort(key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(12), str(each).lower()))
        found += inside or [path]
    return found


def read_examples(paths: Sequence[Path], options: Options, raw: Sequence[Path] = ()) -> Examples:
    """Trusted tags as training examples. The words of `raw` files come along untagged."""
    sentences, glossings = list[list[tuple[str, str | None]]](), Glossings()
    for source in sources(paths, options):
        for sentence in CorpusFile(*source):
            words = sentence.words(options.column)
            sentences.append([(word.form, word.trusted_tag) for word in words])
            glossings.add(sentence.word_rows())
    if paths and not any(tag for sentence in sentences for _, tag in sentence):
        raise FileError(
            paths[0], tr("holds no tags to use. Are they in another column?"), flag="--column"
        )
    sentences += [[(form, None) for form in forms] for forms in read_untagged(raw, options)]
    examples = Examples.of(sentences)
    return replace(examples, text=examples.text.with_clues(glossings.clues(len(examples.text))))


def read_untagged(paths: Sequence[Path], options: Options) -> list[list[str]]:
    """The sentences' forms alone. The files' formats are detected, whatever `options` names."""
    options = replace(options, format="", tags_file=None)
    return [sentence.forms() for path in expand(paths) for sentence in CorpusFile(path, options)]
