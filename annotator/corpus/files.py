"""Reading and writing corpus files of any format, as streams of sentences."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from annotator.corpus import limits
from annotator.corpus.formats.catalogue import FORMATS, READABLE, WRITABLE, detect, format_for
from annotator.corpus.formats.options import Options
from annotator.corpus.input_file import InputFile
from annotator.corpus.output_file import writing
from annotator.corpus.sentence import (
    DEPREL,
    FEATS,
    FORM,
    ID,
    LEMMA,
    MISC,
    UPOS,
    XPOS,
    Sentence,
)
from annotator.corpus.tagset import tag_fault
from annotator.errors import FileError, UserError
from taggers.errors import Progress, silent
from taggers.text import Examples

_BREAKS = re.compile("[\t\n\r\0]")
_EXTENSIONS = {extension for name in READABLE for extension in FORMATS[name].extensions}


def form_fault(form: str) -> str | None:
    """Why this cannot be a word, if it cannot."""
    if len(form) > limits.WORD_CHARACTERS:
        return f"a word is longer than the limit of {limits.WORD_CHARACTERS:,} characters."
    if not form.strip(" "):
        return "a word is empty."
    return "a word contains a tab or a line break." if _BREAKS.search(form) else None


class CorpusFile:
    """Iterating gives checked sentences. `options` holds what was detected."""

    def __init__(self, path: Path, options: Options, progress: Progress = silent) -> None:
        if options.format and options.format not in READABLE:
            raise UserError(f"Cannot read “{options.format}”. Choose from: {', '.join(READABLE)}.")
        self.path = path
        self._file = InputFile(path, options.encoding, options.language.code_page, progress)
        name = options.format or detect(self._file)
        self.options = replace(options, format=name, encoding=self._file.encoding)

    def __iter__(self) -> Iterator[Sentence]:
        read, column = FORMATS[self.options.format].read, self.options.column
        assert read
        tags, count = {"_"}, 0
        stem = re.sub(r"[\s/]+", "_", self.path.stem.encode(errors="replace").decode())
        for count, sentence in enumerate(read(self._file, self.options), 1):
            rows = sentence.word_rows()
            if len(rows) > limits.SENTENCE_WORDS:
                cause = f"a sentence is longer than the limit of {limits.SENTENCE_WORDS:,} words."
                raise self._file.error(cause, sentence.line)
            for index, row in enumerate(rows):
                fault = form_fault(row[FORM]) or (row[LEMMA] != "_" and form_fault(row[LEMMA]))
                if not fault and row[column] not in tags:
                    tags.add(row[column])
                    fault = tag_fault(row[column])
                    if len(tags) - 1 > limits.TAGS:
                        fault = (
                            f"more than {limits.TAGS:,} different tags: this may be the wrong "
                            "column. Choose another (--column or --tag-column)."
                        )
                if fault:
                    raise self._file.error(fault, self._line(sentence, index))
            if self.options.format != "conllu":
                sentence.set_comment("sent_id", sentence.comment("sent_id") or f"{stem}-{count}")
                sentence.set_comment("text", sentence.text())
            yield sentence
        if not count:
            raise self._file.error("holds no words.")

    def had(self, part: str) -> bool:
        """Whether this part of `contents` can have come from the file, and not from reading it."""
        name = self.options.format
        return part != "sentence ids" or name == "conllu" or part in FORMATS[name].holds

    def _line(self, sentence: Sentence, word: int) -> int:
        if self.options.format == "conllu":
            place = [row[ID] for row in sentence.rows].index(str(word + 1))
            return sentence.line + len(sentence.comments) + place
        by_row = self.options.format in ("tnt", "crfpp", "treetagger", "csv", "tsv", "xlsx")
        return sentence.line + word * by_row


def expand(paths: Iterable[Path]) -> list[Path]:
    """Files as given, and the readable files within folders, in natural order."""
    found = []
    for path in paths:
        inside = [
            each
            for each in (path.rglob("*") if path.is_dir() else ())
            if each.is_file()
            and each.suffix.lower() in _EXTENSIONS
            and not any(part.startswith((".", "~$")) for part in each.relative_to(path).parts)
        ]
        if path.is_dir() and not inside:
            raise FileError(path, "holds no text or corpus files.")
        inside.sort(key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(12), str(each).lower()))
        found += inside or [path]
    return found


def read_examples(paths: Sequence[Path], options: Options, raw: Sequence[Path] = ()) -> Examples:
    """Trusted tags as training examples. The words of `raw` files come along untagged."""
    sentences = [
        [(word.form, word.trusted_tag) for word in sentence.words(options.column)]
        for path in expand(paths)
        for sentence in CorpusFile(path, options)
    ]
    if paths and not any(tag for sentence in sentences for _, tag in sentence):
        raise FileError(paths[0], "holds no tags to use. Are they in another column (--column)?")
    for path in expand(raw):
        untagged = CorpusFile(path, replace(options, format=""))
        sentences += [[(form, None) for form in sentence.forms()] for sentence in untagged]
    return Examples.of(sentences)


def contents(sentence: Sentence, column: int) -> set[str]:
    """What the sentence holds besides its words and their tags."""
    cells = {
        "lemmas": LEMMA,
        "the other tag column": UPOS + XPOS - column,
        "features": FEATS,
        "dependencies": DEPREL,
    }
    found = {name for name, at in cells.items() if any(row[at] != "_" for row in sentence.rows)}
    names = {item.partition("=")[0] for row in sentence.rows for item in row[MISC].split("|")}
    kinds = {"SpaceAfter": "spacing", "SpacesAfter": "spacing", "Harvested": "harvest marks"}
    found |= {kinds.get(name, "MISC notes") for name in names - {"_", "Suggested"}}
    if len(sentence.word_rows()) < len(sentence.rows):
        found.add("multiword tokens and empty nodes")
    comments = {line[1:].partition("=")[0].strip() for line in sentence.comments}
    return found | {
        "sentence ids" if name == "sent_id" else "comments" for name in comments - {"text"}
    }


def write(path: Path, sentences: Iterable[Sentence], column: int, name: str = "") -> list[str]:
    """Replaces the file only when complete. Returns what the format had to leave out."""
    if name and name not in WRITABLE:
        raise UserError(f"Cannot write “{name}”. Choose from: {', '.join(WRITABLE)}.")
    held: set[str] = set()

    def watched() -> Iterator[Sentence]:
        for sentence in sentences:
            if name != "conllu":
                held.update(contents(sentence, column))
            yield sentence

    with writing(path) as scratch:
        name = name or format_for(path)
        writer = FORMATS[name].write
        assert writer
        writer(scratch, watched(), column)
    return sorted(held - set(FORMATS[name].holds))
