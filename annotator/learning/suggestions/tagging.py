"""Tagging a stream of sentences in bounded memory."""

from collections.abc import Iterable, Iterator

from annotator.corpus.layers import Layer, write_value
from annotator.corpus.sentence import DECIDED, FORM, Sentence, Source, set_tag, source_of
from annotator.learning.training.layer_files import filled_layers, trusted_values
from taggers.data.text import Text, label_array
from taggers.layers import Analyser, LayeredExamples
from taggers.model import Model

_WORDS_AT_ONCE = 20_000


def tagged(
    model: Model, sentences: Iterable[Sentence], column: int, keep: bool, mark: bool
) -> Iterator[Sentence]:
    """`keep` leaves trusted tags as they are; `mark` marks the new ones as suggestions."""
    for batch in _batches(sentences):
        by_sentence = [sentence.word_rows() for sentence in batch]
        rows = [row for word_rows in by_sentence for row in word_rows]
        given = [
            row[column] if keep and source_of(row, column) >= DECIDED else None for row in rows
        ]
        text = Text.of([[row[FORM] for row in word_rows] for word_rows in by_sentence])
        best = model.predict(text, label_array(given, model.tags)).labels[:, 0].tolist()
        for row, kept, label in zip(rows, given, best, strict=True):
            if not kept:
                set_tag(
                    row, column, model.tags[label], Source.SUGGESTED if mark else Source.IMPORTED
                )
        for sentence in () if keep else batch:
            sentence.given_upos = ()
        yield from batch


def analysed(
    model: Analyser, sentences: Iterable[Sentence], keep: bool, mark: bool
) -> Iterator[Sentence]:
    """`tagged` for every layer of the model. A layer that it has not learned stays as it is."""
    layers = [Layer[code.upper()] for code in model.layers]
    source = Source.SUGGESTED if mark else Source.IMPORTED
    filled: set[Layer] = set()
    for batch in _batches(sentences):
        filled |= filled_layers(batch) if keep else set()
        kept = layers if keep else []
        words = [
            [(row[FORM], trusted_values(row, kept, filled, set())) for row in sentence.word_rows()]
            for sentence in batch
        ]
        fixed = LayeredExamples.of(words, model.layers)
        analyses = model.analyse(fixed.text, fixed)
        rows = [row for sentence in batch for row in sentence.word_rows()]
        for layer in layers:
            best, given = analyses.best(layer.code), fixed.values(layer.code)
            is_learned = analyses.confidence(layer.code) > 0
            for row, value, known, learned in zip(rows, best, given, is_learned, strict=True):
                if learned and not known:
                    # A lemma that is left blank needs no mark to say so.
                    is_blank = layer == Layer.LEMMA and value == "_" != row[FORM]
                    write_value(row, layer, "" if is_blank else value, source, has_features=True)
        for sentence in batch if Layer.UPOS in layers and not keep else ():
            sentence.given_upos = ()
        yield from batch


def _batches(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    batch, words = [], 0
    for sentence in sentences:
        batch.append(sentence)
        if (words := words + len(sentence.rows)) >= _WORDS_AT_ONCE:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
