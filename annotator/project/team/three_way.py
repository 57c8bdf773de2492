"""Merging what two sides say of one word, given what it started from.

What one side changed is taken. Two different answers both stay, which makes a conflict. Any other
clash leaves a flag. No rule favours the side that came first, so the order of merges is free.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from annotator.corpus.sentence import Source
from annotator.project.storage.marks import FLAG
from annotator.project.team.lines import Facts, Given, Voice
from annotator.wording import tr

_BETWEEN_NOTES = " / "


def merged(start: Facts, ours: Facts, theirs: Facts, person: str) -> tuple[Facts, list[str]]:
    """With the notes for a flag, if the sides clash.

    The other side speaks for `person`, if that is not "": their later answer replaces an earlier.
    """
    if start == theirs:
        return ours, []
    if start.shown:
        start, theirs = _attributed(start, ours, theirs)
    notes = []
    left = replace(ours, opinions=_corrected(start, ours, theirs))
    opinions = _opinions(start.opinions, left.opinions, theirs.opinions, person)
    if _cleared_and_answered(start, ours, theirs) or _cleared_and_answered(start, theirs, left):
        notes.append(tr("Cleared by one annotator, and answered by another"))
    marks = _marks(start.marks, ours.marks, theirs.marks)
    return Facts(opinions, marks, ours.shown | theirs.shown), notes


def _attributed(start: Facts, ours: Facts, theirs: Facts) -> tuple[Facts, Facts]:
    """A corpus file knows its inherited tags, but not whose they were. We do."""
    before, after = dict(start.opinions), dict(theirs.opinions)
    for layer, tags in start.shown.items():
        own = theirs.standing(layer)
        if own and all(_holds(ours, voice, given) for voice, given in own.items()):
            continue  # merged before, and any tag that stands against it now was given since
        for tag in tags:
            inherited = {
                voice: given._replace(overruled=0)
                for voice, given in ours.opinions.items()
                if voice.layer == layer and given.tag == tag and given.trusted
            } or {Voice(layer, f"\0{tag}", 0): Given(tag, Source.IMPORTED.value, 0)}
            before |= inherited
            stands = tag in theirs.shown.get(layer, ())
            after = {
                v: each._replace(overruled=not stands) for v, each in inherited.items()
            } | after
    return replace(start, opinions=before), replace(theirs, opinions=after)


def _corrected(start: Facts, ours: Facts, theirs: Facts) -> dict[Voice, Given]:
    """Our opinions, with the undated values overruled that they have changed.

    Such a value is recognised by its text, since two files may have it under different names.
    """
    changed = {
        (voice.layer, given.tag)
        for voice, given in start.opinions.items()
        if given.is_undated and given.stands and given.tag not in theirs.values(voice.layer)
    }
    return ours.opinions | {
        voice: given._replace(overruled=1)
        for voice, given in ours.opinions.items()
        if (voice.layer, given.tag) in changed
        and (given.is_undated or given.source == Source.IMPORTED)
    }


def traced(start: Facts, theirs: Facts, annotator: str) -> Facts:
    """Their facts, with a lemma or a gloss from format 2 restated as it relates to the start.

    One that was changed in a handout is the answer of its `annotator`. One that was only imported
    again, when lemmas became a layer, is still the same opinion.
    """
    inherited = {
        (voice.layer, given.tag): (voice, given)
        for voice, given in start.opinions.items()
        if given.is_undated
    }
    opinions = dict(theirs.opinions)
    for voice, given in theirs.opinions.items():
        origin = inherited.get((voice.layer, given.tag))
        if origin and given.source == Source.IMPORTED:
            del opinions[voice]
            opinions[origin[0]] = origin[1]._replace(overruled=given.overruled)
        elif not origin and annotator and given.is_undated and not given.overruled:
            del opinions[voice]
            own = Voice(voice.layer, annotator, int(bool(start.standing(voice.layer))))
            opinions.setdefault(own, given._replace(source=Source.CONFIRMED.value))
    return replace(theirs, opinions=opinions)


def _holds(facts: Facts, voice: Voice, given: Given) -> bool:
    return voice in facts.opinions and facts.opinions[voice].tag == given.tag


def _same_answer(one: Given | None, other: Given | None) -> bool:
    """Whether overruled or not."""
    return bool(one and other and one[:3] == other[:3])


def _opinions(
    start: dict[Voice, Given], ours: dict[Voice, Given], theirs: dict[Voice, Given], person: str
) -> dict[Voice, Given]:
    result = dict(ours)
    for voice in start.keys() | theirs.keys():
        was, now = start.get(voice), theirs.get(voice)
        if was == now:
            continue
        double = Voice(voice.layer, tr("{0} (other copy)").format(voice.annotator), 1)
        if _same_answer(ours.get(double), was):
            voice = double
        held = ours.get(voice)
        if not now:
            if _same_answer(held, was):
                del result[voice]
        elif _same_answer(now, was):  # they only overruled it
            if _same_answer(held, was):
                result[voice] = now
        elif not held or _same_answer(held, was):
            result[voice] = now
        elif held.tag == now.tag:
            result[voice] = held._replace(overruled=max(held.overruled, now.overruled))
        elif voice.annotator == person:
            result[voice] = now if now.time >= held.time else held
        elif not now.overruled and not _same_answer(ours.get(double), now):
            result[double] = now  # one name, two answers: both stay
    return result


def _cleared_and_answered(start: Facts, one: Facts, other: Facts) -> bool:
    return any(
        start.standing(layer)
        and not one.standing(layer)
        and other.standing(layer).items() - start.opinions.items() - one.opinions.items()
        for layer in {voice.layer for voice in start.opinions}
    )


def _notes(flag: str | None) -> set[str]:
    return set() if flag is None else set(flag.split(_BETWEEN_NOTES))


def _flag(notes: set[str]) -> str:
    return _BETWEEN_NOTES.join(sorted(notes - {""}))


def flagged(facts: Facts, notes: Iterable[str]) -> Facts:
    """With these notes added to its flag."""
    held = _notes(facts.marks.get(FLAG))
    wanted = held.union(*map(_notes, notes))
    return facts if wanted == held else replace(facts, marks=facts.marks | {FLAG: _flag(wanted)})


def _marks(start: dict[str, str], ours: dict[str, str], theirs: dict[str, str]) -> dict[str, str]:
    result = dict(ours)
    for kind in start.keys() | theirs.keys():
        was, held, now = (side.get(kind) for side in (start, ours, theirs))
        if now in (was, held):
            continue
        if held != was and kind == FLAG:
            notes = (_notes(held) - (_notes(was) - _notes(now))) | (_notes(now) - _notes(was))
            now = _flag(notes) if notes else None
        elif held != was:
            now = min(filter(None, (held, now)))
        if now is None:
            result.pop(kind, None)
        else:
            result[kind] = now
    return result


def news(start: Facts, end: Facts) -> Iterator[str]:
    """In words, what was said of a word since the start: for when the word itself is gone."""
    known = {(voice, given.tag) for voice, given in start.opinions.items()}
    for voice, given in end.opinions.items():
        inherited = given.tag in start.shown.get(voice.layer, ())
        if given.stands and not inherited and (voice, given.tag) not in known:
            yield f"{given.tag} ({voice.annotator})"
    for note in _notes(end.marks.get(FLAG)) - _notes(start.marks.get(FLAG)):
        yield note or tr("flagged")
