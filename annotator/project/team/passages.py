"""Pairing the sentences of two files, and of their base, by the words that they share."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from annotator.corpus.alignment import same_words
from annotator.project.storage import versions
from annotator.project.storage.store import Damaged
from annotator.project.storage.versions import ORIGINAL, Versions
from annotator.project.team.ancestry import Ancestry
from annotator.project.team.lines import Line, ids_of, words
from annotator.project.team.work import Work

Texts = Mapping[int, Versions]
"""The versions of sentences, by their first words."""


@dataclass
class Passage:
    """The same words at the base, and as each side has them now. Mostly it is one sentence."""

    base: list[Line] = field(default_factory=list)
    ours: list[Line] = field(default_factory=list)
    theirs: list[Line] = field(default_factory=list)
    our_texts: dict[int, Versions] = field(default_factory=dict)
    their_texts: dict[int, Versions] = field(default_factory=dict)
    was_seen: bool = False
    """Whether we have ever had any of it."""

    def aliases(self) -> dict[int, int]:
        """Where both sides made the same word, our identity for theirs."""
        ours, theirs = ids_of(self.ours), ids_of(self.theirs)
        only_ours, only_theirs = set(ours) - set(theirs), set(theirs) - set(ours)
        if not only_ours or not only_theirs:
            return {}
        base = set(ids_of(self.base))
        # A word that both have can only match itself.
        names = [
            [form if word in own else f"\t{word}" for word, form in zip(*side, strict=True)]
            for own, side in [
                (only_theirs, (theirs, words(self.theirs))),
                (only_ours, (ours, words(self.ours))),
            ]
        ]
        pairs = same_words(names[0], names[1], retyped=False)
        return {
            theirs[old]: ours[new]
            for old, new in pairs.items()
            if theirs[old] in only_theirs and not {theirs[old], ours[new]} <= base
        }


class _Groups:
    """Sets of words that are joined to each other (union-find)."""

    def __init__(self) -> None:
        self._parents: dict[int, int] = {}

    def of(self, word: int) -> int:
        while (parent := self._parents.get(word, word)) != word:
            self._parents[word] = self._parents.get(parent, parent)
            word = parent
        return word

    def join(self, ids: list[int]) -> None:
        first = self.of(ids[0])
        for word in ids[1:]:
            self._parents[self.of(word)] = first


def find(work: Work, ours: Work, ancestry: Ancestry) -> Iterator[Passage]:
    """Those in which the files differ."""
    their_lines, our_lines = _differing(work, ours)
    their_edits, our_edits = work.edited_texts(), ours.edited_texts()
    our_texts = {line.ids[0]: versions.original(line) for line in our_lines} | our_edits
    their_texts = {line.ids[0]: versions.original(line) for line in their_lines}
    their_texts |= {
        first: own
        for first, own in their_edits.items()
        if first in their_texts or not own[-1].value
    }
    base, seen = [], set()
    for first, own in their_texts.items():
        if version := ancestry.base(our_texts.get(first, ()), own):
            seen.add(first)
        if (version := version or own[0]).value and (first in seen or version.id == ORIGINAL):
            base.append(version.value)
    with work.checking():
        if not all(line.is_whole() for line in (*their_lines, *base)):
            raise Damaged(work.path)
    groups, at_base = _Groups(), set(ids_of(base))
    for line in (*base, *our_lines, *their_lines):
        groups.join(line.ids)
    for lines, edits in (our_lines, our_edits), (their_lines, their_edits):
        for pair in _descents([line for line in lines if at_base.isdisjoint(line.ids)], edits):
            groups.join(pair)
    found: dict[int, Passage] = defaultdict(Passage)
    for first, own in their_texts.items():
        passage = found[groups.of(first)]
        passage.their_texts[first] = own
        passage.our_texts[first] = our_texts.get(first, ())
        passage.was_seen |= first in seen
    for line in sorted(base, key=attrgetter("place")):
        found[groups.of(line.ids[0])].base.append(line)
    for line in their_lines:
        found[groups.of(line.ids[0])].theirs.append(line)
    for line in our_lines:
        if shared := found.get(groups.of(line.ids[0])):
            shared.ours.append(line)
            shared.our_texts[line.ids[0]] = our_texts[line.ids[0]]
            shared.was_seen = True
    return iter(found.values())


def _differing(work: Work, ours: Work) -> tuple[list[Line], list[Line]]:
    """Their lines and ours, without those that are the same in both, versions and all."""
    # The same rows do not mean the same where a tag or an annotator has another name here.
    tags = {*work.names.renamed.values(), *ours.names.renamed.values(), *ours.names.renamed}
    moved = [tag for tag in tags if ours.names.name(work.names.identity(tag)) != tag]
    moved += [old for old, new in work.annotators.items() if old != new]
    quoted = [json.dumps(name, ensure_ascii=False) for name in moved]
    changed = {word for word, own in work.versions.items() if ours.versions.get(word) != own}
    content = attrgetter("packed_ids", "block", "opinions", "marks")
    held = set(map(content, ours.lines))
    same = {
        line.packed_ids
        for line in work.lines
        if content(line) in held
        and (not changed or changed.isdisjoint(line.ids))
        and not any(name in line.opinions or name in line.marks for name in quoted)
    }
    theirs, own = (
        [line for line in side.lines if line.packed_ids not in same] for side in (work, ours)
    )
    return theirs, own


def _descents(lines: list[Line], edits: Texts) -> Iterator[list[int]]:
    """A sentence of only new words was made from the one that the same step changed at its place.

    Gives the first words of both.
    """
    changed: dict[tuple[int, str], int] = {}
    for first, own in edits.items() if lines else ():
        for before, after in pairwise(own):
            if before.value:
                changed[after.id, before.value.place[:8]] = first
    waiting, passed = [line.ids[0] for line in lines], set()
    while waiting:
        passed.add(first := waiting.pop())
        for made in (each for each in edits.get(first, ())[:1] if each.value):
            if (source := changed.get((made.id, made.value.place[:8]))) is not None:
                yield [source, first]
                waiting += [] if source in passed else [source]


def _by_past_sentences(work: Work) -> tuple[_Groups, set[int]]:
    """Words are joined if they ever stood in one sentence. Also gives all edited words."""
    groups, edited, edits = _Groups(), set[int](), work.edited_texts()
    lines = [each.value for own in edits.values() for each in own if each.value]
    for ids in (*(line.ids for line in lines), *_descents(lines, edits)):
        groups.join(ids)
        edited.update(ids)
    return groups, edited


def edited_together(work: Work) -> list[list[Line]]:
    """Groups of several sentences that were made from one."""
    groups, edited = _by_past_sentences(work)
    found: dict[int, list[Line]] = defaultdict(list)
    for line in work.lines if edited else ():
        if line.ids[0] in edited:
            found[groups.of(line.ids[0])].append(line)
    return [group for group in found.values() if len(group) > 1]


def words_ever_in(work: Work, lines: list[Line]) -> set[int]:
    """Those of these sentences, and those that have left them."""
    groups, edited = _by_past_sentences(work)
    present = set(ids_of(lines))
    wanted = set(map(groups.of, present & edited))
    return present | {word for word in edited if groups.of(word) in wanted}
