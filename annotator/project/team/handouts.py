"""Sharing a project out: a project file of their own for each annotator.

A handout starts with an empty history, so undoing all of it shows what it started from.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

from annotator.corpus.layers import FEATS, LEMMA, UPOS, XPOS, Layer, in_order, write_value
from annotator.corpus.sentence import Source, set_misc
from annotator.errors import FileError, UserError
from annotator.project.project import Project, new_identity
from annotator.project.storage import excerpts, sentences, settings, states
from annotator.system import safe_name, same_name
from annotator.wording import tr
from taggers.data.text import Array
from taggers.errors import Progress, part_of, silent
from taggers.storage.atomic import replacing


def shares(project: Project, people: int, overlap: float, chosen: Collection[int]) -> list[Array]:
    """Sentence ids for each person: the first `overlap` of every document, and a run of the
    rest.
    """
    outline = project.outline
    common, rest = list[int](), list[int]()
    for document in outline.documents:
        if document.id in chosen:
            cut = int(np.ceil(overlap * len(document.rows) - 1e-9))
            common += document.rows[:cut]
            rest += document.rows[cut:]
    rows, sizes = np.array(rest, np.int64), outline.words[rest]
    owner = (np.cumsum(sizes) - sizes / 2) * people // max(sizes.sum(), 1)
    return [outline.ids[sorted([*common, *rows[owner == person]])] for person in range(people)]


def hand_out(
    project: Project,
    folder: Path,
    names: Sequence[str],
    overlap: float = 0.1,
    blind: bool = False,
    chosen: Collection[int] | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """A project file for each name. A `blind` one shows no suggestions and nobody else's tags."""
    safe = [re.sub(r'[\s<>:"/\\|?*\0-\x1f]+', "_", name.strip()) for name in names]
    stem = safe_name(project.path.stem)
    paths = [folder / f"{stem}-{safe_name('_' + name)[1:]}.tagloom" for name in safe]
    if (
        not names
        or not all(map(str.strip, names))
        or any(same_name(one.name, other.name) for one, other in combinations(paths, 2))
    ):
        raise UserError(tr("Give each annotator a name of their own."))
    if not 0 <= overlap <= 1:
        raise UserError(tr("The overlap is a share from 0 to 1."))
    for path in paths:
        if path.exists():
            raise FileError(
                path, tr("already exists, and may hold someone's work. Pick another folder.")
            )
    everything = [document.id for document in project.outline.documents]
    parts = shares(project, len(names), overlap, everything if chosen is None else chosen)
    if not all(map(len, parts)):
        raise UserError(tr("There are too few sentences to give everyone some."))
    folder.mkdir(parents=True, exist_ok=True)
    made: list[Path] = []
    try:
        for index, (name, path, ids) in enumerate(zip(names, paths, parts, strict=True)):
            with replacing(path) as scratch:
                project.store.copy_to(scratch, part_of(progress, index, len(names)))
                with Project(scratch) as copy:
                    _cut_down(copy, name.strip(), ids.tolist(), blind)
            made.append(path)
    except BaseException:
        for path in made:
            path.unlink(missing_ok=True)
        raise
    return paths


def _hidden_layers(project: Project) -> set[Layer]:
    """With several layers all four columns go, since one that is not asked can tell the others."""
    hidden = {project.tagset_layer, *project.layers}
    return hidden | {UPOS, XPOS, FEATS, LEMMA} if len(hidden) > 1 else hidden


def _hide_answers(copy: Project, ids: list[int]) -> None:
    hidden, numbers = _hidden_layers(copy), copy.settings.layer_numbers
    excerpts.erase_answers(copy.store, [numbers[layer] for layer in numbers.keys() - hidden])
    tags_first = in_order(sorted(hidden))
    for sentence_id in ids:
        sentence = copy.sentence(sentence_id)
        for row in sentence.word_rows():
            for layer in tags_first:
                write_value(row, layer, "", Source.NONE, has_features=False)
            if LEMMA in hidden:
                set_misc(row, "LTranslit", "")  # the lemma in Latin letters
        sentences.rewrite(copy.store, sentence_id, sentence)


def _cut_down(copy: Project, name: str, ids: list[int], blind: bool) -> None:
    related = () if blind else copy.settings.related
    own = replace(
        copy.settings,
        identity=new_identity(),
        annotator=name,
        blind=blind,
        related=related,
        audit={},
    )
    with copy.store.transaction():
        excerpts.keep_only(copy.store, ids, related)
        settings.write(copy.store, copy.settings, own)
        if blind:
            _hide_answers(copy, ids)
            states.refresh(copy.store, own, ids)
    excerpts.compact(copy.store)
