"""Suggestions for the words of some sentences, given a model and what is decided."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from annotator.corpus.layers import GLOSS, Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.project.storage.states import LayerState, SentenceState
from taggers.data.clues import GLOSSES, MORPHEMES, output_of
from taggers.data.text import NO_TAG, Array, Clue, Examples, Text, label_array
from taggers.layers import Analyser, Analyses, LayeredExamples
from taggers.model import CANDIDATES, Candidate

DOUBTFUL = 0.9
"""A suggestion less likely than this is worth a look."""
GUESS = 0.3
"""A suggestion less likely than this is mostly wrong, and is shown as none."""
_UNWEIGHED = 0.5
"""An imported suggestion is shown alone, and as doubtful, while no model has weighed it."""

Ranking = list[Candidate]


class Proposal(NamedTuple):
    """A whole analysis of a word."""

    values: dict[Layer, str]
    """For each asked layer; "" where there is nothing to suggest."""
    probability: float


class _LazyAnalyses(Sequence[list[Proposal]]):
    """A key needs the analyses of only one word, so each word's are made when first read."""

    def __init__(self, words: int, make: Callable[[int], list[Proposal]]) -> None:
        self._words, self._make = range(words), cache(make)

    def __len__(self) -> int:
        return len(self._words)

    def __getitem__(self, word: int) -> list[Proposal]:  # type: ignore[override]
        return self._make(self._words[word])


@dataclass(frozen=True, eq=False)
class SentenceSuggestions:
    """What is suggested for each word of a sentence. All of it agrees with what is decided."""

    state: SentenceState
    rankings: Mapping[Layer, list[Ranking]]
    """For each layer and word, the likeliest values. A decided word has only its own."""
    analyses: Sequence[list[Proposal]]
    """For each word, the likeliest whole analyses."""

    def carried_to(self, state: SentenceState) -> "SentenceSuggestions | None":
        """For a later state in which nothing but first suggestions were accepted, or else None.

        The other words' suggestions still hold then, which spares most keys a run of the model.
        """
        old, size = self.state, len(state.forms)
        if old.forms != state.forms or old.layers.keys() != state.layers.keys():
            return None
        if old.morphemes != state.morphemes or old.layers.get(GLOSS) != state.layers.get(GLOSS):
            return None
        rankings = {layer: list(ranked) for layer, ranked in self.rankings.items()}
        accepted = {}
        for word in range(size):
            if (now := _cells(state, rankings, word)) == _cells(old, rankings, word):
                continue
            decided = {layer: value for layer, (value, source) in now.items() if source >= DECIDED}
            if not self.analyses[word] or decided != self.analyses[word][0].values:
                return None
            accepted[word] = [Proposal(decided, 1.0)]
            for layer, value in decided.items():
                rankings[layer][word] = [Candidate(value, 1.0)]
        analyses = _LazyAnalyses(size, lambda word: accepted.get(word) or self.analyses[word])
        return SentenceSuggestions(state, rankings, analyses)


def _cells(
    state: SentenceState, layers: Iterable[Layer], word: int
) -> dict[Layer, tuple[str, Source]]:
    return {layer: (state[layer].values[word], state[layer].sources[word]) for layer in layers}


def analyse(
    model: Analyser,
    forms: Sequence[Sequence[str]],
    kept: Mapping[Layer, Sequence[str | None]],
    clues: Mapping[str, Clue] | None = None,
) -> Analyses:
    """For sentences of these forms. `kept` has, by layer, each word's decided value or None."""
    text, fixed = Text.of(forms).with_clues(clues or {}), {}
    for layer, given in kept.items():
        values = sorted(set(filter(None, given)))
        fixed[layer] = Examples(text, values, label_array(given, values))
    return model.analyse(text, LayeredExamples(text, fixed))


def _clues(states: Sequence[SentenceState], layers: Iterable[Layer]) -> dict[str, Clue]:
    """What `Snapshot.examples` has of the same sentences."""
    columns = {MORPHEMES: [state.morphemes for state in states]}
    if all(GLOSS in state.layers for state in states):
        columns[GLOSSES] = [state[GLOSS].values for state in states]
    columns |= {output_of(layer): [state[layer].output for state in states] for layer in layers}
    return {
        name: Clue.of(
            [
                value
                for state, values in zip(states, column, strict=True)
                for value in values or [""] * len(state.forms)
            ]
        )
        for name, column in columns.items()
        if any(any(values or ()) for values in column)
    }


_last_analysed = WeakKeyDictionary[Analyser, tuple[list[SentenceState], Analyses]]()
"""An export asks about the same sentences layer by layer, so a model's last result is kept."""


def _analysed(model: Analyser, states: Sequence[SentenceState]) -> Analyses:
    if (last := _last_analysed.get(model)) and last[0] == states:
        return last[1]
    kept = {
        layer: [value for state in states for value in state[layer].trusted()]
        for layer in model.described
        if all(layer in state.layers for state in states)  # it may just have been removed
    }
    analyses = analyse(model, [state.forms for state in states], kept, _clues(states, kept))
    _last_analysed[model] = list(states), analyses
    return analyses


def suggest(
    model: Analyser | None, states: Sequence[SentenceState], layers: Sequence[Layer]
) -> list[SentenceSuggestions]:
    """For each of the sentences, from one run of the model."""
    modelled = model.described if model else ()
    undecided = any(
        source < DECIDED for state in states for layer in layers for source in state[layer].sources
    )
    analyses = _analysed(model, states) if model and undecided else None
    unweighed = set(layers) - (model.output_layers if model else set())

    def for_sentence(state: SentenceState, start: int) -> SentenceSuggestions:
        rankings = {
            layer: _rankings(
                state[layer],
                analyses if layer in modelled else None,
                layer,
                start,
                layer in unweighed,
            )
            for layer in layers
        }

        def propose(word: int) -> list[Proposal]:
            imported = any(state[layer].sources[word] == Source.SUGGESTED for layer in unweighed)
            if analyses and tuple(modelled) == tuple(layers) and not imported:
                return list(map(Proposal._make, analyses.suggested(start + word)))
            return _combined({layer: ranked[word] for layer, ranked in rankings.items()})

        return SentenceSuggestions(state, rankings, _LazyAnalyses(len(state.forms), propose))

    starts = accumulate((len(state.forms) for state in states), initial=0)
    return list(map(for_sentence, states, starts))


def _rankings(
    stored: LayerState, analyses: Analyses | None, layer: Layer, start: int, is_unweighed: bool
) -> list[Ranking]:
    """For each word of the sentence that begins at position `start` of the analyses."""
    rankings = []
    for word, (value, source) in enumerate(zip(stored.values, stored.sources, strict=True)):
        if source >= DECIDED:
            rankings.append([Candidate(value, 1.0)])
            continue
        is_imported = source == Source.SUGGESTED
        is_modelled = not (is_imported and is_unweighed)
        ranking = analyses.candidates(start + word, layer) if analyses and is_modelled else []
        rankings.append([Candidate(value, _UNWEIGHED)] if is_imported and not ranking else ranking)
    return rankings


def _combined(rankings: Mapping[Layer, Ranking]) -> list[Proposal]:
    """The likeliest analyses, if the layers were independent."""
    found = [Proposal({}, 1.0)]
    for layer, ranking in rankings.items():
        found = [
            Proposal({**values, layer: value}, probability * share)
            for values, probability in found
            for value, share in ranking or [Candidate("", 1.0)]
        ]
        found = sorted(found, key=lambda proposal: -proposal.probability)[:CANDIDATES]
    return [proposal for proposal in found if any(proposal.values.values())]


def best_values(
    model: Analyser | None, states: Sequence[SentenceState], layer: Layer
) -> list[list[str]]:
    """For each word of each sentence, its decided value or else the best suggestion, or ""."""
    return [
        [ranking[0].tag if ranking else "" for ranking in suggestions.rankings[layer]]
        for suggestions in suggest(model, states, [layer])
    ]


def shown_tag(ranking: Ranking) -> str:
    """The suggestion that a person sees, or "" if there is only a guess, which would mislead."""
    return ranking[0].tag if ranking and ranking[0].probability >= GUESS else ""


def shown_labels(best: Array, confidence: Array) -> Array:
    """`shown_tag` for many words at once, as labels."""
    return np.where(confidence >= GUESS, best, NO_TAG)


def without_answer(state: SentenceState, word: int) -> SentenceState:
    """To see what the model would make of a decided word."""
    layers = {}
    for layer, stored in state.layers.items():
        sources = list(stored.sources)
        sources[word] = Source.NONE
        layers[layer] = stored._replace(sources=sources)
    return replace(state, layers=layers)


def choices(ranking: Ranking, first: Iterable[str], rest: Iterable[str]) -> Ranking:
    """What the digit keys offer: the tags given `first`, the model's ranking, then the `rest`."""
    shares = dict(ranking)
    tags = dict.fromkeys([*first, *shares, *islice(rest, 2 * CANDIDATES)])
    return [Candidate(tag, shares.get(tag, 0.0)) for tag in islice(tags, CANDIDATES)]


def in_doubt(confidence: Mapping[Layer, float]) -> tuple[Layer, ...]:
    """Which of a word's open layers to ask about: the doubtful ones, and any nearly the worst."""
    worst = 1 - min(confidence.values(), default=1)
    least = min(1 - DOUBTFUL, worst / 2)
    return tuple(layer for layer, share in confidence.items() if 1 - share >= least)
