"""What `train` and `evaluate` learn from: files or a project, in one layer or several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import taggers
from annotator.cli import arguments as shared
from annotator.cli import encoder_option, related
from annotator.cli.arguments import Arguments
from annotator.cli.console import warn
from annotator.corpus.layers import Layer
from annotator.errors import FileError
from annotator.formats import reading
from annotator.formats.files.output_file import is_database
from annotator.formats.lexicons.entries import Entries, as_lexicon, readings_of
from annotator.learning.training.layer_files import read_layers
from annotator.learning.training.listed_lemmas import ListedLemmas as ProjectLemmas
from annotator.learning.training.recipe import recipe_of
from annotator.project.project import Project
from taggers.data.settings import Settings
from taggers.errors import Progress
from taggers.layers import Analyser, LayeredExamples
from taggers.layers.lemmas import ListedLemmas


@dataclass(frozen=True)
class TrainingData:
    examples: LayeredExamples
    tagger: str
    settings: Settings
    lemmas: ListedLemmas

    @property
    def layers(self) -> list[Layer]:
        return [Layer[code.upper()] for code in self.examples.layers]

    @property
    def is_layered(self) -> bool:
        return _is_layered(self.layers)

    def train(self, examples: LayeredExamples, progress: Progress) -> Analyser:
        return taggers.train_layers(examples, (), self.tagger, self.settings, progress, self.lemmas)


def _is_layered(layers: Sequence[Layer]) -> bool:
    """One part of speech needs no more than a plain tagger."""
    return len(layers) > 1 or not layers[0].is_tag


def read(arguments: Arguments) -> TrainingData:
    """A project supplies its layers, lexicon and language, unless the flags say otherwise."""
    paths = arguments.files
    if len(paths) == 1 and is_database(paths[0]):
        data = _of_project(arguments, paths[0])
    else:
        layers = shared.layers_of(arguments)
        examples = _of_files(arguments, paths, layers, arguments.raw)
        lemmas = _listed_lemmas(arguments) if Layer.LEMMA in layers else {}
        settings = encoder_option.applied(
            arguments, shared.settings_of(arguments), None, arguments.tagger
        )
        data = TrainingData(examples, arguments.tagger, settings, lemmas)
    for code, each in data.examples.layers.items():
        if data.is_layered and not each.used_tags():
            warn(f"No word has a value in {code}, so that layer is not learned.")
    settings = related.applied(arguments, data.settings, data.layers[0])
    return replace(data, settings=replace(settings, layer=data.layers[0].code))


def read_test(arguments: Arguments, layers: Sequence[Layer]) -> LayeredExamples:
    return _of_files(arguments, [arguments.test], layers)


def _of_files(
    arguments: Arguments, paths: list[Path], layers: Sequence[Layer], raw: Sequence[Path] = ()
) -> LayeredExamples:
    options = shared.options_of(arguments)
    if (
        arguments.layers
        or _is_layered(layers)
        or (layers[0] == Layer.XPOS and not arguments.column)
    ):
        column = layers[0] if layers[0].is_tag else Layer.UPOS
        options = replace(options, column=column.value, column_chosen=True)
    if not _is_layered(layers):
        examples = reading.read_examples(paths, options, raw)
        return LayeredExamples(examples.text, {layers[0].code: examples})
    layered = read_layers(paths, options, layers, raw)
    if not any(each.used_tags() for each in layered.layers.values()):
        raise FileError(paths[0], "holds no values in these layers.", flag="--layers")
    return layered


def _listed_lemmas(arguments: Arguments) -> ListedLemmas:
    if not arguments.lexicon:
        return {}
    return _lemmas_in(shared.entries_of(arguments, shared.language_of(arguments)))


def _lemmas_in(entries: Entries) -> ListedLemmas:
    found = {key: readings_of(entry).items() for key, entry in entries.items()}
    with_lemmas = {key: [pair for pair in pairs if pair[1]] for key, pairs in found.items()}
    return {key: pairs for key, pairs in with_lemmas.items() if pairs}


def _of_project(arguments: Arguments, path: Path) -> TrainingData:
    with Project(path, writable=False) as project:
        layers = shared.layers_of(arguments) if arguments.layers else project.layers
        if missing := [layer.code for layer in layers if layer not in project.layers]:
            raise FileError(path, f"has no layer {missing[0]}.", flag="--layers")
        settings, snapshot = recipe_of(project).settings, project.snapshot()
        settings = encoder_option.applied(arguments, settings, project, arguments.tagger)
        if layers[0] != project.column:
            settings = replace(settings, tagset=(), open_tags=(), name_tag="", related=())
        lemmas: ListedLemmas = {}
        if arguments.lexicon:
            entries = shared.entries_of(arguments, project.language)
            settings = replace(settings, lexicon=as_lexicon(entries))
            lemmas = _lemmas_in(entries) if Layer.LEMMA in layers else {}
        elif Layer.LEMMA in layers:
            lemmas = dict(ProjectLemmas(project))
        options = shared.options_of(arguments)
        if not arguments.language:
            options = replace(options, language=project.language)
    by_layer = {layer.code: snapshot.of(layer).examples for layer in layers}
    examples = LayeredExamples(snapshot.text, by_layer)
    examples = examples.with_untagged(reading.read_untagged(arguments.raw, options))
    return TrainingData(examples, arguments.tagger, settings, lemmas)
