"""Keeping a language's own tags out of CoNLL-U's UPOS column, and finding them again.

In memory the tags stay in the column that the user works on. They move only in the file: to XPOS,
or, where the file has annotation of its own in either column, word by word to `OwnTag` in MISC.
"""

import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from annotator.corpus.sentence import ID, MISC, UPOS, XPOS, Row, Sentence, misc, set_misc
from annotator.corpus.tagset import universal_tags
from annotator.wording import tr

NOTE = "OwnTag"
MOVED = "# tag_column = XPOS"
"""Among the first comments of a file whose tags were all moved, so that an import finds them."""
_MARK = re.compile(r"(?:Suggested|Harvested)=[^|]*")


def _move(row: Row, source: int, target: int) -> None:
    """Move the tag, with the mark that says that the tag was suggested or harvested."""
    row[target], row[source] = row[source], "_"
    old, new = ("UPOS", "XPOS") if source == UPOS else ("XPOS", "UPOS")
    if old in row[MISC]:
        row[MISC] = _MARK.sub(lambda mark: re.sub(rf"\b{old}\b", new, mark[0]), row[MISC])


def from_xpos(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    for sentence in sentences:
        for row in sentence.word_rows():
            _move(row, XPOS, UPOS)
        sentence.from_xpos = True
        yield sentence


def from_notes(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """With the tags from `OwnTag` back in UPOS. Sets `given_upos` to what the file had there."""
    for sentence in sentences:
        found = sentence.given_upos = {row[UPOS] for row in sentence.rows}
        for row in sentence.rows if "_" in found else ():
            if row[UPOS] == "_" and NOTE in row[MISC]:
                row[UPOS] = unquote(misc(row, NOTE)) or "_"
        yield sentence


def clear_placed(sentence: Sentence) -> None:
    """Empty the UPOS cells that reading filled, to leave those that a CoNLL-U file had."""
    for row in sentence.rows:
        if row[UPOS] not in sentence.given_upos:
            row[UPOS] = "_"


@dataclass
class Placement:
    """Watches sentences being written, and then moves the tags that do not belong in UPOS."""

    written: set[str] = field(default_factory=set)
    given: set[str] = field(default_factory=set)
    has_xpos: bool = False
    needs_comment: bool = True

    def watch(self, sentence: Sentence) -> None:
        self.written.update([row[UPOS] for row in sentence.rows])
        self.needs_comment &= not sentence.from_xpos and MOVED not in sentence.comments
        self.given.update(sentence.given_upos)
        self.has_xpos = self.has_xpos or any(row[XPOS] != "_" for row in sentence.rows)
        for row in sentence.rows:
            if NOTE in row[MISC] and row[UPOS] != "_" and row[UPOS] != unquote(misc(row, NOTE)):
                set_misc(row, NOTE, "")  # retagged since

    def mend(self, path: Path) -> str:
        """Returns a sentence that says where the tags went, if they moved."""
        allowed = universal_tags() | {"_"}
        if self.written <= allowed or not self.given <= allowed:
            return ""  # a file that came with its own tags in UPOS goes back as it came
        whole = not self.has_xpos and self.given <= {"_"}
        with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n", dir=path.parent) as copy:
            with path.open(encoding="utf-8", newline="\n") as file:
                shutil.copyfileobj(file, copy)
            copy.seek(0)
            with path.open("w", encoding="utf-8", newline="\n") as file:
                lines = (_mended(line, whole) for line in copy)
                file.writelines(_commented(lines) if whole and self.needs_comment else lines)
        examples = ", ".join(sorted(self.written - allowed)[:3])
        if whole:
            return tr("The tags are in XPOS, because UPOS allows none like {0}.").format(examples)
        return tr(
            "UPOS allows no tags like {0}, so they are in MISC as {1}, and in XPOS where that was "
            "empty."
        ).format(examples, NOTE)


def _mended(line: str, whole: bool) -> str:
    row = line.removesuffix("\n").split("\t")
    if not row[ID].isdigit():
        return line
    if whole:
        _move(row, UPOS, XPOS)
    elif (tag := row[UPOS]) != "_" and tag not in universal_tags():
        set_misc(row, NOTE, tag.replace("%", "%25").replace("|", "%7C"))
        row[UPOS], row[XPOS] = "_", tag if row[XPOS] == "_" else row[XPOS]
    return "\t".join(row) + "\n"


def _commented(lines: Iterator[str]) -> Iterator[str]:
    for line in lines:
        if not line.startswith("#"):
            yield from (f"{MOVED}\n", line)
            yield from lines
            return
        yield line
