"""Reading the tagged files of a related language or another domain."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from annotator.corpus.sentence import UPOS, XPOS
from annotator.errors import FileError
from annotator.formats import reading
from annotator.formats.options import Options
from annotator.wording import tr
from taggers.data.text import TaggedSentence
from taggers.errors import Progress, silent

MOST_WORDS = 200_000
"""Of a longer file, sentences are taken at even steps, so that training stays quick."""


class RelatedFile(NamedTuple):
    name: str
    sentences: list[TaggedSentence]
    """Each has at least one tag."""

    @property
    def words(self) -> int:
        return sum(map(len, self.sentences))


def read(paths: Iterable[Path], options: Options, progress: Progress = silent) -> list[RelatedFile]:
    """Files, or the files in folders."""
    return [read_one(path, own, progress) for path, own in reading.sources(paths, options)]


def read_one(path: Path, options: Options, progress: Progress = silent) -> RelatedFile:
    """Any tagset will do, so unless a column was chosen, the other serves for an empty one."""
    other = [] if options.column_chosen else [XPOS if options.column == UPOS else UPOS]
    for column in (options.column, *other):
        file = reading.CorpusFile(path, replace(options, column=column), progress)
        sentences = (
            [(word.form, word.trusted_tag) for word in each.words(column)] for each in file
        )
        tagged: list[TaggedSentence] = [each for each in sentences if any(tag for _, tag in each)]
        if tagged:
            step = math.ceil(sum(map(len, tagged)) / MOST_WORDS)
            return RelatedFile(path.name.encode(errors="replace").decode(), tagged[::step])
    raise FileError(path, tr("holds no tags, and a related corpus needs them."))
