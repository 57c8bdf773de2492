"""What a reader took from a file, what it left out, and what it doubts."""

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

    def leave_out(self, phrase: str) -> None:
        """Note something that the file has and the result lacks: "the column “morph”"."""
        _note(self.left_out, phrase)

    def warn(self, sentence: str) -> None:
        """Note a doubt, as a whole sentence that does not name the file."""
        _note(self.warnings, sentence)

    def summary(self) -> str:
        """What was taken and left out, in one line."""
        alike = self.words == self.tags
        parts = [
            (tr("Words and tags: {0}.") if alike else tr("Words: {0}."), self.words),
            (tr("Tags: {0}."), "" if alike else self.tags),
            (tr("Left out: {0}."), "; ".join(self.left_out)),
        ]
        return " ".join(pattern.format(value) for pattern, value in parts if value)


def _note(notes: list[str], note: str) -> None:
    if note not in notes and len(notes) < _MOST_NOTES:
        notes.append(note)
