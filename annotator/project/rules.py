"""Rules, kept as data: the features and the lemmas that go with a part of speech."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple, Self

from annotator.corpus.layers import (
    FEATS,
    NO_FEATURES,
    STANDARD_LAYERS,
    Analysis,
    Kind,
    Layer,
    checked,
    parse_features,
)
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.project.storage.settings import StoredRule
from annotator.wording import tr


class Rule(NamedTuple):
    """A word with `tag` in `tag_layer` has only the `allowed` in `layer`."""

    tag_layer: Layer
    tag: str
    layer: Layer
    """FEATS or LEMMA."""
    allowed: tuple[str, ...]
    """Lemmas, or features: `Case` allows any value, and `Case=Nom` just that one."""

    @property
    def scope(self) -> tuple[Layer, str, Layer]:
        """A project has at most one rule for each."""
        return self.tag_layer, self.tag, self.layer

    def wording(self) -> str:
        listed = ", ".join(self.allowed)
        if self.layer.kind == Kind.TEXT:
            return tr("Only these lemmas are {0}: {1}").format(self.tag, listed)
        if not self.allowed:
            return tr("{0} has no features").format(self.tag)
        return tr("{0} has only these features: {1}").format(self.tag, listed)


@lru_cache(maxsize=20_000)
def single_features(bundle: str) -> tuple[str, ...]:
    """`Case=Acc,Nom|Number=Sing` is `Case=Acc`, `Case=Nom` and `Number=Sing`."""
    pairs = (item.partition("=") for item in bundle.split("|") if item and item != NO_FEATURES)
    return tuple(f"{name}={value}" for name, _, values in pairs for value in values.split(","))


def checked_features(item: str) -> tuple[str, ...]:
    """From a feature's name, or its name and values. Raises `UserError` if it is malformed."""
    if "=" in item:
        return single_features(checked(FEATS, item))
    try:
        (name,) = parse_features(f"{item}=Yes")
    except (UserError, ValueError) as error:
        message = tr("“{0}” is not a feature. Write a name, such as Case, or a value: Case=Nom.")
        raise UserError(message.format(item[:60])) from error
    return (name,)


def checked_rule(tag_layer: Layer, tag: str, layer: Layer, items: Iterable[str]) -> Rule:
    """From what a person wrote. Raises `UserError` if it is malformed."""
    if layer.kind == Kind.FEATURES:
        allowed = {each for item in items if item != NO_FEATURES for each in checked_features(item)}
    elif not (allowed := {checked(layer, item) for item in items}):
        raise UserError(tr("Give at least one lemma."))
    return Rule(tag_layer, checked(tag_layer, tag), layer, tuple(sorted(allowed)))


class Breach(NamedTuple):
    rule: Rule
    parts: tuple[str, ...]
    """The features, or the lemma, that the rule does not allow."""

    @property
    def wording(self) -> str:
        message = tr("a rule does not allow {0} with {1}")
        if self.rule.layer.kind == Kind.TEXT:
            message = tr("a rule does not allow the lemma {0} with {1}")
        return message.format(", ".join(self.parts), self.rule.tag)


class Rules:
    """Judges an analysis on the parts that it has. Any thread may use it."""

    def __init__(self, rules: Iterable[Rule] = (), key: Callable[[str], str] = str) -> None:
        """Lemmas with the same `key` count as one."""
        self.listed, self._key = tuple(rules), key
        self._by_tag: dict[tuple[Layer, str], list[tuple[Rule, frozenset[str]]]] = {}
        for rule in self.listed:
            allowed = map(key, rule.allowed) if rule.layer.kind == Kind.TEXT else rule.allowed
            self._by_tag.setdefault(rule[:2], []).append((rule, frozenset(allowed)))

    @classmethod
    def of(cls, project: Project) -> Self:
        return cls(read(project), project.language.spelling.key)

    def __bool__(self) -> bool:
        return bool(self.listed)

    def breaches(self, analysis: Analysis) -> Iterator[Breach]:
        for tag in analysis.items():
            for rule, allowed in self._by_tag.get(tag, ()):
                if not (value := analysis.get(rule.layer)):
                    continue
                if rule.layer.kind == Kind.TEXT:
                    if self._key(value) not in allowed:
                        yield Breach(rule, (value,))
                elif parts := tuple(
                    feature
                    for feature in single_features(value)
                    if feature not in allowed and feature.partition("=")[0] not in allowed
                ):
                    yield Breach(rule, parts)

    def allows(self, analysis: Analysis) -> bool:
        return not self.listed or next(self.breaches(analysis), None) is None

    def violations(self, analysis: Analysis) -> list[str]:
        return [breach.wording for breach in self.breaches(analysis)]


def require_layers(project: Project) -> None:
    """Raises `UserError` if the project has nothing for a rule to speak of."""
    if {layer.is_tag for layer in project.layers} != {True, False}:
        raise UserError(
            tr("Rules need a part of speech, and features or lemmas. Add such a layer first.")
        )


def read(project: Project) -> list[Rule]:
    layers = STANDARD_LAYERS | {layer.name: layer for layer in project.layers}
    return [
        Rule(layers[each["tag_layer"]], each["tag"], layers[each["layer"]], tuple(each["allowed"]))
        for each in project.settings.rules
    ]


def as_data(rule: Rule) -> StoredRule:
    return {
        "tag_layer": rule.tag_layer.name,
        "tag": rule.tag,
        "layer": rule.layer.name,
        "allowed": list(rule.allowed),
    }


def put(project: Project, rules: Iterable[Rule]) -> None:
    """Within an action: all of them."""
    latest = {rule.scope: rule for rule in rules}
    project.change_settings(rules=tuple(map(as_data, sorted(latest.values()))))


def change(project: Project, added: Iterable[Rule] = (), removed: Iterable[Rule] = ()) -> None:
    """As one undo step. A rule replaces the one with the same scope."""
    gone = set(removed)
    with project.action(tr("Edit rules")):
        put(project, [*(rule for rule in read(project) if rule not in gone), *added])


def follow_tag(project: Project, old: str, new: str | None) -> None:
    """Within the action that renames a tag of the tagset, merges it, or with None removes it.

    A merged tag allows what either did. It gains no rule that its own words did not have.
    """
    rules = {rule.scope: rule for rule in read(project)}
    for layer in {rule.layer for rule in rules.values()}:
        moved = rules.pop((project.tagset_layer, old, layer), None)
        if not moved or not new:
            continue
        moved = moved._replace(tag=new)
        if own := rules.get(moved.scope):
            rules[own.scope] = own._replace(allowed=tuple(sorted({*own.allowed, *moved.allowed})))
        elif new not in project.tagset:
            rules[moved.scope] = moved
    put(project, rules.values())
