"""Examples in several layers, from corpus files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from annotator.corpus.layers import Layer, checked, read_value
from annotator.corpus.sentence import DECIDED, FORM, Row, Sentence, Source, misc, source_of
from annotator.errors import FileError, UserError
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, read_untagged, sources
from taggers.layers.examples import AnalysedSentence, LayeredExamples

_TAGS = (Layer.UPOS, Layer.XPOS)


def read_layers(
    paths: Sequence[Path], options: Options, layers: Sequence[Layer], raw: Sequence[Path] = ()
) -> LayeredExamples:
    """Trusted values as training examples. The words of `raw` files come along undecided."""
    sentences: list[AnalysedSentence] = []
    for source in sources(paths, options):
        sentences += _analysed(CorpusFile(*source), layers)
    sentences += [[(form, {}) for form in forms] for forms in read_untagged(raw, options)]
    return LayeredExamples.of(sentences, [layer.code for layer in layers])


def filled_layers(sentences: Sequence[Sentence]) -> set[Layer]:
    """Those in which some word has more than `_`."""
    rows = [row for sentence in sentences for row in sentence.word_rows()]
    return {layer for layer in Layer if any(source_of(row, layer) >= DECIDED for row in rows)}


def trusted_values(
    row: Row, layers: Sequence[Layer], filled: set[Layer], blanks: set[Layer]
) -> dict[str, str]:
    """A word's decided values, in a file that has `filled` those layers.

    In the layers among `blanks`, `_` is a value, unless the file has tags and this word has none.
    """
    values = {}
    for layer in layers:
        value, source = read_value(row, layer, Layer.FEATS in filled)
        if source == Source.NONE and layer in blanks:
            is_tagged = any(source_of(row, tag) >= DECIDED for tag in _TAGS)
            is_marked = layer.name in misc(row, "Undecided").split(",")
            if not is_marked and (is_tagged or filled.isdisjoint(_TAGS)):
                value, source = "_", Source.IMPORTED
        if source >= DECIDED:
            values[layer.code] = value
    return values


def _analysed(file: CorpusFile, layers: Sequence[Layer]) -> Iterator[AnalysedSentence]:
    sentences = list(file)
    filled = filled_layers(sentences)
    blanks = filled.difference(_TAGS)
    for sentence in sentences:
        words = []
        for index, row in enumerate(sentence.word_rows()):
            values = trusted_values(row, layers, filled, blanks)
            if features := values.get(Layer.FEATS.code):
                try:
                    values[Layer.FEATS.code] = checked(Layer.FEATS, features)
                except UserError as error:
                    raise FileError(file.path, str(error), file.line_of(sentence, index)) from error
            words.append((row[FORM], values))
        yield words
