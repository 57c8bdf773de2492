"""Suggesting tags for punctuation and numbers, whose shape gives them away before any answer."""

from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np
import regex

from annotator.corpus.tagset import Tag, completed
from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples, Text
from taggers.errors import Progress
from taggers.model import CANDIDATES, Model, Prediction, State


class Shape(IntEnum):
    WORD = 0
    PUNCTUATION = 1
    NUMBER = 2


# Unicode's symbols are left out, for Sindhi's ۽ and ۾ are among them. So are the marks that are
# read aloud, such as % and &. Typists use | for the danda. A final stop makes a number an ordinal.
_SHAPES = regex.compile(r"(?V1)([[\p{P}|`]--[%‰٪&@#§*/\\_]]+)|(\p{Nd}+(?:[.,٫٬]\p{Nd}+)*)")
_UPOS = {Shape.PUNCTUATION: "PUNCT", Shape.NUMBER: "NUM"}
_NAMES = {
    Shape.PUNCTUATION: regex.compile(r"(?i)punc|interpun|\b(pun|pnct)\b"),
    Shape.NUMBER: regex.compile(
        r"(?i)^(cardinal |digit )?(numerals?|numbers?|cardinals?|digits?|numb?|card|qt?c)\b"
    ),
}
_IN_DIGITS = regex.compile(r"^Mdc$"), regex.compile(r"(?i)digit"), regex.compile(r"(?i)cardinal")
"""Which of several tags for numerals to take, best first. The first is MULTEXT-East's."""

_SURE = 0.98
_FORMS_TO_LEARN = 30
"""With so many of a shape's forms answered, the tagger knows more about it than a rule does."""
_AGREEMENT = 0.75
"""With less among a shape's answers, its words' tags depend on something else."""


def shape_of(form: str) -> Shape:
    found = _SHAPES.fullmatch(form)
    return Shape(found.lastindex or 0) if found else Shape.WORD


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


class Assisted(Model):
    """A trained model, with what else the project knows. It is never saved."""

    tagger: Model | None
    """That of the main part of speech."""

    @property
    @abstractmethod
    def learned(self) -> Model | None:
        """See `tagger_of`."""

    @property
    def has_vectors(self) -> bool:  # type: ignore[override]
        return bool(self.tagger and self.tagger.has_vectors)

    @property
    def encoder_helps(self) -> bool | None:
        return self.tagger.encoder_helps if self.tagger else None

    def state(self) -> State:
        raise ValueError("only the tagger inside can be saved")

    @classmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: State) -> Self:
        raise ValueError("a model file holds only the tagger inside")


class ByShape(Assisted):
    """A tagger's ranking, with hints for punctuation and numbers.

    Until the tagger has learned of some other word, other words have no candidates at all.
    """

    def __init__(
        self,
        name: str,
        settings: Settings,
        tagger: Model | None,
        examples: Examples,
        expected: Mapping[Shape, str],
        earlier: "ByShape | None" = None,
    ) -> None:
        self.tagger, self._expected = tagger, expected
        self._forms: Sequence[str] = examples.text.forms
        self._shapes: Array = earlier._shapes_of(self._forms) if earlier else _shapes(self._forms)
        tagged = examples.labels >= 0
        shaped = self._shapes[examples.text.words] != Shape.WORD
        answers = _answers(examples, np.flatnonzero(tagged & shaped))
        learned_enough = (tagged & ~shaped).any() or len(answers) >= _FORMS_TO_LEARN
        self.knows_words = bool(
            tagger and (settings.lexicon.tags or learned_enough or tagger.has_head_start)
        )
        self._of_shape = {
            shape: _shape_hint(
                [tags for form, tags in answers.items() if shape_of(form) == shape],
                expected.get(shape),
            )
            for shape in _UPOS
        }
        self._of_form = {
            form: _form_hint(tags, self._of_shape[shape_of(form)]) for form, tags in answers.items()
        }
        hinted = {hint.tag for hint in (*self._of_shape.values(), *self._of_form.values()) if hint}
        learned = tagger.tags if tagger else ()
        # The tagger's tags come first, so that its labels mean the same here.
        super().__init__(name, (*learned, *sorted(hinted - set(learned))), settings)

    @property
    def learned(self) -> Model | None:
        return self.tagger if self.knows_words else None

    def _shapes_of(self, forms: Sequence[str]) -> Array:
        return self._shapes if forms is self._forms else _shapes(forms)

    def hints(self, text: Text) -> tuple[Array, Array]:
        """For each word, its hint's label or `NO_TAG`, and its weight or 0."""
        shapes = self._shapes_of(text.forms)  # for each form, like `labels` and `weights`
        labels, weights = np.full(len(shapes), NO_TAG, np.int32), np.zeros(len(shapes), np.float32)
        for form in np.flatnonzero(shapes).tolist():
            if hint := self._of_form.get(text.forms[form], self._of_shape[shapes[form]]):
                labels[form], weights[form] = self.tags.index(hint.tag), hint.weight
        return labels[text.words], weights[text.words]

    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction:
        if self.tagger and self.knows_words:
            known = np.where(fixed < len(self.tagger.tags), fixed, NO_TAG)
            ranked = self.tagger.predict(text, known, progress)
        else:
            known, ranked = np.full(len(text), NO_TAG), Prediction.empty(len(text))
        labels, weights = self.hints(text)
        labels[fixed >= 0], weights[fixed >= 0] = fixed[fixed >= 0], 1
        rows = np.flatnonzero((labels >= 0) & (known < 0))
        _mix(ranked, rows, labels[rows], weights[rows])
        return ranked

    def updated(self, examples: Examples, changed: Array) -> Model | None:
        tagger = self.tagger and self.tagger.updated(examples, changed)
        return tagger and ByShape(self.name, self.settings, tagger, examples, self._expected, self)


def tagger_of(model: Model | None) -> Model | None:
    """The trained tagger without the hints, or None if only shapes have suggestions so far."""
    return model.learned if isinstance(model, Assisted) else model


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


def _mix(ranked: Prediction, rows: Array, labels: Array, weights: Array) -> None:
    """Give each of these rows' label its weight, and shrink the other shares to make room."""
    tags = ranked.labels[rows]  # rows × candidates, like `shares`
    shares = ranked.probabilities[rows] * (1 - weights[:, None])
    listed = tags == labels[:, None]
    absent = ~listed.any(axis=1)
    shares[absent, -1] = 0  # the least likely candidate gives up its place
    cells = np.arange(len(rows)), np.where(absent, CANDIDATES - 1, listed.argmax(axis=1))
    tags[cells] = labels
    shares[cells] += weights
    order = np.argsort(-shares, axis=1, kind="stable")
    ranked.labels[rows] = np.take_along_axis(tags, order, axis=1)
    ranked.probabilities[rows] = np.take_along_axis(shares, order, axis=1)
