"""Repeating the split of a form at its other occurrences."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from annotator.corpus.editing import Split
from annotator.corpus.sentence import DECIDED, FORM, Sentence
from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from annotator.project.storage.history import Place
from annotator.project.storage.sentences import own_splits, with_ranges
from taggers.data.text import Array
from taggers.errors import Progress, silent

_RANGE = re.compile(r"^(\d+)-(\d+)\t([^\t]+)", re.MULTILINE)


@dataclass(frozen=True)
class Proposals:
    snapshot: Snapshot
    splits: dict[int, Split]
    """By position in the snapshot, with those of one form together."""
    ticks: Array
    """Whether each should be carried out unless the annotator objects."""

    @property
    def positions(self) -> Array:
        return np.array(list(self.splits), np.int64)

    def chosen(self, ticks: Array) -> dict[Place, Split]:
        positions = self.positions[ticks]
        splits = (self.splits[position] for position in positions.tolist())
        return dict(zip(self.snapshot.words.places(positions), splits, strict=True))


def _tokens(project: Project, sentences: list[int]) -> Iterator[tuple[Place, Split]]:
    """The multiword tokens of these sentences, each with the place of its first word."""
    for sentence, block in with_ranges(project.store, sentences):
        ranges = _RANGE.findall(block)
        rows = Sentence.parse(block).word_rows() if ranges else []
        for first, last, form in ranges:
            pieces = tuple(row[FORM] for row in rows[int(first) - 1 : int(last)])
            if len(pieces) > 1:
                yield Place(sentence, int(first) - 1), Split(form, pieces, multiword=True)


def _decided(snapshot: Snapshot, positions: Array) -> Array:
    """In any asked layer, since a split would lose that answer."""
    layers = [snapshot[layer] for layer in snapshot.asked]
    return np.asarray(np.any([each.sources[positions] >= DECIDED for each in layers], axis=0))


def _free_occurrences(project: Project, snapshot: Snapshot, form: str) -> Array:
    """Those that are no part of a multiword token already."""
    positions = snapshot.words.occurrences(form)
    places = snapshot.words.places(positions)
    covered = {
        Place(first.sentence, first.word + step)
        for first, split in _tokens(project, sorted({place.sentence for place in places}))
        for step in range(len(split.pieces))
    }
    return np.compress([place not in covered for place in places], positions)


def _fitted(snapshot: Snapshot, split: Split, positions: Array) -> dict[int, Split]:
    return {at: split.fitted(snapshot.words.form(at)) for at in positions.tolist()}


def of_split(project: Project, split: Split, progress: Progress = silent) -> Proposals:
    """For the other occurrences of a form that was just split."""
    snapshot = project.snapshot(progress)
    positions = _free_occurrences(project, snapshot, split.form)
    return Proposals(snapshot, _fitted(snapshot, split, positions), ~_decided(snapshot, positions))


def _commonest(project: Project, tokens: Mapping[Place, Split]) -> dict[str, tuple[Split, int]]:
    """By key: its usual split, and how often it is split."""
    counts: dict[str, Counter[Split]] = defaultdict(Counter)
    for split in tokens.values():
        counts[project.language.spelling.key(split.form)][split] += 1
    return {key: (each.most_common(1)[0][0], each.total()) for key, each in counts.items()}


def of_project(
    project: Project, older: Collection[int] = (), progress: Progress = silent
) -> Proposals | None:
    """For every form that the annotator has split, or that is a multiword token somewhere.

    After an import, `older` are the sentences from before it. They get only the splits that the
    import brought, because the others have been offered for them. None if there is no proposal.
    """
    key_of, old = project.language.spelling.key, set(older)
    tokens = dict(_tokens(project, project.outline.ids.tolist()))
    own = {key_of(split.form): split for split in own_splits(project.store)}
    if not tokens and not own:
        return None
    snapshot, usual = project.snapshot(progress), _commonest(project, tokens)
    offered = {*own, *(key_of(each.form) for at, each in tokens.items() if at.sentence in old)}
    splits, ticks = dict[int, Split](), list[bool]()
    for key, split in ({key: split for key, (split, _) in usual.items()} | own).items():
        positions = _free_occurrences(project, snapshot, split.form)
        # A treebank may leave a form whole more often than it splits it.
        likely = key in own or usual[key][1] >= _decided(snapshot, positions).sum()
        if key in offered:
            places = snapshot.words.places(positions)
            positions = positions[np.array([at.sentence not in old for at in places], bool)]
        splits |= _fitted(snapshot, split, positions)
        ticks += (~_decided(snapshot, positions) & likely).tolist()
    return Proposals(snapshot, splits, np.array(ticks, bool)) if splits else None
