"""Tagging a stream of sentences in bounded memory."""

from collections.abc import Iterable, Iterator, Sequence

from annotator.corpus.gloss import Glossings
from annotator.corpus.layers import FEATS, Kind, Layer, read_value, write_value
from annotator.corpus.sentence import DECIDED, FORM, Row, Sentence, Source
from annotator.learning.layer_files import filled_layers
from annotator.learning.suggestions.sentences import analyse
from taggers.layers import Analyser

_WORDS_AT_ONCE = 20_000


def annotated(
    model: Analyser, sentences: Iterable[Sentence], layers: Sequence[Layer], keep: bool, mark: bool
) -> Iterator[Sentence]:
    """With the model's values in these layers. Where it has learned nothing, a cell stays as it is.

    `keep` leaves trusted values as they are; `mark` marks the new ones as suggestions.
    """
    source = Source.SUGGESTED if mark else Source.IMPORTED
    has_features = False
    for batch in _batches(sentences):
        by_sentence = [sentence.word_rows() for sentence in batch]
        rows = [row for word_rows in by_sentence for row in word_rows]
        forms = [[row[FORM] for row in word_rows] for word_rows in by_sentence]
        if keep and FEATS in layers:
            has_features = has_features or FEATS in filled_layers(batch, layers)
        kept = {
            layer: _trusted(rows, layer, has_features) if keep else [None] * len(rows)
            for layer in layers
        }
        glossings = Glossings()
        glossings.add(rows)
        analyses = analyse(model, forms, kept, glossings.clues())
        for layer in layers:
            values, labels, _, _ = analyses.top(layer)
            is_text = layer.kind == Kind.TEXT
            for row, label, known in zip(rows, labels.tolist(), kept[layer], strict=True):
                if label >= 0 and not known:
                    # A lemma that is left blank needs no mark to say so.
                    is_blank = is_text and values[label] == "_" != row[FORM]
                    write_value(
                        row, layer, "" if is_blank else values[label], source, has_features=True
                    )
        for sentence in () if keep or not any(layer.is_tag for layer in layers) else batch:
            sentence.given_upos = ()
        yield from batch


def _trusted(rows: Iterable[Row], layer: Layer, has_features: bool) -> list[str | None]:
    cells = (read_value(row, layer, has_features) for row in rows)
    return [value if source >= DECIDED else None for value, source in cells]


def _batches(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    batch, words = [], 0
    for sentence in sentences:
        batch.append(sentence)
        if (words := words + len(sentence.rows)) >= _WORDS_AT_ONCE:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
