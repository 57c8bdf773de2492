"""Whole analyses: accuracy, training time, and the cost of learning one answer."""

import resource
import time
from pathlib import Path
from statistics import median

import numpy as np

import taggers
from annotator.corpus.layers import FEATS, LEMMA, UPOS, XPOS, Layer
from annotator.formats.options import Options
from annotator.learning.layer_files import read_layers
from benchmarks.corpora import FOLDER
from benchmarks.tables import Tables, percent, table
from taggers.evaluation import layered
from taggers.layers import LayeredExamples

SCORED = (UPOS, FEATS, LEMMA)
UDPIPE = {
    "sindhi": (88.64, 64.49, 81.32),
    "croatian": (92.64, 82.23, 86.54),
    "marathi": (83.46, 58.92, 80.63),
    "malayalam": (75.21, 62.96, 79.72),
}
"""UDPipe 1 with its default tagger options, from an earlier run, since it takes long to train."""
_TIMED_WORDS = 5000
_ANSWERS = 20


def read(corpus: str, part: str, layers: tuple[Layer, ...] = SCORED) -> LayeredExamples:
    return read_layers([FOLDER / corpus / f"{part}.conllu"], Options(), layers)


def accuracy() -> str:
    rows, savings = [], []
    for corpus, theirs in UDPIPE.items():
        trial = read(corpus, "train"), read(corpus, "test")
        scores = layered.evaluate([trial], lambda examples, _: taggers.train_layers(examples))
        ours = np.array([scores.accuracy(layer.name) for layer in SCORED])
        savings.append(1 - (1 - ours) / (1 - np.array(theirs) / 100))
        figures = (f"{each:.2f}" for each in theirs), map(percent, ours)
        rows.append([corpus.title(), *map(" / ".join, figures), _shares(savings[-1])])
    rows.append(["Mean", "", "", _shares(np.mean(savings, axis=0))])
    return table(["corpus", "UDPipe 1", "Tagloom", "fewer errors, %"], rows)


def _shares(shares: np.ndarray) -> str:
    return " / ".join(percent(share, 1) for share in shares)


def _udpipe_seconds(examples: LayeredExamples) -> float:
    from ufal import udpipe as ud

    values = list(zip(*(examples.values(layer) for layer in SCORED), strict=True))
    training, error = ud.Sentences(), ud.ProcessingError()
    for number, (begin, end) in enumerate(examples.text.spans()):
        sentence = ud.Sentence()
        for form, given in zip(examples.text.sentence(number), values[begin:end], strict=True):
            word = sentence.addWord(form)
            word.upostag, word.feats, word.lemma = given
        training.push_back(sentence)
    began = time.process_time()
    ud.Trainer.train("morphodita_parsito", training, ud.Sentences(), "none", "", "none", error)
    if error.occurred():
        raise RuntimeError(error.message)
    return time.process_time() - began


def training() -> str:
    taggers.train_layers(read("malayalam", "test"))  # loads the kernels
    rows = []
    for corpus in ("malayalam", "croatian"):
        examples = read(corpus, "train")
        examples = examples.select(examples.text.batches(_TIMED_WORDS)[0])
        began = time.process_time()
        taggers.train_layers(examples)
        ours, theirs = time.process_time() - began, _udpipe_seconds(examples)
        times = f"{theirs:.1f}", f"{ours:.2f}", f"{theirs / ours:.0f}"
        rows.append([corpus.title(), f"{len(examples.text):,}", *times])
    return table(["corpus", "words", "UDPipe 1, s", "Tagloom, s", "times as fast"], rows)


def updates() -> str:
    """The last sentences are answered one by one, while the model before stays in use."""
    examples = read("croatian", "train", (UPOS, XPOS, FEATS, LEMMA))
    text, seconds = examples.text, []
    last = np.arange(text.sentence_count)[-_ANSWERS:]
    models = [taggers.train_layers(examples.without(text.positions(last)))]
    for done in range(_ANSWERS):
        known = examples.without(text.positions(last[done + 1 :]))
        began = time.process_time()
        models = [models[-1], models[-1].updated_layers(known, last[done : done + 1])]
        seconds.append(time.process_time() - began)
    paces = []
    for runs in (last[:, None], text.batches(15_000)[:1]):
        began = time.process_time()
        for run in runs:
            models[-1].analyse(text.select(run))
        paces.append((time.process_time() - began) / len(runs))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    times = (f"{1000 * each:.0f}" for each in (median(seconds), max(seconds), *paces))
    headings = ["update, ms", "slowest", "analyse a sentence", "15,000 words", "peak MB"]
    return table(headings, [[*times, f"{peak:.0f}"]])


def run(folder: Path) -> Tables:
    yield "layers: updates", updates()  # first, so that the peak is its own
    yield "layers: accuracy", accuracy()
    yield "layers: training", training()
