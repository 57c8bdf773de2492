"""What a search needs to know that a snapshot does not hold."""

import numpy as np

from annotator.project.storage.store import Store
from taggers.data.text import Array

_MOST_WORDS = 8192
"""More than any sentence has, so that a sentence and a word can be packed into one number."""


def answered_by(store: Store, annotator: str, layer_number: int) -> tuple[Array, Array]:
    """The sentence ids and word indexes of this annotator's answers that are not overruled."""
    # One string of numbers is read far more quickly than a row for each answer.
    packed = store.value(
        """SELECT group_concat(sentence * ? + word) FROM tags
        WHERE annotator = ? COLLATE NOCASE AND layer = ? AND NOT overruled""",
        _MOST_WORDS,
        annotator,
        layer_number,
    )
    return np.divmod(np.fromstring(packed or "", np.int64, sep=","), _MOST_WORDS)
