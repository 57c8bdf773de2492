"""A project's sentences with today's tags, and writing them out."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from annotator.corpus import finishing
from annotator.corpus.layers import Layer, read_value, write_value
from annotator.corpus.sentence import (
    DECIDED,
    HANDOUT_COMMENT,
    UPOS,
    XPOS,
    Sentence,
    Source,
    set_tag,
)
from annotator.corpus.tagset import tag_fault, universal_tags
from annotator.errors import UserError
from annotator.formats import writing
from annotator.formats.catalogue import format_for
from annotator.formats.files.output_file import refuse_project
from annotator.project.project import Project
from annotator.project.storage import originals
from annotator.project.storage.states import AMONG, LAYER, SentenceState
from annotator.project.team import handout_export
from annotator.wording import tr
from taggers.errors import Progress, silent

Suggest = Callable[[list[SentenceState], Layer], list[list[str]]]
"""For each sentence, each word's value in that layer, or "" where there is none to suggest."""
_START = re.compile(r"#\s*(newdoc|newpar)\b")


@dataclass(frozen=True)
class Export:
    format: str = ""
    suggest: Suggest | None = None
    """If given, undecided words get its suggestions, marked as such."""
    only_complete: bool = False
    upos: Mapping[str, str] | None = None
    """If given, the project's tags go in XPOS, and this mapping fills UPOS."""
    unmarked: bool = False
    """The finished corpus: every word must get a tag, and none is marked."""

    def column(self, project: Project) -> int:
        return project.column if self.upos is None else XPOS


class Written(NamedTuple):
    left_out: list[str]
    """What the format could not hold."""
    notes: list[str]
    """Sentences that tell how the finished corpus differs from the project."""


@dataclass
class _Tally:
    """What finishing did to the sentences so far."""

    conflicts: int = 0
    normalised: int = 0
    without_upos: set[str] = field(default_factory=set)
    unfilled: Counter[Layer] = field(default_factory=Counter)

    def notes(self) -> Iterator[str]:
        if self.conflicts:
            yield tr(
                "Words that annotators still dispute were given the model’s tag: {0:,}."
            ).format(self.conflicts)
        for layer, count in (+self.unfilled).items():
            message = tr("Words left empty in the layer {0}, which has no suggestions yet: {1:,}.")
            yield message.format(layer.code, count)
        if self.normalised:
            yield tr(
                "Sentences whose text was normalised (Unicode NFC, no stray spaces), as CoNLL-U "
                "requires: {0:,}. The project keeps the original."
            ).format(self.normalised)
        if self.without_upos:
            yield tr(
                "Universal Dependencies needs a UPOS tag for every word. Give one, in the "
                "tagset, to: {0}."
            ).format(", ".join(sorted(self.without_upos)[:10]))


class _Starts:
    """Puts `# newdoc` and `# newpar` on the first sentence of each that is written."""

    def __init__(self, project: Project) -> None:
        self._names = {document.id: document.name for document in project.outline.documents}
        self._document: int | None = None
        self._waiting: dict[str, str] = {}

    def see(self, sentence: Sentence, document: int, written: bool) -> None:
        if document != self._document:
            self._document, self._waiting = document, {}
            if len(self._names) > 1:
                name = "_".join(self._names.get(document, str(document)).split())
                self._waiting["newdoc"] = f"# newdoc id = {name}"
        own = {found[1]: line for line in sentence.comments if (found := _START.match(line))}
        if "newdoc" in own:
            self._waiting = {}
        self._waiting |= own
        if written:
            missing = [line for kind, line in self._waiting.items() if kind not in own]
            at = sum(line.startswith("# global.columns") for line in sentence.comments[:1])
            sentence.comments[at:at] = missing
            self._waiting = {}


def upos_mapping(project: Project) -> dict[str, str]:
    return {tag.name: tag.upos for tag in project.tagset.values()}


def sentences(project: Project, export: Export, progress: Progress = silent) -> Iterator[Sentence]:
    """Suggested and harvested tags are marked; `write` finishes them."""
    return (sentence for sentence, _ in _with_states(project, export, progress))


def _is_complete(project: Project, state: SentenceState) -> bool:
    return all(min(state.of(layer).sources) >= DECIDED for layer in project.layers)


def _has_features(project: Project) -> bool:
    """Whether some word is known to have features, which gives `_` its meaning in the file."""
    sql = """SELECT 1 FROM layer_states JOIN states USING (sentence) JOIN documents ON id = document
        WHERE layer = ? AND visible AND instr(layer_states.tags, '=') LIMIT 1"""
    return bool(project.store.value(sql, Layer.FEATS.value))


def _with_suggestions(
    project: Project, states: list[SentenceState], suggest: Suggest | None
) -> dict[int, SentenceState]:
    """By id, with each undecided value replaced by its suggestion, or by nothing."""

    def filled(layer: Layer) -> Iterator[SentenceState]:
        wanted = suggest and layer in project.layers
        nothing = [[""] * len(state.forms) for state in states]
        for state, suggested in zip(
            states, suggest(states, layer) if suggest and wanted else nothing, strict=True
        ):
            own = state.of(layer)
            words = zip(own.tags, own.sources, suggested, strict=True)
            tags = [tag if source >= DECIDED else other for tag, source, other in words]
            sources = [each if each >= DECIDED else Source.SUGGESTED for each in own.sources]
            yield SentenceState(state.id, state.forms, tags, sources)

    found = {state.id: state for state in filled(Layer(project.column))}
    for layer in project.other_layers:
        for state in filled(layer):
            found[state.id].others[layer] = state
    return found


def _with_states(
    project: Project, export: Export, progress: Progress
) -> Iterator[tuple[Sentence, SentenceState]]:
    if export.upos is not None and any(layer.is_tag for layer in project.other_layers):
        raise UserError(tr("The project has both UPOS and XPOS, so UPOS needs no filling."))
    owners: dict[str, int] = {}
    has_features = _has_features(project)
    starts = _Starts(project) if export.format == "conllu" else None
    whole = not (export.only_complete or project.is_handout)
    is_for_merging = starts and project.is_handout and not export.unmarked and export.upos is None
    notes = handout_export.notes(project) if is_for_merging else {}
    origin_of = lru_cache(1)(partial(originals.origin_of, project.store, whole=whole))
    sql = f"SELECT id, document, conllu FROM sentences WHERE id {AMONG}"
    for ids in project.chunks(progress):
        with project.store.lock:
            found = project.states(ids)
            blocks = {row[0]: row[1:] for row in project.store.rows(sql, json.dumps(ids))}
        states = [found[sentence_id] for sentence_id in ids if sentence_id in found]
        every = states
        states = [s for s in states if not export.only_complete or _is_complete(project, s)]
        kept = _with_suggestions(project, states, export.suggest)
        for state in every:
            document, block = blocks[state.id]
            sentence = Sentence.parse(block)
            if starts:
                starts.see(sentence, document, state.id in kept)
            if not (shown := kept.get(state.id)):
                continue
            sentence.given_upos = {row[UPOS] for row in sentence.rows}
            sentence.origin = origin_of(document)
            name = sentence.comment("sent_id")
            if name and owners.setdefault(name, document) != document:
                sentence.set_comment("sent_id", f"{name}-d{document}")
            if state.id in notes:
                sentence.set_comment(HANDOUT_COMMENT, notes[state.id])
            rows = sentence.word_rows()
            for row, tag, source in zip(rows, shown.tags, shown.sources, strict=True):
                set_tag(row, export.column(project), tag, source)
                if export.upos is not None and (tag or project.column == UPOS):
                    set_tag(row, UPOS, tag and _upos(export.upos, tag), source)
            for layer, values in sorted(shown.others.items(), key=lambda each: not each[0].is_tag):
                for row, value, source in zip(rows, values.tags, values.sources, strict=True):
                    write_value(row, layer, value, source, has_features)
            yield sentence, state


def _upos(mapping: Mapping[str, str], tag: str) -> str:
    if tag_fault(mapping.get(tag, "")):
        raise UserError(
            tr("The tag {0} has no UPOS tag. Give it one in the tagset.").format(tag), "--upos-map"
        )
    return mapping[tag]


def _belong_in_xpos(project: Project) -> bool:
    """Whether the UPOS column holds another tagset, which the project can map to UPOS."""
    if project.column != UPOS or Layer.XPOS in project.layers:
        return False
    sql = """SELECT DISTINCT tag FROM tags JOIN states USING (sentence)
        JOIN documents ON id = document WHERE visible AND NOT overruled AND layer = ?"""
    universal, mapping = universal_tags(), upos_mapping(project)
    foreign = {tag for (tag,) in project.store.rows(sql, LAYER)} - universal
    return bool(foreign) and all(mapping.get(tag) in universal for tag in foreign)


def _finished(
    project: Project, export: Export, progress: Progress, tally: _Tally
) -> Iterator[Sentence]:
    column, universal, mapping = export.column(project), universal_tags(), upos_mapping(project)
    names, has_features = set[str](), _has_features(project)
    for sentence, state in _with_states(project, export, progress):
        rows = sentence.word_rows()
        if project.column in project.layers and any(row[column] == "_" for row in rows):
            raise UserError(
                tr(
                    "The finished corpus needs a tag for every word, but there is no model to "
                    "suggest them yet. Tag some words first."
                )
            )
        by_word = zip(*(state.of(layer).sources for layer in project.layers), strict=True)
        tally.conflicts += sum(Source.CONFLICT in sources for sources in by_word)
        for layer in project.other_layers:
            tally.unfilled[layer] += sum(
                not read_value(row, layer, has_features)[0] for row in rows
            )
        finishing.unmark(sentence)
        if export.format == "conllu":
            for row in rows:
                if row[UPOS] == "_" and mapping.get(row[XPOS]) in universal:
                    row[UPOS] = mapping[row[XPOS]]
                if row[UPOS] not in universal:
                    tally.without_upos.add(row[column])
            tally.normalised += finishing.normalise(sentence)
            finishing.complete_comments(sentence, names)
        yield sentence


def write(project: Project, path: Path, export: Export, progress: Progress = silent) -> Written:
    tally, notes = _Tally(), []
    refuse_project(path)
    export = replace(export, format=export.format or format_for(path))
    if export.unmarked:
        if export.format == "conllu" and export.upos is None and _belong_in_xpos(project):
            export = replace(export, upos=upos_mapping(project))
            notes.append(tr("Your tags are in XPOS, and UPOS was filled from the tagset."))
        stream = _finished(project, export, progress, tally)
    else:
        stream = sentences(project, export, progress)
    left_out = writing.write(path, stream, export.column(project), export.format, notes.append)
    return Written(left_out, [*notes, *tally.notes()])
