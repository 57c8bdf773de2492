"""Where a project stands: its accuracy, its goal, the time left, and the next step."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project import accuracy
from annotator.project.project import Project
from annotator.review.status import time_left
from annotator.review.status.pace import pace
from annotator.wording import tr

DEFAULT_GOAL = 0.98
LOWEST_GOAL = 0.5


class NextStep(StrEnum):
    """What to do next, on the path from a text to a published corpus."""

    IMPORT = "import"
    VISITS = "visits"
    AUDIT = "audit"
    EXPORT = "export"


class LayerStatus(NamedTuple):
    decided: int
    estimate: float | None
    audit: accuracy.Estimate | None


class ProjectStatus(NamedTuple):
    """Of whole words, like the goal: one is decided, or right, if it is so in every layer."""

    words: int
    decided: int
    goal: float
    next_step: NextStep
    estimate: float | None = None
    audit: accuracy.Estimate | None = None
    seconds_left: float | None = None
    pace: float | None = None
    """The annotator's real seconds for each modelled one. `seconds_left` allows for it."""
    auditing: bool = False
    """Whether an audit is unfinished, and can go on."""
    layers: Mapping[Layer, LayerStatus] = {}
    """Empty in a project of parts of speech alone."""


def goal_of(project: Project) -> float:
    goal = project.setting("goal")
    usable = isinstance(goal, int | float) and LOWEST_GOAL <= goal <= 1
    return float(goal) if usable else DEFAULT_GOAL


def set_goal(project: Project, goal: float) -> None:
    if not LOWEST_GOAL <= goal <= 1:
        raise UserError(tr("The goal must be from {0:.0%} to 100%.").format(LOWEST_GOAL))
    with project.action(tr("Set the goal")):
        project.put_setting("goal", goal)


def is_verdict(audit: accuracy.Estimate) -> bool:
    """Whether an audit is finished and still describes the corpus."""
    return not audit.stale and not audit.left


def _is_auditing(project: Project) -> bool:
    unfinished = any(not word.answered for word in accuracy.sample(project))
    return unfinished and not accuracy.staleness(project)


def _next_step(
    predictions: CorpusPredictions, audit: accuracy.Estimate | None, goal: float
) -> NextStep:
    if (predictions.snapshot.whole.sources >= Source.IMPORTED).all():
        return NextStep.EXPORT  # people tagged every word, so there is nothing to audit
    if audit and is_verdict(audit):
        return NextStep.EXPORT if audit.accuracy >= goal else NextStep.VISITS
    return NextStep.AUDIT if (predictions.expected_accuracy or 0) >= goal else NextStep.VISITS


def _seconds_left(
    predictions: CorpusPredictions, audit: accuracy.Estimate | None, goal: float
) -> float | None:
    """An audit that found more errors than were expected asks for as many times fewer."""
    if not (forecast := predictions.forecast):
        return None
    if audit and is_verdict(audit) and audit.accuracy < forecast.accuracy:
        goal = 1 - (1 - goal) * (1 - forecast.accuracy) / (1 - audit.accuracy)
    return time_left.seconds(forecast, goal)


def _by_layer(project: Project, predictions: CorpusPredictions) -> dict[Layer, LayerStatus]:
    return {
        layer: LayerStatus(
            int(predictions.snapshot.of(layer).tagged_by_key.sum()),
            predictions.accuracy_of(layer),
            accuracy.audited(project, layer),
        )
        for layer in (project.layers if project.other_layers else ())
    }


def assess(project: Project, predictions: CorpusPredictions) -> ProjectStatus:
    """For the worker's thread. A blind project is told nothing that comes from a model."""
    words, decided = (
        len(predictions.snapshot.text),
        int(predictions.snapshot.whole.tagged_by_key.sum()),
    )
    goal = goal_of(project)
    if not words:
        return ProjectStatus(words, decided, goal, NextStep.IMPORT)
    if project.setting("blind"):
        return ProjectStatus(words, decided, goal, NextStep.VISITS)
    audit, speed = accuracy.audited(project), pace(project)
    step, auditing = _next_step(predictions, audit, goal), _is_auditing(project)
    seconds = _seconds_left(predictions, audit, goal) if step == NextStep.VISITS else 0.0
    paced = seconds and float(np.ceil(seconds * (speed or 1)))
    step, estimate = NextStep.AUDIT if auditing else step, predictions.expected_accuracy
    layers = _by_layer(project, predictions)
    return ProjectStatus(
        words, decided, goal, step, estimate, audit, paced, speed, auditing, layers
    )
