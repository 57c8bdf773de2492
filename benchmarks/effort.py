"""How much modelled time each strategy takes a faultless annotator, on whole training files."""

from pathlib import Path

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.review.effort import COSTS, Costs
from annotator.review.simulation.replay import STRATEGIES, Replay, replay
from benchmarks.corpora import CORPORA, Tagged, donor
from benchmarks.tables import Tables, table
from taggers.data.text import Examples

NAMES = ("Sindhi UPOS", "Croatian UPOS", "Marathi XPOS", "Punjabi UPOS")
_UNSEEN = ("Malayalam UPOS", "Telugu UPOS", "Armenian UPOS")
"""No setting of the visits was chosen on these."""
_TARGET = 0.98
_COLOURS = ("#0b62b0", "#009e73", "#e69f00", "#666666")
PICTURE = Path(__file__).parent.parent / "docs" / "effort.svg"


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


def _replays(name: str) -> dict[str, Replay]:
    gold = Examples.of(_gold(name))
    batch = len(gold.text) // 100
    return {each: replay({UPOS: gold}, Recipe(), each, _TARGET, batch) for each in STRATEGIES}


def _times(replays: dict[str, dict[str, Replay]], costs: Costs) -> str:
    def cell(result: Replay) -> str:
        point = result.effort(_TARGET)
        return f"{result.seconds(point, costs):.0f}" if point else "never"

    rows = [[name, *map(cell, each.values())] for name, each in replays.items()]
    return table(["corpus", *(name.replace("-", " ") for name in STRATEGIES)], rows)


def run(folder: Path) -> Tables:
    replays = {name: _replays(name) for name in (*NAMES, *_UNSEEN)}
    _draw({name: replays[name] for name in NAMES})
    yield "effort", _times(replays, COSTS)
