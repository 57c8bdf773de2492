"""Restating how a corpus file differs from what it started from as versions, like a project's.

A version's id follows from its value, so a change that was merged once is not merged again.
"""

import json
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from annotator.corpus.alignment import same_words
from annotator.corpus.layers import Layer, in_order, write_value
from annotator.corpus.sentence import HANDOUT_COMMENT, Sentence, Source
from annotator.project.edits.restructuring import place_between
from annotator.project.storage import facts, versions
from annotator.project.storage.versions import Version
from annotator.project.team.lines import Line, ids_of, words
from annotator.project.team.work import Work
from taggers.data.keys import Spelling


def without_values(sentence: Sentence, layers: Iterable[Layer]) -> Sentence:
    """A copy with these layers' cells blank, since a file's values come in as facts."""
    copy = Sentence.parse(sentence.block())
    copy.drop_comment(HANDOUT_COMMENT)
    tags_first = in_order(layers)
    for row in copy.word_rows():
        for layer in tags_first:
            write_value(row, layer, "", Source.NONE, has_features=False)
    return copy


def _is_respelled(old: str, new: str) -> bool:
    """A file does not say whether a word was retyped, or another was put in its place."""
    key = Spelling().key
    return old == new or SequenceMatcher(None, key(old), key(new)).ratio() >= 0.5


def lines_after(before: Sequence[Line], sentences: Sequence[Sentence]) -> list[Line]:
    """The sentences that were made from these lines. A word that is still there keeps its id."""
    old_ids, forms = ids_of(before), [form for each in sentences for form in each.forms()]
    old_forms = words(before)
    origins = {
        new: old_ids[old]
        for old, new in same_words(old_forms, forms).items()
        if _is_respelled(old_forms[old], forms[new])
    }
    seed = versions.derived_id(old_ids, forms) << 12
    ids = iter([origins.get(index) or seed + index for index in range(len(forms))])
    lines, place = [], before[0].place
    for sentence in sentences:
        own = [next(ids) for _ in sentence.forms()]
        lines.append(Line.of(before[0].document, place, own, sentence))
        place = place_between(place, None)
    return lines


def _so_far(work: Work, key: str, before: Any) -> list[Version]:
    packed = work.versions.get(facts.parts(key)[0], {}).get(key)
    return versions.unpacked(packed) if packed else versions.original(before)


def _put(work: Work, key: str, before: Any, after: Any, content: object) -> None:
    own = _so_far(work, key, before)
    if before != after:
        new_id = versions.derived_id(work.edition, own and own[-1].id, content)
        own = versions.extended(own, new_id, after)
    work.put_versions(key, own)


def put_texts(work: Work, before: Sequence[Line], after: Sequence[Line]) -> None:
    """For one passage. Its changes share an id, which ties a sentence of new words to the old."""
    old, new = (
        {facts.key_of(line.ids[0], facts.TEXT): line.as_fact() for line in side}
        for side in (before, after)
    )
    known = {key: _so_far(work, key, old.get(key)) for key in old | new}
    latest = [own[-1].id for own in known.values() if own]
    step = versions.derived_id(work.edition, latest, [line.block for line in after])
    for key, own in known.items():
        is_same = old.get(key) == new.get(key)
        work.put_versions(key, own if is_same else versions.extended(own, step, new.get(key)))


def put_facts(
    work: Work, before: Mapping[str, Any], after: Mapping[str, Any], lines: Sequence[Line]
) -> None:
    """The facts of a word that is not in the `lines` stay as they were."""
    present = set(ids_of(lines))
    for key in before.keys() | after.keys():
        word, kind, _ = facts.parts(key)
        was, now = (
            facts.with_tags(key, side.get(key), work.names.identity) for side in (before, after)
        )
        if word not in present:
            _put(work, key, was, was, None)
        elif was != now or (kind == facts.SHOWN and was):
            # An opinion's time may be only that of reading the file.
            _put(work, key, was, now, [now[0], now[3]] if kind == facts.OPINION and now else now)


def of_value(
    word: int, layer: int, inherited: list[str], value: str, person: str, source: Source
) -> dict[str, Any]:
    """The facts of a word in one layer, if a file shows `value` where it `inherited` those."""
    at_start = inherited[0] if len(inherited) == 1 else ""  # a word in conflict shows none
    standing = [tag for tag in inherited if value in (at_start, tag)]
    found: dict[str, Any] = {facts.key_of(word, facts.SHOWN, layer): standing} if inherited else {}
    if value and value != at_start:
        key = facts.key_of(word, facts.OPINION, layer, int(bool(inherited)), person)
        found[key] = [value, source.value, int(time.time()), 0, 0]
    return found


def with_facts(line: Line, values: Mapping[str, Any]) -> Line:
    """With the opinions and marks of its words that are among the `values`."""
    indices, opinions, marks = {word: at for at, word in enumerate(line.ids)}, [], []
    for key, value in values.items():
        word, kind, subject = facts.parts(key)
        if word in indices and kind == facts.OPINION:
            layer, look, annotator = subject.split(" ", 2)
            opinions.append([indices[word], int(layer), annotator, int(look), *value])
        elif word in indices and kind == facts.MARK:
            marks.append([indices[word], subject, value])
    return replace(line, opinions=json.dumps(opinions), marks=json.dumps(marks))
