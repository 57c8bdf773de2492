"""Ranked candidates for the words of some sentences, given a model and what is decided."""

from collections.abc import Callable, Iterable, Sequence
from itertools import count, islice

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.training.analysing import WholeWords
from annotator.project.storage.states import SentenceState
from taggers.data.text import NO_TAG, Array, Text, label_array
from taggers.model import CANDIDATES, Candidate, Model

DOUBTFUL = 0.9
"""A suggestion less likely than this is worth a look."""
GUESS = 0.3
"""A suggestion less likely than this is mostly wrong, and is shown as none."""
_IMPORTED_WEIGHT = 0.45
"""An imported suggestion stands until the model is fairly sure of another tag."""

Ranking = list[Candidate]


def _suggested(
    model: Model | None, states: Sequence[SentenceState], layer: Layer | None
) -> Callable[[int], Ranking]:
    """The model's ranking for each position in these sentences. None is the main layer."""
    if isinstance(model, WholeWords) and (own := layer or model.main) in model.layers:
        analyses = model.analyse_states(states)
        return lambda at: [each for each in analyses.candidates(at, own.code) if each.probability]
    if not model or layer:
        return lambda at: []
    given = [tag for state in states for tag in state.trusted_tags()]
    text, tags = Text.of([state.forms for state in states]), model.tags
    prediction = model.predict(text, label_array(given, tags))
    return lambda at: prediction.candidates(at, tags)


def rank(
    model: Model | None, states: Sequence[SentenceState], layer: Layer | None = None
) -> list[list[Ranking]]:
    """For each word of each sentence. A decided word has only its own tag."""
    layer = layer if any(layer in state.others for state in states) else None
    own = [state.of(layer) for state in states] if layer else states
    finished = all(source >= DECIDED for state in own for source in state.sources)
    suggested, positions = _suggested(None if finished else model, states, layer), count()
    result = []
    for state in own:
        rankings = []
        for tag, source, position in zip(state.tags, state.sources, positions, strict=False):
            if source >= DECIDED:
                rankings.append([Candidate(tag, 1.0)])
                continue
            ranking = suggested(position)
            rankings.append(_with_imported(ranking, tag) if source == Source.SUGGESTED else ranking)
        result.append(rankings)
    return result


def _with_imported(ranking: Ranking, tag: str) -> Ranking:
    shares = {name: (1 - _IMPORTED_WEIGHT) * share for name, share in ranking}
    shares[tag] = shares.get(tag, 0) + _IMPORTED_WEIGHT
    return sorted(
        map(Candidate._make, shares.items()), key=lambda candidate: -candidate.probability
    )[:CANDIDATES]


def shown_tag(ranking: Ranking) -> str:
    """The suggestion that a person sees, or "" if there is only a guess, which would mislead."""
    return ranking[0].tag if ranking and ranking[0].probability >= GUESS else ""


def shown_labels(best: Array, confidence: Array) -> Array:
    """`shown_tag` for the words of predictions."""
    return np.where(confidence >= GUESS, best, NO_TAG)


def best_tags(
    model: Model | None, states: list[SentenceState], layer: Layer | None = None
) -> list[list[str]]:
    return [
        [ranking[0].tag if ranking else "" for ranking in rankings]
        for rankings in rank(model, states, layer)
    ]


def without_answer(state: SentenceState, word: int) -> SentenceState:
    """To see what the model would make of a decided word."""
    sources = [
        Source.NONE if index == word else source for index, source in enumerate(state.sources)
    ]
    others = {layer: without_answer(other, word) for layer, other in state.others.items()}
    return SentenceState(state.id, state.forms, state.tags, sources, others=others)


def choices(ranking: Ranking, first: Iterable[str], rest: Iterable[str]) -> Ranking:
    """What the digit keys offer: the tags given `first`, the model's ranking, then the `rest`."""
    shares = dict(ranking)
    tags = dict.fromkeys([*first, *shares, *islice(rest, 2 * CANDIDATES)])
    return [Candidate(tag, shares.get(tag, 0.0)) for tag in islice(tags, CANDIDATES)]
