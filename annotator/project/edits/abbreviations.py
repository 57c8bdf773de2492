"""Finding the sentences that were ended at what has since been listed as an abbreviation."""

from collections.abc import Collection

import numpy as np

from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from taggers.data.text import Array


def false_ends(project: Project, snapshot: Snapshot, abbreviations: Collection[str]) -> Array:
    """The positions of those whose full stop ends a sentence in the middle of a paragraph."""
    words, text, found = snapshot.words, snapshot.text, []
    for abbreviation in abbreviations:
        positions = words.occurrences(abbreviation)
        for position in positions[np.isin(positions + 2, text.starts[1:-1])].tolist():
            row = int(text.sentence_of(position))
            sentence, following = words.ids[row : row + 2].tolist()
            goes_on = project.outline.locate(following)[1] > 1 and not any(
                line.startswith("# newpar") for line in project.sentence(following).comments
            )
            ending = f"{words.form(position)}."
            if goes_on and project.sentence(sentence).text().endswith(ending):
                found.append(position)
    return np.unique(np.array(found, np.int64))
