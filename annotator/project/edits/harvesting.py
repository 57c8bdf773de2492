"""Tagging the sentences that a lexicon settles, as the Punjabi paper builds its corpus."""

import time
from dataclasses import dataclass

import numpy as np

from annotator.corpus.sentence import DECIDED, Source
from annotator.errors import UserError
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage import opinions
from annotator.project.storage.opinions import Opinion
from annotator.wording import tr
from taggers.data.lexicon import Lexicon
from taggers.errors import Progress, silent


@dataclass(frozen=True)
class Harvest:
    """Counts of sentences, as in the Punjabi paper's Table 1."""

    collected: int = 0
    unknown: int = 0
    ambiguous: int = 0
    """Those with an ambiguous word and no unknown one."""
    kept: int = 0


def harvest(project: Project, lexicon: Lexicon, progress: Progress = silent) -> Harvest:
    """Tag each unfinished sentence in which the lexicon gives every open word exactly one tag."""
    if not len(lexicon):
        raise UserError(tr("Harvesting needs a lexicon, and the project has none."))
    layer = project.tagset_layer
    snapshot, now = project.snapshot(progress)[layer], int(time.time())
    words, fixed = snapshot.words, not project.settings.open_tagset
    entries = lexicon.lookup(words.keys)
    usable = [
        0 if fixed and not project.tagset.keys() & set(listed) else len(listed)
        for listed in entries
    ]
    choices = np.array(usable, np.int64)[words.key_at]
    open_ = snapshot.sources < DECIDED
    choices[snapshot.sources == Source.CONFLICT] = 2
    rows_of = [
        np.unique(words.text.sentence_of(np.flatnonzero(open_ & condition)))
        for condition in (True, choices == 0, choices > 1)
    ]
    collected = rows_of[0]
    unknown = rows_of[1]
    ambiguous = np.setdiff1d(rows_of[2], rows_of[1])
    kept = np.setdiff1d(collected, np.concatenate((unknown, ambiguous)))
    positions = words.text.positions(kept)
    positions = positions[open_[positions]]
    tags = [entries[key][0] for key in words.key_at[positions].tolist()]
    with project.action(tr("Harvest")):
        add_missing(project, tags)
        harvested = (
            Opinion(*place, layer, "lexicon", 0, tag, Source.HARVESTED.value, now)
            for place, tag in zip(words.places(positions), tags, strict=True)
        )
        opinions.put(project.store, project.settings, harvested)
    return Harvest(len(collected), len(unknown), len(ambiguous), len(kept))
