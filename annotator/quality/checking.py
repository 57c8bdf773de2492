"""The suspects of a project: by a model's judgement, by a broken rule, or by an unusual text."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import log

import numpy as np

from annotator.corpus.layers import Kind, Layer, join_features
from annotator.corpus.sentence import Source
from annotator.learning.training.learner import Recipe
from annotator.project.project import Project
from annotator.project.rules import Breach, Rules, single_features
from annotator.project.snapshot import Snapshot
from annotator.project.storage.marks import KEPT
from annotator.quality import suspects
from annotator.quality.suspects import SHOWN, Suspect, group_numbers
from annotator.wording import tr
from taggers.data.lexicon import EMPTY_LEXICON
from taggers.data.settings import Settings
from taggers.data.text import Array
from taggers.errors import Progress, silent

_BROKEN_RULE = 20.0
"""A score as high as that of a tag outside the tagset."""
_LEAST_MAJORITY = 3
"""How many times as common another lemma or gloss must be."""


def _groups(positions: Array, numbers: Array) -> list[Array]:
    """These positions, split by their group numbers."""
    ordered = positions[np.argsort(numbers[positions], kind="stable")]
    return np.split(ordered, np.flatnonzero(np.diff(numbers[ordered])) + 1) if len(ordered) else []


def _analysis(snapshot: Snapshot, layers: Sequence[Layer], position: int) -> dict[Layer, str]:
    decided = {layer: snapshot[layer].examples for layer in layers}
    return {
        layer: each.tags[each.labels[position]]
        for layer, each in decided.items()
        if each.labels[position] >= 0
    }


def _without(bundle: str, unwanted: Sequence[str]) -> str:
    values: dict[str, list[str]] = {}
    for feature in single_features(bundle):
        if feature not in unwanted:
            name, _, value = feature.partition("=")
            values.setdefault(name, []).append(value)
    return join_features({name: ",".join(each) for name, each in values.items()})


def _mending(
    snapshot: Snapshot, rules: Rules, breach: Breach, position: int
) -> tuple[Layer, str, tuple[int, ...]]:
    """The layer to change, its new value, and other words of this form that have that value.

    A lemma that its tag does not allow may be right, and then the tag is wrong.
    """
    rule = breach.rule
    analysis = _analysis(snapshot, (rule.tag_layer, rule.layer), position)
    same_form = snapshot.words.occurrences(snapshot.words.form(position))
    for changed, fixed in ((rule.layer, rule.tag_layer), (rule.tag_layer, rule.layer)):
        values, given = snapshot[changed].examples, snapshot[fixed].examples.labels
        alike = same_form[(given[same_form] == given[position]) & (values.labels[same_form] >= 0)]
        for label, _ in Counter(values.labels[alike].tolist()).most_common():
            if rules.allows({**analysis, changed: values.tags[label]}):
                evidence = alike[values.labels[alike] == label][:SHOWN]
                return changed, values.tags[label], tuple(evidence.tolist())
    if rule.layer.kind == Kind.FEATURES:
        return rule.layer, _without(analysis[rule.layer], breach.parts), ()
    return rule.tag_layer, "", ()


def _against_rules(snapshot: Snapshot, rules: Rules) -> Iterator[Suspect]:
    """Words alike in form and analysis are judged once."""
    if not rules:
        return
    labels = [snapshot[layer].examples.labels for layer in snapshot.asked]
    ruled = np.flatnonzero(np.count_nonzero(np.array(labels) >= 0, axis=0) >= 2)
    for positions in _groups(ruled, group_numbers([snapshot.words.key_at, *labels])):
        analysis = _analysis(snapshot, snapshot.asked, int(positions[0]))
        for breach in rules.breaches(analysis):
            layer, suggestion, evidence = _mending(snapshot, rules, breach, int(positions[0]))
            finding = layer, analysis[layer], suggestion, breach.wording, _BROKEN_RULE, evidence
            yield from (Suspect(position, *finding) for position in positions.tolist())


def _unusual_texts(snapshot: Snapshot, layer: Layer) -> Iterator[Suspect]:
    """Values that are rare among the words that have the same form and agree in other layers."""
    texts = snapshot[layer].examples
    others = [snapshot[other].examples.labels for other in snapshot.asked if other != layer]
    # The form itself and not its key, since a capital can tell a name from a noun.
    alike = group_numbers([snapshot.text.words, *others])
    same = group_numbers([alike, texts.labels])
    decided = texts.labels >= 0
    divided = np.bincount(alike, decided)[alike] > np.bincount(same)[same]
    for positions in _groups(np.flatnonzero(decided & divided), alike):
        labels = texts.labels[positions]
        (usual, most), *rarer = Counter(labels.tolist()).most_common()
        reason = tr("the same word, analysed alike, has the {0} {1} elsewhere (×{2})")
        reason = reason.format(layer.name, texts.tags[usual], most)
        evidence = tuple(positions[labels == usual][:SHOWN].tolist())
        for label, count in rarer:
            if most >= _LEAST_MAJORITY * count:
                finding = texts.tags[label], texts.tags[usual], reason, 1 + log(most / count)
                for position in positions[labels == label].tolist():
                    yield Suspect(position, layer, *finding, evidence)


def _spared(project: Project, snapshot: Snapshot, layer: Layer) -> set[int]:
    spared = set(np.flatnonzero(snapshot[layer].sources == Source.HARVESTED).tolist())
    for place, value in project.marks(KEPT, layer).items():
        position, state = snapshot.words.position(place), project.state(place.sentence)
        if position is not None and state[layer].values[place.word] == value:
            spared.add(position)
    return spared


def check(
    project: Project, snapshot: Snapshot, settings: Settings, progress: Progress = silent
) -> list[Suspect]:
    """Confirmed and imported values only, less those that the annotator has chosen to keep.

    A word is listed once for each layer in which it is suspect.
    """
    spared = {layer: _spared(project, snapshot, layer) for layer in snapshot.asked}
    found = list(_against_rules(snapshot, Rules.of(project)))
    modelled = [layer for layer in snapshot.asked if layer.kind != Kind.TEXT]
    for layer in snapshot.asked:
        if layer not in modelled:
            found += _unusual_texts(snapshot, layer)
    recipe = Recipe(settings=settings, tagset_layer=project.tagset_layer)
    evidence = suspects.weigh(snapshot.asking(modelled), recipe, progress) if modelled else {}
    for layer in modelled:
        own, classes = settings, None
        if layer != project.tagset_layer:  # the tagset and the lexicon say nothing of it
            own = replace(settings, tagset=(), lexicon=EMPTY_LEXICON)
            classes = snapshot[project.tagset_layer].examples.labels
        found += suspects.find(evidence[layer], own, spared[layer], layer, classes)
    strongest: dict[tuple[int, Layer], Suspect] = {}
    for suspect in sorted(found, key=lambda suspect: (-suspect.score, suspect.position)):
        if suspect.position not in spared[suspect.layer]:
            strongest.setdefault((suspect.position, suspect.layer), suspect)
    return list(strongest.values())[: suspects.MOST]
