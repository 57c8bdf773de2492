"""How quickly this annotator works, against the model of time in `effort`."""

from itertools import pairwise

from annotator.project.project import Project
from annotator.project.storage.opinions import Manner
from annotator.project.storage.timing import latest_answers
from annotator.review.effort import COSTS

_LATEST_STEPS = 300
_FEWEST_TIMED = 30
_BREAK_SECONDS = 120
_CORRECTED_SHARE = 0.4
"""Of the words asked in visits. Older projects did not record which answers were corrections."""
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
        and answer.manner != Manner.HASTY
        and 0 <= answer.time - before.time <= _BREAK_SECONDS
    ]
    if len(timed) < _FEWEST_TIMED:
        return None
    taken = sum(answer.time - before.time for before, answer in timed)
    rows = [
        project.outline.row(answer.sentence)
        for before, answer in timed
        if answer.sentence != before.sentence
    ]
    words = sum(int(project.outline.words[row]) for row in rows if row is not None)
    only_read = max(words - len(timed), 0)
    modelled = COSTS.seconds(len(rows), len(timed), _CORRECTED_SHARE * len(timed), only_read)
    return max(taken / modelled, _QUICKEST)
