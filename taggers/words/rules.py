"""What the first cut is told about a language and its spelling."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, Self

import regex

from taggers.data.keys import Spelling


@cache
def usual_sentence_ends() -> str:
    """Unicode's Sentence_Terminal, less the Burmese comma.

    Added are the ellipsis, the Greek question mark, Tibetan's shads, Khmer's stops, and the
    Bengali numerator that is typed for the danda.
    """
    characters = "".join(map(chr, range(0x20000)))  # later planes hold no punctuation
    terminals = "".join(regex.findall(r"\p{Sentence_Terminal}", characters))
    return terminals.replace("၊", "") + "…\u037e།༎។៕\u09f7"


@dataclass(frozen=True)
class Rules:
    """Plain data, so that a model file can hold it. The defaults suit any language."""

    spelling: Spelling = field(default_factory=Spelling)
    sentence_ends: str = field(default_factory=usual_sentence_ends, repr=False)
    abbreviations: tuple[str, ...] = ()
    """Without the final full stop."""
    letters: str = ""
    """Symbols that are letters wherever they touch one, such as + for a vowel."""
    alphabet: tuple[str, ...] = ()
    """The language's letters and digraphs, which show where an apostrophe is part of one."""
    ordinal_stop: bool = False
    """Whether a full stop after a number belongs to the number."""
    compounds: tuple[str, ...] = ()
    """Runs of words to join."""
    elisions: tuple[str, ...] = ()
    """Shortened words, without the apostrophe that begins them and is no quotation mark."""
    quotatives: tuple[str, ...] = ()
    """Words that carry a sentence on after a quotation, where no small letter can show it."""
    unspaced: bool = False
    """Whether the text puts no spaces between words, so that even a short run may be several."""
    legacy_font: bool = False
    """Whether the text was typed for a font that draws most symbols as letters."""
    transcript: bool = False
    """Whether the text is transcribed speech, in which `(0.5)` is a pause."""
    has_insertions: bool = False
    """Whether a word in square brackets is an editor's insertion, and no mark like `[laughs]`."""

    def adding(
        self, abbreviations: Iterable[str] = (), letters: str = "", compounds: Iterable[str] = ()
    ) -> Self:
        return replace(
            self,
            abbreviations=tuple(dict.fromkeys([*self.abbreviations, *abbreviations])),
            letters="".join(dict.fromkeys(self.letters + letters)),
            compounds=tuple(dict.fromkeys([*self.compounds, *compounds])),
        )

    def state(self) -> dict[str, Any]:
        """As values that JSON can hold."""
        spelling = [self.spelling.folds, self.spelling.dotless_i, self.spelling.version]
        return {each.name: getattr(self, each.name) for each in fields(self)} | {
            "spelling": spelling
        }

    @classmethod
    def restore(cls, state: Mapping[str, Any]) -> Self:
        folds, dotless_i, version = state["spelling"]
        folds = tuple((str(variant), str(standard)) for variant, standard in folds)
        values: dict[str, Any] = {"spelling": Spelling(folds, bool(dotless_i), int(version))}
        for name, default in vars(cls()).items():
            if isinstance(default, tuple):
                values[name] = tuple(map(str, state[name]))
            elif name != "spelling":
                values[name] = type(default)(state[name])
        return cls(**values)
