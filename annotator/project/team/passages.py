"""Merging one passage into a project: its words and sentence boundaries, then what is said of them.

Their tokens are taken if ours are still as they were. Otherwise ours stay, with a flag. What was
said of a word that is gone is kept in a flag on the word in its place.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import TypeVar

from annotator.corpus.sentence import (
    FEATS,
    HANDOUT_COMMENT,
    LEMMA,
    MISC,
    Sentence,
    misc,
    set_misc,
)
from annotator.corpus.translation import set_translation, translation
from annotator.project.edits.restructuring import place_between
from annotator.project.storage import merges, opinions, sentences, word_ids
from annotator.project.storage.history import Place
from annotator.project.storage.marks import FLAG
from annotator.project.storage.sentences import StoredSentence
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Store
from annotator.project.team import lines, three_way
from annotator.project.team.following import with_origins, word_map
from annotator.project.team.lines import Facts, Line, Passage, facts_of, shape, words
from annotator.wording import tr

_OF_THE_TOKEN = "SpaceAfter", "SpacesAfter", "Translit"
_NOTHING = Facts()
_Item = TypeVar("_Item")


class Merger:
    """Works within an action, and keeps count of what it has changed."""

    def __init__(self, store: Store, settings: ProjectSettings) -> None:
        self._store, self._settings = store, settings
        self._layers = {layer: layer for layer in settings.stored_layers}
        self.counts = Counter[str]()
        self.tags_used: set[str] = set()
        """In the tagset's layer."""

    def merge(self, passage: Passage, our_ids: Sequence[int], person: str) -> None:
        """Into these sentences of ours. `person` is as `three_way.merged` has it."""
        ours = [lines.read(self._store, self._settings, each, self._layers) for each in our_ids]
        start, theirs = self._as_ours(passage.start), self._as_ours(passage.end)
        if not theirs:
            self._delete(start, ours)
            return
        differs = passage.restructured and shape(ours) != shape(theirs)
        if differs and shape(ours) == shape(start) and self._are_adjacent(ours):
            facts = _combined(start, ours, theirs, theirs, person)
            self._restructure(ours, theirs, facts)
        else:
            facts = _combined(start, ours, theirs, ours, person)
            if differs:
                wording = tr("Tokenized differently elsewhere: {0}")
                text = " ¶ ".join(" ".join(line.forms) for line in theirs)
                facts[0] = three_way.flagged(facts[0], [wording.format(text)])
            for line, own in zip(ours, _cut(facts, ours), strict=True):
                self._update(line, own)

    def add(self, passage: Passage, document: int, note: str = "") -> None:
        """Sentences that we lack, in their own places. A `note` flags the first word."""
        for line in self._as_ours(passage.end):
            address = line.address or passage.start[0].address
            assert address
            assert line.sentence
            place = address.place
            if merges.is_taken(self._store, document, place):
                place = place_between(place, merges.place_after(self._store, document, place))
            facts = [three_way.flagged(line.facts[0], [note] if note else []), *line.facts[1:]]
            ids = line.word_ids or word_ids.new_ids(len(facts))
            self._insert(StoredSentence(None, document, place, line.sentence, ids), facts)
            self._count([_NOTHING] * len(facts), facts)
            note = ""

    def _as_ours(self, side: list[Line]) -> list[Line]:
        """Without the layers that we lack."""
        return [replace(line, facts=list(map(self._in_our_layers, line.facts))) for line in side]

    def _in_our_layers(self, facts: Facts) -> Facts:
        given = {v: each for v, each in facts.opinions.items() if v.layer in self._layers}
        seen = {layer: tags for layer, tags in facts.seen.items() if layer in self._layers}
        return replace(facts, opinions=given, seen=seen)

    def _are_adjacent(self, ours: Sequence[Line]) -> bool:
        """Neighbours in a handout may have others between them in the project."""
        addresses = [line.address for line in ours if line.address]
        return all(
            merges.place_after(self._store, one.document, one.place) == other.place
            and one.document == other.document
            for one, other in pairwise(addresses)
        )

    def _delete(self, start: list[Line], ours: list[Line]) -> None:
        is_untouched = shape(ours) == shape(start) and not any(
            any(three_way.news(before, after))
            for before, after in zip(facts_of(start), facts_of(ours), strict=True)
        )
        if is_untouched:
            for line in ours:
                self._remove(line)
            self.counts["sentences"] += len(ours)
        else:
            first, *rest = ours[0].facts
            self._update(ours[0], [three_way.flagged(first, [deleted_note()]), *rest])

    def _remove(self, line: Line) -> None:
        assert line.address
        opinions.move(self._store, [line.address.id], {})
        sentences.delete(self._store, line.address.id)

    def _update(self, line: Line, facts: list[Facts]) -> None:
        assert line.address
        assert line.sentence
        facts = _put_translation(line.sentence, facts)
        sentences.rewrite(self._store, line.address.id, line.sentence)
        self._write(line.address.id, line.facts, facts)
        self._count(line.facts, facts)

    def _insert(self, stored: StoredSentence, facts: list[Facts]) -> None:
        sentence = Sentence.parse(stored.sentence.block())  # a preview must leave theirs as it was
        sentence.drop_comment(HANDOUT_COMMENT)
        facts = _put_translation(sentence, facts)
        new_id = sentences.put(self._store, stored._replace(sentence=sentence))
        self._write(new_id, [_NOTHING] * len(facts), facts)

    def _write(self, sentence: int, old: Sequence[Facts], new: Sequence[Facts]) -> None:
        for word, (before, after) in enumerate(zip(old, new, strict=True)):
            lines.write_facts(self._store, self._settings, Place(sentence, word), before, after)

    def _restructure(self, ours: list[Line], theirs: list[Line], facts: list[Facts]) -> None:
        addresses = [line.address for line in ours if line.address]
        document, place = addresses[0].document, addresses[0].place
        following = merges.place_after(self._store, document, addresses[-1].place)
        same = word_map(words(ours), words(theirs)).same
        texts, ids = (
            _with_our_cells(ours, theirs, same),
            _cut(_word_ids(ours, theirs, same), theirs),
        )
        for line in ours:
            self._remove(line)
        for index, own in enumerate(_cut(facts, theirs)):
            place = place_between(place, following) if index else place
            id_ = None if index else addresses[0].id
            self._insert(StoredSentence(id_, document, place, texts[index], ids[index]), own)
        our_facts = facts_of(ours)
        old = {new: our_facts[index] for index, new in same.items()}
        self._count([old.get(index, _NOTHING) for index in range(len(facts))], facts)
        self.counts["sentences"] += len(ours)

    def _count(self, old: Sequence[Facts], new: Sequence[Facts]) -> None:
        for before, after in zip(old, new, strict=True):
            if before is after:
                continue
            for voice, given in after.opinions.items() - before.opinions.items():
                held = before.opinions.get(voice)
                is_news = given.trusted and (not held or held.tag != given.tag)
                self.counts["tags"] += is_news and voice.layer in self._settings.layers
                if voice.layer == self._settings.tagset_layer:
                    self.tags_used.add(given.tag)
            for layer in self._layers:
                if layer in self._settings.layers:
                    self.counts["cleared"] += bool(before.values(layer) and not after.values(layer))
                else:
                    self.counts["texts"] += before.values(layer) != after.values(layer)
            self.counts["flags"] += before.marks.get(FLAG) != after.marks.get(FLAG)
            self.counts["texts"] += before.translation != after.translation


def deleted_note() -> str:
    return tr("One annotator deleted this sentence, and another worked on it")


def _cut(by_word: list[_Item], like: Sequence[Line]) -> list[list[_Item]]:
    bounds = accumulate((len(line.forms) for line in like), initial=0)
    return [by_word[begin:end] for begin, end in pairwise(bounds)]


def _combined(
    start: list[Line], ours: list[Line], theirs: list[Line], frame: list[Line], person: str
) -> list[Facts]:
    """The facts of each word of `frame`, which is ours or theirs."""
    forms = words(frame)
    notes: dict[int, list[str]] = defaultdict(list)
    placed: list[dict[int, tuple[Facts, Facts]]] = []  # what a word started from, and is now
    for side in (ours, theirs):
        own_forms, pairs = words(side), with_origins(start, side)
        found = word_map(own_forms, forms)
        placed.append({new: pairs[old] for old, new in found.same.items()})
        for old, new in found.near.items():
            notes[new] += [f"{own_forms[old]}: {each}" for each in three_way.news(*pairs[old])]
    result = []
    for word in range(len(forms)):
        held, given = (side.get(word) for side in placed)
        if held and given:
            facts, clashes = three_way.merged(given[0], held[1], given[1], person)
        else:
            facts, clashes = (held or given or (_NOTHING, _NOTHING))[1], []
        result.append(three_way.flagged(facts, notes[word] + clashes))
    return result


def _with_our_cells(ours: list[Line], theirs: list[Line], same: dict[int, int]) -> list[Sentence]:
    """Their sentences, with the columns that a blind handout lacks and an export overwrites."""
    texts = [Sentence.parse(line.sentence.block()) for line in theirs if line.sentence]
    our_rows = [row for line in ours if line.sentence for row in line.sentence.word_rows()]
    rows = [row for sentence in texts for row in sentence.word_rows()]
    for old, new in same.items():
        row, kept = rows[new], list(our_rows[old])
        for name in _OF_THE_TOKEN:
            set_misc(kept, name, misc(row, name))
        row[LEMMA : FEATS + 1], row[MISC] = kept[LEMMA : FEATS + 1], kept[MISC]
    return texts


def _word_ids(ours: list[Line], theirs: list[Line], same: dict[int, int]) -> list[int]:
    """For their words. One that we had keeps our id, and a new one keeps theirs if it has any."""
    our_ids, their_ids = (
        [id_ for line in side for id_ in line.word_ids] for side in (ours, theirs)
    )
    ids, taken = word_ids.new_ids(len(words(theirs))), set(our_ids)
    for word, their_id in enumerate(their_ids):
        if their_id not in taken:
            ids[word] = their_id
    for old, new in same.items():
        ids[new] = our_ids[old]
    return ids


def _put_translation(sentence: Sentence, facts: list[Facts]) -> list[Facts]:
    """Returns the facts with a flag for a translation that no longer begins a sentence."""
    if facts[0].translation != translation(sentence):
        set_translation(sentence, facts[0].translation)
    return facts[:1] + [
        three_way.flagged(own, [three_way.translation_note(own.translation)])
        if own.translation
        else own
        for own in facts[1:]
    ]
