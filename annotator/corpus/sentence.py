"""A sentence, held as CoNLL-U so that nothing of a CoNLL-U file is lost."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple, Self

from annotator.corpus import limits
from annotator.corpus.origin import Origin
from annotator.wording import tr

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
COLUMNS = {"upos": UPOS, "xpos": XPOS}
Row = list[str]
HANDOUT_COMMENT = "tagloom_handout"
"""Says in a handout's export what the sentence started from. A project does not keep it."""
NOT_A_WORD = "NotWord"
"""A note in MISC on a token that takes no part in the annotation, such as a transcript's pause."""

_BREAKS = re.compile("[\t\n\r\0]")
_ESCAPES = {" ": r"\s", "\t": r"\t"}


class Source(IntEnum):
    """Where a word's tag comes from. From `HARVESTED` up, the word is decided."""

    NONE = 0
    SUGGESTED = 1
    CONFLICT = 2
    HARVESTED = 3
    IMPORTED = 4
    CONFIRMED = 5

    @property
    def label(self) -> str:
        return self.name.lower()


DECIDED = Source.HARVESTED
_MARKS = {Source.SUGGESTED: "Suggested", Source.HARVESTED: "Harvested"}
_LAYERS = {UPOS: "UPOS", XPOS: "XPOS", FEATS: "FEATS", LEMMA: "LEMMA"}
_MARK_ENDING = "sted="
"""Looking for this first spares most words a closer look."""


class Word(NamedTuple):
    form: str
    tag: str = ""
    source: Source = Source.IMPORTED
    lemma: str = ""
    space: str = " "
    """What follows the word in running text."""

    @property
    def trusted_tag(self) -> str | None:
        return self.tag if self.tag and self.source >= DECIDED else None


def misc(row: Row, name: str) -> str:
    if name not in row[MISC]:
        return ""
    items = (item.partition("=") for item in row[MISC].split("|"))
    return next((value for key, _, value in items if key == name), "")


def set_misc(row: Row, name: str, value: str) -> None:
    if misc(row, name) != value:
        items = [item for item in row[MISC].split("|") if item.partition("=")[0] not in (name, "_")]
        row[MISC] = "|".join([*items, f"{name}={value}"] if value else items) or "_"


def space_after(row: Row) -> str:
    if "Space" not in row[MISC]:
        return " "
    if misc(row, "SpaceAfter") == "No":
        return ""
    spaces = misc(row, "SpacesAfter").replace(r"\s", " ").replace(r"\t", "\t")
    spaces = re.sub(r"\\u([0-9A-Fa-f]{4})", lambda match: chr(int(match[1], 16)), spaces)
    return spaces if spaces.isspace() and not {"\n", "\r"} & set(spaces) else " "


def set_space_after(row: Row, space: str) -> None:
    if space != space_after(row):
        escaped = "".join(_ESCAPES.get(each, f"\\u{ord(each):04X}") for each in space)
        set_misc(row, "SpaceAfter", "" if space else "No")
        set_misc(row, "SpacesAfter", "" if space == " " else escaped)


def marked_source(row: Row, place: str) -> Source:
    """Where a written value comes from. `place` is its column's name, or its key in MISC."""
    if _MARK_ENDING in row[MISC]:
        for source, mark in _MARKS.items():
            if place in misc(row, mark).split(","):
                return source
    return Source.IMPORTED


def mark_source(row: Row, place: str, source: Source) -> None:
    """Note in MISC if a value is a suggestion or was harvested."""
    if source in _MARKS or _MARK_ENDING in row[MISC]:
        for marked, mark in _MARKS.items():
            places = set(misc(row, mark).split(",")) - {"", place}
            set_misc(row, mark, ",".join(sorted(places | {place} if source == marked else places)))


def source_of(row: Row, column: int) -> Source:
    return Source.NONE if row[column] == "_" else marked_source(row, _LAYERS[column])


def set_tag(row: Row, column: int, tag: str, source: Source) -> None:
    row[column] = tag or "_"
    mark_source(row, _LAYERS[column], source if tag else Source.NONE)


def new_row(form: str, number: int = 0) -> Row:
    return [str(number), form, "_", "_", "_", "_", "_", "_", "_", "_"]


@dataclass
class Sentence:
    comments: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    """Words, multiword ranges and empty nodes, ten cells each."""
    line: int = field(default=0, compare=False)
    """Where it starts in its file."""
    from_xpos: bool = field(default=False, compare=False)
    """Whether reading moved its tags from XPOS to UPOS."""
    given_upos: Collection[str] = field(default=(), compare=False)
    """What its CoNLL-U file had in UPOS. Any other tag there was put in by Tagloom."""
    origin: Origin | None = field(default=None, compare=False)

    @classmethod
    def of(cls, words: Iterable[Word], column: int, name: str = "", line: int = 0) -> Self:
        sentence = cls(line=line)
        for number, word in enumerate(words, 1):
            row = new_row(word.form, number)
            row[LEMMA] = word.lemma or "_"
            if word.space != " ":
                set_space_after(row, word.space)
            set_tag(row, column, word.tag, word.source)
            sentence.rows.append(row)
        if name:
            sentence.set_comment("sent_id", "_".join(name.split()))
        return sentence

    @classmethod
    def parse(cls, block: str) -> Self:
        """The inverse of `block`."""
        lines = block.split("\n")
        comments = [line for line in lines if line.startswith("#")]
        return cls(comments, [line.split("\t") for line in lines[len(comments) :]])

    def block(self) -> str:
        return "\n".join([*self.comments, *map("\t".join, self.rows)])

    def word_rows(self) -> list[Row]:
        return [row for row in self.rows if row[ID].isdigit()]

    def forms(self) -> list[str]:
        return [row[FORM] for row in self.rows if row[ID].isdigit()]

    def words(self, column: int) -> list[Word]:
        return [
            Word(
                row[FORM],
                "" if row[column] == "_" else row[column],
                source_of(row, column),
                "" if row[LEMMA] == "_" else row[LEMMA],
                space_after(row),
            )
            for row in self.word_rows()
        ]

    def tokens(self) -> Iterator[Row]:
        """The rows as they are written: a range stands for its words."""
        covered = 0
        for row in self.rows:
            if "-" in row[ID]:
                covered = int(row[ID].partition("-")[2])
                yield row
            elif row[ID].isdigit() and int(row[ID]) > covered:
                yield row

    def text(self) -> str:
        return "".join(row[FORM] + space_after(row) for row in self.tokens()).rstrip()

    def _find(self, name: str) -> int | None:
        names = (line[1:].partition("=")[0].strip() for line in self.comments)
        return next((index for index, found in enumerate(names) if found == name), None)

    def comment(self, name: str) -> str:
        index = self._find(name)
        return "" if index is None else self.comments[index].partition("=")[2].strip()

    def set_comment(self, name: str, value: str) -> None:
        index = self._find(name)
        if index is None:
            self.comments.append(f"# {name} = {value}")
        else:
            self.comments[index] = f"# {name} = {value}"

    def drop_comment(self, name: str) -> None:
        self.comments = [line for line in self.comments if not line.startswith(f"# {name} =")]


def form_fault(form: str) -> str | None:
    """Why this cannot be a word, if it cannot."""
    if len(form) > limits.WORD_CHARACTERS:
        return tr("a word is longer than the limit of {0:,} characters.").format(
            limits.WORD_CHARACTERS
        )
    if not form.strip(" "):
        return tr("a word is empty.")
    return tr("a word contains a tab or a line break.") if _BREAKS.search(form) else None
