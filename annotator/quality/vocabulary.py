"""The corpus's words by frequency, set against the lexicon."""

import numpy as np

from annotator.project.edits import lexicons
from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from taggers.data.settings import Settings
from taggers.learners.hmm.model import contradictions

_MOST_FROM_LEXICON = 200


def keys(project: Project, snapshot: Snapshot, start: str = "", kind: str = "all") -> list[str]:
    """`kind` is all, unknown, ambiguous or denied.

    With a `start`, the lexicon's other words follow, and then `start` itself, so that it can be
    given an entry.
    """
    words = snapshot.words
    order = np.argsort(-words.frequencies, kind="stable")[: np.count_nonzero(words.frequencies)]
    # A word of invisible characters has an empty key, which no lexicon can list.
    found = [key for number in order.tolist() if (key := words.keys[number])]
    if start := words.spelling.key(start):
        found = [key for key in found if key.startswith(start)]
        listed = lexicons.listed_keys(project, start, _MOST_FROM_LEXICON)
        found = list(dict.fromkeys([*found, *listed, start]))
    if kind == "all":
        return found
    lexicon = lexicons.read(project)
    if kind == "denied":
        examples = snapshot[project.tagset_layer].examples
        pairs = contradictions(examples, Settings(lexicon, words.spelling))
        denied = {pair.form for pair in pairs}
        return [key for key in found if key in denied]
    entries = zip(found, lexicon.lookup(found), strict=True)
    return [key for key, tags in entries if (len(tags) > 1 if kind == "ambiguous" else not tags)]
