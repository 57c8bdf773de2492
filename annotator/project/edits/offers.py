"""What to offer for a word in a text layer, without a model."""

import numpy as np

from annotator.corpus.layers import LEMMA, Layer
from annotator.corpus.sentence import Source
from annotator.project.edits.lexicons import readings
from annotator.project.project import Project
from annotator.project.snapshot import Snapshot
from annotator.project.storage.history import Place


def offered_values(
    project: Project, snapshot: Snapshot, place: Place, layer: Layer, tag: str = ""
) -> list[str]:
    """Any values in dispute, the form's values elsewhere, and then the lexicon's lemmas.

    Those that went with the `tag`, by default the word's own, come before the others.
    """
    state = project.state(place.sentence)
    form, tag = state.forms[place.word], tag or state[project.tagset_layer].values[place.word]
    own, tags = snapshot[layer], snapshot[project.tagset_layer]
    others = snapshot.words.occurrences(form)
    alike = others[np.array([*tags.values, ""], object)[tags.stored[others]] == tag]
    with_tag = {own.values[label] for label in np.unique(own.stored[alike]).tolist() if label >= 0}
    listed = readings(project, form) if layer == LEMMA else {}
    with_tag.add(listed.get(tag, ""))
    given = project.opinions([place.sentence], layer)
    disputed = [each.value for each in given if each.place == place and not each.overruled]
    disputed = disputed if state[layer].sources[place.word] == Source.CONFLICT else []
    with_tag.update(disputed)
    values = dict.fromkeys(
        [*disputed, *(value for value, _ in own.values_of(form)), *listed.values()]
    )
    offered = [value for value in values if value not in ("", "_")]
    return sorted(offered, key=lambda value: value not in with_tag)
