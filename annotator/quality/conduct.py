"""How each person went about their answers, and whether that looks like reading."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from annotator.corpus.sentence import Source
from annotator.project.storage.opinions import Manner, Opinion
from annotator.wording import tr

_BREAK_SECONDS = 120
_MOST_IN_A_SECOND = 4
"""More answers at one moment came from a sheet or a file, which tell nothing of pace."""
_FEWEST_TIMED = 20
_READING_SECONDS = 0.5
_FEWEST_HASTY, _HASTY_SHARE = 10, 0.05
_FEWEST_SUGGESTIONS, _NEARLY_ALL = 100, 0.99
_PRECEDENCE = [Manner.HASTY, Manner.CORRECTED, Manner.ACCEPTED]
"""A word that was answered in several layers has the first of these manners that any has."""


@dataclass
class Conduct:
    """One person's answers. A word counts once at each look, however many layers it has."""

    manners: Counter[int] = field(default_factory=Counter)
    by_second: Counter[int] = field(default_factory=Counter)
    """How many answers were given at each time."""
    in_quick_succession: set[int] = field(default_factory=set)
    """The times at which a held key or a list gave answers."""

    @property
    def answers(self) -> int:
        return self.manners.total()

    @property
    def hasty(self) -> int:
        return self.manners[Manner.HASTY]

    @property
    def suggestions(self) -> int:
        """The answers given singly, with a suggestion in view."""
        return sum(self.manners[manner] for manner in _PRECEDENCE)

    @property
    def accepted(self) -> float | None:
        """The share of `suggestions`."""
        return 1 - self.manners[Manner.CORRECTED] / self.suggestions if self.suggestions else None

    @property
    def seconds_per_answer(self) -> float | None:
        """Leaving out breaks. None if too few were given in the window."""
        seconds = answers = 0
        for before, time in pairwise(sorted(self.by_second)):
            count = self.by_second[time]
            is_timed = count <= _MOST_IN_A_SECOND or time in self.in_quick_succession
            if is_timed and time - before <= _BREAK_SECONDS:
                seconds += time - before
                answers += count
        return seconds / answers if answers >= _FEWEST_TIMED else None

    def sign_of_haste(self) -> str:
        """Why the work looks unread, as a sentence, or ""."""
        if self.hasty >= max(_FEWEST_HASTY, _HASTY_SHARE * self.suggestions):
            wording = tr("{0:,} of {1:,} suggestions were accepted faster than they can be read.")
            return wording.format(self.hasty, self.suggestions)
        if (seconds := self.seconds_per_answer) is not None and seconds < _READING_SECONDS:
            return tr("An answer took {0:.1f} seconds on average.").format(seconds)
        if self.suggestions >= _FEWEST_SUGGESTIONS and (self.accepted or 0) >= _NEARLY_ALL:
            wording = tr("{0:,} of {1:,} suggestions were accepted.")
            return wording.format(
                self.suggestions - self.manners[Manner.CORRECTED], self.suggestions
            )
        return ""


def by_person(batches: Iterable[Iterable[Opinion]]) -> dict[str, Conduct]:
    """All layers of a word must come in one batch."""
    people = defaultdict[str, Conduct](Conduct)
    for batch in batches:
        looks = defaultdict(list)
        for each in batch:
            if each.source == Source.CONFIRMED:
                looks[each.annotator, each.place, each.ruling].append(each)
        for first, *others in looks.values():
            manners = {first.manner, *(each.manner for each in others)}
            conduct = people[first.annotator]
            conduct.manners[next((m for m in _PRECEDENCE if m in manners), first.manner)] += 1
            conduct.by_second[first.time] += 1
            if manners & {Manner.HASTY, Manner.BULK}:
                conduct.in_quick_succession.add(first.time)
    return dict(people)


def unread_warnings(opinions: Iterable[Opinion]) -> list[str]:
    """For a merge's preview: a line for each person whose answers among these look unread."""
    wording = tr("The work of {0} looks unread. {1}")
    return [
        wording.format(name, sign)
        for name, conduct in sorted(by_person([opinions]).items())
        if (sign := conduct.sign_of_haste())
    ]
