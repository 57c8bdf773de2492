"""The file that a document came from, kept where changes can be written back into it."""

from dataclasses import dataclass, field

ANCHOR = "OriginalAt"
"""In MISC: the byte at which the word stands in the original, or its utterance if the original
has no words there. It moves with the word through every edit, and is never exported."""


@dataclass(frozen=True, eq=False)
class Origin:
    """The sentences of one document share one. Without `content` it only names the document."""

    name: str
    format: str = ""
    encoding: str = ""
    word_column: str = ""
    tag_column: str = ""
    content: bytes = field(default=b"", repr=False)
    whole: bool = False
    """Whether every sentence of the document comes along, so that a missing word was deleted."""
    language: str = ""
    """The code of the document's language, if it is known."""
    identity: str = ""
    """The same at every export of a project's document, even after it is renamed."""
