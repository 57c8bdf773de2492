"""The words that a segmenter knows of: from answers, from a lexicon, and from uncut text."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from taggers.data.text import Array
from taggers.words.letters import EMPTY_TALLY, Letters, Tally

_LONGEST_TOKEN = 40


@dataclass(frozen=True, eq=False)
class Vocabulary:
    answered: Tally = EMPTY_TALLY
    """The trusted words, as they are written in the text."""
    listed: Tally = EMPTY_TALLY
    """The lexicon's words."""
    seen: Tally = EMPTY_TALLY
    """The distinct tokens of the uncut text, once each."""
    beginnings: Tally = EMPTY_TALLY
    """How many of those begin with each string."""
    endings: Tally = EMPTY_TALLY

    def having_seen(self, letters: Letters, begins: Array, ends: Array) -> Self:
        """With the tokens that lie at these places."""
        hashes, firsts = np.unique(letters.hashes(begins, ends), return_index=True)
        is_new = (self.seen.count(hashes) == 0) & (ends[firsts] - begins[firsts] <= _LONGEST_TOKEN)
        begins, ends = begins[firsts[is_new]], ends[firsts[is_new]]
        # One row for each character of each new token.
        owner = np.repeat(np.arange(len(begins)), ends - begins)
        inside = begins[owner] + np.arange(len(owner)) - np.searchsorted(owner, owner)
        return replace(
            self,
            seen=self.seen.plus(hashes[is_new]),
            beginnings=self.beginnings.plus(letters.hashes(begins[owner], inside + 1)),
            endings=self.endings.plus(letters.hashes(inside, ends[owner])),
        )

    def state(self) -> dict[str, Array]:
        return {
            f"{name}_{part}": array
            for name, tally in vars(self).items()
            for part, array in [("hashes", tally.hashes), ("counts", tally.counts)]
        }

    @classmethod
    def restore(cls, state: dict[str, Any]) -> Self:
        tallies = {}
        for name in (each.name for each in fields(cls)):
            hashes, counts = state[f"{name}_hashes"], state[f"{name}_counts"]
            if hashes.shape != counts.shape or hashes.ndim != 1:
                raise ValueError(name)
            tallies[name] = Tally(hashes.astype(np.uint64), counts.astype(np.int32))
        return cls(**tallies)
