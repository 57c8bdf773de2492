"""Tagging a file with a saved model, for the command and the window alike."""

import zipfile
from dataclasses import replace
from pathlib import Path

import taggers
from annotator.corpus.layers import STANDARD_LAYERS, UPOS, Layer
from annotator.errors import UserError
from annotator.formats import reading, writing
from annotator.formats.catalogue import WRITABLE
from annotator.formats.options import Options
from annotator.formats.writing import Written
from annotator.learning.layer_files import is_layered, tag_column
from annotator.learning.suggestions.tagging import annotated
from annotator.wording import tr
from taggers.errors import Progress, silent


def is_model(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "model.json" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


class FileTagger:
    def __init__(self, model: Path, layer: Layer | None = None) -> None:
        """`layer` is where the tags go, if not where the model found them."""
        saved = taggers.load(model)
        usual = STANDARD_LAYERS.get(saved.settings.layer, UPOS)
        self._model, self._layer = taggers.Analyser.of(saved, layer or usual), layer
        self._segmenter = taggers.load_segmenter(model)
        if layer and layer not in self._model.described:
            message = tr("{0}: has no layer {1}, only {2}.")
            raise UserError(message.format(model, layer.name, ", ".join(self._model.layers)))

    def tag(
        self,
        source: Path,
        options: Options,
        target: Path,
        *,
        target_format: str = "",
        keep: bool = False,
        mark: bool = False,
        progress: Progress = silent,
    ) -> Written:
        """With the same extension, the target gets the source's format unless another is named.

        `keep` and `mark` are those of `annotated`.
        """
        layers, notes = self._model.described, list[str]()
        options = replace(options, segmenter=self._segmenter)
        column = options.column if self._layer else tag_column(layers, options.column)
        if is_layered(layers) or column != options.column:  # or XPOS might be taken for UPOS
            options = replace(options, column=column, column_chosen=True)
        file = reading.CorpusFile(source, options, progress)
        same = file.options.format in WRITABLE and target.suffix.lower() == source.suffix.lower()
        name = target_format or (file.options.format if same else "")
        sentences = annotated(self._model, file, layers, keep, mark)
        left_out = writing.write(target, sentences, options.column, name, notes.append)
        return Written(list(filter(file.had, left_out)), notes)
