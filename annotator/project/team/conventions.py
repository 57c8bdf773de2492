"""Merging what a team agrees on beside the words: the tagset, guidelines, rules and lexicon."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from annotator.corpus.tagset import Tag, described, tag_fault
from annotator.project.edits.tagsets import put_tag
from annotator.project.project import Project
from annotator.project.storage import (
    facts,
    lexicons,
    marks,
    merges,
    opinions,
    settings,
    tag_names,
    tagsets,
    versions,
)
from annotator.project.storage.facts import ENTRY, GUIDELINE, NAME, RULE, TAG
from annotator.project.storage.store import Store
from annotator.project.storage.tag_names import TagNames
from annotator.project.team.ancestry import Ancestry, united
from annotator.project.team.work import Held
from annotator.wording import tr


class Conventions:
    """The facts about the whole project, on both sides. It works within an action."""

    def __init__(
        self, ours: Mapping[str, Held], theirs: Mapping[str, Held], ancestry: Ancestry
    ) -> None:
        self._ours, self._theirs, self._ancestry = ours, theirs, ancestry
        self.values = {key: held.value for key, held in ours.items()}
        """What the project is to have, with None for what it is not."""
        self._merged: set[str] = set()

    def changes(self, *kinds: str) -> Iterator[tuple[str, Any, Any]]:
        """The key, the base and their value of each that they changed, and that differs here."""
        for key, offered in self._theirs.items():
            # A handout has the versions of the documents that it was not given.
            is_absent = offered.value is None and offered.versions[-1].value is not None
            if facts.parts(key)[1] in kinds and not is_absent:
                self._merged.add(key)
                base = self._ancestry.base(self._ours.get(key, Held()).versions, offered.versions)
                was = base.value if base else None
                if offered.value not in (was, self.values.get(key)):
                    yield key, was, offered.value

    def leave(self, key: str) -> None:
        """It is not merged, and so does not count as seen."""
        self._merged.discard(key)

    def take(self, names: TagNames, *kinds: str) -> list[str]:
        """What only they changed. Returns a line for each that both did."""
        clashes = []
        for key, was, now in self.changes(*kinds):
            if self.values.get(key) == was:
                self.values[key] = now
            else:
                clashes.append(_described(key, now, names))
        return clashes

    def take_names(self, ours: TagNames, theirs: TagNames) -> list[str]:
        """As `take`. Two tags become one only if a person has merged them."""
        clashes = self.take(ours, NAME)
        wording = tr("the tag {0} was renamed {1} there, but that is another tag here.")
        while identity := self._colliding(ours, theirs):
            clashes.append(wording.format(ours.name(identity), theirs.name(identity)))
            self.values[facts.key_of(None, NAME, identity)] = ours.renamed.get(identity)
        for identity in self.changed(NAME):  # they may have merged it into a tag that we renamed
            host = theirs.identity(theirs.name(identity))
            if host != identity and (name := self.values.get(facts.key_of(None, NAME, host))):
                self.values[facts.key_of(None, NAME, identity)] = name
        return clashes

    def _colliding(self, ours: TagNames, theirs: TagNames) -> str | None:
        """A tag whose new name is that of another of ours, which they still have or never had."""
        names = TagNames(self.of_kind(NAME))
        held = [
            facts.parts(key)[2]
            for key, own in self._ours.items()
            if facts.parts(key)[1] == TAG and own.value and self._theirs.get(key, own).value
        ]
        for identity in self.changed(NAME):
            name = names.name(identity)
            for other in held:
                were_one = ours.name(other) == ours.name(identity)
                if names.name(other) == name != theirs.renamed.get(other) and not were_one:
                    return identity
        return None

    def of_kind(self, kind: str) -> dict[str, Any]:
        """By subject."""
        parted = ((facts.parts(key), value) for key, value in self.values.items())
        return {
            subject: value
            for (_, own, subject), value in parted
            if own == kind and value is not None
        }

    def changed(self, *kinds: str) -> list[str]:
        """The subjects."""
        return [
            facts.parts(key)[2]
            for key, value in self.values.items()
            if facts.parts(key)[1] in kinds and value != self._ours.get(key, Held()).value
        ]

    def write_versions(self, store: Store, names: TagNames) -> None:
        changed = {}
        for key in self._merged:
            held, offered = self._ours.get(key, Held()), self._theirs[key].versions
            value = self.values.get(key)
            if value != held.value or self._ancestry.has_news(held.versions, offered):
                changed[key] = [
                    each._replace(value=facts.with_tags(key, each.value, names.identity))
                    for each in united(held.versions, offered, value)
                ]
        versions.put(store, changed)


def _described(key: str, theirs: Any, names: TagNames) -> str:
    _, kind, subject = facts.parts(key)
    if kind == NAME:
        name, parts = tr("the name of the tag {0}").format(names.name(subject)), [theirs]
    elif kind == TAG:
        name, parts = tr("the tag {0}").format(names.name(subject)), theirs and theirs[:1]
    elif kind == GUIDELINE:
        name = tr("the guideline for {0}").format(subject.partition(" ")[2])
        parts = theirs and [theirs[0], *(f"• {example}" for example in theirs[1])]
    elif kind == RULE:
        name = tr("the rule for {0}").format(names.name(subject.split(" ", 2)[2]))
        parts = theirs and [", ".join(theirs)]
    else:
        name, parts = tr("the lexicon’s entry for {0}").format(subject), [theirs]
    wording = tr("both sides changed {0}, and yours was kept. Theirs: {1}")
    text = " ".join(" ".join(filter(None, parts or ())).split())
    return wording.format(name, text or tr("none"))


def tagset_news(store: Store, before: Sequence[str], old: TagNames) -> Iterator[str]:
    """In words, what has become of the tagset that had these tags, under these names."""
    new, after = tag_names.read(store), tagsets.read(store)
    today = {name: new.name(old.identity(name)) for name in before}
    sources = Counter(today.values())
    for name, now in today.items():
        if now not in after:
            yield tr("The tag {0} is removed.").format(name)
        elif now != name and sources[now] > 1:
            yield tr("The tag {0} is merged into {1}, on all of its words.").format(name, now)
        elif now != name:
            yield tr("The tag {0} is renamed {1}.").format(name, now)
    if added := [name for name in after if name not in sources]:
        yield tr("New tags: {0}.").format(", ".join(added))


def checked_names(renamed: Mapping[str, str]) -> TagNames:
    """Raises `ValueError` if a name cannot be a tag."""
    if any(map(tag_fault, renamed.values())):
        raise ValueError(renamed)
    return TagNames(renamed)


def rename_tags(project: Project, new: TagNames) -> None:
    """In all that holds a tag as its value. `write` follows, for what is about a tag."""
    store, old, own = project.store, tag_names.read(project.store), settings.read(project.store)
    if old.renamed == new.renamed:
        return
    held = {*tagsets.read(store), *merges.tags_in_use(store)}
    moves = {name: new.name(old.identity(name)) for name in sorted(held)}
    moves = {name: target for name, target in moves.items() if name != target}
    # By way of names that no tag can have, since two tags may have swapped theirs.
    for pairs in [(name, f" {name}") for name in moves], [(f" {a}", b) for a, b in moves.items()]:
        for before, after in pairs:
            opinions.rename(store, own, own.tagset_layer, before, after)
            marks.rename_tag(store, before, after)
            lexicons.rename_tag(store, before, after)
    if own.lexicon:
        listed = {name: name for name in moves} | dict(own.renamed_tags)
        project.change_settings(renamed_tags={k: moves.get(tag, tag) for k, tag in listed.items()})
    tag_names.write(store, new)


def write(project: Project, merged: Conventions, old: TagNames, names: TagNames) -> int:
    """After the words. `old` are the names that the tagset still has. Returns how many changed."""
    store, tagset_layer = project.store, settings.read(project.store).tagset_layer.name
    is_renamed = old.renamed != names.renamed

    def named(layer: str, subject: str) -> str:
        return names.name(subject) if layer == tagset_layer else subject

    _write_tagset(project, merged.of_kind(TAG), old, names)
    for key in merged.changed(ENTRY):
        lexicons.put_own_entry(store, key, merged.of_kind(ENTRY).get(key))
    if is_renamed or merged.changed(GUIDELINE):
        written: dict[tuple[str, str], Any] = {}
        for subject, (text, examples) in sorted(merged.of_kind(GUIDELINE).items()):
            layer, _, name = subject.partition(" ")
            fields = {"layer": layer, "name": named(layer, name), "text": "", "examples": []}
            own = written.setdefault((layer, named(layer, name)), fields)
            own["text"] = f"{own['text']}\n\n{text}".strip()  # two tags may have become one
            own["examples"] += map(str, examples)
        project.change_settings(guidelines=tuple(written.values()))
    if is_renamed or merged.changed(RULE):
        rules = []
        for subject, allowed in sorted(merged.of_kind(RULE).items()):
            tag_layer, layer, tag = subject.split(" ", 2)
            rule = {"tag_layer": tag_layer, "tag": named(tag_layer, tag), "layer": layer}
            rules.append(rule | {"allowed": list(map(str, allowed))})
        project.change_settings(rules=tuple(rules))
    return len(set(merged.changed(NAME, TAG))) + len(merged.changed(GUIDELINE, RULE, ENTRY))


def _write_tagset(
    project: Project, wanted: Mapping[str, Any], old: TagNames, names: TagNames
) -> None:
    """A tag's shortcut is each annotator's own, and a tag that is in use stays or is added."""
    store = project.store
    before, in_use = tagsets.read(store), merges.tags_in_use(store)
    ours = {old.identity(name): tag for name, tag in before.items()}
    after: dict[str, Tag] = {}
    for identity in dict.fromkeys([*ours, *wanted]):
        name, own = names.name(identity), ours.get(identity)
        if identity in wanted and (name not in after or names.identity(name) == identity):
            description, upos = map(str, wanted[identity])
            after[name] = Tag(name, description, upos, own.key if own else "")
        elif own and name in in_use and names.identity(name) == identity:
            after[name] = replace(own, name=name)
    after |= {name: described(name) for name in sorted(in_use - after.keys() - before.keys())}
    if list(after)[: len(before)] != list(before):
        for name in before:
            tagsets.delete(store, name)
        before = {}
    for tag in after.values():
        if before.get(tag.name) != tag:
            put_tag(project, tag)
