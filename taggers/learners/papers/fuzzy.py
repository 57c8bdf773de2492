"""The Malayalam paper's tagger: TnT, with fuzzy rules that choose the tag of an unknown word."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from taggers.data.settings import Settings
from taggers.data.syllables import syllables
from taggers.data.text import Array, Examples
from taggers.errors import Progress, silent
from taggers.learners.hmm.model import Hmm
from taggers.learners.hmm.trigrams import Choices
from taggers.model import ModelState

REGIONS = ("LOW1", "LOW2", "MEDIUM", "STRONG1", "STRONG2")
_RARE = 2
"""Rules are learned from forms seen at most so often, each guessed as if it were unknown."""
_RULE_SHARE = 0.9
"""How much of a word's emission weight a matching rule takes."""

Premise = tuple[str, tuple[tuple[int, int], ...]]
"""The last syllable, and the three likeliest labels with their regions."""


def fuzzify(probability: float) -> tuple[int, float]:
    """The best of five triangular regions that peak at 0, ¼, ½, ¾ and 1, and the membership."""
    scaled = probability * (len(REGIONS) - 1)
    region = round(scaled)
    return region, 1 - abs(scaled - region)


@dataclass(frozen=True)
class Rule:
    suffix: str
    conditions: tuple[tuple[str, str], ...]
    tags: tuple[str, ...]
    activation: float

    def __str__(self) -> str:
        conditions = " and ".join(f"{tag} is {region}" for tag, region in self.conditions)
        return f"IF {conditions} and suffix is {self.suffix} THEN {' or '.join(self.tags)}"


class Fuzzy(Hmm):
    _rules: dict[Premise, tuple[float, list[int]]]

    @classmethod
    def train(
        cls, name: str, examples: Examples, settings: Settings, progress: Progress = silent
    ) -> Self:
        model = super().train(name, examples, settings, progress)
        model._rules = model._learn(examples, progress)
        return model

    def _premise(self, key: str, guess: Array, a: int, b: int) -> tuple[Premise, float]:
        """The premise that fits a word after tags a and b, and its degree of activation."""
        every = np.arange(len(self.tags))
        following = self.trigrams.probabilities(np.array([a]), np.array([b]), every)[0, 0]
        shares = following * guess / self.trigrams.prior[:-1]
        shares /= shares.sum()
        conditions, activation = [], 1.0
        for label in np.argsort(-shares, kind="stable")[:3].tolist():
            region, membership = fuzzify(float(shares[label]))
            conditions.append((label, region))
            activation *= membership
        return ("".join(syllables(key)[-1:]), tuple(conditions)), activation

    def _learn(
        self, examples: Examples, progress: Progress
    ) -> dict[Premise, tuple[float, list[int]]]:
        text, edge = examples.text, self.trigrams.boundary
        keys = self.settings.spelling.keys(text.forms)
        found: dict[Premise, dict[int, float]] = defaultdict(dict)
        for begin, end in text.spans():
            progress(0.3 + 0.7 * begin / len(text))
            labels = [edge, edge, *examples.labels[begin:end].tolist()]
            for place, word in enumerate(text.words[begin:end].tolist()):
                a, b, label = labels[place : place + 3]
                seen = self.counts.seen(text.forms[word], keys[word])
                if min(a, b, label) >= 0 and sum(seen.values()) <= _RARE:
                    guess = self.counts.guess(text.forms[word], keys[word], without=seen)
                    premise, activation = self._premise(keys[word], guess, a, b)
                    found[premise][label] = max(activation, found[premise].get(label, 0))
        # Of rules in conflict the most activated stays. Equals all stay, for TnT to choose from.
        best = {premise: max(rivals.values()) for premise, rivals in found.items()}
        return {
            premise: (top, [label for label, degree in found[premise].items() if degree == top])
            for premise, top in best.items()
        }

    def rules(self) -> list[Rule]:
        """The learned rules, the most activated first."""
        rules = [
            Rule(
                suffix,
                tuple((self.tags[label], REGIONS[region]) for label, region in conditions),
                tuple(self.tags[label] for label in labels),
                activation,
            )
            for (suffix, conditions), (activation, labels) in self._rules.items()
        ]
        return sorted(rules, key=lambda rule: -rule.activation)

    def _fire(self, form: str, key: str, a: int, b: int) -> list[int]:
        """The tags of the rule that matches. Word order is free, so b, a is tried after a, b."""
        guess = self.counts.guess(form, key)
        for history in ((a, b), (b, a)):
            if rule := self._rules.get(self._premise(key, guess, *history)[0]):
                return rule[1]
        return []

    def _decode(
        self, forms: list[str], choices: list[Choices], free: list[bool], listed: list[Array]
    ) -> list[Choices]:
        decoded = self.trigrams.marginals(choices)
        best = [self.trigrams.boundary] * 2 + [int(a[b.argmax()]) for a, b in decoded]
        revised = list(choices)
        for place, (form, key) in enumerate(
            zip(forms, self.settings.spelling.keys(forms), strict=True)
        ):
            unknown = free[place] and not len(listed[place]) and not self.counts.seen(form, key)
            if unknown and (fired := self._fire(form, key, best[place], best[place + 1])):
                weights = np.zeros(len(self.tags))
                labels, emissions = choices[place]
                weights[labels] = (1 - _RULE_SHARE) * emissions / emissions.sum()
                weights[fired] += _RULE_SHARE / len(fired)
                revised[place] = np.flatnonzero(weights), weights[weights > 0]
        return self.trigrams.marginals(revised)

    def state(self) -> ModelState:
        rules = [[*premise, *rule] for premise, rule in self._rules.items()]
        return {**super().state(), "rules": rules}

    @classmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: ModelState) -> Self:
        model = super().restore(name, tags, settings, state)
        model._rules = {
            (suffix, tuple(map(tuple, conditions))): (activation, labels)
            for suffix, conditions, activation, labels in state["rules"]
        }
        model.rules()  # raises if a rule names a tag that the model lacks
        return model
