"""Whether the estimate rests on work whose errors nobody has measured yet."""

from collections import defaultdict
from typing import NamedTuple

from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.looks import Author
from annotator.wording import tr

_TOLERATED = 0.015
"""By so much the estimate may be too high, for all that is known of the error rates."""
_NAMED = 3


class Unmeasured(NamedTuple):
    authors: tuple[Author, ...] = ()
    """Those who leave the most doubt come first."""
    share: float = 0.0
    """Of the corpus's words, those whose values come from them."""

    @property
    def wording(self) -> str:
        """A sentence for the user, or nothing if all is measured well enough."""
        if not self.authors:
            return ""
        whose = [
            (tr("the answers of {0}") if each.is_person else tr("the tags from {0}")).format(
                each.name
            )
            for each in self.authors[:_NAMED]
        ] + [tr("others")] * (len(self.authors) > _NAMED)
        return tr(
            "It is not yet known how many of {0} are wrong. Second looks or an audit will tell."
        ).format(tr(" and ").join(whose))


def unmeasured(predictions: CorpusPredictions) -> Unmeasured:
    words = max(len(predictions.snapshot.text), 1)
    errors, answers = defaultdict[Author, float](float), defaultdict[Author, int](int)
    for evidence in predictions.evidence.values():
        for author, unknown in evidence.unknown_errors.items():
            errors[author] += unknown
            answers[author] = max(answers[author], evidence.answers_of(author))
    # What may be wrong in one layer mostly is so in another, so the layers do not add up.
    if (
        max(
            (sum(each.unknown_errors.values()) for each in predictions.evidence.values()), default=0
        )
        <= _TOLERATED * words
    ):
        return Unmeasured()
    worst = sorted(errors, key=lambda author: -errors[author])
    authors = tuple(each for each in worst if errors[each] >= errors[worst[0]] / 5)
    return Unmeasured(authors, min(sum(answers[each] for each in authors) / words, 1))
