"""Whether the estimate rests on work whose errors nobody has measured yet."""

from typing import NamedTuple

from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.looks import Author
from annotator.wording import tr

_TOLERATED = 0.015
"""An estimate that may be only so much too high counts as measured."""
_UNREAD_SHARE = 0.2
"""Of the decided words. A model that has learned from so many is too sure of itself."""
_MOST = 2 / 3
_NAMED = 3


class Unmeasured(NamedTuple):
    authors: tuple[Author, ...] = ()
    """Those who leave the most doubt come first."""
    doubt: float = 0.0
    """By so much the estimate may be too high."""
    spoils_estimate: bool = False
    """Whether most of the corpus is theirs, or much of it was accepted unread."""

    def allows(self, estimate: float, goal: float) -> bool:
        """Whether the estimate may be shown. It must not reach the goal by unmeasured work."""
        return not self.spoils_estimate and not estimate - self.doubt < goal <= estimate

    @property
    def wording(self) -> str:
        """A sentence for the user, or nothing if all is measured well enough."""
        if not self.authors:
            return ""
        people = [each.name for each in self.authors[:_NAMED] if each.is_person]
        files = [f"“{each.name}”" for each in self.authors[:_NAMED] if not each.is_person]
        whose = [
            text.format(", ".join(names))
            for text, names in (
                (tr("the answers of {0}"), people),
                (tr("the tags from {0}"), files),
            )
            if names
        ]
        return tr(
            "It is not yet known well enough how many of {0} are wrong. Second looks or an audit "
            "will tell."
        ).format(tr(" and of ").join(whose))


def unmeasured(predictions: CorpusPredictions) -> Unmeasured:
    """Of the layer that leaves the most doubt. Errors in several layers mostly go together."""
    words = len(predictions.snapshot.text)
    evidence = max(
        predictions.evidence.values(), key=lambda each: sum(each.unknown_errors.values())
    )
    errors = evidence.unknown_errors
    if sum(errors.values()) <= _TOLERATED * words:
        return Unmeasured()
    worst = sorted(errors, key=lambda author: -errors[author])
    authors = tuple(each for each in worst if errors[each] >= errors[worst[0]] / 5)
    is_most = sum(map(evidence.answers_of, authors)) > _MOST * words
    is_unread = evidence.unchecked_haste.sum() > _UNREAD_SHARE * evidence.layer.decided_by_key.sum()
    return Unmeasured(authors, sum(errors.values()) / words, bool(is_most or is_unread))
