"""What `train` and `evaluate` learn from: files, or a project.

The code of projects is imported where it is needed, so that training on files starts sooner.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import taggers
from annotator.cli import arguments as shared
from annotator.cli import encoder_option, related
from annotator.cli.arguments import Arguments
from annotator.cli.console import warn
from annotator.corpus.language.profiles import Language
from annotator.corpus.language.tokenizer import rules_of
from annotator.corpus.layers import LEMMA, Layer
from annotator.corpus.sentence import UPOS
from annotator.errors import FileError
from annotator.formats import reading
from annotator.formats.files.sqlite_file import is_database
from annotator.formats.lexicons.entries import as_lexicon, readings_of
from annotator.formats.lexicons.loading import LexiconFile
from annotator.formats.options import Options
from annotator.learning.layer_files import is_layered, language_settings, read_layers, tag_column
from taggers.data.settings import Settings
from taggers.errors import Progress
from taggers.layers import Analyser, LayeredExamples
from taggers.layers.lemmas import ListedLemmas
from taggers.words.rules import Rules
from taggers.words.segmenter import Segmenter, train_segmenter
from taggers.words.tokens import CutSentence, text_of


@dataclass(frozen=True)
class WordData:
    """What `--words` learns from."""

    sentences: list[CutSentence]
    """Those of the examples, in their order."""
    rules: Rules
    lexicon: list[str]
    raw: list[str]

    def train(self, without: Collection[int] = ()) -> Segmenter:
        """From all the sentences but those with these numbers."""
        kept = [each for number, each in enumerate(self.sentences) if number not in without]
        return train_segmenter(kept, self.rules, self.lexicon, self.raw)


@dataclass(frozen=True)
class TrainingData:
    examples: LayeredExamples
    tagger: str
    settings: Settings
    lemmas: ListedLemmas

    @property
    def layers(self) -> list[Layer]:
        return list(self.examples.layers)

    def train(self, examples: LayeredExamples, progress: Progress) -> Analyser:
        return taggers.train_layers(examples, (), self.tagger, self.settings, progress, self.lemmas)


def read(arguments: Arguments) -> TrainingData:
    """A project supplies its layers, lexicon and language, unless the flags say otherwise."""
    is_project = len(arguments.files) == 1 and is_database(arguments.files[0])
    data = _of_project(arguments, arguments.files[0]) if is_project else _of_files(arguments)
    for layer, each in data.examples.layers.items():
        if is_layered(data.layers) and not each.used_tags():
            warn(f"No word has a value in {layer.name}, so that layer is not learned.")
    settings = related.applied(arguments, data.settings, data.layers[0])
    return replace(data, settings=replace(settings, layer=data.layers[0].name))


def read_words(arguments: Arguments, layers: Sequence[Layer]) -> WordData:
    from annotator.learning import cutting
    from annotator.project.project import Project

    options, path = options_for(arguments, layers), arguments.files[0]
    if len(arguments.files) == 1 and is_database(path):
        with Project(path, writable=False) as project:
            sentences, lexicon = cutting.cut_sentences(project), cutting.listed_words(project)
            if not arguments.language:
                options = replace(
                    options, language=shared.with_cutting(arguments, project.language)
                )
    else:
        sentences, lexicon = (
            list(map(CutSentence, cutting.read_tokens(arguments.files, options))),
            [],
        )
    if arguments.lexicon:
        how = options.language, arguments.lexicon_format, arguments.encoding
        lexicon = list(LexiconFile(arguments.lexicon, *how).entries())
    raw = cutting.read_tokens(arguments.raw, replace(options, format="", tags_file=None))
    return WordData(sentences, rules_of(options.language), lexicon, list(map(text_of, raw)))


def read_files(
    arguments: Arguments, paths: list[Path], layers: Sequence[Layer], raw: Sequence[Path] = ()
) -> LayeredExamples:
    return read_layers(paths, options_for(arguments, layers), layers, raw)


def options_for(arguments: Arguments, layers: Sequence[Layer]) -> Options:
    options, column = shared.options_of(arguments), tag_column(layers, UPOS)
    if arguments.layers or is_layered(layers) or (column != UPOS and not arguments.column):
        options = replace(options, column=column, column_chosen=True)
    return options


def _of_files(arguments: Arguments) -> TrainingData:
    layers, language = shared.layers_of(arguments), shared.language_of(arguments)
    examples = read_files(arguments, arguments.files, layers, arguments.raw)
    open_tags = tuple(arguments.open_tags.replace(",", " ").split())
    settings = replace(
        language_settings(language), open_tags=open_tags, name_tag=arguments.name_tag
    )
    settings, lemmas = _with_lexicon(arguments, settings, language, layers)
    settings = encoder_option.applied(arguments, settings, None, arguments.tagger)
    return TrainingData(examples, arguments.tagger, settings, lemmas)


def _with_lexicon(
    arguments: Arguments, settings: Settings, language: Language, layers: Sequence[Layer]
) -> tuple[Settings, ListedLemmas]:
    """With the tags of `--lexicon`, if it is given; and its lemmas, if they are to be learned."""
    if not arguments.lexicon:
        return settings, {}
    entries, lemmas = shared.entries_of(arguments, language), {}
    for key, entry in entries.items() if LEMMA in layers else ():
        if pairs := [(tag, lemma) for tag, lemma in readings_of(entry).items() if lemma]:
            lemmas[key] = pairs
    return replace(settings, lexicon=as_lexicon(entries)), lemmas


def _of_project(arguments: Arguments, path: Path) -> TrainingData:
    from annotator.learning.training.listed_lemmas import ListedLemmas as ProjectLemmas
    from annotator.learning.training.recipe import recipe_of
    from annotator.project.project import Project

    with Project(path, writable=False) as project:
        stored = project.stored_layers
        layers = shared.layers_of(arguments, stored) if arguments.layers else project.layers
        if missing := [layer.name for layer in layers if layer not in stored]:
            raise FileError(path, f"has no layer {missing[0]}.", flag="--layers")
        settings, snapshot = recipe_of(project).settings, project.snapshot()
        settings = encoder_option.applied(arguments, settings, project, arguments.tagger)
        if layers[0] != project.tagset_layer:
            settings = settings.without_tagset()
        settings, lemmas = _with_lexicon(arguments, settings, project.language, layers)
        if LEMMA in layers and not arguments.lexicon:
            lemmas = dict(ProjectLemmas(project))
        options = shared.options_of(arguments)
        if not arguments.language:
            options = replace(options, language=project.language)
    examples = snapshot.asking(layers).examples.for_other_texts()
    examples = examples.with_untagged(reading.read_untagged(arguments.raw, options))
    return TrainingData(examples, arguments.tagger, settings, lemmas)
