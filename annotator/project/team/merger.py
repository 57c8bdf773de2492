"""Merging one passage into a project: its words and sentence boundaries, then what is said of them.

Their words are taken if ours are still those of the base. Otherwise ours stay, with a flag. What
was said of a word that is gone is kept in a flag on a word beside it, and never becomes its tag.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import FORM, HANDOUT_COMMENT, Source
from annotator.project.edits.restructuring import place_between
from annotator.project.storage import facts, marks, merges, opinions, sentences, versions
from annotator.project.storage.history import Place
from annotator.project.storage.marks import FLAG
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.sentences import StoredSentence
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Store
from annotator.project.storage.tag_names import TagNames
from annotator.project.storage.versions import ORIGINAL, Version, Versions
from annotator.project.team import three_way
from annotator.project.team.ancestry import Ancestry, united, unseen
from annotator.project.team.cells import CellMerge, Notes, Text
from annotator.project.team.lines import Facts, Line, Subject, Voice, ids_of
from annotator.project.team.passages import Passage
from annotator.project.team.work import Held, Reader, Work
from annotator.wording import tr

_NOTHING = Held()


class _Word(NamedTuple):
    """One word's facts on each side."""

    held: Mapping[Subject, Held]
    offered: Mapping[Subject, Held]
    base: Facts
    ours: Facts
    theirs: Facts


class Target(NamedTuple):
    """The project, as the merge has left it so far."""

    store: Store
    settings: ProjectSettings
    names: TagNames
    work: Work
    documents: Mapping[int, int]
    """Their ids, by identity."""
    ancestry: Ancestry


class Merger:
    """Works within an action, and keeps count of what it has changed."""

    def __init__(self, target: Target, work: Work, person: str) -> None:
        """`person` is as `three_way.merged` has it."""
        self._target, self._store, self._settings = target, target.store, target.settings
        self._work, self._person = work, person
        self._ours = Reader(target.work, target.settings, target.names)
        self._theirs = Reader(work, target.settings, target.names)
        self._places = {(line.document, line.place) for line in target.work.lines}
        self.counts = Counter[str]()
        self.left_heads = 0
        self.answers: list[Opinion] = []
        """The new ones that were taken in."""

    def merge(self, passage: Passage) -> None:
        aliases = passage.aliases()
        base, ours, theirs = (
            Text(
                [line.sentence() for line in side],
                [[own.get(word, word) for word in line.ids] for line in side],
            )
            for side, own in [
                (passage.base, aliases),
                (passage.ours, {}),
                (passage.theirs, aliases),
            ]
        )
        found = self._words(passage, aliases)
        notes: Notes = defaultdict(list)
        frame = self._frame(passage, (base, ours, theirs), found, notes)
        self._merge_cells(passage, CellMerge(base, ours, theirs, frame), notes)
        results = {word: self._merged(word, each, passage, notes) for word, each in found.items()}
        self._note_gone_words(frame, (ours, theirs), found, notes)
        present = {word for ids in frame.ids for word in ids}
        for word in present.intersection(notes):
            results[word] = three_way.flagged(results[word], notes[word])
        lines = self._write_text(passage, frame, frame is theirs)
        was_present = set(ids_of(passage.ours))
        for line in lines:
            for index, word in enumerate(line.ids):
                before = found[word].ours if word in was_present else Facts()
                self._write_facts(Place(line.id, index), before, results[word])
        changed = self._text_versions(passage, lines)
        for word, each in found.items():
            moves = (word in present) != (word in was_present)
            if moves or results[word] is not each.theirs or each.ours is not each.theirs:
                changed |= self._versions(word, each, results[word], word not in present, moves)
        versions.put(self._store, changed)

    def _words(self, passage: Passage, aliases: Mapping[int, int]) -> dict[int, _Word]:
        every = {*ids_of(passage.base), *ids_of(passage.ours), *ids_of(passage.theirs)}
        held = self._ours.of_words(passage.ours, every - set(ids_of(passage.ours)))
        offered = self._theirs.of_words(passage.theirs, every - set(ids_of(passage.theirs)))
        # A word's facts are also kept under their identity for it, so that they count as seen.
        for old, new in aliases.items():
            offered[new] = {
                subject: each
                for subject, each in offered[old].items()
                if not each.versions
                or unseen(each.versions, held[old].get(subject, _NOTHING).versions)
            }
        found = {}
        for word in every:
            if held[word] == offered[word] and not any(
                each.is_stored for each in held[word].values()
            ):
                same = Facts.of({subject: each.value for subject, each in held[word].items()})
                found[word] = _Word(held[word], offered[word], same, same, same)
                continue
            base = {
                subject: self._base(subject, held[word].get(subject, _NOTHING), each, passage)
                for subject, each in offered[word].items()
            }
            ours, theirs = (
                {s: each.value for s, each in side[word].items()} for side in (held, offered)
            )
            found[word] = _Word(held[word], offered[word], *map(Facts.of, (base, ours, theirs)))
        return found

    def _base(self, subject: Subject, held: Held, offered: Held, passage: Passage) -> Any:
        if version := self._target.ancestry.base(held.versions, offered.versions):
            return version.value
        # What a file inherited without its author's name cannot be recognised, and is no news.
        for first in offered.versions[:1]:
            is_undated = isinstance(subject, Voice) and first.value and first.value.is_undated
            is_nameless = is_undated or isinstance(subject, Layer)
            if first.id == ORIGINAL and is_nameless and passage.was_seen:
                return first.value
            if first.id == ORIGINAL and self._was_renamed(subject, held.value, first.value):
                return first.value
        return None

    def _was_renamed(self, subject: Subject, ours: Any, inherited: Any) -> bool:
        """Format 2 may have renamed an opinion's tag longer ago than its undo history reached."""
        is_inherited = isinstance(subject, Voice) and self._work.person not in (
            "",
            subject.annotator,
        )
        return bool(is_inherited and ours and ours[1:3] == inherited[1:3])

    def _merged(self, word: int, each: _Word, passage: Passage, notes: Notes) -> Facts:
        if not passage.was_seen:
            return each.theirs
        if each.base == each.theirs:
            return each.ours
        theirs = three_way.traced(each.base, each.theirs, self._work.person)
        result, clashes = three_way.merged(each.base, each.ours, theirs, self._person)
        notes[word] += clashes
        return _still_overruled(each, result)

    def _our_news(self, each: _Word) -> list[str]:
        ours = each.ours
        if self._work.is_blind:  # it never held the imported values, which does not make them new
            own = {v: g for v, g in ours.opinions.items() if g.source == Source.CONFIRMED}
            ours = replace(ours, opinions=own)
        return list(three_way.news(each.base, ours))

    def _frame(
        self,
        passage: Passage,
        sides: tuple[Text, Text, Text],
        found: Mapping[int, _Word],
        notes: Notes,
    ) -> Text:
        """The side whose words and sentences stand."""
        base, ours, theirs = sides
        if not passage.was_seen:
            return theirs
        was, held, now = (side.shape() for side in sides)
        if not held and now:
            has_news = any(any(three_way.news(each.base, each.theirs)) for each in found.values())
            if now == was and not has_news and not theirs.differs_from(base):
                return ours
            if was:
                notes[theirs.ids[0][0]].append(_deleted_note())
            self.counts["sentences"] += len(now)
            return theirs
        if now in (was, held):
            return ours
        if not now and (
            held != was or ours.differs_from(base) or any(map(self._our_news, found.values()))
        ):
            notes[ours.ids[0][0]].append(_deleted_note())
            return ours
        if held == was and (not now or self._are_adjacent(passage.ours)):
            self.counts["sentences"] += len(held)
            return theirs
        text = " ¶ ".join(" ".join(line.forms) for line in passage.theirs)
        notes[ours.ids[0][0]].append(tr("Tokenized differently elsewhere: {0}").format(text))
        return ours

    def _are_adjacent(self, ours: list[Line]) -> bool:
        """Neighbours in a handout may have others between them in the project."""
        documents = self._target.documents
        return all(
            one.document == other.document
            and merges.place_after(self._store, documents[one.document], one.place) == other.place
            for one, other in pairwise(ours)
        )

    def _merge_cells(self, passage: Passage, cells: CellMerge, notes: Notes) -> None:
        blocks = [[line.block for line in side] for side in (passage.ours, passage.theirs)]
        if not all(blocks) or blocks[0] == blocks[1]:
            return
        cells.words(self._settings.stored_layers, self._work.has_all_columns)
        cells.comments(self._work.has_all_columns)
        self.counts.update(texts=cells.translations, cells=cells.cells)
        self.left_heads += cells.left_heads
        for word, own in cells.notes.items():
            notes[word] += own

    def _note_gone_words(
        self, frame: Text, sides: tuple[Text, Text], found: Mapping[int, _Word], notes: Notes
    ) -> None:
        kept = [word for ids in frame.ids for word in ids]
        indices = {word: index for index, word in enumerate(kept)}
        for side in sides if kept else ():
            next_index = 0
            for word, row in side.rows().items():
                if word in indices:
                    next_index = indices[word] + 1
                    continue
                each = found[word]
                is_ours = side is sides[0]
                said = self._our_news(each) if is_ours else three_way.news(each.base, each.theirs)
                notes[kept[min(next_index, len(kept) - 1)]] += [
                    f"{row[FORM]}: {one}" for one in said
                ]

    def _write_text(self, passage: Passage, frame: Text, is_theirs: bool) -> list[Line]:
        """Returns the passage as it is now stored."""
        store, old = self._store, passage.ours
        if not is_theirs:
            for line, sentence in zip(old, frame.sentences, strict=True):
                if sentence.block() != line.block:
                    sentences.rewrite(store, line.id, sentence)
            pairs = zip(old, frame.sentences, strict=True)
            return [replace(line, block=sentence.block()) for line, sentence in pairs]
        new: list[Line] = []
        for index, (sentence, ids) in enumerate(zip(*frame, strict=True)):
            sentence.drop_comment(HANDOUT_COMMENT)
            identity = (old or passage.theirs)[0].document
            document, place = self._target.documents[identity], self._place(passage, index, new)
            own_id = old[0].id if old and not index else None
            new_id = sentences.put(store, StoredSentence(own_id, document, place, sentence, ids))
            new.append(replace(Line.of(identity, place, ids, sentence), id=new_id))
            self._places.add((identity, place))
        for line in old[bool(new) :]:
            sentences.delete(store, line.id)
        places = {word: Place(line.id, at) for line in new for at, word in enumerate(line.ids)}
        moved = {
            Place(line.id, at): places[word]
            for line in old
            for at, word in enumerate(line.ids)
            if word in places
        }
        opinions.move(store, [line.id for line in old], moved)
        return new

    def _place(self, passage: Passage, index: int, before: list[Line]) -> str:
        first = (passage.ours or passage.theirs)[0]
        if not index and (passage.ours or (first.document, first.place) not in self._places):
            return first.place
        place = before[-1].place if before else first.place
        document = self._target.documents[first.document]
        return place_between(place, merges.place_after(self._store, document, place))

    def _write_facts(self, place: Place, before: Facts, after: Facts) -> None:
        if before is after:
            return
        settings = self._settings
        merges.delete_opinions(
            self._store,
            [
                (place, settings.number_of(voice.layer), voice.annotator, voice.ruling)
                for voice in before.opinions.keys() - after.opinions.keys()
            ],
        )
        new = []
        for voice, given in after.opinions.items() - before.opinions.items():
            new.append(Opinion._make((*place, *voice, *given)))
            held = before.opinions.get(voice)
            if (
                given.trusted
                and voice.layer in settings.layers
                and (not held or held.tag != given.tag)
            ):
                self.answers.append(new[-1])
        opinions.put(self._store, settings, new)
        for kind in {kind for kind, _ in before.marks.items() ^ after.marks.items()}:
            marks.put(self._store, place, kind, after.marks.get(kind))
        self.counts["flags"] += before.marks.get(FLAG) != after.marks.get(FLAG)
        for layer in {voice.layer for voice in (*before.opinions, *after.opinions)}:
            was, now = before.values(layer), after.values(layer)
            if layer in settings.layers:
                self.counts["cleared"] += bool(was and not now)
            else:
                self.counts["texts"] += was != now

    def _text_versions(self, passage: Passage, lines: list[Line]) -> dict[str, Versions]:
        before, after = ({line.ids[0]: line for line in side} for side in (passage.ours, lines))
        changed: dict[str, Versions] = {}
        for first in passage.our_texts.keys() | after.keys():
            ours, theirs = passage.our_texts.get(first, ()), passage.their_texts.get(first, ())
            edits = [each for each in theirs if each.id != ORIGINAL]
            if before.get(first) == after.get(first) and not self._target.ancestry.has_news(
                ours, edits
            ):
                continue
            result = after.get(first)
            both = united(ours, theirs, result)
            if [each.id for each in both] != [ORIGINAL]:
                stored = [each._replace(value=each.value and each.value.as_fact()) for each in both]
                changed[facts.key_of(first, facts.TEXT)] = stored
        return changed

    def _versions(
        self, word: int, each: _Word, result: Facts, is_gone: bool, moves: bool
    ) -> dict[str, Versions]:
        """`moves` if the word has just left our text or come into it."""
        changed: dict[str, Versions] = {}
        values = result.by_subject()
        for subject in {*each.held, *each.offered, *values}:
            held, offered = each.held.get(subject, _NOTHING), each.offered.get(subject, _NOTHING)
            value = values.get(subject)
            has_news = self._target.ancestry.has_news(held.versions, offered.versions)
            if value == held.value and not has_news and not moves:
                continue
            both = united(held.versions, offered.versions, value)
            if isinstance(subject, Voice) and not held.versions and not offered.versions:
                both = versions.original(value)
            has_a_row = not is_gone and not isinstance(subject, Layer)
            if has_a_row and not held.is_stored and [one.id for one in both] == [ORIGINAL]:
                continue
            key = self._key(word, subject)
            identity = self._target.names.identity
            changed[key] = [
                Version(*one[:2], facts.with_tags(key, one.value, identity)) for one in both
            ]
        return changed

    def _key(self, word: int, subject: Subject) -> str:
        number_of = self._settings.number_of
        if isinstance(subject, Voice):
            layer, annotator, look = subject
            return facts.key_of(word, facts.OPINION, number_of(layer), look, annotator)
        if isinstance(subject, Layer):
            return facts.key_of(word, facts.SHOWN, number_of(subject))
        return facts.key_of(word, facts.MARK, subject)


def _still_overruled(word: _Word, result: Facts) -> Facts:
    """They may take back their overruling of a value, but not someone else's."""
    for voice, given in word.ours.opinions.items():
        now = result.opinions.get(voice)
        if not (given.overruled and now and not now.overruled and now[:3] == given[:3]):
            continue
        rivals = result.standing(voice.layer).keys() - word.theirs.opinions.keys()
        offered = word.offered.get(voice, _NOTHING).versions
        if rivals and unseen(word.held[voice].versions, offered):
            result.opinions[voice] = given
    return result


def _deleted_note() -> str:
    return tr("One annotator deleted this sentence, and another worked on it")
