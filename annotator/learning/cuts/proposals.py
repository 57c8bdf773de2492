"""Splits and joins to offer in a ticked list: those of the same words, and what was learned."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from annotator.corpus.editing import Recut
from annotator.learning.cuts.cutter import cutter_of
from annotator.project.edits import splits
from annotator.project.edits.splits import Proposals
from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from taggers.errors import Progress, silent


def _learned(
    project: Project, snapshot: Snapshot, ids: Sequence[int], progress: Progress
) -> Iterator[tuple[int, Recut]]:
    """Where the segmenter would cut these sentences otherwise, by position."""
    for own in cutter_of(project).judged(project, ids, 0.5, progress).values() if ids else ():
        for question in own.questions:
            if (position := snapshot.words.position(question.place)) is not None:
                yield position, question.options[0]


def _pieces(recut: Recut) -> set[str]:
    """The words that a split makes, or that a join takes. Of a split, also its marks, such as the
    apostrophe that `l'` shares with `d'`.
    """
    pieces = {each.casefold() for each in max(recut.words, recut.old, key=len)}
    edges = {edge for each in pieces for edge in (each[0], each[-1])}
    return pieces | {edge for edge in edges if edge in "'’ʼ-־"}


def like(project: Project, recut: Recut, progress: Progress = silent) -> Proposals:
    """After this recut: its words elsewhere, and the learned recuts that share a piece with it."""
    snapshot, pieces = project.snapshot(progress), _pieces(recut)
    words, recuts = snapshot.words, splits.same_words(project, snapshot, recut)
    has_piece = np.array([any(map(each.casefold().count, pieces)) for each in words.text.forms])
    rows = np.unique(words.text.sentence_of(np.flatnonzero(has_piece[words.text.words])))
    candidates = set(words.ids[rows].tolist())
    ids = [each for each in cutter_of(project).running_text(project) if each in candidates]
    for position, other in _learned(project, snapshot, ids, progress):
        if pieces & _pieces(other):
            recuts.setdefault(position, other)
    return Proposals.of(project, snapshot, recuts)


def everywhere(
    project: Project, older: Collection[int] = (), progress: Progress = silent
) -> Proposals | None:
    """All that the project would now cut otherwise, or None if there is nothing.

    After an import, `older` are the sentences from before it. They are offered something only if
    the import taught it, which running text does not.
    """
    cutter, old = cutter_of(project), set(older)
    ids = cutter.running_text(project)
    if old:
        is_all_raw = len(set(ids) - old) == len(project.outline.ids) - len(old)
        ids = [] if is_all_raw else [each for each in ids if each in old]
    language = project.language
    if not (cutter.has_learned(project) or language.own_abbreviations or language.letters):
        ids = []
    if not ids and not splits.has_splits(project):
        return None
    snapshot = project.snapshot(progress)
    recuts, unlikely = splits.of_project(project, snapshot, older)
    for position, other in _learned(project, snapshot, ids, progress):
        recuts.setdefault(position, other)
    found = Proposals.of(project, snapshot, recuts)
    ticks = found.ticks & ~np.isin(found.positions, list(unlikely))
    return replace(found, ticks=ticks) if recuts else None
