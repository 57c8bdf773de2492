"""Learning one answer at a time: how fast, and how close to training from nothing."""

import threading
from dataclasses import replace
from pathlib import Path
from statistics import median
from time import perf_counter, sleep

import numpy as np

from annotator.bootstrap import questions, simulation
from annotator.bootstrap.learner import Learner, Recipe
from annotator.bootstrap.worker import KERNELS, Worker
from annotator.corpus.sentence import Source
from annotator.project import answers
from benchmarks import peers
from benchmarks.corpora import CORPORA, accuracy, forms
from benchmarks.projects import make_project
from benchmarks.tables import Tables, percent, table
from taggers.text import Examples


def _drift(name: str, start: float) -> list[str]:
    """1,000 single answers with no full retraining between them, from a corpus this accurate."""
    corpus = CORPORA[name]
    gold, text = Examples.of(corpus.train), forms(corpus.test)
    snapshot = simulation.replay(gold, Recipe(), target=start).outlook.snapshot
    learner = Learner(snapshot, Recipe())
    answered = np.count_nonzero(snapshot.sources)
    learner.retrain()
    scores = [accuracy(learner.outlook.model.tag_sentences(text), corpus.test)]
    for _ in range(1000):
        position = questions.choose(learner.outlook, 1)[0].position
        stored, sources = snapshot.stored.copy(), snapshot.sources.copy()
        stored[position] = gold.labels[position]
        sources[position] = Source.CONFIRMED
        learner.update(snapshot := replace(snapshot, stored=stored, sources=sources))
    scores.append(accuracy(learner.outlook.model.tag_sentences(text), corpus.test))
    learner.retrain()
    scores.append(accuracy(learner.outlook.model.tag_sentences(text), corpus.test))
    return [name, f"{answered:,}", *map(percent, scores), f"{100 * (scores[1] - scores[2]):+.2f}"]


def _latencies(folder: Path, tagged: float) -> list[float]:
    """From the call that saves an answer to the worker's report of a model that has learned it."""
    gold = CORPORA["Sindhi UPOS"].train
    seconds = []
    reported = threading.Event()
    KERNELS.start()
    KERNELS.ready.wait()
    with make_project(folder / f"{tagged}.tagloom", gold, tagged) as project:
        worker = Worker(project, reported.set)
        for _ in range(60):
            sleep(0.05)
            while worker.report.busy:
                sleep(0.01)
            old = worker.report.outlook
            position = worker.report.queue[0].position
            place, began = old.snapshot.words.place(position), perf_counter()
            answers.confirm(
                project, {place: gold[project.outline.row(place.sentence)][place.word][1]}
            )
            while (new := worker.report.outlook).open[position] or new.model is old.model:
                reported.wait(0.01)
                reported.clear()
            seconds.append(perf_counter() - began)
        worker.stop()
    return seconds


def run(folder: Path) -> Tables:
    theirs, rows = peers.trained_crfsuite("Sindhi UPOS")[0], []
    for tagged in (0.2, 0.9):
        seconds = _latencies(folder, tagged)
        figures = median(seconds), float(np.percentile(seconds, 95))
        rows.append(
            [
                f"{tagged:.0%}",
                *(f"{1000 * seconds:.0f} ms, 1/{theirs / seconds:.0f}" for seconds in figures),
            ]
        )
    yield "latency", table(["tagged", "median", "95th percentile"], rows)
    rows = [
        _drift("Sindhi UPOS", 0.92),
        _drift("Croatian UPOS", 0.92),
        _drift("Marathi XPOS", 0.85),
    ]
    yield (
        "drift",
        table(
            [
                "corpus",
                "earlier answers",
                "before",
                "after 1,000 updates",
                "retrained",
                "difference",
            ],
            rows,
        ),
    )
