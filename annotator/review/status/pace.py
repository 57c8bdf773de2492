"""How quickly this annotator works, against the model of time in `effort`."""

from itertools import pairwise

from annotator.project.project import Project
from annotator.project.storage.timing import latest_answers
from annotator.review.effort import COSTS

_LATEST_STEPS = 300
_FEWEST_TIMED = 30
_BREAK_SECONDS = 120
_CORRECTED_SHARE = 0.4
"""Of the words asked in visits. A project does not record which answers were corrections."""
_QUICKEST = 0.05
"""Times are whole seconds, so a held key would otherwise make the rest take no time at all."""


def pace(project: Project) -> float | None:
    """Real seconds for each modelled one, for whoever answered last. None until it is known."""
    answers = latest_answers(project.store, _LATEST_STEPS, len(project.layers))
    timed = [
        (before, answer)
        for before, answer in pairwise(answers)
        if answer.step == before.step + 1
        and answer.annotator == before.annotator == answers[-1].annotator
        and 0 <= answer.time - before.time <= _BREAK_SECONDS
    ]
    if len(timed) < _FEWEST_TIMED:
        return None
    taken = sum(answer.time - before.time for before, answer in timed)
    opened = sum(answer.sentence != before.sentence for before, answer in timed)
    modelled = COSTS.seconds(opened, len(timed), _CORRECTED_SHARE * len(timed))
    return max(taken / modelled, _QUICKEST)
