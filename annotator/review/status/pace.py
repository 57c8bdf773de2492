"""How quickly this annotator works, against the model of time in `effort`."""

from itertools import pairwise
from typing import NamedTuple

from annotator.project.project import Project
from annotator.review.effort import COSTS

_LATEST_STEPS = 300
_FEWEST_TIMED = 30
_BREAK_SECONDS = 120
_CORRECTED_SHARE = 0.4
"""Of the words asked in visits. A project does not record which answers were corrections."""
_QUICKEST = 0.05
"""Times are whole seconds, so a held key would otherwise make the rest take no time at all."""

# Undo's steps lead to the latest answers without reading every tag. For each layer, an answer
# writes at most two rows, its own and one that it overrules; a sheet or a bulk edit writes more.
_LATEST = """
SELECT steps.id, tags.annotator, steps.sentence, max(tags.time)
FROM (SELECT * FROM steps WHERE NOT undone ORDER BY id DESC LIMIT ?1) AS steps
JOIN tags ON tags.sentence = steps.sentence AND tags.word = steps.word AND NOT tags.overruled
WHERE (SELECT count(*) FROM (
    SELECT 1 FROM changes WHERE step = steps.id AND name = 'tags' LIMIT ?2 + 1)) BETWEEN 1 AND ?2
GROUP BY steps.id ORDER BY steps.id
"""


class _Answer(NamedTuple):
    step: int
    annotator: str
    sentence: int
    time: int


def pace(project: Project) -> float | None:
    """Real seconds for each modelled one, for whoever answered last. None until it is known."""
    rows = project.store.rows(_LATEST, _LATEST_STEPS, 2 * len(project.layers))
    answers = [_Answer(*row) for row in rows]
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
