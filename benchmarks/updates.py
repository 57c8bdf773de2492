"""Learning one answer at a time: how fast, and how close to training from nothing."""

import threading
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter, sleep

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training import recipe
from annotator.learning.training.learner import Learner, Recipe
from annotator.learning.training.worker import KERNELS, Worker
from annotator.project.edits import answers
from annotator.review import visits
from annotator.review.simulation.replay import replay
from annotator.review.visits import Visit, upcoming
from benchmarks import peers, pretrained
from benchmarks.corpora import CORPORA, Tagged, accuracy, forms, rotations
from benchmarks.projects import make_project
from benchmarks.tables import Tables, percent, table
from taggers.data.text import Examples


def _first_asked(predictions: CorpusPredictions, visit: Visit) -> int:
    return int(predictions.snapshot.text.starts[visit.row]) + visit.words[0]


def _scores(train: Tagged, test: Tagged, start: float) -> list[float]:
    """Test accuracy before 1,000 single answers, after them, and after a full retraining.

    The answers begin once the corpus is as accurate as `start`.
    """
    gold, text = Examples.of(train), forms(test)
    snapshot = replay({UPOS: gold}, Recipe(), target=start).predictions.snapshot
    learner = Learner(snapshot, Recipe())
    learner.retrain()
    scores = [accuracy(learner.predictions.model.tag_sentences(text), test)]
    for _ in range(1000):
        position = _first_asked(learner.predictions, visits.upcoming(learner.predictions)[0])
        stored, sources = snapshot[UPOS].stored.copy(), snapshot[UPOS].sources.copy()
        stored[position] = gold.labels[position]
        sources[position] = Source.CONFIRMED
        answered = replace(snapshot[UPOS], stored=stored, sources=sources)
        learner.update(snapshot := replace(snapshot, layers={UPOS: answered}))
    scores.append(accuracy(learner.predictions.model.tag_sentences(text), test))
    learner.retrain()
    scores.append(accuracy(learner.predictions.model.tag_sentences(text), test))
    return scores


def _drift(pool: Executor, name: str, start: float) -> list[str]:
    corpus = CORPORA[name]
    run = partial(_scores, test=corpus.test, start=start)
    scores = np.array(list(pool.map(run, rotations(corpus.train))))
    gaps = 100 * (scores[:, 1] - scores[:, 2])
    summary = f"{gaps.mean():+.2f}", f"{gaps.min():+.2f} to {gaps.max():+.2f}"
    return [name, *map(percent, scores.mean(axis=0)), *summary]


def _has_vectors(predictions: CorpusPredictions | None) -> bool:
    return bool(predictions and predictions.model and predictions.model.has_vectors)


def _latencies(path: Path, gold: Tagged, tagged: float, helped: bool) -> list[float]:
    """From the call that saves an answer to the worker's report of a model that has learned it."""
    seconds = []
    reported = threading.Event()
    KERNELS.start()
    KERNELS.ready.wait()
    with make_project(path, gold, tagged) as project:
        recipe.choose_pretrained(project, helped)
        worker = Worker(project, reported.set, upcoming)
        while helped and not _has_vectors(worker.report.predictions):
            sleep(0.1)
        for _ in range(60):
            sleep(0.05)
            while worker.report.busy:
                sleep(0.01)
            old = worker.report.predictions
            position = _first_asked(old, worker.report.queue[0])
            place, began = old.snapshot.words.place(position), perf_counter()
            _, tag = gold[project.outline.row(place.sentence)][place.word]
            answers.confirm(project, {place: {UPOS: tag}})
            while (new := worker.report.predictions).open[position] or new.model is old.model:
                reported.wait(0.01)
                reported.clear()
            seconds.append(perf_counter() - began)
        worker.stop()
    return seconds


def run(folder: Path) -> Tables:
    theirs, rows = peers.trained_crfsuite("Sindhi UPOS", "lbfgs")[0], []
    gold = CORPORA["Sindhi UPOS"].train
    pretrained.provide()
    for helped, tagged in product((False, True), (0.2, 0.9)):
        seconds = _latencies(folder / f"{len(rows)}.tagloom", gold, tagged, helped)
        figures = median(seconds), float(np.percentile(seconds, 95))
        rows.append(
            [
                f"{sum(map(len, gold)):,}{', with the pretrained model' * helped}",
                f"{tagged:.0%}",
                *(f"{1000 * seconds:.0f} ms, 1/{theirs / seconds:.0f}" for seconds in figures),
            ]
        )
    yield "latency", table(["words", "tagged", "median", "95th percentile"], rows)
    starts = {"Sindhi UPOS": 0.92, "Croatian UPOS": 0.92, "Marathi XPOS": 0.85}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        rows = [_drift(pool, name, start) for name, start in starts.items()]
    headings = ["corpus", "before", "after 1,000 updates", "retrained", "difference", "its range"]
    yield "drift", table(headings, rows)
