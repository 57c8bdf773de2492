"""Ridge regression from word vectors to tags. It is exact, so an undone answer leaves no trace."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from taggers.data.text import NO_TAG, Array, Examples
from taggers.encoders.vectors import Vectors
from taggers.errors import Progress, silent
from taggers.experts.inputs import Inputs

_NOISE = 0.8
_WORDS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class Ridge:
    vectors: Vectors
    inputs: Inputs
    """Makes a word's x from its vector."""
    taught: Examples
    gram: Array
    """Inputs × inputs: Σ x xᵀ over the tagged words, each by its weight."""
    sums: Array
    """Tags × inputs: Σ x over the words of each tag."""
    meanings: Array
    """For each tag, which of the starter's it is, or `NO_TAG`."""

    @classmethod
    def blank(cls, vectors: Vectors, examples: Examples, meanings: Array) -> Self:
        untagged = Examples(examples.text, examples.tags, np.full(len(examples.text), NO_TAG))
        inputs = Inputs(vectors.centre, vectors.scale, vectors.starter)
        gram, sums = (np.zeros((rows, inputs.size)) for rows in (inputs.size, len(examples.tags)))
        return cls(vectors, inputs, untagged, gram, sums, meanings)

    def relabelled(self, examples: Examples, progress: Progress = silent) -> "Ridge":
        """For other tags on the same text. It costs as much as the two differ.

        So a word keeps the weight with which it was learned for as long as it keeps its tag.
        """
        old, text = self.taught, self.taught.text
        gram, sums = self.gram.copy(), self.sums.copy()
        differing = np.flatnonzero(old.labels != examples.labels)
        new = replace(old, labels=examples.labels)
        if old.weights is not None or examples.weights is not None:
            weights = old.weights_at(np.arange(len(text)))
            weights[differing] = examples.weights_at(differing)
            new = replace(new, weights=weights)
        changed = np.unique(text.sentence_of(differing))
        runs = np.array_split(changed, 1 + len(text.positions(changed)) // _WORDS_AT_ONCE)
        for done, run in enumerate(runs):
            progress(done / len(runs))
            read, rows = self.vectors.rows(text.select(run))
            positions = text.positions(run)[read]  # of the words that have a vector
            differs = old.labels[positions] != new.labels[positions]
            for sign, answers in ((-1, old), (1, new)):  # unlearn, then learn
                tags = answers.labels[positions]
                moved = differs & (tags >= 0)
                if not moved.any():
                    continue
                root = np.sqrt(answers.weights_at(positions[moved]))[:, None]
                x = root * self.inputs.of(rows[moved])
                gram += sign * (x.T @ x)
                x *= root
                for tag in np.unique(tags[moved]):
                    sums[tag] += sign * x[tags[moved] == tag].sum(axis=0)
        return replace(self, taught=new, gram=gram, sums=sums)

    @cached_property
    def weights(self) -> Array:
        """Inputs × tags. A tag scores about 1 where the answers speak for it, else about 0.

        w = (Σ x xᵀ + noise)⁻¹ (Σ x y + noise · w₀), where w₀ copies the starter. So the
        regression learns only what the starter gets wrong.
        """
        regularised = self.gram + _NOISE * np.eye(len(self.gram))
        targets = self.sums.T + _NOISE * self.inputs.copying(self.meanings)
        return np.linalg.solve(regularised, targets).astype(np.float32)
