"""What the project's annotators have agreed that a tag or a feature means, and in general."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from annotator.corpus.layers import NO_FEATURES, STANDARD_LAYERS, Analysis, Kind, Layer, in_order
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.project.storage.settings import StoredGuideline
from annotator.wording import tr

_LONGEST = 20_000


class Subject(NamedTuple):
    layer: Layer
    name: str
    """A tag, a feature such as `Case`, or one of its values, such as `Case=Nom`."""


GENERAL = Subject(Layer("", Kind.TEXT, ""), "all words")
"""What holds whatever the tag, such as how to treat foreign words. It belongs to no layer."""


class Guideline(NamedTuple):
    text: str = ""
    examples: tuple[str, ...] = ()

    @property
    def in_full(self) -> str:
        return "\n".join([self.text, *(f"• {example}" for example in self.examples)]).strip()


def _layers(project: Project) -> dict[str, Layer]:
    return STANDARD_LAYERS | {layer.name: layer for layer in (GENERAL.layer, *project.layers)}


def read(project: Project) -> dict[Subject, Guideline]:
    """The general one comes first. Those of a layer that was taken away wait for its return."""
    layers = _layers(project)
    return {
        Subject(layers[each["layer"]], each["name"]): Guideline(each["text"], (*each["examples"],))
        for each in project.settings.guidelines
        if each["layer"] in layers
    }


def subjects_of(analysis: Analysis) -> Iterator[Subject]:
    """Its tags, and then each feature followed by its values."""
    for layer in in_order(layer for layer, value in analysis.items() if value):
        if layer.is_tag:
            yield Subject(layer, analysis[layer])
        elif layer.kind == Kind.FEATURES and analysis[layer] != NO_FEATURES:
            for feature in analysis[layer].split("|"):
                name, _, values = feature.partition("=")
                yield Subject(layer, name)
                yield from (Subject(layer, f"{name}={value}") for value in values.split(","))


def for_analysis(project: Project, analysis: Analysis) -> list[tuple[str, str]]:
    """The name and the text, with its examples, of each guideline that bears on an analysis."""
    written = read(project)
    return [(each.name, written[each].in_full) for each in subjects_of(analysis) if each in written]


def put(project: Project, guidelines: Mapping[Subject, Guideline]) -> None:
    """Within an action: all of them."""
    stored = [
        StoredGuideline(layer=layer.name, name=name, text=text, examples=list(examples))
        for (layer, name), (text, examples) in sorted(guidelines.items())
        if text or examples
    ]
    layers = _layers(project)
    waiting = [each for each in project.settings.guidelines if each["layer"] not in layers]
    project.change_settings(guidelines=(*stored, *waiting))


def save(project: Project, changed: Mapping[Subject, Guideline]) -> None:
    """As one undo step. An empty guideline is removed."""
    for subject, guideline in changed.items():
        if len(guideline.in_full) > _LONGEST:
            message = tr("The guideline for {0} is longer than the limit of {1:,} characters.")
            raise UserError(message.format(subject.name, _LONGEST))
    with project.action(tr("Edit guidelines")):
        put(project, read(project) | dict(changed))


def follow_tag(project: Project, old: str, new: str | None) -> None:
    """Within the action that renames a tag of the tagset, merges it, or with None removes it."""
    written, layer = read(project), project.tagset_layer
    moved = written.pop(Subject(layer, old), None)
    if moved and new:
        own = written.get(Subject(layer, new), Guideline())
        text = f"{own.text}\n\n{moved.text}".strip()
        written[Subject(layer, new)] = Guideline(text, own.examples + moved.examples)
    put(project, written)
