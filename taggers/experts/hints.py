"""Suggesting tags for punctuation and numbers, whose shape gives them away before any answer."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import regex

from taggers.data.text import NO_TAG, Array, Examples, Text


class Shape(IntEnum):
    WORD = 0
    PUNCTUATION = 1
    NUMBER = 2


# Unicode's symbols are left out, for Sindhi's ۽ and ۾ are among them. So are the marks that are
# read aloud, such as % and &. Typists use | for the danda. A final stop makes a number an ordinal.
_SHAPES = regex.compile(r"(?V1)([[\p{P}|`]--[%‰٪&@#§*/\\_]]+)|(\p{Nd}+(?:[.,٫٬]\p{Nd}+)*)")
_SURE = 0.98
_FORMS_TO_LEARN = 30
"""With so many of a shape's forms answered, the tagger knows more about it than a rule does."""
_AGREEMENT = 0.75
"""With less among a shape's answers, its words' tags depend on something else."""


def shape_of(form: str) -> Shape:
    found = _SHAPES.fullmatch(form)
    return Shape(found.lastindex or 0) if found else Shape.WORD


class Hint(NamedTuple):
    tag: str
    weight: float
    """The share of the probability that goes to the tag. The tagger deals out the rest."""


def _shape_hint(answered: Sequence[Counter[str]], expected: str | None) -> Hint | None:
    """Each answered form votes for its tags, and the tagset has one vote too."""
    votes = Counter(tag for tags in answered for tag in tags)
    votes.update([expected] if expected else [])
    if not votes or len(answered) >= _FORMS_TO_LEARN:
        return None
    tag, count = votes.most_common(1)[0]
    # A tag that is itself a mark, like the Penn Treebank's comma, says nothing of other marks.
    if count < _AGREEMENT * votes.total() or shape_of(tag) == Shape.PUNCTUATION:
        return None
    doubt = 0 if tag == expected else 0.05  # in votes
    return Hint(tag, _SURE * count / (votes.total() + doubt))


def _form_hint(tags: Counter[str], of_shape: Hint | None) -> Hint | None:
    """A form's own answers overrule its shape. If they differ, the tagger must tell them apart."""
    if len(tags) > 1:
        return None
    ((tag, count),) = tags.items()
    return Hint(tag, _SURE if of_shape and of_shape.tag == tag else _SURE * count / (count + 0.5))


class Hints:
    """A rule, and not a weighed expert: a hint takes a set share of its word's probability.

    So it touches only those words, and the tagger's ranking of the rest costs nothing more.
    """

    def __init__(
        self, examples: Examples, expected: Mapping[Shape, str], earlier: "Hints | None" = None
    ) -> None:
        """`expected` has the tagset's tags. `earlier` saves finding the same forms' shapes."""
        self._expected = expected
        self._forms: Sequence[str] = examples.text.forms
        self._shapes: Array = earlier._shapes_of(self._forms) if earlier else _shapes(self._forms)
        tagged = examples.labels >= 0
        shaped = self._shapes[examples.text.words] != Shape.WORD
        answers = _answers(examples, np.flatnonzero(tagged & shaped))
        self.answers_suffice = bool((tagged & ~shaped).any()) or len(answers) >= _FORMS_TO_LEARN
        """Whether a tagger can have learned more from them than the hints say."""
        self._of_shape = {
            shape: _shape_hint(
                [tags for form, tags in answers.items() if shape_of(form) == shape],
                expected.get(shape),
            )
            for shape in (Shape.PUNCTUATION, Shape.NUMBER)
        }
        self._of_form = {
            form: _form_hint(tags, self._of_shape[shape_of(form)]) for form, tags in answers.items()
        }
        hints = *self._of_shape.values(), *self._of_form.values()
        self.tags = sorted({hint.tag for hint in hints if hint})

    def recounted(self, examples: Examples) -> "Hints":
        return Hints(examples, self._expected, self)

    def of(self, text: Text, tags: Sequence[str]) -> tuple[Array, Array]:
        """For each word, its hint's label among `tags` or `NO_TAG`, and its weight or 0."""
        shapes = self._shapes_of(text.forms)  # for each form, like `labels` and `weights`
        labels, weights = np.full(len(shapes), NO_TAG, np.int32), np.zeros(len(shapes), np.float32)
        for form in np.flatnonzero(shapes).tolist():
            if hint := self._of_form.get(text.forms[form], self._of_shape[shapes[form]]):
                labels[form], weights[form] = tags.index(hint.tag), hint.weight
        return labels[text.words], weights[text.words]

    def _shapes_of(self, forms: Sequence[str]) -> Array:
        return self._shapes if forms is self._forms else _shapes(forms)


def _shapes(forms: Sequence[str]) -> Array:
    return np.fromiter((0 if form.isalpha() else shape_of(form) for form in forms), np.uint8)


def _answers(examples: Examples, positions: Array) -> dict[str, Counter[str]]:
    """For each form at these positions, how often it has each tag."""
    width = len(examples.tags)
    pairs = examples.text.words[positions].astype(np.int64) * width + examples.labels[positions]
    answers = defaultdict[str, Counter[str]](Counter)
    for pair, count in zip(*np.unique(pairs, return_counts=True), strict=True):
        form, label = divmod(int(pair), width)
        answers[examples.text.forms[form]][examples.tags[label]] = int(count)
    return answers
