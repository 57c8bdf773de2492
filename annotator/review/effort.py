"""The annotator's time, as a model.

The first three constants are those of Ringger and others (2008), whose annotators checked whole
sentences and so were charged for judging every word. That a word which is only read costs less is
our assumption. None of them was measured on Tagloom's users.
"""

from typing import NamedTuple


class Costs(NamedTuple):
    """In seconds."""

    opening: float = 12.6
    """Turning to a sentence other than that of the last question."""
    judging: float = 3.8
    correcting: float = 5.4
    """On top of judging, for a word whose suggestion is wrong or missing."""
    reading: float = 0.5
    """For each word of an opened sentence that is not judged."""

    @property
    def asking(self) -> float:
        """What it adds to judge a word that would have been read anyway."""
        return max(self.judging - self.reading, 0.0)

    def seconds(self, opened: float, judged: float, corrected: float, read: float = 0.0) -> float:
        answering = self.judging * judged + self.correcting * corrected
        return self.opening * opened + answering + self.reading * read


COSTS = Costs()
