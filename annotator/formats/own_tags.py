"""Keeping a language's own tags out of CoNLL-U's UPOS column, and finding them again.

In memory the tags stay in the column that the user works on. They move only in the file: to XPOS,
or, where the file has annotation of its own in either column, word by word to `OwnTag` in MISC.
"""

import re
import shutil
import tempfile
from collections import Counter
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
_STRAY_SHARE = 0.05
_MARK = re.compile(r"(?:Suggested|Harvested)=[^|]*")


def stray_tags(counts: Counter[str]) -> Counter[str]:
    """The tags that UPOS does not allow, if they are too few to be a tagset of their own."""
    allowed = universal_tags()
    foreign = Counter({tag: n for tag, n in counts.items() if tag not in allowed and tag != "_"})
    universal = sum(counts[tag] for tag in allowed)
    is_few = foreign.total() <= _STRAY_SHARE * universal or (foreign.total() == 1 and universal > 4)
    return foreign if is_few else Counter()


def counted_tags(counts: Counter[str]) -> str:
    """The commonest, as `NUON (2), 2 (1)`."""
    return ", ".join(f"{tag} ({count:,})" for tag, count in counts.most_common(10))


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

    written: Counter[str] = field(default_factory=Counter)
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
        if self.written.keys() <= allowed or not self.given <= allowed:
            return ""  # a file that came with its own tags in UPOS goes back as it came
        strays = stray_tags(self.written)
        whole = not self.has_xpos and self.given <= {"_"} and not strays
        with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n", dir=path.parent) as copy:
            with path.open(encoding="utf-8", newline="\n") as file:
                shutil.copyfileobj(file, copy)
            copy.seek(0)
            with path.open("w", encoding="utf-8", newline="\n") as file:
                lines = (_mended(line, whole) for line in copy)
                file.writelines(_commented(lines) if whole and self.needs_comment else lines)
        examples = ", ".join(sorted(self.written.keys() - allowed)[:3])
        if strays:
            return tr(
                "These tags are not universal, so their words have them in MISC as {1}, and no "
                "UPOS: {0}. Merge each into the tag that was meant, in the tagset."
            ).format(counted_tags(strays), NOTE)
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
