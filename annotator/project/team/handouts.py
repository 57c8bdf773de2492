"""Sharing a project out: a project file of their own for each annotator.

A handout is a copy with less in it. What it lacks has no versions there, so a merge takes its
absence for no change.
"""

import re
import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from annotator.corpus.layers import FEATS, LEMMA, UPOS, XPOS, Layer, in_order, write_value
from annotator.corpus.sentence import DECIDED, Sentence, Source, set_misc
from annotator.errors import FileError, UserError
from annotator.project.project import Project, new_identity
from annotator.project.storage import excerpts, facts, handed, sentences, settings, states, versions
from annotator.project.storage.history import Place
from annotator.project.storage.versions import Version
from annotator.project.team import passages, shares
from annotator.project.team.lines import Line, ids_of
from annotator.project.team.shares import Share
from annotator.project.team.work import Work, of_store
from annotator.system import safe_name, same_name
from annotator.wording import tr
from taggers.errors import Progress, part_of, silent
from taggers.storage.atomic import replacing


def hand_out(
    project: Project,
    folder: Path,
    names: Sequence[str],
    overlap: float = 0.1,
    blind: bool = False,
    chosen: Collection[int] | None = None,
    progress: Progress = silent,
    in_full: bool = False,
) -> list[Path]:
    """The open work of the `chosen` documents, as `shares.of_open_work` divides it."""
    if not 0 <= overlap <= 1:
        raise UserError(tr("The overlap is a share from 0 to 1."))
    if chosen is None:
        chosen = [document.id for document in project.outline.documents]
    parts = shares.of_open_work(project, len(checked_names(names)), overlap, chosen, in_full)
    return write(project, folder, names, parts, blind, progress)


def _file_name(name: str) -> str:
    return safe_name("_" + re.sub(r'[\s<>:"/\\|?*\0-\x1f]+', "_", name.strip()))[1:]


def checked_names(names: Sequence[str]) -> list[str]:
    names = [name.strip() for name in names]
    pairs = combinations(map(_file_name, names), 2)
    if not names or not all(names) or any(same_name(*pair) for pair in pairs):
        raise UserError(tr("Give each annotator a name of their own."))
    return names


def write(
    project: Project,
    folder: Path,
    names: Sequence[str],
    parts: Sequence[Share],
    blind: bool = False,
    progress: Progress = silent,
) -> list[Path]:
    """A project file for each name. A `blind` one shows no suggestions and nobody else's tags."""
    names, stem = checked_names(names), safe_name(project.path.stem)
    paths = [folder / f"{stem}-{_file_name(name)}.tagloom" for name in names]
    for path in paths:
        if path.exists():
            raise FileError(
                path, tr("already exists, and may hold someone's work. Pick another folder.")
            )
    if not all(parts):
        raise UserError(tr("There are too few sentences to give everyone some."))
    folder.mkdir(parents=True, exist_ok=True)
    made: list[Path] = []
    now, to_do = int(time.time()), {}
    try:
        for index, (name, path, share) in enumerate(zip(names, paths, parts, strict=True)):
            with replacing(path) as scratch:
                project.store.copy_to(scratch, part_of(progress, index, len(names)))
                with Project(scratch) as copy:
                    to_do[name] = _cut_down(copy, name, share, blind)
            made.append(path)
        if project.store.writable:
            with project.store.transaction():
                for name, words in to_do.items():
                    handed.put(project.store, name, now, words)
    except BaseException:
        for path in made:
            path.unlink(missing_ok=True)
        raise
    return paths


def _cut_down(copy: Project, name: str, share: Share, blind: bool) -> list[int]:
    """Returns the words to be done: those assigned that are open, or all if none is."""
    store, related = copy.store, () if blind else copy.settings.related
    own = replace(
        copy.settings,
        identity=new_identity(),
        annotator=name,
        blind=blind,
        related=related,
        audit={},
    )
    work = of_store(store, own, own.tagset_layer)
    lines = _held_lines(copy, work, share, blind)
    word_ids = {Place(line.id, at): word for line in lines for at, word in enumerate(line.ids)}
    hidden = {place: word_ids[place] for place in (word_ids if blind else share.blind)}
    absent = set(filter(None, work.versions)) - passages.words_ever_in(work, lines)
    with store.transaction():
        excerpts.keep_only(store, [line.id for line in lines], related)
        versions.forget(store, (key for word in absent for key in work.versions.get(word, ())))
        settings.write(store, copy.settings, own)
        if hidden:
            _hide_answers(copy, work, lines, hidden, absent)
            states.refresh(store, own, {place.sentence for place in hidden})
        context = [
            at for at in word_ids if at.sentence not in share.sentences and at not in share.words
        ]
        excerpts.put_tasks(store, context, excerpts.CONTEXT)
        excerpts.put_tasks(store, share.blind, excerpts.BLIND)
    excerpts.compact(store)
    assigned = sorted(word_ids.keys() - set(context))
    shown = copy.states({place.sentence for place in assigned})
    undecided = [
        place
        for place in assigned
        if any(shown[place.sentence][each].sources[place.word] < DECIDED for each in own.layers)
    ]
    return [word_ids[place] for place in undecided or assigned]


def _held_lines(copy: Project, work: Work, share: Share, blind: bool) -> list[Line]:
    """Those that are assigned, and unless it is `blind` all that have anything to learn from."""
    ids = share.sentences | {place.sentence for place in share.words}
    if not blind:
        ids.update(line.id for line in work.lines if line.opinions != "[]")
    # With one half of a split sentence alone, a merge would take the other half for deleted.
    for group in passages.edited_together(work):
        if any(line.id in ids for line in group):
            ids.update(line.id for line in group)
    return [line for line in work.lines if line.id in ids]


def _hidden_layers(project: Project) -> tuple[Layer, ...]:
    """With several layers all four columns go, since one that is not asked can tell the others."""
    hidden = {project.tagset_layer, *project.layers}
    return in_order(sorted(hidden | {UPOS, XPOS, FEATS, LEMMA} if len(hidden) > 1 else hidden))


def _blanked(line: Line, layers: Sequence[Layer], shown: Collection[int]) -> Sentence:
    sentence = line.sentence()
    for word, row in zip(line.ids, sentence.word_rows(), strict=True):
        if word not in shown:
            for layer in layers:
                write_value(row, layer, "", Source.NONE, has_features=False)
            if LEMMA in layers:
                set_misc(row, "LTranslit", "")  # the lemma in Latin letters
    return sentence


def _hide_answers(
    copy: Project, work: Work, lines: list[Line], hidden: dict[Place, int], absent: set[int]
) -> None:
    """Of these words, and of those that have left the text: now, and in all earlier versions."""
    store, layers = copy.store, _hidden_layers(copy)
    spared = [number for number, layer in work.layers.items() if layer not in layers]
    shown = set(ids_of(lines)) - set(hidden.values())
    excerpts.erase_answers(store, hidden, spared)
    for line in (each for each in lines if not shown.issuperset(each.ids)):
        sentences.rewrite(store, line.id, _blanked(line, layers, shown))

    def blanked_version(version: Version) -> Version:
        if not (line := version.value):
            return version
        block = _blanked(line, layers, shown).block()
        return version._replace(value=replace(line, block=block).as_fact())

    telling, texts = [], {}
    for word in (each for each in work.versions if each and each not in absent):
        for key in work.versions[word]:
            _, kind, subject = facts.parts(key)
            if kind == facts.TEXT:
                texts[key] = [blanked_version(each) for each in work.texts(word)]
            elif word not in shown and (
                kind == facts.MARK or int(subject.split()[0]) not in spared
            ):
                telling.append(key)
    versions.forget(store, telling)
    versions.put(store, texts)
