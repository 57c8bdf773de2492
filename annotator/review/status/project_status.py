"""Where a project stands: its accuracy, its goal, the time left, and the next step."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED
from annotator.errors import UserError
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project import accuracy
from annotator.project.project import Project
from annotator.project.storage.settings import ProjectSettings
from annotator.project.team import assignment
from annotator.review.status import time_left
from annotator.review.status.pace import pace
from annotator.review.status.unmeasured import Unmeasured, unmeasured
from annotator.wording import tr

DEFAULT_GOAL = ProjectSettings.goal
LOWEST_GOAL = 0.5


class NextStep(StrEnum):
    """What to do next, on the path from a text to a published corpus."""

    IMPORT = "import"
    WORDS = "words"
    """In a script without spaces, the first questions are about where the words are."""
    VISITS = "visits"
    AUDIT = "audit"
    EXPORT = "export"
    SEND_BACK = "send back"
    """A handout ends in this, and has neither audit nor export."""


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
    """For each asked layer."""
    unmeasured: Unmeasured = Unmeasured()
    """Work that the estimate cannot vouch for. While there is any, the estimate claims no goal."""

    @property
    def seems_reached(self) -> bool:
        """Whether the goal is reached by the estimate, which an audit has yet to confirm."""
        return self.estimate is not None and self.estimate >= self.goal


def goal_of(project: Project) -> float:
    goal = project.settings.goal
    return goal if LOWEST_GOAL <= goal <= 1 else DEFAULT_GOAL


def set_goal(project: Project, goal: float) -> None:
    if not LOWEST_GOAL <= goal <= 1:
        raise UserError(tr("The goal must be from {0:.0%} to 100%.").format(LOWEST_GOAL))
    with project.action(tr("Set the goal")):
        project.change_settings(goal=goal)


def is_verdict(audit: accuracy.Estimate) -> bool:
    """Whether an audit is finished and still describes the corpus."""
    return not audit.stale and not audit.left


def _estimate(expected: float | None, unknown: Unmeasured, goal: float) -> float | None:
    return expected if expected is not None and unknown.allows(expected, goal) else None


def _next_step(
    predictions: CorpusPredictions,
    audit: accuracy.Estimate | None,
    unknown: Unmeasured,
    goal: float,
) -> NextStep:
    if audit and is_verdict(audit):
        return NextStep.EXPORT if audit.accuracy >= goal else NextStep.VISITS
    if (_estimate(predictions.expected_accuracy, unknown, goal) or 0) >= goal:
        return NextStep.AUDIT
    if unknown.authors:  # visits measure it as they go, if any are left
        is_done = not predictions.open.any() and not len(predictions.snapshot.conflicts)
        return NextStep.AUDIT if is_done else NextStep.VISITS
    return NextStep.VISITS


def _seconds_left(
    predictions: CorpusPredictions, audit: accuracy.Estimate | None, goal: float
) -> float | None:
    """An audit that found more errors than were expected asks for as many times fewer."""
    if not (forecast := predictions.forecast):
        return None
    if audit and is_verdict(audit) and audit.accuracy < forecast.accuracy:
        goal = 1 - (1 - goal) * (1 - forecast.accuracy) / (1 - audit.accuracy)
    return time_left.seconds(forecast, goal)


def assess(project: Project, predictions: CorpusPredictions) -> ProjectStatus:
    """For the worker's thread. A handout's status is that of its assigned words."""
    status = _of_whole_text(project, predictions)
    return _of_handout(project, predictions, status) if project.is_handout else status


def _of_handout(
    project: Project, predictions: CorpusPredictions, whole: ProjectStatus
) -> ProjectStatus:
    assigned, blind = assignment.of(project).over(len(predictions.open))
    if not (words := int(assigned.sum())):
        return whole
    is_undecided, estimate = predictions.snapshot.sources < DECIDED, whole.estimate
    if estimate is not None and words < whole.words:
        # The errors expected in the whole text are shared out by each word's doubt.
        doubt = np.where(is_undecided, 1 - predictions.confidence, predictions.wrong)
        errors = (1 - estimate) * whole.words * doubt[assigned].sum() / max(doubt.sum(), 1e-9)
        estimate = max(1 - float(errors) / words, 0.0)
    is_due = blind & predictions.open
    is_due[predictions.snapshot.conflicts] = True
    is_right = (estimate or 0) >= whole.goal or not (predictions.open & assigned).any()
    is_done = is_right and not (is_due & assigned).any()
    own = tuple(each for each in whole.unmeasured.authors if each.name == project.annotator)
    return whole._replace(
        unmeasured=whole.unmeasured._replace(authors=own * (whole.estimate is None)),
        words=words,
        decided=int((assigned & ~is_undecided).sum()),
        next_step=NextStep.SEND_BACK if is_done else NextStep.VISITS,
        estimate=estimate,
        seconds_left=whole.seconds_left if words == whole.words and not blind.any() else None,
    )


def _of_whole_text(project: Project, predictions: CorpusPredictions) -> ProjectStatus:
    """A blind project is told nothing that comes from a model."""
    snapshot, goal, blind = predictions.snapshot, goal_of(project), project.settings.blind
    left_out = len(snapshot.not_words)
    words, decided = len(snapshot.text) - left_out, int(snapshot.decided_by_key.sum()) - left_out
    unknown = Unmeasured() if blind else unmeasured(predictions)
    layers = {
        layer: LayerStatus(
            int(snapshot[layer].decided_by_key.sum()) - left_out,
            None if blind else _estimate(predictions.accuracy_of(layer), unknown, goal),
            None if blind else accuracy.audited(project, layer),
        )
        for layer in snapshot.asked
    }
    if blind or not words:
        step = NextStep.VISITS if words else NextStep.IMPORT
        return ProjectStatus(words, decided, goal, step, layers=layers)
    audit, speed = accuracy.audited(project), pace(project)
    step, auditing = _next_step(predictions, audit, unknown, goal), accuracy.can_go_on(project)
    estimate = _estimate(predictions.expected_accuracy, unknown, goal)
    seconds = _seconds_left(predictions, audit, goal) if step == NextStep.VISITS else 0.0
    if audit and is_verdict(audit):
        unknown = Unmeasured()
    elif estimate is None:
        seconds = None
    paced = seconds and float(np.ceil(seconds * (speed or 1)))
    if step == NextStep.VISITS and predictions.cuts.come_first:
        step = NextStep.WORDS
    step = NextStep.AUDIT if auditing else step
    return ProjectStatus(
        words, decided, goal, step, estimate, audit, paced, speed, auditing, layers, unknown
    )
