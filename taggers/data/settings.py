"""What a tagger may be told besides its examples."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from taggers.data.keys import Spelling
from taggers.data.lexicon import EMPTY_LEXICON, Lexicon
from taggers.data.related import RelatedCorpus, alike
from taggers.data.text import Array, Examples, Text
from taggers.errors import Progress

MOST_TAGS = 2000


class Encodes(Protocol):
    """What a model needs of `encoders.pretrained.Pretrained`, which this package may not import."""

    description: Any

    def vectors(self, text: Text, progress: Progress = ...) -> Any: ...

    def encode(self, sentences: Sequence[Sequence[str]]) -> list[Array]: ...


@dataclass(frozen=True)
class Settings:
    """Every field is optional, and a tagger ignores those it has no use for."""

    lexicon: Lexicon = EMPTY_LEXICON
    spelling: Spelling = field(default_factory=Spelling)
    tagset: tuple[str, ...] = ()
    """The tags allowed. If given, a lexicon's other tags are never suggested."""
    auxiliaries: tuple[str, ...] = ()
    """Auxiliary verbs for `crf-5` and `crf-6`; by default those of the training data."""
    open_tags: tuple[str, ...] = ()
    """What `hybrid` proposes for a word outside its lexicon."""
    name_tag: str = ""
    """What `hybrid` proposes for a capitalised word outside its lexicon."""
    related: tuple[RelatedCorpus, ...] = ()
    """Evidence for `auto` and `crf`, which counts for less as the examples grow."""
    judging: bool = False
    """The model is to judge words like the tagged ones, which may be harder than the rest."""
    layer: str = ""
    """The name of the layer that the tags are of, if that is known."""
    encoder: Encodes | None = None
    """The pretrained model. A tagger that is trained with it needs it to tag."""

    def without_tagset(self) -> "Settings":
        """For a layer other than the one whose tags these settings name."""
        return replace(self, tagset=(), open_tags=(), name_tag="", related=())

    def inventory(self, examples: Examples) -> list[str]:
        """The tags that a model may suggest: those seen, and the lexicon's if they are alike.

        An analyser often has a tagset of its own. Its tags are then evidence, never suggestions.
        """
        seen, listed = set(examples.used_tags()), set(self.lexicon.tags)
        if self.tagset:
            listed &= set(self.tagset)
        elif not self.lexicon_shares_tags(examples) or len(listed) > MOST_TAGS // 2:
            listed = set()
        return sorted(seen | listed)

    def lent_tags(self, examples: Examples) -> set[str]:
        """The tags that related corpora can suggest before any example has them."""
        return set().union(*(each.lent_tags(self.tagset, examples.tags) for each in self.related))

    def lexicon_shares_tags(self, examples: Examples) -> bool:
        """Whether the lexicon and the examples seem to use one tagset."""
        return alike(examples.used_tags(), self.lexicon.tags)
