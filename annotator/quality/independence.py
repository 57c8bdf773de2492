"""Which answers in annotators' files are their own, and which words they are about."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from annotator.corpus.alignment import Named, align
from annotator.project.team.lines import Given, Line, Voice
from annotator.project.team.work import Work


class Answer(NamedTuple):
    place: tuple[int, int]
    """A sentence's number among those of all the files, and the word's in it."""
    voice: Voice
    given: Given
    sentence_length: int


def independent_answers(works: Sequence[Work]) -> tuple[list[list[Answer]], list[str]]:
    """For each file; and a line for each sentence that cannot be compared."""
    text = _Text()
    answers = [list(_answers(work, text.numbers(work))) for work in works]
    # Copies of one project all hold the answers that it had when they were made.
    held = Counter(
        (work.identity, each) for work, own in zip(works, answers, strict=True) for each in own
    )
    unshared = [
        [each for each in own if not work.identity or held[work.identity, each] == 1]
        for work, own in zip(works, answers, strict=True)
    ]
    return unshared, text.skipped


def _answers(work: Work, numbers: list[int]) -> Iterator[Answer]:
    for line, number in zip(work.lines, numbers, strict=True):
        for word, voice, given in work.opinions_in(line):
            # A handout's own are neither inherited, nor given in sight of someone else's.
            is_own = not work.person or (voice.annotator == work.person and not voice.ruling)
            if given.stands and is_own:
                yield Answer((number, word), voice, given, len(line.forms))


class _Text:
    """The sentences of the files so far, each once."""

    def __init__(self) -> None:
        self._lines: list[Line] = []
        self.skipped: list[str] = []

    def numbers(self, work: Work) -> list[int]:
        """For each of its sentences, the number of the same in an earlier file, or a new one."""
        found, retokenized = self._matched(work.lines)
        self.skipped += [work.left_out(index, True) for index in retokenized]
        self.skipped += work.skipped
        for index, line in enumerate(work.lines):
            if index not in found:
                found[index] = len(self._lines)
                self._lines.append(line)
        return [found[index] for index in range(len(work.lines))]

    def _matched(self, theirs: list[Line]) -> tuple[dict[int, int], list[int]]:
        """By place if the document is known, since two shares may have the same words."""
        known = {_key(line): number for number, line in enumerate(self._lines) if line.document}
        documents, places = {key[0] for key in known}, {key[:2] for key in known}
        found, retokenized, rest = {}, [], []
        for index, line in enumerate(theirs):
            if line.document not in documents:
                rest.append(index)
            elif _key(line) in known:
                found[index] = known[_key(line)]
            elif _key(line)[:2] in places:
                retokenized.append(index)
        by_text = align(_named(self._lines if rest else []), _named([theirs[n] for n in rest]))
        found |= {rest[index]: number for number, index in by_text.pairs}
        return found, sorted([*retokenized, *(rest[index] for index in by_text.retokenized)])


def _named(lines: Sequence[Line]) -> list[Named]:
    return [Named(line.sentence().comment("sent_id"), line.forms) for line in lines]


def _key(line: Line) -> tuple[int, str, str]:
    return line.document, line.place, line.joined_forms
