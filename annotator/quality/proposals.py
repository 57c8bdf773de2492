"""The rules that a corpus seems to follow, and how many of its words break a rule."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import FEATS, LEMMA, Layer
from annotator.project import rules
from annotator.project.project import Project
from annotator.project.rules import Rule, Rules, single_features
from annotator.project.snapshot import Snapshot

_FEWEST_WORDS = 50
_MOST_UNSEEN = 0.01
"""The share of a tag's words that may be one of a kind. It estimates the share of words to come
that will bring something new (Good–Turing), which a rule would wrongly forbid."""
_MOST_LEMMAS = 30
_COMMONER_ELSEWHERE = 10
"""What a tag has only once, and other tags this often, is taken for a slip."""


class Support(NamedTuple):
    rule: Rule
    words: int
    """Those with the tag that are decided in the rule's layer."""
    exceptions: int


def values_by_tag(snapshot: Snapshot, tag_layer: Layer, layer: Layer) -> dict[str, Counter[str]]:
    """For each tag, how many of its words have each decided value."""
    tags, values = snapshot[tag_layer].examples, snapshot[layer].examples
    both, size = (tags.labels >= 0) & (values.labels >= 0), len(values.tags)
    pairs, counts = np.unique(
        tags.labels[both].astype(np.int64) * size + values.labels[both], return_counts=True
    )
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
        found[tags.tags[pair // size]][values.tags[pair % size]] = count
    return found


def supports(project: Project, snapshot: Snapshot, listed: list[Rule]) -> list[Support]:
    tables = {
        layers: values_by_tag(snapshot, *layers)
        for layers in {(rule.tag_layer, rule.layer) for rule in listed}
        if set(layers) <= set(project.layers)
    }
    found = []
    for rule in listed:
        values = tables.get((rule.tag_layer, rule.layer), {}).get(rule.tag, Counter())
        alone = Rules([rule], project.language.spelling.key)
        exceptions = sum(
            count
            for value, count in values.items()
            if not alone.allows({rule.tag_layer: rule.tag, rule.layer: value})
        )
        found.append(Support(rule, values.total(), exceptions))
    return found


def _feature_names(bundles: Mapping[str, int]) -> Counter[str]:
    names = Counter[str]()
    for bundle, count in bundles.items():
        for name in {feature.partition("=")[0] for feature in single_features(bundle)}:
            names[name] += count
    return names


def _is_closed_class(lemmas: Counter[str]) -> bool:
    """A list of punctuation marks or numbers would be no rule of the language."""
    lettered = sum(any(map(str.isalpha, lemma)) for lemma in lemmas)
    return len(lemmas) <= _MOST_LEMMAS and 2 * lettered > len(lemmas)


def propose(project: Project, snapshot: Snapshot) -> list[Support]:
    """For the tagset's tags, wherever the project has no rule yet."""
    tag_layer, taken = project.tagset_layer, {rule.scope for rule in rules.read(project)}
    proposed = []
    for layer in (each for each in (LEMMA, FEATS) if each in project.layers):
        by_tag = values_by_tag(snapshot, tag_layer, layer)
        seen = {
            tag: _feature_names(values) if layer == FEATS else values
            for tag, values in by_tag.items()
        }
        overall = Counter[str]()
        for counts in seen.values():
            overall.update(counts)
        for tag, counts in seen.items():
            words, once = by_tag[tag].total(), {item for item in counts if counts[item] == 1}
            settled = words >= _FEWEST_WORDS and len(once) <= _MOST_UNSEEN * words
            if settled and (layer == FEATS or _is_closed_class(counts)):
                slips = {item for item in once if overall[item] > _COMMONER_ELSEWHERE}
                proposed.append(Rule(tag_layer, tag, layer, tuple(sorted(counts.keys() - slips))))
    new = [rule for rule in proposed if rule.scope not in taken]
    return supports(project, snapshot, sorted(new, key=lambda rule: rule.tag))
