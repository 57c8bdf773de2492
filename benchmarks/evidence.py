"""What a tagger's output and glosses save, in errors and in modelled time to 98%."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import taggers
from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.formats.options import Options
from annotator.learning.layer_files import read_layers
from annotator.learning.training.learner import Recipe
from annotator.review.simulation.annotator import STANDARD, Person
from annotator.review.simulation.replay import blank_snapshot, replay
from benchmarks.corpora import CORPORA, FOLDER, opening
from benchmarks.tables import Tables, percent, table
from taggers.data.text import Array, Examples, renumber
from taggers.evaluation.trials import evaluate

_WORDS, _BATCH, _TARGET = 5000, 100, 0.98
_LANGUAGES = ("Croatian", "Sindhi", "Punjabi")
_TAGGERS = {0.7: "hmm", 0.9: "auto"}
"""For each accuracy that is aimed at, the tagger whose output is corrected."""
_TRAINING_WORDS = (200, 400, 700, 1200, 2000, 3500, 6000, 12_000, 25_000)
_GLOSSED, _SIZES, _SAMPLES = ("zaar", "bambara"), (300, 1000, 5000), 4


def seconds(gold: Examples, person: Person, output: Array | None = None) -> str:
    """Per 100 words, to the target. It is read off between the two points on either side."""
    start = blank_snapshot({UPOS: gold}, Recipe())
    if output is not None:
        sources = np.where(output >= 0, Source.SUGGESTED, Source.NONE).astype(np.uint8)
        imported = replace(start[UPOS], stored=output, sources=sources, output=output)
        start = replace(start, layers={UPOS: imported})
    result = replay(
        {UPOS: gold},
        Recipe(),
        target=_TARGET,
        batch=_BATCH,
        people=[person],
        start=start,
    )
    if not result.effort(_TARGET):
        return "never"
    last = result.curve[-2:]
    times = [result.seconds(point) for point in last]
    return f"{np.interp(_TARGET, [point.accuracy for point in last], times):.0f}"


def weak_output(language: str, gold: Examples, accuracy: float) -> Array:
    """From a tagger trained on as much of the language's other text as comes nearest to that."""
    corpus, outputs = CORPORA[f"{language} UPOS"], []
    others = [*corpus.test, *corpus.train[gold.text.sentence_count :]][::-1]
    for words in _TRAINING_WORDS:
        model = taggers.train(opening(others, words), _TAGGERS[accuracy])
        outputs.append(renumber(model.predict(gold.text).labels[:, 0], model.tags, gold.tags))
        if np.mean(outputs[-1] == gold.labels) > accuracy:
            break
    return min(outputs, key=lambda output: abs(np.mean(output == gold.labels) - accuracy))


def _correcting() -> str:
    rows = []
    for language in _LANGUAGES:
        gold = Examples.of(opening(CORPORA[f"{language} UPOS"].train, _WORDS))
        for output in (None, *(weak_output(language, gold, each) for each in _TAGGERS)):
            start = "raw text" if output is None else percent(np.mean(output == gold.labels), 0)
            times = [seconds(gold, person, output) for person in (Person(), STANDARD)]
            rows.append([language, start, *times])
    return table(["corpus", "% of the output right", "faultless", "standard annotator"], rows)


def _bare(examples: Examples) -> Examples:
    return replace(examples, text=replace(examples.text, clues={}))


def _from(examples: Examples, sentences: Array, words: int) -> Examples:
    """The first of these sentences, up to so many words."""
    sizes = np.diff(examples.text.starts)[sentences]
    return examples.select(sentences[: np.searchsorted(np.cumsum(sizes), words) + 1])


def _errors(every: Examples, words: int) -> float:
    """On the last fifth, after training on a run of sentences from each of several points."""
    rest, last = np.split(
        np.arange(every.text.sentence_count), [every.text.sentence_count * 4 // 5]
    )
    starts = [np.roll(rest, -len(rest) * sample // _SAMPLES) for sample in range(_SAMPLES)]
    scores = [evaluate(_from(every, start, words), every.select(last)) for start in starts]
    return 1 - float(np.mean([each.accuracy or 0 for each in scores]))


def _glosses() -> str:
    rows = []
    for name in _GLOSSED:
        glossed = read_layers([FOLDER / "more" / f"{name}.conllu"], Options(), [UPOS]).main
        for label, every in (("without", _bare(glossed)), ("with", glossed)):
            errors = [percent(_errors(every, words), 1) for words in _SIZES]
            first = _from(every, np.arange(every.text.sentence_count), _WORDS)
            rows.append([name.title(), label, *errors, seconds(first, Person())])
    headings = [f"% wrong after {words:,} words" for words in _SIZES]
    return table(["corpus", "glosses", *headings, "seconds"], rows)


def run(folder: Path) -> Tables:
    yield "output", _correcting()
    yield "glosses", _glosses()
