"""Training examples from corpus files, in any layers."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from annotator.corpus.gloss import Glossings
from annotator.corpus.language.profiles import Language
from annotator.corpus.layers import (
    FEATS,
    TAG_COLUMNS,
    Kind,
    Layer,
    cell_of,
    checked,
    column_of,
    is_marked,
    read_value,
)
from annotator.corpus.sentence import DECIDED, FORM, Row, Sentence, Source, source_of
from annotator.errors import FileError, UserError
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, read_examples, read_untagged, sources
from taggers.data.lexicon import EMPTY_LEXICON, Lexicon
from taggers.data.settings import Settings
from taggers.layers.examples import AnalysedSentence, LayeredExamples

_COLUMNS = {layer: column for column, layer in TAG_COLUMNS.items()}


def is_layered(layers: Sequence[Layer]) -> bool:
    """Whether these are anything but one part of speech."""
    return len(layers) > 1 or layers[0] not in _COLUMNS


def tag_column(layers: Sequence[Layer], default: int) -> int:
    """The CoNLL-U column of the first part of speech among the layers."""
    return next((_COLUMNS[layer] for layer in layers if layer in _COLUMNS), default)


def read_layers(
    paths: Sequence[Path], options: Options, layers: Sequence[Layer], raw: Sequence[Path] = ()
) -> LayeredExamples:
    """Trusted values as training examples. The words of `raw` files come along undecided.

    A part of speech alone is read from `options.column`.
    """
    if not is_layered(layers):
        examples = read_examples(paths, options, raw)
        return LayeredExamples(examples.text, {layers[0]: examples})
    sentences, glossings = list[AnalysedSentence](), Glossings()
    for source in sources(paths, options):
        sentences += _analysed(CorpusFile(*source), layers, glossings)
    if not any(values for sentence in sentences for _, values in sentence):
        raise FileError(paths[0], "holds no values in these layers.", flag="--layers")
    layered = LayeredExamples.of(sentences, layers).with_clues(glossings.clues()).for_other_texts()
    return layered.with_untagged(read_untagged(raw, options))


def filled_layers(sentences: Sequence[Sentence], layers: Sequence[Layer]) -> set[Layer]:
    """Of the layers that tell what `_` means in these, those in which some word has a value."""
    if all(layer.is_tag for layer in layers):  # a blank tag is always undecided
        return set()
    rows = [row for sentence in sentences for row in sentence.word_rows()]
    return {
        layer
        for layer in {*layers, *_COLUMNS, FEATS}
        if any(
            cell_of(row, layer) != "_" and read_value(row, layer, False)[1] >= DECIDED
            for row in rows
        )
    }


def trusted_values(
    row: Row, layers: Sequence[Layer], filled: set[Layer], blanks: Collection[Layer] = ()
) -> dict[str, str]:
    """A word's decided values by the layer's name, in a file that has `filled` those layers.

    In the layers among `blanks`, `_` is a value, unless the file has tags and this word has none.
    """
    values = {}
    for layer in layers:
        value, source = read_value(row, layer, FEATS in filled)
        if source == Source.NONE and layer in blanks and not is_marked(row, "Undecided", layer):
            is_tagged = any(source_of(row, column) >= DECIDED for column in TAG_COLUMNS)
            if is_tagged or filled.isdisjoint(_COLUMNS):
                value, source = "_", Source.IMPORTED
        if source >= DECIDED:
            values[layer.name] = value
    return values


def _analysed(
    file: CorpusFile, layers: Sequence[Layer], glossings: Glossings
) -> Iterator[AnalysedSentence]:
    """Its words are added to `glossings`."""
    sentences = list(file)
    filled = filled_layers(sentences, layers)
    # A key that is absent from MISC says nothing, unlike `_` in a column.
    blanks = {layer for layer in filled if not layer.is_tag and column_of(layer) is not None}
    bundles = [layer for layer in layers if layer.kind == Kind.FEATURES]
    for sentence in sentences:
        words = []
        for index, row in enumerate(sentence.word_rows()):
            values = trusted_values(row, layers, filled, blanks)
            for layer in bundles:
                try:
                    if layer.name in values:
                        values[layer.name] = checked(layer, values[layer.name])
                except UserError as error:
                    raise FileError(file.path, str(error), file.line_of(sentence, index)) from error
            words.append((row[FORM], values))
        glossings.add(sentence.word_rows())
        yield words


def language_settings(language: Language, lexicon: Lexicon = EMPTY_LEXICON) -> Settings:
    return Settings(lexicon, language.spelling, auxiliaries=language.auxiliaries)
