"""The trusted values in a corpus file, by the numbers that a project gives its layers."""

from collections.abc import Sequence
from pathlib import Path

from annotator.corpus.layers import Layer, checked, read_value
from annotator.corpus.sentence import FORM, Sentence, Source
from annotator.errors import FileError, UserError
from annotator.formats.options import Options
from annotator.project.edits.layering import has_features
from annotator.project.storage.states import LAYER
from annotator.project.team.lines import Given
from annotator.wording import tr


class FileValues:
    def __init__(self, path: Path, sentences: Sequence[Sentence], options: Options) -> None:
        self.path, self._sentences = path, sentences
        self.column = options.column
        self.layers = {LAYER: Layer(options.column)}
        self.layers |= {layer.value: layer for layer in options.other_layers}
        self._has_features = any(map(has_features, sentences))

    def of(self, index: int, layers: dict[int, Layer] | None = None) -> list[dict[int, str]]:
        """For each word of a sentence, in these layers or else the wanted ones."""
        found = []
        for row in self._sentences[index].word_rows():
            values = {}
            for number, layer in (layers or self.layers).items():
                value, source = read_value(row, layer, self._has_features)
                try:
                    if source >= Source.IMPORTED:
                        values[number] = checked(layer, value)
                except UserError as error:
                    fault = tr("sentence {0}, word “{1}”: {2}").format(index + 1, row[FORM], error)
                    raise FileError(self.path, fault) from error
            found.append(values)
        return found

    @staticmethod
    def given(tag: str, time: int) -> Given:
        return Given(tag, Source.IMPORTED.value, time)
