"""The table `handouts`: the words that each person was last given to do.

Undo does not cover it, since it cannot call a handout back.
"""

from collections.abc import Iterable
from typing import NamedTuple

from annotator.corpus.sentence import Source
from annotator.project.storage import word_ids
from annotator.project.storage.store import Store


class Assigned(NamedTuple):
    answered: int
    """Of the words, those that the person has answered since."""
    words: int


def put(store: Store, annotator: str, time: int, words: Iterable[int]) -> None:
    """Within a transaction."""
    store.run("REPLACE INTO handouts VALUES (?, ?, ?)", annotator, time, word_ids.packed(words))


def progress(store: Store) -> dict[str, Assigned]:
    """By annotator. A word that has left the text no longer counts."""
    if not (handouts := store.rows("SELECT * FROM handouts")):
        return {}
    text = """SELECT sentences.id, word_ids FROM sentences JOIN documents ON documents.id = document
        WHERE visible"""
    answers = "SELECT sentence, word FROM tags WHERE annotator = ? AND time >= ? AND source = ?"
    ids = {sentence: word_ids.unpacked(packed) for sentence, packed in store.rows(text)}
    present, found = {word for own in ids.values() for word in own}, {}
    for annotator, time, packed in handouts:
        words = present.intersection(word_ids.unpacked(packed))
        given = store.rows(answers, annotator, time, Source.CONFIRMED.value)
        answered = {ids[sentence][word] for sentence, word in given if sentence in ids}
        found[annotator] = Assigned(len(answered & words), len(words))
    return found
