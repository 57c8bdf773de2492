"""Repeating a split or a join at other places of the text."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from annotator.corpus import editing
from annotator.corpus.editing import Recut, Split
from annotator.corpus.language.clusters import check_pieces
from annotator.corpus.sentence import DECIDED, FORM, Sentence
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from annotator.project.storage import marks, sentences
from annotator.project.storage.history import Place
from taggers.data.text import Array
from taggers.words.tokens import text_of

_RANGE = re.compile(r"^(\d+)-(\d+)\t([^\t]+)", re.MULTILINE)


@dataclass(frozen=True)
class Proposals:
    snapshot: Snapshot
    recuts: dict[int, Recut]
    """By the position of the first word in the snapshot. None overlaps another."""
    ticks: Array
    """Whether each should be carried out unless the annotator objects."""

    @classmethod
    def of(cls, project: Project, snapshot: Snapshot, recuts: Mapping[int, Recut]) -> "Proposals":
        """Of two that overlap, the first stays. Words that a person cut or tagged are unticked."""
        is_settled = _decided(snapshot, np.arange(len(snapshot.text)))
        cut = map(snapshot.words.position, project.marks(marks.CUT))
        is_settled[[at for at in cut if at is not None]] = True
        is_taken, kept, ticks = np.zeros(len(is_settled), bool), {}, []
        for position, recut in recuts.items():
            span = slice(position, position + len(recut.old))
            if not is_taken[span].any():
                is_taken[span], kept[position] = True, recut
                ticks.append(not is_settled[span].any())
        return cls(snapshot, kept, np.array(ticks, bool))

    @property
    def positions(self) -> Array:
        return np.array(list(self.recuts), np.int64)

    def chosen(self, ticks: Array) -> dict[Place, Recut]:
        positions = self.positions[ticks]
        recuts = (self.recuts[position] for position in positions.tolist())
        return dict(zip(self.snapshot.words.places(positions), recuts, strict=True))

    def declined(self, ticks: Array) -> list[Place]:
        """Those whose ticks the annotator took away."""
        return self.snapshot.words.places(self.positions[self.ticks & ~ticks])


def typed(
    project: Project, place: Place, length: int, pieces: Sequence[str], multiword: bool = False
) -> Recut:
    """So many words from this one on are to become the pieces."""
    sentence = project.sentence(place.sentence)
    old = sentence.forms()[place.word : place.word + length]
    return Recut.of(old, editing.written(sentence, place.word, length), pieces, multiword)


def multiword_tokens(project: Project, ids: Sequence[int]) -> dict[Place, Split]:
    """Those of these sentences, by the place of their first word."""
    tokens = {}
    for sentence, block in sentences.with_ranges(project.store, ids):
        ranges = _RANGE.findall(block)
        rows = Sentence.parse(block).word_rows() if ranges else []
        for first, last, form in ranges:
            pieces = tuple(row[FORM] for row in rows[int(first) - 1 : int(last)])
            if len(pieces) > 1:
                tokens[Place(sentence, int(first) - 1)] = Split(form, pieces, multiword=True)
    return tokens


def _decided(snapshot: Snapshot, positions: Array) -> Array:
    """In any asked layer, since a split would lose that answer."""
    layers = [snapshot[layer] for layer in snapshot.asked]
    return np.asarray(np.any([each.sources[positions] >= DECIDED for each in layers], axis=0))


def _free(project: Project, snapshot: Snapshot, positions: Array) -> Array:
    """Those that are no part of a multiword token already."""
    places = snapshot.words.places(positions)
    tokens = multiword_tokens(project, sorted({place.sentence for place in places}))
    covered = {
        Place(first.sentence, first.word + step)
        for first, split in tokens.items()
        for step in range(len(split.pieces))
    }
    return np.compress([place not in covered for place in places], positions)


def _runs(
    project: Project, snapshot: Snapshot, positions: Array, length: int
) -> Iterator[tuple[int, list[str], str]]:
    """Each position whose sentence has so many words from there on, with them and their text."""
    if length == 1:
        for position in _free(project, snapshot, positions).tolist():
            yield position, [snapshot.words.form(position)], snapshot.words.form(position)
        return
    places = snapshot.words.places(positions)
    stored = sentences.read(project.store, {place.sentence for place in places})
    for position, place in zip(positions.tolist(), places, strict=True):
        sentence = stored[place.sentence].sentence
        if len(old := sentence.forms()[place.word : place.word + length]) == length:
            yield position, old, editing.written(sentence, place.word, length)


def same_words(project: Project, snapshot: Snapshot, recut: Recut) -> dict[int, Recut]:
    """The recut, for every other place that has its old words written in the same way."""
    words, key = snapshot.words, project.language.spelling.key
    positions = words.occurrences(recut.old[0])
    for step, form in enumerate(recut.old[1:], 1):
        positions = positions[np.isin(positions + step, words.occurrences(form))]
    wanted = key(text_of(recut.tokens).rstrip())
    return {
        position: recut.fitted(old, written)
        for position, old, written in _runs(project, snapshot, positions, len(recut.old))
        if key(written) == wanted or (len(old) == 1 and len(recut.words) > 1)
    }


def joins(project: Project, snapshot: Snapshot, positions: Array, length: int = 2) -> Proposals:
    """At each position, so many words become one."""
    recuts = {
        position: Recut.of(old, written, [written])
        for position, old, written in _runs(project, snapshot, positions, length)
    }
    return Proposals.of(project, snapshot, recuts)


def after_example(
    project: Project, snapshot: Snapshot, positions: Array, example: Recut
) -> Proposals:
    """The example's own words are recut as it is. Another word loses the example's first piece,
    if it begins with that, or else its last.
    """
    same, recuts = same_words(project, snapshot, example), {}
    first, last = example.words[0].lower(), example.words[-1].lower()
    is_token = any(token.parts for token in example.tokens)
    for position, old, form in _runs(project, snapshot, positions, 1):
        if form.lower().startswith(first):
            pieces = form[: len(first)], form[len(first) :]
        elif form.lower().endswith(last):
            pieces = form[: -len(last)], form[-len(last) :]
        else:
            continue
        with suppress(UserError):  # the cut would part a letter from its vowel sign
            check_pieces(pieces, old)
            if all(map(str.strip, pieces)):
                recuts[position] = Recut.of(old, form, pieces, is_token)
    recuts |= {position: same[position] for position in positions.tolist() if position in same}
    return Proposals.of(project, snapshot, dict(sorted(recuts.items())))


def _commonest(project: Project, tokens: Mapping[Place, Split]) -> dict[str, tuple[Split, int]]:
    """By key: its usual split, and how often it is split."""
    counts: dict[str, Counter[Split]] = defaultdict(Counter)
    for split in tokens.values():
        counts[project.language.spelling.key(split.form)][split] += 1
    return {key: (each.most_common(1)[0][0], each.total()) for key, each in counts.items()}


def of_project(
    project: Project, snapshot: Snapshot, older: Collection[int] = ()
) -> tuple[dict[int, Recut], set[int]]:
    """For every form that the annotator has split, or that is a multiword token somewhere.

    Returned with them are the positions of forms that are left whole more often than split.
    After an import, `older` are the sentences from before it. They get only the splits that the
    import brought, because the others have been offered for them.
    """
    key_of, old, words = project.language.spelling.key, set(older), snapshot.words
    tokens = multiword_tokens(project, project.outline.ids.tolist())
    own = {key_of(split.form): split for split in sentences.own_splits(project.store)}
    usual = _commonest(project, tokens)
    offered = {*own, *(key_of(each.form) for at, each in tokens.items() if at.sentence in old)}
    recuts, unlikely = dict[int, Recut](), set[int]()
    for key, split in ({key: split for key, (split, _) in usual.items()} | own).items():
        positions = _free(project, snapshot, words.occurrences(split.form))
        if key not in own and usual[key][1] < _decided(snapshot, positions).sum():
            unlikely.update(positions.tolist())
        if key in offered:
            places = words.places(positions)
            positions = positions[np.array([at.sentence not in old for at in places], bool)]
        recuts |= {at: split.fitted(words.form(at)).as_recut() for at in positions.tolist()}
    return recuts, unlikely


def has_splits(project: Project) -> bool:
    """Whether `of_project` could find any. It needs no snapshot."""
    with_ranges = sentences.with_ranges(project.store, project.outline.ids.tolist())
    return bool(sentences.own_splits(project.store)) or any(
        _RANGE.search(block) for _, block in with_ranges
    )
