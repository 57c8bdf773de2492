"""How well a project's tagger predicts decided words that it was not trained on."""

import math
from dataclasses import dataclass

from annotator.learning.training.recipe import recipe_of, with_encoder
from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from taggers.api import train_layers
from taggers.combine import holdout
from taggers.errors import Progress, silent
from taggers.evaluation import layered
from taggers.layers import Analyser, LayeredExamples

FOLDS = 5
_FEWEST_WORDS = 100
_ENOUGH_WORDS = 10_000
"""Once so many are scored, further folds would hardly change the figures."""


@dataclass(frozen=True)
class TaggerScores:
    scores: layered.LayerScores
    folds: int
    """How many of the `FOLDS` were scored."""
    is_pretrained: bool


def measure(
    project: Project, snapshot: Snapshot, progress: Progress = silent
) -> TaggerScores | None:
    """By cross-validation on runs of sentences. None if too little is decided."""
    examples, recipe = snapshot.examples, recipe_of(project)
    words = int(examples.main.tag_counts().sum())
    if words < _FEWEST_WORDS or len(examples.main.tagged_sentences()) < FOLDS:
        return None
    settings = with_encoder(project, recipe.settings)

    def train(training: LayeredExamples, step: Progress) -> Analyser:
        return train_layers(training, (), recipe.tagger, settings, step, recipe.lemmas)

    folds = holdout.folds(examples.main, FOLDS)[: math.ceil(FOLDS * _ENOUGH_WORDS / words)]
    trials = [(examples.without(fold.positions), examples.select(fold.sentences)) for fold in folds]
    scores = layered.evaluate(trials, train, progress=progress)
    return TaggerScores(scores, len(folds), settings.encoder is not None)
