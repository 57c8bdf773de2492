"""Whole analyses for the words of a sentence, given a model and what is decided in each layer."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.suggestions.sentences import DOUBTFUL, Ranking, rank
from annotator.learning.training.analysing import WholeWords, by_layer
from annotator.project.storage.states import SentenceState
from taggers.layers import Analyses
from taggers.model import CANDIDATES, Candidate, Model


class Proposal(NamedTuple):
    values: dict[Layer, str]
    """For each of the project's layers; "" where there is nothing to suggest."""
    probability: float


class Proposed(NamedTuple):
    """Each list has an entry for each word of one sentence."""

    analyses: list[list[Proposal]]
    rankings: dict[Layer, list[Ranking]]


def proposals_at(analyses: Analyses, position: int) -> list[Proposal]:
    unlearned = {
        code: "" for code, column in analyses.columns.items() if not column.ceiling[position]
    }
    found: dict[tuple[str, ...], Proposal] = {}
    for values, probability in analyses.ranked(position):
        if any((known := values | unlearned).values()):
            found.setdefault(tuple(known.values()), Proposal(by_layer(known), probability))
    return list(found.values())


def propose(model: Model | None, state: SentenceState, layers: Sequence[Layer]) -> Proposed:
    rankings = {layer: rank(model, [state], layer)[0] for layer in layers}
    fits = isinstance(model, WholeWords) and model.layers == tuple(layers) and state.forms
    together = model.analyse_states([state]) if isinstance(model, WholeWords) and fits else None
    analyses = []
    for word in range(len(state.forms)):
        own = {layer: rankings[layer][word] for layer in layers}
        imported = any(state.of(layer).sources[word] == Source.SUGGESTED for layer in layers)
        # An imported suggestion has its say in each layer's ranking, and the model lacks it.
        analyses.append(
            proposals_at(together, word) if together and not imported else _combined(own)
        )
    return Proposed(analyses, rankings)


def carried_over(known: Proposed, old: SentenceState, new: SentenceState) -> Proposed | None:
    """If the only news is that likeliest analyses were accepted, the other words' still hold.

    That spares most keys an analysis of the whole sentence. Otherwise None.
    """
    if old.forms != new.forms or old.others.keys() != new.others.keys():
        return None
    analyses = list(known.analyses)
    rankings = {layer: list(ranked) for layer, ranked in known.rankings.items()}
    for word, likely in enumerate(known.analyses):
        before, now = (
            {layer: (each.of(layer).tags[word], each.of(layer).sources[word]) for layer in rankings}
            for each in (old, new)
        )
        if before == now:
            continue
        decided = {layer: value for layer, (value, source) in now.items() if source >= DECIDED}
        if not likely or decided != likely[0].values:
            return None
        analyses[word] = [Proposal(decided, 1.0)]
        for layer, value in decided.items():
            rankings[layer][word] = [Candidate(value, 1.0)]
    return Proposed(analyses, rankings)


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


def in_doubt(confidence: Mapping[Layer, float]) -> tuple[Layer, ...]:
    """Which of a word's open layers to ask about: the doubtful ones, and any nearly the worst."""
    worst = 1 - min(confidence.values(), default=1)
    least = min(1 - DOUBTFUL, worst / 2)
    return tuple(layer for layer, share in confidence.items() if 1 - share >= least)
