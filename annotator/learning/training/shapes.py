"""Which of a tagset's tags are meant for punctuation and for numbers."""

from collections.abc import Iterable

import regex

from annotator.corpus.tagset import Tag, completed
from taggers.experts.hints import Shape

_UPOS = {Shape.PUNCTUATION: "PUNCT", Shape.NUMBER: "NUM"}
_NAMES = {
    Shape.PUNCTUATION: regex.compile(r"(?i)punc|interpun|\b(pun|pnct)\b"),
    Shape.NUMBER: regex.compile(
        r"(?i)^(cardinal |digit )?(numerals?|numbers?|cardinals?|digits?|numb?|card|qt?c)\b"
    ),
}
_IN_DIGITS = regex.compile(r"^Mdc$"), regex.compile(r"(?i)digit"), regex.compile(r"(?i)cardinal")
"""Which of several tags for numerals to take, best first. The first is MULTEXT-East's."""


def _meant_for(shape: Shape, tag: Tag) -> bool:
    if tag.upos:
        return tag.upos == _UPOS[shape]
    return bool(_NAMES[shape].search(tag.description) or _NAMES[shape].search(tag.name))


def shape_tags(tagset: Iterable[Tag]) -> dict[Shape, str]:
    """The tag for each shape that has just one, by the tags' UPOS mapping or description."""
    tags, found = list(map(completed, tagset)), {}
    for shape in _UPOS:
        fitting = [tag for tag in tags if _meant_for(shape, tag)]
        for sign in _IN_DIGITS if shape == Shape.NUMBER else ():
            marked = [
                tag for tag in fitting if sign.search(tag.name) or sign.search(tag.description)
            ]
            fitting = marked or fitting
        if len(fitting) == 1:
            found[shape] = fitting[0].name
    return found
