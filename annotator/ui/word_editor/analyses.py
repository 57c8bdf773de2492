"""The whole analyses and the single values that are offered for a word. No Qt."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import LEMMA, UPOS, Analysis, Kind, Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.corpus.tagset import universal_tags
from annotator.learning.suggestions.sentences import DOUBTFUL, GUESS, suggest, without_answer
from annotator.project.edits.offers import offered_values
from annotator.project.storage.history import Place
from annotator.review.queues.kinds import disputed_analyses
from annotator.review.session import AnnotationSession
from taggers.model import CANDIDATES, Candidate

_CONSULTED = 500
"""How many of a form's decided occurrences are read for its earlier analyses."""
_LISTED = 20


class Choice(NamedTuple):
    values: Analysis
    probability: float = 0


class WordOffer(NamedTuple):
    choices: Sequence[Choice] = ()
    """What the digit keys give."""
    shown: Mapping[Layer, Candidate] = {}
    """The values that stand under the word, which Enter accepts."""
    settling: bool = False
    """The choices are answers that differ, and none of them is preferred."""

    @property
    def suggestion(self) -> dict[Layer, str]:
        return {layer: part.tag for layer, part in self.shown.items()}

    def shares(self, layer: Layer) -> dict[str, float]:
        """The values that the choices have in one layer, each with its summed probability."""
        found: dict[str, float] = {}
        for choice in self.choices:
            if value := choice.values.get(layer):
                found[value] = found.get(value, 0) + choice.probability
        return found


def decided_parts(session: AnnotationSession, place: Place, blind: bool = False) -> Analysis:
    state = session.shown(place.sentence, blind)
    return {
        layer: state[layer].values[place.word]
        for layer in session.project.layers
        if state[layer].sources[place.word] >= DECIDED
    }


def doubtful_layers(session: AnnotationSession, place: Place) -> list[Layer]:
    """The undecided layers whose suggestion is doubtful, missing or hidden."""
    decided = decided_parts(session, place)
    rankings = {
        layer: []
        if session.blind
        else session.suggestions(place.sentence).rankings[layer][place.word]
        for layer in session.project.layers
        if layer not in decided
    }
    return [layer for layer, best in rankings.items() if not best or best[0].probability < DOUBTFUL]


def offer(
    session: AnnotationSession,
    place: Place,
    blind: bool,
    given: Analysis,
    doubted: Sequence[Layer],
    proposed: Sequence[str],
    rivals: Sequence[Analysis] = (),
) -> WordOffer:
    """`given` are the values just answered. The values `proposed` for the first doubted layer
    come straight after a decided word's own. `rivals` are analyses to be settled.
    """
    layers, decided = session.project.layers, decided_parts(session, place, blind)
    state = session.shown(place.sentence, blind)
    if "" in decided.values():  # it is not a word
        return WordOffer()
    if not rivals and any(state[each].sources[place.word] == Source.CONFLICT for each in layers):
        rivals = disputed_analyses(session, place)
    if rivals:  # by their spelling, which says nothing of who gave which, or when
        filled = ({**each, **given} for each in rivals if any(each.values()))
        ordered = sorted(filled, key=lambda each: [*each.values()])
        return WordOffer(_distinct(map(Choice, ordered)), _certain({**decided, **given}), True)
    if blind:
        own = {**decided, **given}
        return WordOffer([Choice(own)] if own else [], _certain(own))
    shown = _certain(decided)
    suggestions = session.suggestions(place.sentence) if len(decided) < len(layers) else None
    ranked = suggestions.analyses[place.word] if suggestions else []
    if not suggestions:
        likely = _reconsidered(session, place, given)
        if proposed:  # the model has learned the value in question, so its figures would mislead
            likely = [Choice(each.values) for each in likely]
        own_share = next((each.probability for each in likely if each.values == decided), 0)
        mended = [Choice({**decided, layer: value}) for layer in doubted[:1] for value in proposed]
        choices = [Choice(decided, own_share), *mended, *likely, *_earlier(session, place, {})]
        return WordOffer(_distinct(choices), shown)
    if not ranked:  # nothing is numbered, so the first model reorders nothing
        return WordOffer((), shown)
    for layer, value in ranked[0].values.items():
        share = dict(suggestions.rankings[layer][place.word]).get(value, 0)
        if value and share >= GUESS:
            shown.setdefault(layer, Candidate(value, share))
    likely = [Choice(each.values, each.probability * all(each.values.values())) for each in ranked]
    return WordOffer(_distinct([*likely, *_earlier(session, place, decided)]), shown)


def _certain(parts: Analysis) -> dict[Layer, Candidate]:
    return {layer: Candidate(value, 1.0) for layer, value in parts.items()}


def _distinct(choices: Iterable[Choice]) -> list[Choice]:
    found: dict[object, Choice] = {}
    for choice in choices:
        known = {layer: value for layer, value in choice.values.items() if value}
        found.setdefault(frozenset(known.items()), choice._replace(values=known))
    return list(found.values())[:CANDIDATES]


def _reconsidered(
    session: AnnotationSession, place: Place, kept: Collection[Layer]
) -> list[Choice]:
    """What the model would make of a decided word, were it open in all but the `kept` layers."""
    state = session.state(place.sentence)
    opened = without_answer(state, place.word)
    opened = replace(opened, layers={**opened.layers, **{layer: state[layer] for layer in kept}})
    ranked = suggest(session.model, [opened], session.project.layers)[0].analyses[place.word]
    return [Choice(*each) for each in ranked if all(each.values.values())]


def _earlier(session: AnnotationSession, place: Place, fixed: Analysis) -> list[Choice]:
    """The form's whole analyses elsewhere that agree with `fixed`, commonest first.

    The model may not know the newest of them yet.
    """
    project, layers = session.project, session.project.layers
    if not session.predictions or (snapshot := session.predictions.snapshot).asked != layers:
        return []
    positions = snapshot.words.occurrences(session.form(place))
    for layer in layers:
        positions = positions[snapshot[layer].sources[positions] >= DECIDED]
        positions = positions[snapshot[layer].stored[positions] >= 0]  # or it is not a word
    labels = [snapshot[layer].stored[positions[:_CONSULTED]].tolist() for layer in layers]
    found = []
    for row, _ in Counter(zip(*labels, strict=True)).most_common(CANDIDATES):
        values = {layer: snapshot[layer].values[at] for layer, at in zip(layers, row, strict=True)}
        tag = values.get(project.tagset_layer)  # it may have been renamed since the snapshot
        if fixed.items() <= values.items() and (not tag or tag in project.tagset):
            found.append(Choice(values))
    return found


def part_values(
    session: AnnotationSession, place: Place, layer: Layer, offered: WordOffer, blind: bool
) -> tuple[list[str], list[str]]:
    """The likely values of one layer, and the corpus's others. Blind, none depends on the word."""
    project, form, predictions = session.project, session.form(place), session.predictions
    own, tag = list(offered.shares(layer)), offered.suggestion.get(project.tagset_layer, "")
    if layer in project.layers and not blind:
        own += dict(session.suggestions(place.sentence).rankings[layer][place.word])
    if layer.kind == Kind.TEXT:
        if predictions and not blind:
            own += offered_values(project, predictions.snapshot, place, layer, tag)
        return _unique([*own, form, form.lower()] if layer == LEMMA else own), []
    with_tag, others = _in_the_corpus(session, layer, tag)
    others += sorted(universal_tags()) if layer == UPOS else []
    alike = [each for each in offered.choices if each.values.get(project.tagset_layer, "") == tag]
    first = [each.values.get(layer, "") for each in alike] + with_tag[:_LISTED]
    return _unique(first or own), _unique([*with_tag, *own, *others])


def _unique(values: Iterable[str]) -> list[str]:
    return list(filter(None, dict.fromkeys(values)))


def _in_the_corpus(
    session: AnnotationSession, layer: Layer, tag: str
) -> tuple[list[str], list[str]]:
    """A layer's values with this part of speech, and with any, commonest first."""
    if not session.predictions or layer not in (snapshot := session.predictions.snapshot).layers:
        return [], []
    own, tags = snapshot[layer], snapshot[session.project.tagset_layer]
    decided = (own.sources >= DECIDED) & (own.stored >= 0)
    same_tag = tags.stored == tags.values.index(tag) if tag in tags.values else np.array(not tag)
    found = []
    for wanted in (decided & same_tag, decided):
        counts = np.bincount(own.stored[wanted])
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        found.append([own.values[label] for label in order])
    return found[0], found[1]
