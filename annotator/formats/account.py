"""What a reader took from a file, what it left out, and what it doubts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from annotator.wording import tr

_MOST_NOTES = 12


@dataclass
class Account:
    """Readers fill in `InputFile.account` as they go. All texts are translated."""

    words: str = ""
    """Where the words came from, as a phrase: "column 2 (“form”)"."""
    tags: str = ""
    """Where the tags came from, in the same way."""
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    language: str = ""
    """The code of the language that the file declares."""
    tiers: list[str] = field(default_factory=list)
    """The names of the tiers or markers among which the user can choose the words and tags."""
    abbreviations: dict[str, str] = field(default_factory=dict)
    """Those that a dictionary declares, by their categories' names."""

    def leave_out(self, phrase: str) -> None:
        """Note something that the file has and the result lacks: "the column “morph”"."""
        _note(self.left_out, phrase)

    def warn(self, sentence: str) -> None:
        """Note a doubt, as a whole sentence that does not name the file."""
        _note(self.warnings, sentence)

    def show_tags(self, tags: Sequence[str]) -> None:
        """Add the first few tags to the phrase that says where they came from."""
        self.tags += f" ({', '.join(tags[:6])}{', …' * (len(tags) > 6)})"

    def summary(self) -> str:
        """What was taken and left out, in one line."""
        alike = self.words == self.tags
        parts = [
            (tr("Words and tags: {0}.") if alike else tr("Words: {0}."), self.words),
            (tr("Tags: {0}."), "" if alike else self.tags),
            (tr("Left out: {0}."), "; ".join(self.left_out)),
        ]
        return " ".join(pattern.format(value) for pattern, value in parts if value)


def column_phrase(index: int, heading: str = "") -> str:
    """How an account names a column. `index` counts from 0."""
    phrase = tr("column {0} (“{1}”)") if heading else tr("column {0}")
    return phrase.format(index + 1, heading)


def _note(notes: list[str], note: str) -> None:
    if note not in notes and len(notes) < _MOST_NOTES:
        notes.append(note)
