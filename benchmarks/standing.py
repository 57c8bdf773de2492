"""How far off the estimated accuracy and the time left are, on corpora that were not fitted to."""

from collections.abc import Mapping
from pathlib import Path

from annotator.corpus.sentence import XPOS
from annotator.review.status import time_left
from annotator.review.status.project_status import DEFAULT_GOAL
from benchmarks.corpora import CORPORA, Corpus
from benchmarks.stages import PATHS, Stage, seconds_to
from benchmarks.tables import Tables, table
from taggers.data.text import Examples

_STAGES = (0.7, 0.8, 0.9, 0.95, 0.97)


def gaps(run: list[Stage], least: float = 0.8) -> list[float]:
    """The estimate less the truth, in points, at each stage that is at least so accurate."""
    return [
        100 * ((stage.forecast.accuracy if stage.forecast else 0) - stage.accuracy)
        for stage in run
        if stage.accuracy >= least
    ]


def time_ratio(run: list[Stage], accuracy: float) -> float | None:
    """The time said to be left over the time that it took, once the corpus is so accurate."""
    stage = next(stage for stage in run if stage.accuracy >= accuracy)
    left, forecast = seconds_to(run, DEFAULT_GOAL) - stage.seconds, stage.forecast
    return time_left.seconds(forecast, DEFAULT_GOAL) / left if forecast and left > 0 else None


def gap_cells(runs: Mapping[str, list[Stage]]) -> list[str]:
    worst = (max(gaps(run), key=abs) for run in runs.values())
    later = max((gap for run in runs.values() for gap in gaps(run, 0.9)), key=abs)
    return [f"{gap:+.1f}" for gap in (*worst, later)]


def time_cells(run: list[Stage]) -> list[str]:
    ratios = (time_ratio(run, accuracy) for accuracy in _STAGES)
    return ["–" if ratio is None else f"{ratio:.2f}" for ratio in ratios]


def run(folder: Path) -> Tables:
    estimates, times = [], []
    for name, corpus in {**CORPORA, "Sindhi XPOS": Corpus("sindhi", XPOS)}.items():
        gold = Examples.of(corpus.train)
        runs = {path: work(gold) for path, work in PATHS.items()}
        estimates.append([name, *gap_cells(runs)])
        times.append([name, *time_cells(runs["sheets"])])
    yield "estimate", table(["corpus", *PATHS, "any, from 90% on"], estimates)
    yield "time left", table(["corpus", *(f"at {share:.0%}" for share in _STAGES)], times)
