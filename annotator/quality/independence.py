"""Which answers in annotators' files are their own, and which words they are about."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from annotator.corpus.alignment import Named, align
from annotator.project.team.following import with_origins
from annotator.project.team.lines import Facts, Given, Line, Voice
from annotator.project.team.work import Work, left_out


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
    following = iter(numbers)
    for passage in work.passages:
        places = [
            ((number, word), len(line.forms))
            for line, number in zip(passage.end, following, strict=False)
            for word in range(len(line.forms))
        ]
        # A passage that was left alone has no facts.
        pairs = zip(places, with_origins(passage.start, passage.end), strict=False)
        for (place, length), (before, facts) in pairs:
            for voice, given in facts.opinions.items():
                if given.stands and (not work.person or _is_own(work, before, voice, given)):
                    yield Answer(place, voice, given, length)


def _is_own(work: Work, before: Facts, voice: Voice, given: Given) -> bool:
    """Neither inherited, nor given in sight of someone else's."""
    is_new = before.opinions.get(voice) != given
    return voice.annotator == work.person and is_new and not voice.ruling


class _Text:
    """The sentences of the files so far, each once."""

    def __init__(self) -> None:
        self._lines: list[Line] = []
        self.skipped: list[str] = []

    def numbers(self, work: Work) -> list[int]:
        """For each of its sentences, the number of the same in an earlier file, or a new one."""
        passages = [index for index, passage in enumerate(work.passages) for _ in passage.end]
        theirs = [
            replace(line, address=passage.start[0].address if passage.start else None)
            for passage in work.passages
            for line in passage.end
        ]
        found, retokenized = self._matched(theirs)
        self.skipped += [left_out(work, passages[index], True) for index in retokenized]
        self.skipped += work.skipped
        for index, line in enumerate(theirs):
            if index not in found:
                found[index] = len(self._lines)
                self._lines.append(line)
        return [found[index] for index in range(len(theirs))]

    def _matched(self, theirs: list[Line]) -> tuple[dict[int, int], list[int]]:
        """By address if the document is known, since two shares may have the same words."""
        known = {_key(line): number for number, line in enumerate(self._lines) if line.address}
        digests, places = {key[0] for key in known}, {key[:2] for key in known}
        found, retokenized, rest = {}, [], []
        for index, line in enumerate(theirs):
            if not line.address or line.address.digest not in digests:
                rest.append(index)
            elif _key(line) in known:
                found[index] = known[_key(line)]
            elif _key(line)[:2] in places:
                retokenized.append(index)
        by_text = align(_named(self._lines), _named([theirs[index] for index in rest]))
        found |= {rest[index]: number for number, index in by_text.pairs}
        return found, sorted([*retokenized, *(rest[index] for index in by_text.retokenized)])


def _named(lines: Sequence[Line]) -> list[Named]:
    return [Named(line.name, line.forms) for line in lines]


def _key(line: Line) -> tuple[str, ...]:
    assert line.address
    return line.address.digest, line.address.place, *line.forms
