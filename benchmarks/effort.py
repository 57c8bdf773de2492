"""How much modelled time a corpus takes, and whether an audit tells the truth."""

from pathlib import Path

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.project.accuracy import estimate
from annotator.review.effort import COSTS, Costs
from annotator.review.queues import audit
from annotator.review.simulation.replay import STRATEGIES, Replay, replay, right_words
from benchmarks import by_sheets
from benchmarks.corpora import CORPORA, Tagged, donor
from benchmarks.tables import Tables, percent, table
from taggers.data.text import Examples

NAMES = ("Sindhi UPOS", "Croatian UPOS", "Marathi XPOS", "Punjabi UPOS")
_UNSEEN = ("Malayalam UPOS", "Telugu UPOS", "Armenian UPOS")
"""No setting of the visits was chosen on these."""
_COLOURS = ("#0b62b0", "#009e73", "#e69f00", "#666666")
PICTURE = Path(__file__).parent.parent / "docs" / "effort.svg"


def coverage(result: Replay, gold: Examples, runs: int = 2000) -> float:
    """The share of audits whose interval holds the corpus's true accuracy."""
    predictions = result.predictions.rescored(np.arange(gold.text.sentence_count))
    right = right_words(predictions, UPOS, gold)
    random = np.random.default_rng(0)
    hits = 0
    for _ in range(runs):
        sample = audit.draw(predictions, audit.SAMPLE, random)
        found = estimate(
            int((~right[sample]).sum()), len(sample), int(predictions.open.sum()), len(right)
        )
        hits += found.low <= right.mean() <= found.high
    return hits / runs


def _draw(replays: dict[str, dict[str, Replay]]) -> None:
    from matplotlib import rcParams
    from matplotlib.figure import Figure

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "tagloom"})
    figure = Figure((9, 2.9), layout="constrained")
    for axes, (name, by_strategy) in zip(
        figure.subplots(1, len(replays), sharey=True), replays.items(), strict=True
    ):
        for (strategy, result), colour, style in zip(
            by_strategy.items(), _COLOURS, ("-", "-.", "--", ":"), strict=True
        ):
            points = [(result.seconds(point), 100 * point.accuracy) for point in result.curve]
            axes.plot(*zip(*points, strict=True), style, color=colour, label=strategy)
        axes.set(title=name, xlim=(0, None), ylim=(80, 98.5))
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].legend(frameon=False, fontsize=7, loc="lower right")
    figure.supxlabel("modelled seconds per 100 words", fontsize=10)
    figure.supylabel("corpus accuracy, %", fontsize=10)
    figure.savefig(PICTURE, metadata={"Date": None, "Creator": None})


def _gold(name: str) -> Tagged:
    return CORPORA[name].train if name in CORPORA else donor(name.split()[0].lower())


def _replays(name: str, target: float, error_rate: float) -> dict[str, Replay]:
    gold = Examples.of(_gold(name))
    return {
        strategy: replay(
            {UPOS: gold}, Recipe(), strategy, target, len(gold.text) // 100, error_rate=error_rate
        )
        for strategy in STRATEGIES
    }


def _times(replays: dict[str, dict[str, Replay]], costs: Costs, target: float) -> str:
    def cell(result: Replay) -> str:
        point = result.effort(target)
        return f"{result.seconds(point, costs):.0f}" if point else "never"

    rows = [[name, *map(cell, each.values())] for name, each in replays.items()]
    return table(["corpus", *(name.replace("-", " ") for name in STRATEGIES)], rows)


def run(folder: Path) -> Tables:
    replays = {name: _replays(name, 0.98, 0) for name in (*NAMES, *_UNSEEN)}
    _draw({name: replays[name] for name in NAMES})
    yield "effort", _times(replays, COSTS, 0.98)
    yield "quick reading", _times(replays, Costs(opening=4), 0.98)
    rows, audits = [], []
    for name in NAMES:
        gold, result = Examples.of(_gold(name)), replays[name]["visits"]
        counts = (percent(count / result.words, 1) for count in result.curve[-1][:3])
        rows.append([name, *counts, f"{by_sheets.seconds(folder / name, _gold(name)):.0f}"])
        stages = replay({UPOS: gold}, Recipe(), target=0.9), replay
        audits.append([name, *(f"{percent(coverage(stage, gold), 1)}%" for stage in stages)])
    headings = ["sentences opened", "words judged", "corrected", "seconds, by sheets"]
    yield "visits", table(["corpus", *headings], rows)
    yield "audit", table(["corpus", "held at 90%", "held at 98%"], audits)
    yield "erring", _times({name: _replays(name, 0.95, 0.04) for name in NAMES}, COSTS, 0.95)
