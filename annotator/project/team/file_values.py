"""The trusted values in a corpus file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from annotator.corpus.layers import Layer, checked, read_value
from annotator.corpus.sentence import FORM, Sentence, Source
from annotator.errors import FileError, UserError
from annotator.project.edits.layering import has_features
from annotator.project.storage.settings import ProjectSettings
from annotator.wording import tr


class FileValues:
    def __init__(self, path: Path, sentences: Sequence[Sentence]) -> None:
        self.path, self.sentences = path, sentences
        self._has_features = any(map(has_features, sentences))

    def of(self, index: int, layers: Iterable[Layer]) -> list[dict[Layer, str]]:
        """For each word of a sentence."""
        found = []
        for row in self.sentences[index].word_rows():
            values = {}
            for layer in layers:
                value, source = read_value(row, layer, self._has_features)
                try:
                    if source >= Source.IMPORTED:
                        values[layer] = checked(layer, value)
                except UserError as error:
                    fault = tr("sentence {0}, word “{1}”: {2}").format(index + 1, row[FORM], error)
                    raise FileError(self.path, fault) from error
            found.append(values)
        return found


def numbered(layers: Iterable[Layer], tagset_layer: Layer) -> dict[Layer, int]:
    """What a project whose tagset describes that layer would call them."""
    settings = ProjectSettings(tagset_layer=tagset_layer)
    return {layer: settings.number_of(layer) for layer in layers}
