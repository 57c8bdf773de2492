"""Where a project's running text may be cut wrongly, and the questions about that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import regex

from annotator.corpus.editing import Recut
from annotator.corpus.sentence import Source
from annotator.project.project import Project
from annotator.project.snapshot import Words
from annotator.project.storage import marks
from annotator.project.storage.history import Place
from taggers.data.text import Array
from taggers.errors import Progress, silent
from taggers.words.recuts import judge
from taggers.words.segmenter import Segmenter
from taggers.words.tokens import CutSentence, words_of

LEAST_CHANCE = 0.2
"""Of a recut that is worth a question."""
_OVERLOOKED = 0.2
"""The share of wrong cuts that we assume a person to overlook in a sentence that they visit."""
_LETTERS = regex.compile(r"[\p{L}\p{M}]+")


class CutQuestion(NamedTuple):
    place: Place
    """Of its first word."""
    length: int
    options: tuple[Recut, ...]
    """The likeliest first. Leaving the words as they are is always another."""
    chance: float
    """That the first option is right."""


class Judged(NamedTuple):
    """One sentence, as it was when the segmenter judged it."""

    forms: list[str]
    miscut: Array
    """For each word, the chance that it is cut wrongly."""
    questions: list[CutQuestion]


def judged(
    segmenter: Segmenter,
    sentences: Mapping[int, CutSentence],
    least: float,
    progress: Progress = silent,
) -> dict[int, Judged]:
    """By id. Each recut with a chance above `least` is a question.

    Below `LEAST_CHANCE` it must concern letters alone, or every number with a point would be one.
    """
    ids, found, begin = list(sentences), {}, 0
    verdict = judge(segmenter, list(sentences.values()), least, progress)
    for sentence, (tokens, _) in sentences.items():
        sizes = [len(token.words) for token in tokens]
        miscut = np.repeat(verdict.miscut[begin : begin + len(tokens)], sizes)
        found[sentence], begin = Judged(words_of(tokens), miscut, []), begin + len(tokens)
    for each in verdict.recuts:
        sentence = ids[each.sentence]
        starts = [0, *accumulate(len(token.words) for token in sentences[sentence].tokens)]
        old = tuple(found[sentence].forms[starts[each.first] : starts[each.stop]])
        if each.chance < LEAST_CHANCE and not _LETTERS.fullmatch("".join(old)):
            continue
        options = (
            Recut(old, (*tokens[:-1], tokens[-1]._replace(space=" ")))
            for tokens in (each.tokens, *each.others)
        )
        if different := tuple(option for option in options if option.words != old):
            place = Place(sentence, starts[each.first])
            found[sentence].questions.append(CutQuestion(place, len(old), different, each.chance))
    return found


@dataclass(frozen=True, eq=False)
class CutDoubts:
    """It never changes, so any thread may read it. It is false if nothing was judged."""

    by_sentence: Mapping[int, Judged] = field(default_factory=dict)
    come_first: bool = False
    """Whether cuts are to be asked before any tags are."""
    unasked_weight: float = 1.0
    """What multiplies the doubt on a word with no question. A young segmenter's is too high."""
    visited: frozenset[int] = frozenset()
    """The sentences in which a person has tagged words, and so had the others in sight."""
    _last: list[tuple[Words, Array]] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.by_sentence)

    @cached_property
    def sentences(self) -> list[int]:
        """The ids of those with a question, the ones with most doubt for their length first."""
        worth = {
            sentence: sum(each.chance for each in own.questions) / (len(own.forms) + 25)
            for sentence, own in self.by_sentence.items()
            if own.questions
        }
        return sorted(worth, key=worth.__getitem__, reverse=True)

    def in_sentence(self, project: Project, sentence: int) -> list[CutQuestion]:
        """Those whose words nobody has since recut, kept or tagged, at today's places."""
        own = self.by_sentence.get(sentence)
        if not own or not own.questions or not project.has(Place(sentence, 0)):
            return []
        state, found = project.state(sentence), []
        for question in own.questions:
            first = _moved(question, own.forms, state.forms)
            if first is not None and not any(
                project.mark(Place(sentence, word), marks.CUT) == marks.BY_HAND
                or any(state[each].sources[word] > Source.SUGGESTED for each in project.layers)
                for word in range(first, first + question.length)
            ):
                found.append(question._replace(place=Place(sentence, first)))
        return found

    def at(self, project: Project, place: Place) -> CutQuestion | None:
        """The open question that covers this word."""
        for question in self.in_sentence(project, place.sentence):
            if 0 <= place.word - question.place.word < question.length:
                return question
        return None

    def over(self, words: Words) -> Array:
        """For each word, the chance that it is cut wrongly. One not judged has none."""
        for known, miscut in self._last[:]:
            if known is words:
                return miscut
        miscut, text = np.zeros(len(words.text), np.float32), words.text
        for sentence, own in self.by_sentence.items():
            if (row := words.row(sentence)) >= 0 and text.sentence(row) == own.forms:
                weight = self.unasked_weight * (_OVERLOOKED if sentence in self.visited else 1)
                weights = np.full(len(own.forms), weight)
                for place, length, _, _ in own.questions:
                    weights[place.word : place.word + length] = 1
                miscut[text.starts[row] : text.starts[row + 1]] = own.miscut * weights
        self._last[:] = [(words, miscut)]
        return miscut


def _moved(question: CutQuestion, then: Sequence[str], now: Sequence[str]) -> int | None:
    """Its first word's index today, if the sentence was edited on one side of it at most."""
    first, stop = question.place.word, question.place.word + question.length
    if then[:stop] == now[:stop]:
        return first
    shifted = first + len(now) - len(then)
    return shifted if shifted >= 0 and then[first:] == now[shifted:] else None
