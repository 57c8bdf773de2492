"""When the latest answers were given, to measure an annotator's pace."""

from typing import NamedTuple

from annotator.project.storage.store import Store

# Undo's steps lead to the latest answers without reading every tag. For each layer, an answer
# writes at most two rows, its own and one that it overrules; a sheet or a bulk edit writes more.
_LATEST = """
SELECT steps.id, tags.annotator, steps.sentence, max(tags.time), tags.manner
FROM (SELECT * FROM steps WHERE NOT undone ORDER BY id DESC LIMIT ?1) AS steps
JOIN tags ON tags.sentence = steps.sentence AND tags.word = steps.word AND NOT tags.overruled
WHERE (SELECT count(*) FROM (
    SELECT 1 FROM changes WHERE step = steps.id AND name = 'tags' LIMIT ?2 + 1)) BETWEEN 1 AND ?2
GROUP BY steps.id ORDER BY steps.id
"""


class TimedAnswer(NamedTuple):
    step: int
    annotator: str
    sentence: int
    time: int
    manner: int


def latest_answers(store: Store, steps: int, layers: int) -> list[TimedAnswer]:
    """Of the last so many undo steps, those that answered one word, oldest first."""
    return [TimedAnswer(*row) for row in store.rows(_LATEST, steps, 2 * layers)]
