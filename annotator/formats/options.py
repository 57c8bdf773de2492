"""The options for reading a corpus file."""

from dataclasses import dataclass, field
from pathlib import Path

from annotator.corpus.language.profiles import Language
from annotator.corpus.language.tokenizer import Tokenizer
from annotator.corpus.layers import Layer
from annotator.corpus.sentence import UPOS
from taggers.words.segmenter import Segmenter


@dataclass(frozen=True)
class Options:
    """A field that is left empty is detected from the file."""

    format: str = ""
    encoding: str = ""
    column: int = UPOS
    """The CoNLL-U column that holds the tags, and that receives those of other formats."""
    tag_column: str = ""
    """In a table, the heading or number (from 1) of the column with the tags."""
    word_column: str = ""
    """Likewise the column with the words. In files with tiers, both name a tier."""
    language: Language = field(default_factory=Language)
    tagset: frozenset[str] = frozenset()
    """Known tags, which help to split `word_TAG`."""
    layers: tuple[Layer, ...] = ()
    """All the layers that are wanted from the file. Their values must be well formed."""
    tags_file: Path | None = None
    """Another file that holds the words' tags, line for line."""
    keeps_xpos: bool = False
    """If so, tags in XPOS stand in for an empty UPOS only where Tagloom's export moved them.

    Projects set it, because their users may be about to add UPOS beside a file's XPOS.
    """
    column_chosen: bool = False
    """If not, a CoNLL-U file with nothing in UPOS gives the tags that it has in XPOS."""
    column_named: bool = False
    """Whether the user named the column. UPOS then holds the tags that an export moved from it."""
    suggested: bool = False
    """Whether a project takes the file's tags for a tagger's, and not for answers."""
    segmenter: Segmenter | None = None
    """What has been learned about cutting running text. Without it, the language's rules cut."""

    def tokenizer(self) -> Tokenizer:
        """A new one, for one file."""
        return Tokenizer(self.language, self.segmenter)
