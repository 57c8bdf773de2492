"""Following sentences and words from one version of a text into another."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from annotator.corpus.alignment import Named, align
from annotator.project.storage.merges import Address, Edits
from annotator.project.team.lines import Facts, Line, facts_of, words
from taggers.data.keys import Spelling

_LEAST_SHARE = 0.6
"""Of a sentence's words, or a word's letters, so many must be found to recognise it."""


class WordMap(NamedTuple):
    same: dict[int, int]
    """For each old word that is still there, perhaps retyped, its new index."""
    near: dict[int, int]
    """For each other old word, the new word that is in its place."""


def word_map(old: Sequence[str], new: Sequence[str]) -> WordMap:
    if old == new:
        return WordMap({index: index for index in range(len(old))}, {})
    found = WordMap({}, {})
    for kind, begin, end, new_begin, new_end in _matcher(old, new).get_opcodes():
        if kind == "equal" or _is_retyped(old[begin:end], new[new_begin:new_end]):
            found.same.update(zip(range(begin, end), range(new_begin, new_end), strict=True))
        else:
            found.near.update(dict.fromkeys(range(begin, end), min(new_begin, len(new) - 1)))
    return found


def _is_retyped(old: Sequence[str], new: Sequence[str]) -> bool:
    """Word for word. Several in a row may as well have been cut in other places."""
    if len(old) != len(new) or "".join(old) == "".join(new):
        return False
    likeness = (SequenceMatcher(None, *pair).ratio() for pair in zip(old, new, strict=True))
    return len(old) == 1 or min(likeness) >= _LEAST_SHARE


def with_origins(start: Sequence[Line], end: Sequence[Line]) -> list[tuple[Facts, Facts]]:
    """For each word of `end`, its facts at the start, which are none if it is new, and now."""
    if not (before := facts_of(start)):
        return [(Facts(), facts) for facts in facts_of(end)]
    origins = {new: before[old] for old, new in word_map(words(start), words(end)).same.items()}
    return [(origins.get(word) or Facts(), facts) for word, facts in enumerate(facts_of(end))]


def _matcher(old: Sequence[str], new: Sequence[str]) -> "SequenceMatcher[str]":
    keys = Spelling().keys
    return SequenceMatcher(None, keys(old), keys(new), autojunk=False)


def _in_common(old: Sequence[str], new: Sequence[str]) -> int:
    return sum(block.size for block in _matcher(old, new).get_matching_blocks())


def same_documents(ours: Sequence[Address], theirs: Sequence[Address]) -> dict[int, int]:
    """For each of their documents that we have too, our id of it."""
    ids: dict[str, set[int]] = defaultdict(set)
    for address in ours:
        ids[address.digest].add(address.document)
    return {
        document: document if document in ids[digest] else min(ids[digest])
        for digest, document in {address[:2] for address in theirs}
        if ids.get(digest)
    }


class Found(NamedTuple):
    lines: list[list[Line]]
    """For each of their sentences, those of ours that hold its words now."""
    documents: dict[int, int]
    retokenized: set[int]
    """Those that were matched by their text alone, and that we have in other words."""


def find(ours: Sequence[Line], theirs: Sequence[Line], edits: Edits) -> Found:
    """By address where we have the document, and else by text. All of ours have an address."""
    addresses = [[line.address for line in side if line.address] for side in (ours, theirs)]
    documents = same_documents(*addresses)
    wanted: dict[int | None, list[int]] = defaultdict(list)
    for index, line in enumerate(theirs):
        wanted[documents.get(line.address.document) if line.address else None].append(index)
    held: dict[int, list[Line]] = defaultdict(list)
    for line, address in zip(ours, addresses[0], strict=True):
        held[address.document].append(line)
    found: list[list[Line]] = [[] for _ in theirs]
    for document in documents.values():
        indices = wanted[document]
        hosts = _Document(held[document], edits).hosts([theirs[index] for index in indices])
        for index, lines in zip(indices, hosts, strict=True):
            found[index] = lines
    rest, others = (
        wanted[None],
        [line for d, own in held.items() if d not in wanted for line in own],
    )
    by_text = align(
        [Named(line.name, line.forms) for line in others] if rest else [],
        [Named(theirs[index].name, theirs[index].forms) for index in rest],
    )
    for our_index, their_index in by_text.pairs:
        found[rest[their_index]] = [others[our_index]]
    return Found(found, documents, {rest[index] for index in by_text.retokenized})


class _Document:
    """Our sentences of one document."""

    def __init__(self, lines: list[Line], edits: Edits) -> None:
        self._lines, self._edits = lines, edits
        self._addresses = [line.address for line in lines if line.address]
        self._places = [address.place for address in self._addresses]
        self._claimed: set[int] = set()

    def hosts(self, theirs: list[Line]) -> list[list[Line]]:
        addresses = [line.address for line in theirs if line.address]
        rows = [bisect_right(self._places, address.place) - 1 for address in addresses]
        exact = [
            row >= 0 and (self._places[row], self._lines[row].forms) == (address.place, line.forms)
            for row, address, line in zip(rows, addresses, theirs, strict=True)
        ]
        self._claimed = {row for row, is_exact in zip(rows, exact, strict=True) if is_exact}
        found, last = [], -1
        for row, is_exact, address, line in zip(rows, exact, addresses, theirs, strict=True):
            first = row if is_exact else self._first_host(line, address, row, last)
            if first is not None:
                last = first if is_exact else self._last_host(line, first)
            found.append([] if first is None else self._lines[first : last + 1])
        return found

    def _is_free(self, row: int) -> bool:
        return 0 <= row < len(self._lines) and row not in self._claimed

    def _first_host(self, line: Line, address: Address, row: int, last: int) -> int | None:
        """`row` is at or before its place, and `last` holds the end of the sentence before."""
        at_its_place = self._is_free(row) and self._places[row] == address.place
        # The second half of a split has another place and id in each file that has merged it.
        if last >= 0 and self._is_free(last + 1) and self._lines[last + 1].forms == line.forms:
            return last + 1
        if at_its_place and self._addresses[row].id == address.id:
            return row
        for near in dict.fromkeys((row, last, last + 1 if last >= 0 else -1)):
            if self._is_free(near) and self._addresses[near].id in self._edits.changed:
                # Joined to the one before, it cannot begin that sentence. A repetition would.
                is_own = 0 < near == last + 1 or (near == row and at_its_place)
                forms = self._lines[near].forms[0 if is_own else 1 :]
                if _in_common(line.forms, forms) >= _LEAST_SHARE * len(line.forms):
                    return near
        return None

    def _last_host(self, line: Line, first: int) -> int:
        """We may have split it."""
        last, common = first, _in_common(line.forms, self._lines[first].forms)
        while self._is_free(last + 1):
            with_next = _in_common(line.forms, words(self._lines[first : last + 2]))
            missing = min(len(self._lines[last + 1].forms), len(line.forms) - common)
            is_piece = self._addresses[last + 1].id in self._edits.made
            if not is_piece and 2 * (with_next - common) <= missing:
                break
            last, common = last + 1, with_next
        return last
