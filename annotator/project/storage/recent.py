"""An annotator's own answers: whether there are any, and the latest."""

from typing import NamedTuple

from annotator.corpus.sentence import Source
from annotator.project.storage.history import Place
from annotator.project.storage.opinions import Manner
from annotator.project.storage.store import Store

# Undo's steps lead to the latest answers, in their order, without reading every tag.
_LATEST = """
SELECT steps.sentence, steps.word, max(tags.time), max(tags.manner = ?4)
FROM (SELECT * FROM steps WHERE NOT undone ORDER BY id DESC LIMIT 20 * ?3) AS steps
JOIN tags ON tags.sentence = steps.sentence AND tags.word = steps.word
WHERE tags.annotator = ?1 AND tags.source = ?2 AND NOT tags.overruled
GROUP BY steps.sentence, steps.word ORDER BY max(steps.id) DESC LIMIT ?3
"""


class RecentAnswer(NamedTuple):
    place: Place
    time: int
    hasty: bool


def latest(store: Store, annotator: str, most: int) -> list[RecentAnswer]:
    """Newest first. Of words that were tagged together, only the first."""
    rows = store.rows(_LATEST, annotator, Source.CONFIRMED.value, most, Manner.HASTY.value)
    return [RecentAnswer(Place(*row[:2]), row[2], bool(row[3])) for row in rows]


def has_answered(store: Store, annotator: str) -> bool:
    sql = "SELECT 1 FROM tags WHERE annotator = ? AND source = ? LIMIT 1"
    return bool(store.value(sql, annotator, Source.CONFIRMED.value))
