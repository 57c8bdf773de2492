"""The columns of a question sheet."""

from collections.abc import Sequence

from annotator.corpus.layers import Layer
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.wording import tr

WHERE = ("document", "sentence", "word_number", "left", "word", "right")
HEADER = (*WHERE, "suggestion", "confidence", "tag")
"""For parts of speech alone."""
IN_DOUBT, ACCEPT = "in_doubt", "accept"
BETWEEN_VALUES = " / "
"""Divides the values of a difference that is to be settled."""
CONTEXT = 12
"""The most words on each side."""


def context(forms: Sequence[str], word: int) -> tuple[str, str]:
    left, right = forms[max(0, word - CONTEXT) : word], forms[word + 1 : word + 1 + CONTEXT]
    return " ".join(left), " ".join(right)


def chosen_layers(project: Project, layers: Sequence[Layer]) -> Sequence[Layer]:
    """These layers in the project's order, or else all."""
    for layer in layers:
        if layer not in project.layers:
            raise UserError(tr("The project has no layer {0}.").format(layer.name))
    return [layer for layer in project.layers if layer in layers or not layers]


def headings(project: Project, layer: Layer) -> tuple[str, str]:
    """Those of a layer's suggestion and of its answer. No two columns get the same."""
    if layer == project.tagset_layer:
        return "suggestion", "tag"
    name = layer.name
    if name in (*HEADER, IN_DOUBT, ACCEPT) or name.endswith(("_suggestion", "_layer")):
        name += "_layer"
    return f"{name}_suggestion", name


def header(project: Project, layers: Sequence[Layer]) -> list[str]:
    others = [layer for layer in layers if layer != project.tagset_layer]
    added = [name for layer in others for name in headings(project, layer)]
    first = HEADER if project.tagset_layer in layers else WHERE
    return [*first, *added, *([IN_DOUBT, ACCEPT] if others else [])]


def shown(project: Project, layers: Sequence[Layer]) -> list[str]:
    """The headings of the cells that may sway an answer."""
    confidence = ["confidence"] if project.tagset_layer in layers else []
    return [*(headings(project, layer)[0] for layer in layers), *confidence]
