"""What a project file has changed since it parted from another.

Its undo history is rewound, in a private copy, to the last step that the other has seen: one of its
own, or one that it has merged. A handout's history begins where it was handed out.
"""

import hashlib
import json
from collections.abc import Collection, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from annotator.corpus.sentence import Source
from annotator.project.project import Project
from annotator.project.storage import merges
from annotator.project.storage.history import MOST_STEPS, NO_IDENTITY
from annotator.project.team import lines
from annotator.project.team.following import with_origins
from annotator.project.team.lines import Facts, LayerMap, Line, Passage, Voice, facts_of


class Parting(NamedTuple):
    step: int
    """The id of the last step in common, or 0 for the start of the history."""
    certain: bool
    """Whether the other project is known to have all that came before."""
    since: list[int]
    """The identities of the later steps."""


def parting(project: Project, seen: Collection[int] = ()) -> Parting:
    steps = merges.steps_done(project.store)
    since = list[int]()
    for step, identity in steps:
        if identity in seen:
            return Parting(step, True, since)
        since.append(int(identity))
    # Format 1 dropped a handout's oldest steps as it did any project's.
    is_cut = bool(steps) and steps[0][0] > MOST_STEPS and steps[-1][1] == NO_IDENTITY
    return Parting(0, project.is_handout and not is_cut, since)


def identity_of(*parts: object) -> int:
    """Like a step's, but from what a passage holds."""
    digest = hashlib.sha256(json.dumps(parts).encode()).digest()
    return (int.from_bytes(digest[:8]) >> 2) + 1


def passages(
    start: Project, end: Project, changed: Collection[int] | None, layers: LayerMap
) -> Iterator[Passage]:
    """All of `end`, in order. Facts are read for the `changed` sentences, or with None for all."""

    def filled(project: Project, run: list[Line]) -> list[Line]:
        return [lines.read(project.store, end.settings, _id(line), layers) for line in run]

    visible = [document.id for document in end.outline.documents]
    sides = []
    for project in (start, end):
        every = lines.bare_lines(project.store, with_hidden=True)
        by_document = groupby(every, attrgetter("address.document"))
        sides.append({document: list(own) for document, own in by_document})
    for document in visible:
        for passage in _paired(sides[0].get(document, []), sides[1].get(document, [])):
            if changed is None or any(_id(line) in changed for line in passage.start + passage.end):
                passage = Passage(filled(start, passage.start), filled(end, passage.end))
                for before, after in with_origins(passage.start, passage.end):
                    _trace_undated(before, after, end.settings.annotator)
            yield passage


def _trace_undated(before: Facts, after: Facts, annotator: str) -> None:
    """Restate a word's lemma and gloss from format 2 as they relate to those at the start.

    One that was changed in a handout is the answer of its `annotator`. One that was only imported
    again, when lemmas became a layer, is still the same opinion.
    """
    inherited = {
        (voice.layer, given.tag): (voice, given)
        for voice, given in before.opinions.items()
        if given.is_undated
    }
    for voice, given in list(after.opinions.items()):
        origin = inherited.get((voice.layer, given.tag))
        if origin and given.source == Source.IMPORTED:
            del after.opinions[voice]
            after.opinions[origin[0]] = origin[1]._replace(overruled=given.overruled)
        elif not origin and annotator and given.is_undated and not given.overruled:
            del after.opinions[voice]
            own = Voice(voice.layer, annotator, int(bool(before.standing(voice.layer))))
            after.opinions.setdefault(own, given._replace(source=Source.CONFIRMED.value))


def forget_start(passage: Passage) -> None:
    """Where the other project may lack what came before, all answers and marks count as new."""
    for facts in facts_of(passage.start):
        facts.marks = {}
        facts.opinions = {v: given for v, given in facts.opinions.items() if given.is_undated}


def _id(line: Line) -> int:
    assert line.address
    return line.address.id


def _paired(start: list[Line], end: list[Line]) -> Iterator[Passage]:
    """A sentence keeps its id, so words move only between it and the new or lost ones after it."""
    kept = set(map(_id, start)) & set(map(_id, end))
    for before, after in zip(_runs(start, kept), _runs(end, kept), strict=True):
        if len(before) > 1 and after and before[0].forms == after[0].forms:
            yield Passage([before.pop(0)], [after.pop(0)])  # the next was deleted, not joined to it
        if after:
            yield Passage(before, after)
        else:
            yield from (Passage([line], []) for line in before)


def _runs(side: list[Line], kept: Collection[int]) -> list[list[Line]]:
    """Each but the first begins with a sentence that is kept."""
    runs: list[list[Line]] = [[]]
    for line in side:
        if _id(line) in kept:
            runs.append([])
        runs[-1].append(line)
    return runs
