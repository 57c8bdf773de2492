"""How well a file fits a format, and what to raise when it can be read in several ways.

Every format scores a file from its first lines, and the best score wins. The scale:

    CERTAIN   the format's own signature: a root element, a kind of Office file
    SURE      a structure that nothing else has: ten numbered columns, a header of known names
    LIKELY    the right layout, with cells that look like words and tags
    POSSIBLE  nothing against it, and little for it: an extension, plain prose

Below POSSIBLE a file is not read unasked, and the reason tells the user why. Two formats that
score exactly the same, and read different words or tags, are put to the user as `Ambiguous`.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Self

from annotator.errors import FileError
from annotator.formats.files.input_file import InputFile
from annotator.formats.options import Options
from annotator.wording import tr

CERTAIN, SURE, LIKELY, POSSIBLE = 1.0, 0.8, 0.6, 0.3


class Fit(NamedTuple):
    score: float
    reason: str = ""
    """What was seen, as a translated phrase: "ten numbered columns"."""


NO_FIT = Fit(0.0)


def by_extension(file: InputFile, *extensions: str, score: float = POSSIBLE + 0.1) -> Fit:
    return Fit(score, tr("its extension")) if file.extension in extensions else NO_FIT


class Reading(NamedTuple):
    """One way to read a file."""

    label: str
    """Short, and translated: "Tags from column 2 (NN, VBZ)"."""
    options: Options
    """Reading with these must not raise the same question again."""
    flag: str
    """What chooses it on the command line: "--tag-column 2"."""

    @classmethod
    def with_tags(cls, label: str, options: Options, column: str | int) -> Self:
        """The reading that takes the tags from the column of this name or number."""
        return cls(label, replace(options, tag_column=str(column)), f"--tag-column {column}")


class Ambiguous(FileError):
    """Several readings are plausible. The dialog shows them, and a command names their flags."""

    def __init__(self, path: Path, cause: str, readings: Sequence[Reading]) -> None:
        """`readings` come with the likeliest first."""
        super().__init__(
            path, cause, flag=" or ".join(f"{each.flag} [{each.label}]" for each in readings)
        )
        self.file, self.cause, self.readings = path, cause, list(readings)
