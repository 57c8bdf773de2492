"""Who is to do what: sharing out a project's open words, its conflicts, or second looks."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.team import assignment
from annotator.wording import tr


@dataclass
class Share:
    sentences: set[int] = field(default_factory=set)
    """Those of which every word is assigned."""
    words: set[Place] = field(default_factory=set)
    """Single words that are."""
    blind: set[Place] = field(default_factory=set)
    """Of all these, those that must be answered, with no value in view."""

    def __bool__(self) -> bool:
        return bool(self.sentences or self.words)


def of_open_work(
    project: Project, people: int, overlap: float, documents: Collection[int], in_full: bool
) -> list[Share]:
    """Everyone gets the first `overlap` of each document's unfinished sentences, and a run of the
    rest with as many open words as the others have. The common part may be asked `in_full`.
    """
    outline, is_ours = project.outline, assignment.of(project).rows
    open_words = outline.words - outline.decided
    common, rest = list[int](), list[int]()
    for document in (each for each in outline.documents if each.id in documents):
        rows = [row for row in document.rows if is_ours[row]]
        unfinished = [row for row in rows if open_words[row] or overlap == 1] or rows
        first = unfinished[: int(np.ceil(overlap * len(unfinished) - 1e-9))]
        common += first
        rest += sorted(set(rows) - set(first))
    # A finished text is shared out for proofreading, by its length.
    sizes = open_words[rest] if open_words[rest].any() else outline.words[rest]
    middles = np.cumsum(sizes) - sizes / 2
    owners = np.minimum(middles * people // max(sizes.sum(), 1), people - 1)
    blind = {
        Place(int(outline.ids[row]), word)
        for row in (common if in_full else ())
        for word in range(outline.words[row])
    }
    runs = (np.array(rest, np.int64)[owners == person] for person in range(people))
    return [Share(set(outline.ids[[*common, *run]].tolist()), blind=set(blind)) for run in runs]


def _answerers(project: Project, places: Collection[Place]) -> dict[Place, set[str]]:
    found: dict[Place, set[str]] = defaultdict(set)
    for layer in project.layers:
        for each in project.opinions({place.sentence for place in places}, layer):
            found[each.place].add(each.annotator)
    return found


def _dealt(
    names: Sequence[str], places: Collection[Place], barred: dict[Place, set[str]]
) -> list[Share]:
    """A sentence's words stay together, and go to whoever has the fewest so far."""
    shares = {name: Share() for name in names}
    for _, own in groupby(sorted(places), lambda place: place.sentence):
        in_turn = sorted(names, key=lambda name: len(shares[name].words))
        for place in own:
            if name := next((each for each in in_turn if each not in barred[place]), None):
                shares[name].words.add(place)
    return list(shares.values())


def of_second_looks(
    project: Project, names: Sequence[str], places: Collection[Place]
) -> list[Share]:
    """Each word goes to someone who has not answered it, or else to nobody."""
    if not places:
        raise UserError(
            tr("There are no answers for these people to look at. Nobody gets their own.")
        )
    shares = _dealt(names, places, _answerers(project, places))
    for name, share in zip(names, shares, strict=True):
        if not share:
            cause = tr("There is nothing for {0}: nobody gets a second look at their own answers.")
            raise UserError(cause.format(name))
        share.blind = set(share.words)
    return shares


def of_conflicts(project: Project, names: Sequence[str], documents: Collection[int]) -> list[Share]:
    """Each goes to someone who is no party to it, if there is such a person."""
    places = [
        Place(state.id, word)
        for ids in project.chunks()
        for state in project.states(ids).values()
        for word, sources in enumerate(
            zip(*(state[each].sources for each in project.layers), strict=True)
        )
        if Source.CONFLICT in sources
    ]
    if not (places := within(project, places, documents)):
        raise UserError(tr("No word is in conflict."))
    barred = _answerers(project, places)
    for parties in barred.values():
        if parties.issuperset(names):
            parties.clear()
    return _dealt(names, places, barred)


def within(project: Project, places: Iterable[Place], documents: Collection[int]) -> list[Place]:
    outline = project.outline
    chosen = (each.rows for each in outline.documents if each.id in documents)
    ids = {id_ for rows in chosen for id_ in outline.ids[rows.start : rows.stop].tolist()}
    return [place for place in places if place.sentence in ids]


def looked_at_once(project: Project, person: str, takers: Collection[str]) -> list[Place]:
    """The words whose value in some asked layer rests on one answer alone: that of the `person`,
    or with "" of anyone. At least one of the `takers` has not answered each.
    """
    found = list[Place]()
    for ids in project.chunks():
        for layer in project.layers:
            backers: dict[Place, set[str]] = defaultdict(set)
            for each in project.opinions(ids, layer):
                if each.source == Source.CONFIRMED and not each.overruled:
                    backers[each.place].add(each.annotator)
            found += [at for at, own in backers.items() if len(own) == 1 and person in ("", *own)]
    answerers = _answerers(project, found)
    return [place for place in dict.fromkeys(found) if not answerers[place].issuperset(takers)]
