"""Conflicts that one retagging of a form has caused, which are settled together."""

from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from annotator.project.storage.history import Place
from annotator.project.storage.opinions import Manner, Opinion


def _standing(project: Project, places: list[Place]) -> dict[Place, list[Opinion]]:
    found: dict[Place, list[Opinion]] = {place: [] for place in places}
    for layer in project.stored_layers:
        for each in project.opinions({place.sentence for place in places}, layer):
            if each.place in found and each.trusted and not each.overruled:
                found[each.place].append(each)
    return found


def _dispute(opinions: list[Opinion]) -> set[tuple[object, str]]:
    """The differing values, with their layers."""
    values = {(each.layer, each.value) for each in opinions}
    return {(one, value) for one, value in values if sum(one == other for other, _ in values) > 1}


def retagged_with(project: Project, snapshot: Snapshot, place: Place) -> list[int]:
    """The positions of this form's other words that have the same values in conflict, one of
    which was given to both at once.
    """
    words = snapshot.words
    if (position := words.position(place)) is None:
        return []
    others = sorted(set(words.occurrences(words.form(position))) & set(snapshot.conflicts))
    places = {int(each): words.place(each) for each in others if each != position}
    standing = _standing(project, [place, *places.values()])
    dispute = _dispute(standing[place])

    def is_alike(other: Place) -> bool:
        return _dispute(standing[other]) == dispute and any(
            Manner.BULK in (own.manner, each.manner)
            and (own.annotator, own.value, own.time) == (each.annotator, each.value, each.time)
            for own in standing[place]
            for each in standing[other]
        )

    return [each for each, other in places.items() if dispute and is_alike(other)]
