"""Finding which of a project's sentences those of an edited file were made from."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

from annotator.corpus.alignment import same_words
from annotator.corpus.sentence import Sentence
from annotator.project.team.lines import Line, ids_of, words
from annotator.project.team.work import Work
from taggers.data.keys import Spelling

_LEAST_SHARE = 0.5
"""Two versions of a passage have so many of their letters in common."""
_REACH = 4
"""A changed sentence is looked for among so many of the project's next ones."""


class Pairing(NamedTuple):
    before: list[Line]
    """Empty for sentences that are new."""
    run: range
    """The sentences of the file."""


def letters(forms: Sequence[str]) -> str:
    """What retokenizing leaves the same."""
    return "".join(Spelling().key("".join(forms)).split())


def pairings(ours: Work, sentences: Sequence[Sentence]) -> list[Pairing]:
    """In the order of the file, and for all of its sentences."""
    past = {
        first: [each.value for each in own if each.value]
        for first, own in ours.edited_texts().items()
    }
    found = list(_pairings(ours, past, sentences))
    if past and not all(each.before for each in found):
        _recognise_earlier(found, ours, past, sentences)
    return found


def _recognise_earlier(
    found: list[Pairing], ours: Work, past: dict[int, list[Line]], sentences: Sequence[Sentence]
) -> None:
    """A sentence that seems new may be one that both sides have changed beyond recognition."""
    homes = {word: line for line in ours.lines for word in line.ids}
    taken = {word for each in found for word in ids_of(each.before)}
    earlier = [
        (line, home)
        for own in past.values()
        for line in reversed(own)
        if (home := next(filter(None, map(homes.get, line.ids)), None)) and home.forms != line.forms
    ]
    near = next((each.before for each in found if each.before), [])
    for index, (before, run) in enumerate(found):
        if before or not near:
            near = before[-1:]
            continue
        theirs = letters(sentences[run.start].forms())
        for line, home in earlier:
            is_near = home.document == near[0].document and _is_at(line, near, False)
            if is_near and taken.isdisjoint(line.ids) and _are_alike(letters(line.forms), theirs):
                found[index] = Pairing([replace(line, document=home.document)], run)
                taken.update(line.ids)
                break


def _pairings(
    ours: Work, past: dict[int, list[Line]], sentences: Sequence[Sentence]
) -> Iterator[Pairing]:
    by_forms = {line.joined_forms: line for own in past.values() for line in own}
    hosts = _unchanged(ours.lines, sentences)
    taken, last = set(hosts.values()), -1
    for is_unchanged, own in groupby(range(len(sentences)), hosts.__contains__):
        run = list(own)
        if is_unchanged:
            for n in run:
                line = _likeliest(ours.lines[hosts[n]], past, sentences[n : n + 1])
                yield Pairing([line], range(n, n + 1))
            last = hosts[run[-1]]
            continue
        gap = _gap(ours.lines, taken, last, hosts.get(run[-1] + 1), len(run))
        for before, indices in _changed(gap, sentences, range(run[0], run[-1] + 1)):
            earlier = [by_forms.get("\t".join(sentences[n].forms())) for n in indices]
            near = (before or gap or ours.lines[max(last, 0) :])[:1]
            # We may have changed the words since the file went out, and the file not.
            if all(line and _is_at(line, before or near, bool(before)) for line in earlier):
                before = [replace(line, document=near[0].document) for line in earlier if line]
            elif len(before) == 1:
                before = [_likeliest(before[0], past, sentences[indices.start : indices.stop])]
            yield Pairing(before, indices)


def _is_at(old: Line, now: list[Line], shares_words: bool) -> bool:
    """Whether a past sentence stood where these do. It may have been deleted, or split off."""
    if shares_words:
        return any(not set(old.ids).isdisjoint(line.ids) for line in now)
    return abs(int(old.place[:8], 16) - int(now[0].place[:8], 16)) <= _REACH


def _likeliest(now: Line, past: dict[int, list[Line]], sentences: Sequence[Sentence]) -> Line:
    """Of its versions, the latest that needs the fewest changes to give these sentences."""
    forms = [form for sentence in sentences for form in sentence.forms()]

    def changes(line: Line) -> tuple[int, int, int]:
        """Words added, then words removed, and then words with other capitals or the like."""
        same = same_words(line.forms, forms, retyped=False)
        respelled = sum(line.forms[old] != forms[new] for old, new in same.items())
        return len(forms) - len(same), len(line.forms) - len(same), respelled

    if now.ids[0] not in past:
        return now
    versions = [now, *reversed(past.get(now.ids[0], ()))]
    return replace(min(versions, key=changes), document=now.document)


def _unchanged(lines: list[Line], sentences: Sequence[Sentence]) -> dict[int, int]:
    """For each sentence of the file that we have in the same words, the index of ours.

    Of repeated sentences, the one with its `sent_id` is taken, or the one by its neighbours'.
    """
    key, places = Spelling().key, defaultdict(list)
    for index, line in enumerate(lines):
        places[key(line.joined_forms)].append(index)
    options = [places.get(key("\t".join(each.forms())), []) for each in sentences]
    for index, own in enumerate(options):
        if len(own) > 1 and (name := sentences[index].comment("sent_id")):
            named = [each for each in own if f"= {name}\n" in lines[each].block]
            options[index] = named or own
    found, taken = dict[int, int](), set[int]()
    claims = Counter(own[0] for own in options if own)
    anchors = iter(
        [(n, own[0]) for n, own in enumerate(options) if len(own) == 1 == claims[own[0]]]
    )
    anchor, shift = next(anchors, None), None
    for index, own in enumerate(options):
        while anchor and anchor[0] < index:
            anchor = next(anchors, None)
        if not (free := [each for each in own if each not in taken]):
            continue
        ahead = anchor[1] - anchor[0] if anchor else shift or 0
        expected = index + ahead, index + (ahead if shift is None else shift)
        distance, nearest = min((abs(each - at), each) for each in free for at in expected)
        claims[own[0]] -= 1
        # A piece of a split sentence may happen to be the same as a whole one further on.
        if distance <= _REACH or claims[own[0]] < len(free):
            found[index], shift = nearest, nearest - index
            taken.add(nearest)
    return found


def _gap(
    lines: list[Line], taken: set[int], last: int, following: int | None, size: int
) -> list[Line]:
    """Ours that no sentence of the file has claimed, between two that one has."""
    first = last + 1
    if last < 0 and following is not None:  # the file may begin with any document
        first = following
        while first and first - 1 not in taken and following - first < _REACH * size:
            first -= 1
    stop = first
    while stop < len(lines) and stop not in taken:
        stop += 1
    return lines[first:stop]


def _common(one: str, other: str) -> int:
    blocks = SequenceMatcher(None, one, other, autojunk=False).get_matching_blocks()
    return sum(block.size for block in blocks if block.size >= min(3, len(one), len(other)))


def _changed(gap: list[Line], sentences: Sequence[Sentence], run: range) -> Iterator[Pairing]:
    """Each pairing begins with two sentences that are alike, and grows while that helps."""
    at, index = 0, run.start
    while index < run.stop:
        theirs = letters(sentences[index].forms())
        reach = range(at, min(at + _REACH * len(run), len(gap)))
        first = next((n for n in reach if _are_alike(letters(gap[n].forms), theirs)), None)
        if first is None:
            yield Pairing([], range(index, index := index + 1))
            continue
        end, stop = first + 1, index + 1
        while True:
            own = letters(words(gap[first:end]))
            theirs = letters([form for each in sentences[index:stop] for form in each.forms()])
            if end < len(gap) and _continues(letters(gap[end].forms), own, theirs):
                end += 1
            elif stop < run.stop and _continues(letters(sentences[stop].forms()), theirs, own):
                stop += 1
            else:
                break
        if _common(own, theirs) < _LEAST_SHARE * max(len(own), len(theirs)):
            yield Pairing([], range(index, index := index + 1))
        else:
            yield Pairing(gap[first : (at := end)], range(index, index := stop))


def _are_alike(one: str, other: str) -> bool:
    return _common(one, other) >= _LEAST_SHARE * min(len(one), len(other))


def _continues(following: str, so_far: str, other: str) -> bool:
    """Whether the other side has these letters too, beyond those that it shares already."""
    gain = _common(so_far + following, other) - _common(so_far, other)
    return 0 < gain >= _LEAST_SHARE * min(len(following), len(other) - len(so_far)) > 0
