"""What a team agrees on beside the words: tagset, guidelines, rules and own lexicon entries."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from annotator.project import guidelines, rules
from annotator.project.edits.tagsets import put_tag
from annotator.project.project import Project
from annotator.project.storage import lexicons, merges, tagsets
from annotator.wording import tr

TAG, GUIDELINE, RULE, ENTRY = range(4)

Conventions = dict[tuple[int, Any], Any]
"""By kind, and then by what it is about."""


def of(project: Project) -> Conventions:
    """A tag's shortcut is each annotator's own."""
    entries = lexicons.own_entries(project.store)
    return {
        **{(TAG, name): replace(tag, key="") for name, tag in project.tagset.items()},
        **{(GUIDELINE, subject): each for subject, each in guidelines.read(project).items()},
        **{(RULE, rule.scope): rule for rule in rules.read(project)},
        **{(ENTRY, key): entry for key, entry in entries.items()},
    }


def take(ours: Conventions, start: Conventions, theirs: Conventions) -> Iterator[str]:
    """Changes `ours` where only they did, and describes each that both changed."""
    for key in dict.fromkeys([*theirs, *start]):
        was, held, now = (side.get(key) for side in (start, ours, theirs))
        if now in (was, held):
            continue
        if held != was:
            yield _described(key, now)
        elif now is None:
            del ours[key]
        else:
            ours[key] = now


def _described(key: tuple[int, Any], theirs: Any) -> str:
    kind, subject = key
    if kind == TAG:
        name, text = tr("the tag {0}").format(subject), theirs and theirs.description
    elif kind == GUIDELINE:
        name, text = tr("the guideline for {0}").format(subject.name), theirs and theirs.in_full
    elif kind == RULE:
        name, text = tr("the rule for {0}").format(subject[1]), theirs and theirs.wording()
    else:
        name, text = tr("the lexicon’s entry for {0}").format(subject), theirs
    wording = tr("both sides changed {0}, and yours was kept. Theirs: {1}")
    return wording.format(name, " ".join((text or tr("none")).split()))


def write(project: Project, before: Conventions, after: Conventions) -> int:
    """Within an action, after the words. Returns how many changed."""
    store = project.store
    changed = [key for key in dict.fromkeys([*after, *before]) if before.get(key) != after.get(key)]
    for kind, subject in changed:
        value = after.get((kind, subject))
        if kind == TAG and value:
            shortcut = project.tagset[subject].key if subject in project.tagset else ""
            put_tag(project, replace(value, key=shortcut))
        elif kind == TAG and not merges.is_in_use(store, subject):
            tagsets.delete(store, subject)
        elif kind == ENTRY:
            lexicons.put_own_entry(store, subject, value)
    kinds = {kind for kind, _ in changed}
    if GUIDELINE in kinds:
        guidelines.put(project, {s: each for (kind, s), each in after.items() if kind == GUIDELINE})
    if RULE in kinds:
        rules.put(project, [rule for (kind, _), rule in after.items() if kind == RULE])
    return len(changed)
