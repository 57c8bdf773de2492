"""Stochastic training on the stretches of text around tagged words."""

from collections.abc import Sequence

import numpy as np

from taggers.data.text import Array, Examples
from taggers.errors import Progress
from taggers.learners.crf import lattice
from taggers.learners.crf.features import Features, Forms
from taggers.learners.crf.weights import Weights

_MARGIN = 5.0
"""A tag whose score is this far below the best does not enter the lattice."""
_REACH = 2
"""Untagged words further than this from a tagged one hardly change the gradient."""
_LONGEST = 128
_RATE, _LINK_RATE, _DROPOUT = 0.05, 0.3, 0.15


def stretches(examples: Examples) -> tuple[Array, Array]:
    """The positions near tagged words, and where each unbroken run of them starts."""
    text, tagged = examples.text, examples.labels >= 0
    sentence = np.repeat(np.arange(text.sentence_count), np.diff(text.starts))
    near = tagged.copy()
    for step in range(1, _REACH + 1):
        together = sentence[step:] == sentence[:-step]
        near[step:] |= tagged[:-step] & together
        near[:-step] |= tagged[step:] & together
    positions = np.flatnonzero(near)
    owner = sentence[positions]
    first = (np.diff(positions, prepend=-2) != 1) | (np.diff(owner, prepend=-1) != 0)
    first |= (positions - text.starts[owner]) % _LONGEST == 0
    return positions, np.append(np.flatnonzero(first), len(positions))


class Trainer:
    """Trains `weights`, which grow from those that it is given and leave them as they are."""

    def __init__(
        self,
        examples: Examples,
        features: Features,
        readings: Sequence[tuple[Forms, Array]],
        weights: Weights,
        room: int,
    ) -> None:
        """`readings` are those of `Features.readings`, each with its prior."""
        positions, self.starts = stretches(examples)
        self.sentences = examples.text.sentence_of(positions[self.starts[:-1]])
        contexts = [features.context(forms, positions) for forms, _ in readings]
        # An own feature ranks by its forms, a context feature by its occurrences; they are alike.
        wanted = [*(forms.own for forms, _ in readings), *(each.ravel() for each in contexts)]
        self.weights, known = (
            weights.grown(np.concatenate(wanted), room),
            examples.labels[positions],
        )
        self._readings = [
            lattice.Words(
                starts=self.starts,
                forms=forms.text.words[positions],
                known=known,
                context=self.weights.rows(context),
                own=self.weights.rows(forms.own),
                own_starts=forms.own_starts,
                prior=prior,
            )
            for (forms, prior), context in zip(readings, contexts, strict=True)
        ]
        self._linked = features.chosen.links
        self._random = np.random.default_rng(len(positions))
        tags = len(weights.parts)
        tagged = known[known >= 0]
        damping = weights.damping(np.bincount(tagged, minlength=tags))
        # Scattered answers say little about pairs of tags, so they move the links less.
        self._link_rate = _LINK_RATE * len(tagged) / max(len(positions), 1) / damping
        most_own = max(np.diff(forms.own_starts).max(initial=0) for forms, _ in readings)
        most_features = most_own + max(context.shape[1] for context in contexts)
        assert self.weights.squares is not None
        self._lattice = lattice.empty_lattice(_LONGEST, self.weights.parameters, _MARGIN)
        rate = np.float32(_RATE * features.chosen.pace / damping**0.5)
        counted = np.where(known >= 0, examples.weights_at(positions), np.float32(1))
        self._descent = lattice.Descent(
            rates=rate * counted,
            dropout=_DROPOUT,
            seed=np.ones(1, np.uint64),
            squares=self.weights.squares,
            active=np.zeros((_LONGEST, most_features + 1), np.int32),
            active_counts=np.zeros(_LONGEST, np.int32),
            gradient=np.zeros_like(self._lattice.potentials),
            link_gradient=np.zeros((tags, tags), np.float32),
        )

    def run(self, passes: Sequence[Array], progress: Progress) -> None:
        """Each pass lists stretches, and visits them in random order."""
        weights, lengths = self.weights, np.diff(self.starts)
        # A step on the links costs tags², so a large tagset takes one less often.
        words_per_step = max(256, 2 * len(weights.parts))
        for number, chosen in enumerate(passes):
            steps = max(1, int(lengths[chosen].sum()) // words_per_step)
            for step, order in enumerate(np.array_split(self._random.permutation(chosen), steps)):
                progress((number + step / steps) / len(passes))
                for words in self._readings:
                    lattice.learn(order, words, weights.parameters, self._lattice, self._descent)
                if self._linked:
                    weights.step_links(self._descent.link_gradient, self._link_rate)
