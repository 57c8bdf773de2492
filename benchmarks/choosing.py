"""What choosing the next visits costs, as the corpus grows."""

from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.snapshot import LayerSnapshot, Snapshot, Words
from annotator.review import visits
from benchmarks.corpora import CORPORA
from benchmarks.projects import enlarged
from benchmarks.tables import Tables, table, timed
from taggers.data.text import NO_TAG, Examples


def _milliseconds(words: int) -> list[float]:
    """The medians of learning an answer and of choosing, with 5% of the words answered."""
    gold, recipe = Examples.of(enlarged(CORPORA["Sindhi UPOS"].train, words)), Recipe()
    text = Words(np.arange(gold.text.sentence_count), gold.text, recipe.settings.spelling)
    answered = np.random.default_rng(0).random(len(gold.text)) < 0.05
    blank = replace(LayerSnapshot.blank(text), values=gold.tags)

    def snapshot() -> Snapshot:
        tags = blank.importing(np.where(answered, gold.labels, NO_TAG))
        return Snapshot(text, {UPOS: tags}, (UPOS,))

    learner = Learner(snapshot(), recipe)
    learner.retrain()
    learning, choosing = [], []
    for _ in range(31):
        seconds, (visit, *_) = timed(lambda: visits.upcoming(replace(learner.predictions)))
        choosing.append(seconds)
        answered[gold.text.starts[visit.row] + visit.words[0]] = True
        learning.append(timed(lambda now=snapshot(): learner.update(now))[0])  # noqa: B008
    return [1000 * median(learning), 1000 * median(choosing)]


def run(folder: Path) -> Tables:
    small, large = _milliseconds(100_000), _milliseconds(1_000_000)
    rows = [
        [step, f"{few:.0f} ms", f"{many:.0f} ms", f"{many / few:.1f}×"]
        for step, few, many in zip(
            ("learning an answer", "choosing the next visits"), small, large, strict=True
        )
    ]
    yield "choosing", table(["step", "100,000 words", "a million", "ratio"], rows)
