"""How far annotators agree."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from statistics import fmean
from typing import Any

from annotator.corpus.layers import TAG_COLUMNS, Layer
from annotator.errors import UserError
from annotator.formats.options import Options
from annotator.learning.layer_files import tag_column
from annotator.project.project import Project
from annotator.project.team.work import read_work
from annotator.quality.independence import independent_answers
from annotator.wording import tr
from taggers.errors import Progress, part_of, silent

Ratings = Mapping[str, str]
"""One word's tags, by annotator."""


@dataclass
class Agreement:
    """Over the words that two or more annotators tagged. A figure is None where it is undefined."""

    annotators: list[str]
    words: int
    disagreements: int
    agreement: float | None
    """The share of pairs of annotators that agree, averaged over words."""
    kappa: float | None
    """Cohen's; with more than two annotators, the mean over pairs."""
    alpha: float | None
    """Krippendorff's, nominal."""
    pairs: list[dict[str, Any]]
    confused: list[dict[str, Any]]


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


def measure(words: Iterable[Ratings]) -> Agreement:
    tables: dict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    values = Counter[str]()
    confused = Counter[tuple[str, ...]]()
    shares = []
    unlike = 0.0
    for ratings in words:
        if len(ratings) < 2:
            continue
        pairs = list(combinations(sorted(ratings.items()), 2))
        differing = [tuple(sorted((a, b))) for (_, a), (_, b) in pairs if a != b]
        for (first, a), (second, b) in pairs:
            tables[first, second][a, b] += 1
        values.update(ratings.values())
        confused.update(set(differing))
        shares.append(1 - len(differing) / len(pairs))
        unlike += 2 * len(differing) / (len(ratings) - 1)
    # α = 1 − (n − 1) · Σ unlike coincidences / Σ(c≠k) n_c · n_k
    total = values.total()
    expected = total**2 - sum(count**2 for count in values.values())
    by_pair, kappas = [], []
    for names, table in sorted(tables.items()):
        share, kappa = _kappa(table)
        by_pair.append(
            {"annotators": list(names), "words": table.total(), "agreement": share, "kappa": kappa}
        )
        if kappa is not None:
            kappas.append(kappa)
    return Agreement(
        sorted({name for names in tables for name in names}),
        len(shares),
        sum(share < 1 for share in shares),
        fmean(shares) if shares else None,
        fmean(kappas) if kappas else None,
        1 - (total - 1) * unlike / expected if expected else None,
        by_pair,
        [{"tags": list(tags), "words": count} for tags, count in confused.most_common(10)],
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
        by_layer[layer] = measure(
            ratings for ids in chunks for ratings in _independent(project, ids, layer)
        )
    return LayerAgreements(by_layer)


def _independent(project: Project, ids: list[int], layer: Layer) -> Iterable[Ratings]:
    words: dict[Hashable, dict[str, str]] = defaultdict(dict)
    for opinion in project.opinions(ids, layer):
        if opinion.trusted and not opinion.ruling:
            words[opinion.sentence, opinion.word][opinion.annotator] = opinion.value
    return words.values()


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
    words: dict[Layer, dict[Hashable, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    names = [path.name for path in paths]
    for index, (name, own) in enumerate(zip(names, answers, strict=True)):
        annotator = name if names.count(name) == 1 else f"{index + 1}: {name}"
        for place, voice, given in own:
            words[voice.layer][place][annotator] = given.tag
    return LayerAgreements({layer: measure(words[layer].values()) for layer in layers}, skipped)
