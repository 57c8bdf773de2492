"""Which of a tagset's tags are meant for punctuation, for numbers and for each word class."""

from collections.abc import Iterable

import regex

from annotator.corpus.tagset import Tag, built_in, completed, plain_spelling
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


def word_classes(tagset: Iterable[Tag]) -> dict[str, str]:
    """Each tag's UPOS name, in the tagset's order. BIS tags keep that of their standard, which
    lists a class's commonest tag first, however they came into the tagset.
    """
    standard = {tag.name: place for place, tag in enumerate(built_in("bis"))}
    tags = sorted(tagset, key=lambda tag: standard.get(plain_spelling(tag.name), len(standard)))
    return {tag.name: tag.upos for tag in map(completed, tags) if tag.upos}
