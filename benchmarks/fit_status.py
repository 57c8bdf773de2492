"""Fits the weights of the accuracy estimate and of the time left to the donor languages.

Run it after changing the CRF or the choice of visits. It writes them to resources/fitted/.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from annotator.learning.suggestions import forecast
from annotator.review.simulation.annotator import FAULTLESS, STANDARD
from annotator.review.simulation.replay import right_words
from annotator.review.status import time_left
from benchmarks import stages
from benchmarks.corpora import FOLDER, opening, read
from benchmarks.fitting import matrix, write_weights
from benchmarks.stages import Stage
from taggers.data.layer import UPOS
from taggers.data.text import Array, Examples

Run = tuple[Examples, list[Stage]]
_SIZES = (6000, 3000, 9000, 4500)
_GOALS = (0.9, 0.95, 0.98)


def donor_runs() -> Iterator[Run]:
    """Each language by sheets, in turn in the window or after an import, and as a short text."""
    for turn, path in enumerate(sorted((FOLDER / "donors").glob("*.conllu"))):
        gold = Examples.of(opening(read(path), _SIZES[turn % len(_SIZES)]))
        yield gold, stages.by_sheets(gold, sheet=0.02, models=True)
        imported = (0, 0.1, 0.3)[turn % 3]
        if imported:
            yield gold, stages.by_sheets(gold, imported, 0.04, models=True)
        else:
            yield gold, stages.in_window(gold, models=True)
        short = Examples.of(opening(read(path)[::-1], 1500))
        yield short, stages.by_sheets(short, sheet=0.04, models=True)


def timed_runs() -> Iterator[Run]:
    """Each language in the window, in turn by a faultless and by the standard annotator."""
    for turn, path in enumerate(sorted((FOLDER / "donors").glob("*.conllu"))):
        gold = Examples.of(opening(read(path), _SIZES[turn // 2 % len(_SIZES)] // 2))
        person, batch = (FAULTLESS, STANDARD)[turn % 2], len(gold.text) // 40
        yield gold, stages.in_window(gold, person=person, batch=batch)


def error_weights(runs: Sequence[Run]) -> Array:
    """Logistic regression by Newton's method. Every run counts alike, from 70% right on."""
    rows, wrong, counts = [], [], []
    for gold, run in runs:
        for predictions, _, accuracy, _ in run:
            calibration = predictions.model and predictions.model.calibration_of(UPOS)
            if accuracy > 0.7 and calibration and (words := predictions.sampled_words(UPOS)):
                clues = forecast.evidence(predictions.snapshot[UPOS], words, calibration)
                rows.append(matrix(clues, list(forecast.WEIGHTS))[::7])
                wrong.append(~right_words(predictions, UPOS, gold)[words.positions[::7]])
                counts.append(np.full(len(rows[-1]), 1 / len(run) / len(gold.text)))
    evidence, errors, count = map(np.concatenate, (rows, wrong, counts))
    weights = np.zeros(evidence.shape[1])
    for _ in range(8):
        chances = 1 / (1 + np.exp(-evidence @ weights))
        curvature = (evidence.T * count * chances * (1 - chances)) @ evidence
        weights += np.linalg.solve(curvature, evidence.T @ (count * (errors - chances)))
    return weights


def time_weights(runs: Sequence[Run]) -> Array:
    """Least squares on logs. The last few questions, whose ratios are noise, count for less."""
    rows, logs, counts = [], [], []
    for (gold, run), goal in ((run, goal) for run in runs for goal in _GOALS):
        end = stages.seconds_to(run, goal)
        for stage in run:
            left = (end - stage.seconds) / len(gold.text)
            found = stage.forecast
            if found and left > 0 and found.accuracy < goal and found.decided * found.words >= 30:
                rows.append(matrix(time_left.evidence(found, goal), list(time_left.WEIGHTS)))
                logs.append(np.log(left))
                counts.append(min(left / 0.3, 1) / len(run))
    scale = np.sqrt(counts)
    return np.asarray(np.linalg.lstsq(np.concatenate(rows) * scale[:, None], logs * scale)[0])


def fit_errors() -> None:
    names, fitted = list(forecast.WEIGHTS), error_weights(list(donor_runs()))
    forecast.WEIGHTS = write_weights(forecast.WEIGHTS_FILE, "fit_status", names, fitted)


def fit_time() -> None:
    """To forecasts that already have their new weights."""
    names, fitted = list(time_left.WEIGHTS), time_weights(list(timed_runs()))
    write_weights(time_left.WEIGHTS_FILE, "fit_status", names, fitted)


if __name__ == "__main__":
    fit_errors()
    fit_time()
