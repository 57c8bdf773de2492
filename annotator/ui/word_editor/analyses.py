"""The whole analyses and the single parts that are offered for a word. No Qt."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Analysis, Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.errors import UserError
from annotator.learning.suggestions.proposing import Proposal, propose
from annotator.learning.suggestions.sentences import (
    DOUBTFUL,
    GUESS,
    Ranking,
    shown_tag,
    without_answer,
)
from annotator.project.edits.lexicons import readings
from annotator.project.storage.history import Place
from annotator.project.storage.states import SentenceState
from annotator.review.session import AnnotationSession
from annotator.wording import tr
from taggers.model import CANDIDATES, Candidate

_CONSULTED = 500
"""How many of a form's decided occurrences are read for its earlier analyses."""
_LISTED = 20


class Choice(NamedTuple):
    values: Analysis
    probability: float = 0
    note: str = ""
    """In a conflict, who chose it."""


class Offer(NamedTuple):
    choices: Sequence[Choice] = ()
    """What the digit keys give."""
    shown: Mapping[Layer, Candidate] = {}
    """The parts that stand under the word, which Enter accepts."""

    @property
    def suggestion(self) -> dict[Layer, str]:
        return {layer: part.tag for layer, part in self.shown.items()}


def decided_parts(
    sitting: AnnotationSession, place: Place, blind: bool = False
) -> dict[Layer, str]:
    state = sitting.shown(place.sentence, blind)
    return {
        layer: state.of(layer).tags[place.word]
        for layer in sitting.project.layers
        if state.of(layer).sources[place.word] >= DECIDED
    }


def least_sources(state: SentenceState, layers: Sequence[Layer]) -> Sequence[Source]:
    """Each word's source in its least settled layer."""
    sources = [state.of(layer).sources for layer in layers]
    return list(map(min, *sources)) if len(layers) > 1 else sources[0]


def in_doubt(sitting: AnnotationSession, place: Place) -> list[Layer]:
    """The undecided layers whose suggestion is doubtful, missing or hidden."""
    decided = decided_parts(sitting, place)
    rankings = {
        layer: [] if sitting.blind else sitting.layer_rankings(place.sentence, layer)[place.word]
        for layer in sitting.project.layers
        if layer not in decided
    }
    return [layer for layer, best in rankings.items() if not best or best[0].probability < DOUBTFUL]


def offer(
    sitting: AnnotationSession,
    place: Place,
    blind: bool,
    given: Analysis,
    proposed: Iterable[Analysis],
) -> Offer:
    """`given` are the parts just answered. What is `proposed` follows a decided word's own."""
    layers, decided = sitting.project.layers, decided_parts(sitting, place, blind)
    if blind:
        own = {**decided, **given}
        return Offer([Choice(own)] if own else [], _certain(own))
    if disputed := _disputed(sitting, place, decided):
        likely = sitting.analyses(place.sentence)[place.word]
        choices = _distinct([*disputed, *(Choice(each.values) for each in likely)])
        return Offer(choices, _certain(decided))
    if len(decided) == len(layers):
        likely = _reconsidered(sitting, place, [each for each in layers if each not in given])
        first = [Choice(decided), *(Choice({**decided, **each}) for each in proposed)]
        rest = [*(each.values for each in likely), *_earlier(sitting, place)]
        return Offer(_distinct([*first, *map(Choice, rest)]), _certain(decided))
    likely = sitting.analyses(place.sentence)[place.word]
    earlier = [each for each in _earlier(sitting, place) if decided.items() <= each.items()]
    shown = _certain(decided)
    for layer, value in likely[0].values.items() if likely else ():
        share = dict(sitting.layer_rankings(place.sentence, layer)[place.word]).get(value, 0)
        if value and share >= GUESS:
            shown.setdefault(layer, Candidate(value, share))
    choices = [Choice(each.values, each.probability * all(each.values.values())) for each in likely]
    return Offer(_distinct([*choices, *map(Choice, earlier)]), shown)


def _certain(parts: Analysis) -> dict[Layer, Candidate]:
    return {layer: Candidate(value, 1.0) for layer, value in parts.items()}


def _distinct(choices: Iterable[Choice]) -> list[Choice]:
    found: dict[object, Choice] = {}
    for choice in choices:
        known = {layer: value for layer, value in choice.values.items() if value}
        found.setdefault(frozenset(known.items()), choice._replace(values=known))
    return list(found.values())[:CANDIDATES]


def _reconsidered(
    sitting: AnnotationSession, place: Place, layers: Collection[Layer]
) -> list[Proposal]:
    """What the model would make of a decided word, were it open in these layers."""
    project, state = sitting.project, sitting.state(place.sentence)
    others = {
        layer: without_answer(other, place.word) if layer in layers else other
        for layer, other in state.others.items()
    }
    main = without_answer(state, place.word) if project.column in layers else state
    found = propose(sitting.model, replace(main, others=others), project.layers)
    return [each for each in found.analyses[place.word] if all(each.values.values())]


def _disputed(sitting: AnnotationSession, place: Place, decided: Analysis) -> list[Choice]:
    """Each annotator's analysis, if they disagree."""
    project, state = sitting.project, sitting.state(place.sentence)
    by_annotator: dict[str, dict[Layer, str]] = {}
    for layer in project.layers:
        if state.of(layer).sources[place.word] == Source.CONFLICT:
            for opinion in project.opinions([place.sentence], layer):
                if opinion.word == place.word and opinion.trusted and not opinion.overruled:
                    by_annotator.setdefault(opinion.annotator, dict(decided))[layer] = opinion.tag
    return [
        Choice(values, 0, ", ".join(name for name, its in by_annotator.items() if its == values))
        for values in by_annotator.values()
    ]


def _earlier(sitting: AnnotationSession, place: Place) -> list[dict[Layer, str]]:
    """The form's whole analyses elsewhere, commonest first. The model may not know them yet."""
    if not (predictions := sitting.predictions):
        return []
    layers, snapshot = sitting.project.layers, predictions.snapshot
    if tuple(snapshot.others) != sitting.project.other_layers:
        return []
    positions = snapshot.words.occurrences(sitting.form(place))
    for layer in layers:
        positions = positions[snapshot.of(layer).sources[positions] >= DECIDED]
    columns = [
        [
            snapshot.of(layer).tags[label]
            for label in snapshot.of(layer).stored[positions[:_CONSULTED]]
        ]
        for layer in layers
    ]
    counts = Counter(zip(*columns, strict=True))
    return [dict(zip(layers, values, strict=True)) for values, _ in counts.most_common(CANDIDATES)]


def part_values(
    sitting: AnnotationSession, place: Place, layer: Layer, offered: Offer, blind: bool
) -> tuple[list[str], list[str]]:
    """The likely values of one part, and the corpus's others. Blind, none depends on the word."""
    project, form = sitting.project, sitting.form(place)
    ranking: Ranking = [] if blind else sitting.layer_rankings(place.sentence, layer)[place.word]
    own = [each.values.get(layer, "") for each in offered.choices] + [each.tag for each in ranking]
    if layer == Layer.LEMMA:
        listed = [] if blind else readings(project, form).values()
        return _unique([*own, *listed, form, form.lower()]), []
    tag = offered.suggestion.get(main := Layer(project.column), "")
    with_tag, others = _in_the_corpus(sitting, layer, tag)
    alike = [each.values for each in offered.choices if each.values.get(main, "") == tag]
    first = [each.get(layer, "") for each in alike] + with_tag[:_LISTED]
    return _unique(first or own), _unique([*with_tag, *own, *others])


def _unique(values: Iterable[str]) -> list[str]:
    return list(filter(None, dict.fromkeys(values)))


def _in_the_corpus(
    sitting: AnnotationSession, layer: Layer, tag: str
) -> tuple[list[str], list[str]]:
    """A layer's values with this part of speech, and with any, commonest first."""
    if not sitting.predictions or layer not in (main := sitting.predictions.snapshot).others:
        return [], []
    own = main.of(layer)
    decided = own.sources >= DECIDED
    same_tag = main.stored == main.tags.index(tag) if tag in main.tags else np.array(not tag)
    found = []
    for wanted in (decided & same_tag, decided):
        counts = np.bincount(own.stored[wanted])
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        found.append([own.tags[label] for label in order])
    return found[0], found[1]


class Unanswered(UserError):
    def __init__(self, place: Place, layer: Layer) -> None:
        text = tr(
            "This word needs a value in the layer “{0}” before the sentence can be confirmed."
        )
        super().__init__(text.format(layer.caption))
        self.place = place


def as_shown(
    sitting: AnnotationSession, focus: Place, offered: Offer, layers: Sequence[Layer], blind: bool
) -> dict[Place, dict[Layer, str]]:
    """What the unconfirmed parts of a sentence show. Raises `Unanswered` if one shows nothing."""
    state, found = sitting.state(focus.sentence), dict[Place, dict[Layer, str]]()
    for word in range(len(state.forms)):
        place = Place(state.id, word)
        for layer in layers:
            if (source := state.of(layer).sources[word]) >= Source.IMPORTED:
                continue
            if place == focus:
                value = offered.suggestion.get(layer, "")
            else:
                value = "" if blind else shown_tag(sitting.layer_rankings(state.id, layer)[word])
            if not value or source == Source.CONFLICT:
                raise Unanswered(place, layer)
            found.setdefault(place, {})[layer] = value
    return found
