"""What a related corpus saves the annotator, and what an unrelated one costs."""

from pathlib import Path
from statistics import mean

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.review.simulation.replay import Replay, replay
from benchmarks.corpora import FOLDER, donor, opening, read, rotations
from benchmarks.tables import Tables, percent, table
from taggers.data.related import related_corpora
from taggers.data.settings import Settings
from taggers.data.text import Examples

_WORDS, _BATCH = 5000, 25
_PAIRS = (
    ("croatian", "slovenian", 0.9),
    ("punjabi", "hindi", 0.9),
    ("slovenian", "russian", 0.9),
    ("croatian", "indonesian", 0.98),
    ("punjabi", "finnish", 0.98),
)


def _replays(language: str, related: str | None, target: float) -> list[Replay]:
    own = FOLDER / language / "train.conllu"
    texts = rotations(read(own) if own.exists() else donor(language))[::3]
    recipe = Recipe(settings=Settings(related=related_corpora([donor(related)] if related else [])))
    golds = ({UPOS: Examples.of(opening(text, _WORDS))} for text in texts)
    return [replay(gold, recipe, target=target, batch=_BATCH) for gold in golds]


def _seconds(replays: list[Replay], target: float) -> float:
    return mean(each.seconds(each.effort(target)) for each in replays)


def run(folder: Path) -> Tables:
    furthest = {language: target for language, _, target in _PAIRS}
    alone = {language: _replays(language, None, target) for language, target in furthest.items()}
    rows = []
    for language, related, last in _PAIRS:
        guided = _replays(language, related, last)
        first = percent(mean(each.curve[0].accuracy for each in guided), 0)
        for target in sorted({0.9, last}):
            before, after = _seconds(alone[language], target), _seconds(guided, target)
            times = f"{before:.0f}", f"{after:.0f}", f"{after / before - 1:+.0%}"
            rows.append([language.title(), related.title(), f"{first}%", f"{target:.0%}", *times])
    headings = ["corpus", "related", "right at first", "goal", "without", "with", "change"]
    yield "related", table(headings, rows)
