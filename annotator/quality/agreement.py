"""How far annotators agree."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from annotator.corpus.layers import TAG_COLUMNS, Layer
from annotator.errors import UserError
from annotator.formats.options import Options
from annotator.intervals import wilson
from annotator.learning.layer_files import tag_column
from annotator.project.project import Project
from annotator.project.storage.opinions import RULING, Manner
from annotator.project.team.reading import read_work
from annotator.quality.independence import independent_answers
from annotator.wording import tr
from taggers.data.text import Array
from taggers.errors import Progress, part_of, silent

Ratings = Mapping[str, str]
"""One word's tags, by annotator."""

_SHORTEST_PASSAGE = 30
"""In words. A few short sentences may be answered in full by chance."""
_PROMPTED = frozenset({Manner.ACCEPTED, Manner.CORRECTED, Manner.HASTY, Manner.BULK})


@dataclass
class Agreement:
    """Over the words that two or more annotators tagged. A figure is None where it is undefined."""

    annotators: list[str]
    alpha: float | None
    """Krippendorff's, nominal. It allows each word its own annotators."""
    alpha_low: float | None
    alpha_high: float | None
    """The ends of its 95% interval."""
    words: int
    disagreements: int
    agreement: float | None
    """The share of pairs of annotators that agree, averaged over words."""
    kappa: float | None
    """Cohen's; with more than two annotators, the mean over pairs, weighted by their words."""
    pairs: list[dict[str, Any]]
    confused: list[dict[str, Any]]
    chosen_words: int = 0
    """Those in sentences that no two annotators answered in full."""
    with_suggestions: int = 0
    """The words that someone is known to have answered with a suggestion in view."""
    in_full: "Agreement | None" = None
    """If some words were chosen: the agreement on the sentences that were answered in full."""

    @property
    def leading(self) -> "Agreement":
        """The figures to publish."""
        return self.in_full or self


class _Answer(NamedTuple):
    sentence: int
    word: int
    annotator: str
    value: str
    is_second_look: bool = False
    is_prompted: bool = False


class _Sentence(NamedTuple):
    length: int
    answers: list[_Answer]


@dataclass
class LayerAgreements:
    layers: dict[Layer, Agreement]
    skipped: list[str] = field(default_factory=list)
    """A line for each sentence that could not be compared."""

    @property
    def first(self) -> Agreement:
        return next(iter(self.layers.values()))

    @property
    def compared(self) -> bool:
        """Whether two annotators decided the same word in some layer."""
        return any(each.words for each in self.layers.values())


def _kappa(table: Counter[tuple[str, str]]) -> tuple[float, float | None]:
    total, firsts, seconds = table.total(), Counter[str](), Counter[str]()
    for (first, second), count in table.items():
        firsts[first] += count
        seconds[second] += count
    observed = sum(count for (first, second), count in table.items() if first == second) / total
    chance = sum(count * seconds[tag] for tag, count in firsts.items()) / total**2
    return observed, (observed - chance) / (1 - chance) if chance < 1 else None


def _effective_words(sentences: Array, squared_sizes: int) -> float:
    """How many independent words would measure the disagreement as well as these do.

    `sentences` has a row for each: its unlike coincidences, and its number of answers.
    """
    unlike, answers = sentences.T
    total, count = answers.sum(), len(sentences)
    words = total**2 / squared_sizes  # fewer than there are, if some weigh more than others
    observed = unlike.sum() / total
    spread = np.sum((unlike - observed * answers) ** 2) / total**2
    if count < 2 or not spread:
        return float(words)
    # Disagreements cluster in sentences, and a few sentences tell only roughly how much.
    student = 1 + 1.2 / (count - 1)  # about t / z, at 95%
    variance = spread * count / (count - 1) * student**2
    return float(min(words, observed * (1 - observed) / variance))


def _alpha(values: Counter[str], sentences: Array, squared_sizes: int) -> tuple[float | None, ...]:
    """With the ends of its interval, which is Wilson's for the observed disagreement.

    Chance disagreement is taken as known, since it varies far less from sample to sample.
    """
    total = values.total()
    unlike_by_chance = total**2 - sum(count**2 for count in values.values())
    if not unlike_by_chance:
        return None, None, None
    # α = 1 − observed disagreement / expected disagreement
    observed = float(sentences[:, 0].sum()) / total
    expected = unlike_by_chance / (total * (total - 1))
    words = _effective_words(sentences, squared_sizes)
    least, most = wilson(observed * words, words)
    return 1 - observed / expected, max(1 - most / expected, -1), 1 - least / expected


def measure(words: Iterable[Ratings], sentences: Iterable[int] | None = None) -> Agreement:
    """`sentences` has the number of each word's. Without it, words are taken as independent."""
    tables: dict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    values = Counter[str]()
    confused = Counter[tuple[str, ...]]()
    shares = []
    unlike, answers, squared_sizes = defaultdict[int, float](float), Counter[int](), 0
    for ratings, sentence in zip(words, sentences or itertools.count(), strict=False):
        if len(ratings) < 2:
            continue
        pairs = list(itertools.combinations(sorted(ratings.items()), 2))
        differing = [tuple(sorted((a, b))) for (_, a), (_, b) in pairs if a != b]
        for (first, a), (second, b) in pairs:
            tables[first, second][a, b] += 1
        values.update(ratings.values())
        confused.update(sorted(set(differing)))
        shares.append(1 - len(differing) / len(pairs))
        unlike[sentence] += 2 * len(differing) / (len(ratings) - 1)
        answers[sentence] += len(ratings)
        squared_sizes += len(ratings) ** 2
    by_pair, kappas, weights = [], [], []
    for names, table in sorted(tables.items()):
        share, kappa = _kappa(table)
        by_pair.append(
            {"annotators": list(names), "words": table.total(), "agreement": share, "kappa": kappa}
        )
        if kappa is not None:
            kappas.append(kappa)
            weights.append(table.total())
    by_sentence = np.array([(unlike[sentence], count) for sentence, count in answers.items()])
    alpha, low, high = _alpha(values, by_sentence, squared_sizes)
    return Agreement(
        annotators=sorted({name for names in tables for name in names}),
        alpha=alpha,
        alpha_low=low,
        alpha_high=high,
        words=len(shares),
        disagreements=sum(share < 1 for share in shares),
        agreement=fmean(shares) if shares else None,
        kappa=fmean(kappas, weights) if kappas else None,
        pairs=by_pair,
        confused=[{"tags": list(tags), "words": count} for tags, count in confused.most_common(10)],
    )


def _shared_words(answers: Iterable[_Answer]) -> list[list[_Answer]]:
    """The answers to each word that has several."""
    by_word = defaultdict(list)
    for answer in answers:
        by_word[answer.word].append(answer)
    return [several for several in by_word.values() if len(several) > 1]


def _measure_answers(words: Sequence[Sequence[_Answer]]) -> Agreement:
    ratings = ({each.annotator: each.value for each in answers} for answers in words)
    found = measure(ratings, (answers[0].sentence for answers in words))
    prompted = sum(any(each.is_prompted for each in answers) for answers in words)
    return replace(found, with_suggestions=prompted)


def _measure_sentences(sentences: Iterable[_Sentence]) -> Agreement:
    """A second look counts only as part of a whole sentence, for most are at suspect answers."""
    every, in_full = [], []
    for length, answers in sentences:
        counts = Counter(each.annotator for each in answers)
        complete = {name for name, count in counts.items() if count == length}
        if len(counts) > 1:
            every += _shared_words(
                each for each in answers if each.annotator in complete or not each.is_second_look
            )
            in_full += _shared_words(each for each in answers if each.annotator in complete)
    chosen = len(every) - len(in_full)
    has_passage = chosen and len(in_full) >= _SHORTEST_PASSAGE
    return replace(
        _measure_answers(every),
        chosen_words=chosen,
        in_full=_measure_answers(in_full) if has_passage else None,
    )


def of_project(
    project: Project, progress: Progress = silent, layers: Sequence[Layer] = ()
) -> LayerAgreements:
    """Only tags given without sight of another's count, so adjudication leaves it unchanged."""
    layers, by_layer = layers or project.layers, {}
    for done, layer in enumerate(layers):
        if layer not in project.stored_layers:
            raise UserError(tr("The project has no layer {0}.").format(layer.name))
        chunks = project.chunks(part_of(progress, done, len(layers)))
        by_layer[layer] = _measure_sentences(
            sentence for ids in chunks for sentence in _independent(project, ids, layer)
        )
    return LayerAgreements(by_layer)


def _independent(project: Project, ids: list[int], layer: Layer) -> Iterator[_Sentence]:
    """With each annotator's earliest answer to a word."""
    outline = project.outline
    by_sentence: dict[int, dict[tuple[int, str], _Answer]] = defaultdict(dict)
    for each in sorted(project.opinions(ids, layer), key=lambda opinion: opinion.ruling):
        if each.trusted and each.ruling != RULING:
            is_prompted = each.manner in _PROMPTED
            answer = _Answer(
                *each.place, each.annotator, each.value, each.is_second_look, is_prompted
            )
            by_sentence[each.sentence].setdefault((each.word, each.annotator), answer)
    for sentence, answers in by_sentence.items():
        if (row := outline.row(sentence)) is not None:
            yield _Sentence(int(outline.words[row]), list(answers.values()))


def of_files(
    paths: Sequence[Path], options: Options, layers: Sequence[Layer] = ()
) -> LayerAgreements:
    """Each file, corpus or project, is one annotator. With no `layers`, the tags are compared."""
    layers = layers or [TAG_COLUMNS[options.column]]
    column = tag_column(layers, options.column)
    options = replace(options, column=column, layers=tuple(layers))
    if len(layers) > 1:  # XPOS must not stand in for an empty UPOS if it is compared too
        options = replace(options, column_chosen=True)
    answers, skipped = independent_answers([read_work(path, options) for path in paths])
    sentences: dict[Layer, dict[int, _Sentence]] = defaultdict(dict)
    names = [path.name for path in paths]
    for index, (name, own) in enumerate(zip(names, answers, strict=True)):
        annotator = name if names.count(name) == 1 else f"{index + 1}: {name}"
        by_word = {(each.voice.layer, each.place): each for each in own}
        for (layer, (number, word)), each in by_word.items():
            sentence = sentences[layer].setdefault(number, _Sentence(each.sentence_length, []))
            sentence.answers.append(_Answer(number, word, annotator, each.given.tag))
    by_layer = {layer: _measure_sentences(sentences[layer].values()) for layer in layers}
    return LayerAgreements(by_layer, skipped)
