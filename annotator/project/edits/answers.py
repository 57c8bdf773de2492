"""A person's decisions about words."""

import time
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from annotator.corpus.layers import Analysis, Layer, checked
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.project.edits import step_names
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage import marks, opinions
from annotator.project.storage.history import Place
from annotator.project.storage.marks import FLAG, KEPT
from annotator.project.storage.opinions import FIRST, RULING, SECOND_LOOK, Manner, Opinion
from annotator.wording import tr


class Asked(NamedTuple):
    """How a word was put to the person who answered it."""

    shown: Mapping[Layer, str] = MappingProxyType({})
    """The suggestions that were in view. An answer in any other layer is blind."""
    second_look: bool = False
    """Its earlier answers were hidden. If this one differs, the word is in conflict."""
    hasty: bool = False
    in_bulk: bool = False
    settles: bool = False
    """It is a choice between values that differed, even if the word is not in conflict."""

    def manner(self, layer: Layer, value: str) -> Manner:
        if self.settles:
            return Manner.SETTLED
        if self.in_bulk:
            return Manner.BULK
        if not self.shown.get(layer):
            return Manner.BLIND
        if self.shown[layer] != value:
            return Manner.CORRECTED
        return Manner.HASTY if self.hasty else Manner.ACCEPTED


def confirm(
    project: Project,
    answers: Mapping[Place, Analysis],
    label: str = "",
    annotator: str = "",
    asked: Mapping[Place, Asked] | None = None,
) -> None:
    """Give each word its values, as one undo step. Others' values are overruled, never erased.

    A second look overrules nothing. Any other answer to a word in conflict settles it.
    """
    if not answers:
        return
    label = label or step_names.of_answers(project, answers)
    with project.action(label, next(iter(answers))):
        for layer in dict.fromkeys(layer for analysis in answers.values() for layer in analysis):
            given = {place: each[layer] for place, each in answers.items() if layer in each}
            put_answers(project, layer, given, annotator, asked)


def put_answers(
    project: Project,
    layer: Layer,
    answers: Mapping[Place, str],
    annotator: str = "",
    asked: Mapping[Place, Asked] | None = None,
) -> None:
    """`confirm` for one layer, within an action."""
    me, now = annotator or project.annotator, int(time.time())
    if not all(map(project.has, answers)):
        raise UserError(tr("The text has changed, and that word is no longer there."))
    if layer not in project.stored_layers:
        raise UserError(tr("The project has no layer {0}.").format(layer.name))
    answers = {place: checked(layer, value) for place, value in answers.items()}
    if layer == project.tagset_layer:
        add_missing(project, answers.values())
    earlier: dict[Place, list[Opinion]] = defaultdict(list)
    for each in project.opinions({place.sentence for place in answers}, layer):
        if each.trusted:
            earlier[each.place].append(each)
    new, overruling = [], {}
    for place, value in answers.items():
        how = (asked or {}).get(place)
        manner = how.manner(layer, value) if how else Manner.UNKNOWN
        standing = [each for each in earlier[place] if not each.overruled]
        if how and how.second_look and standing:
            look = _next_look(earlier[place], me)
        else:
            overruling[place] = value
            if len({each.value for each in standing}) > 1:
                manner = manner if manner == Manner.BULK else Manner.SETTLED
            elif any(_repeats(each, me, value, manner) for each in standing):
                continue
            is_informed = any(each.annotator != me or each.ruling for each in earlier[place])
            look = RULING if is_informed or (how and how.settles) else FIRST
        new.append(Opinion(*place, layer, me, look, value, Source.CONFIRMED.value, now, 0, manner))
    opinions.overrule(project.store, project.settings, layer, overruling)
    opinions.put(project.store, project.settings, new)


def _repeats(opinion: Opinion, annotator: str, value: str, manner: Manner) -> bool:
    """Whether an answer adds nothing to this one. It does if it is given with more care."""
    careless = Manner.HASTY, Manner.BULK
    is_better = opinion.manner in careless and manner not in (*careless, Manner.UNKNOWN)
    return (opinion.annotator, opinion.value) == (annotator, value) and not is_better


def _next_look(earlier: Sequence[Opinion], annotator: str) -> int:
    own = [each.ruling for each in earlier if each.annotator == annotator]
    return max([SECOND_LOOK - 1, *own]) + 1


def set_value(project: Project, place: Place, layer: Layer, typed: str) -> None:
    """What was typed into a layer's editor. A blank clears the word's value."""
    if typed.strip():
        confirm(project, {place: {layer: typed}})
    else:
        clear(project, place, [layer])


def clear(project: Project, place: Place, layers: Collection[Layer] = ()) -> None:
    """In these layers, or else in all that are asked."""
    with project.action(tr("Clear the tag of {0}").format(step_names.word(project, place)), place):
        for layer in layers or project.layers:
            opinions.withdraw(project.store, project.settings, layer, place, project.annotator)
            opinions.overrule(project.store, project.settings, layer, {place: ""})


def put_mark(
    project: Project, place: Place, kind: str, value: str | None, layer: Layer | None = None
) -> None:
    """Within an action. Give the `layer` for a kind of mark that holds a value."""
    marks.put(project.store, place, marks.kind_for(project.settings, kind, layer), value)


def flag(project: Project, place: Place, note: str | None) -> None:
    """Flag a word with a note, which may be empty. None takes the flag away."""
    label = tr("Remove the flag of {0}") if note is None else tr("Flag {0}")
    with project.action(label.format(step_names.word(project, place)), place):
        put_mark(project, place, FLAG, note and note.replace("\0", ""))


def keep(project: Project, place: Place, layer: Layer) -> None:
    """A suspect value is right after all, and is not to be questioned again."""
    value = project.state(place.sentence)[layer].values[place.word]
    label = tr("Keep {0} as {1}").format(step_names.word(project, place), value)
    with project.action(label, place):
        put_mark(project, place, KEPT, value, layer)
