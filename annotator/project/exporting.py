"""A project's sentences with today's tags, and writing them out."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from annotator.corpus import finishing, validation
from annotator.corpus.layers import (
    FEATS,
    UPOS,
    XPOS,
    Layer,
    cell_of,
    checked,
    column_of,
    is_marked,
    is_written,
    read_value,
    write_value,
)
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import (
    DECIDED,
    FORM,
    HANDOUT_COMMENT,
    NOT_A_WORD,
    Row,
    Sentence,
    Source,
    misc,
)
from annotator.corpus.tagset import tag_fault, universal_tags
from annotator.errors import UserError
from annotator.formats import writing
from annotator.formats.catalogue import CONLLU, format_for
from annotator.formats.files.output_file import refuse_project
from annotator.formats.own_tags import counted_tags, stray_tags
from annotator.formats.writing import Written
from annotator.project.project import Project
from annotator.project.storage import opinions, originals
from annotator.project.storage import sentences as stored_sentences
from annotator.project.storage.history import Place
from annotator.project.storage.states import LayerState, SentenceState
from annotator.project.team import handout_export, sent_suggestions
from annotator.wording import tr
from taggers.errors import Progress, silent

Suggest = Callable[[list[SentenceState], Layer], list[list[str]]]
"""For each sentence, each word's value in that layer, or "" where there is none to suggest."""
_SENTENCES_AT_ONCE = 200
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
    document: int | None = None
    """If given, the id of the only document to write."""
    sentences: frozenset[int] | None = None
    """If given, the ids of the only sentences to write."""
    placeholder_tree: bool = False
    makes_folder: bool = False
    """Whether the file's folder is made if it is missing."""

    def tag_layer(self, project: Project) -> Layer:
        """Where the tags of the project's tagset are written."""
        return project.tagset_layer if self.upos is None else XPOS


class Objection(NamedTuple):
    """What the UD validator would say of a word."""

    place: Place
    form: str
    message: str


@dataclass
class _Tally:
    """What finishing did to the sentences so far."""

    conflicts: int = 0
    normalised: int = 0
    without_upos: set[str] = field(default_factory=set)
    unfilled: Counter[Layer] = field(default_factory=Counter)
    mapped: Counter[str] = field(default_factory=Counter)
    disputed: Counter[Layer] = field(default_factory=Counter)

    def notes(self) -> Iterator[str]:
        if self.conflicts:
            yield tr(
                "Words that annotators still dispute were given the model’s tag: {0:,}."
            ).format(self.conflicts)
        for layer, count in (+self.unfilled).items():
            message = tr("Words left empty in the layer {0}, which has no suggestions yet: {1:,}.")
            yield message.format(layer.name, count)
        for layer, count in (+self.disputed).items():
            message = tr("Words left empty in the layer {0}, because annotators differ: {1:,}.")
            yield message.format(layer.name, count)
        if self.normalised:
            yield tr(
                "Sentences whose text was normalised (Unicode NFC, no stray spaces), as CoNLL-U "
                "requires: {0:,}. The project keeps the original."
            ).format(self.normalised)
        if self.mapped:
            message = tr("These tags are not universal, and were written as their UPOS tags: {0}.")
            yield message.format(counted_tags(self.mapped))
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
    return all(min(state[layer].sources) >= DECIDED for layer in project.layers)


def _is_selected(project: Project, export: Export, state: SentenceState) -> bool:
    is_listed = export.sentences is None or state.id in export.sentences
    return is_listed and (not export.only_complete or _is_complete(project, state))


def _chunks(project: Project, export: Export, progress: Progress) -> Iterator[list[int]]:
    """The ids of the sentences of the documents to write."""
    if export.document is None:
        yield from project.chunks(progress)
        return
    outline = project.outline
    (rows,) = (each.rows for each in outline.documents if each.id == export.document)
    for start in rows[::_SENTENCES_AT_ONCE]:
        progress((start - rows.start) / len(rows))
        yield outline.ids[start : min(start + _SENTENCES_AT_ONCE, rows.stop)].tolist()


def selected(project: Project, export: Export) -> Iterator[SentenceState]:
    """The sentences that the export writes."""
    for ids in _chunks(project, export, silent):
        states = project.states(ids).values()
        yield from (state for state in states if _is_selected(project, export, state))


def _origin(project: Project, document: int, whole: bool) -> Origin:
    code, identity = project.language.code, project.settings.identity
    return replace(
        originals.origin_of(project.store, document, whole),
        language="" if code == "default" else code,
        identity=identity and f"{identity} {document}",
    )


def _has_features(project: Project) -> bool:
    """Whether some word is known to have features, which gives `_` its meaning in the file."""
    store, settings = project.store, project.settings
    return FEATS in project.layers and opinions.has_more_than_blanks(store, settings, FEATS)


def _with_suggestions(
    project: Project, states: list[SentenceState], suggest: Suggest | None
) -> dict[int, dict[Layer, LayerState]]:
    """By id. In the asked layers, an undecided value is replaced by its suggestion, or by none."""
    found = {state.id: dict(state.layers) for state in states}
    nothing = [[""] * len(state.forms) for state in states]
    for layer in project.layers:
        suggestions = suggest(states, layer) if suggest else nothing
        for state, suggested in zip(states, suggestions, strict=True):
            words = zip(state[layer].trusted(), suggested, strict=True)
            values = [other if own is None else own for own, other in words]
            sources = [
                each if each >= DECIDED else Source.SUGGESTED for each in state[layer].sources
            ]
            found[state.id][layer] = LayerState(values, sources)
    return found


def _was_edited(row: Row, layer: Layer, value: str) -> bool:
    """A layer that is not asked otherwise goes out as it came, even where that is malformed."""
    if (cell := cell_of(row, layer)) == (value or "_"):
        return bool(value) and is_marked(row, "Suggested", layer)
    try:
        return checked(layer, cell) != value
    except UserError:
        return bool(value)


def _write_values(
    project: Project,
    export: Export,
    rows: list[Row],
    shown: dict[Layer, LayerState],
    has_features: bool,
) -> None:
    for layer, own in shown.items():
        is_plain = layer not in project.layers or (layer.is_tag and min(own.sources) > DECIDED)
        if is_plain and export.upos is None and is_written(rows, layer, own.values):
            continue  # most of an imported corpus goes out as it came
        for row, value, source in zip(rows, own.values, own.sources, strict=True):
            if layer == project.tagset_layer:
                write_value(row, export.tag_layer(project), value, source, has_features)
                if export.upos is not None and (value or layer == UPOS):
                    write_value(
                        row, UPOS, value and _upos(export.upos, value), source, has_features
                    )
            elif layer in project.layers or _was_edited(row, layer, value):
                write_value(row, layer, value, source, has_features)


def _with_states(
    project: Project, export: Export, progress: Progress
) -> Iterator[tuple[Sentence, SentenceState]]:
    if export.upos is not None and {UPOS, XPOS} <= set(project.stored_layers):
        raise UserError(tr("The project has both UPOS and XPOS, so UPOS needs no filling."))
    owners: dict[str, int] = {}
    has_features = _has_features(project)
    starts = _Starts(project) if export.format == CONLLU else None
    whole = not (export.only_complete or project.is_handout)
    is_for_merging = starts and project.is_handout and not export.unmarked and export.upos is None
    notes = handout_export.notes(project) if is_for_merging else {}
    origin_of = lru_cache(1)(lambda document: _origin(project, document, whole))
    for ids in _chunks(project, export, progress):
        with project.store.lock:
            found = project.states(ids)
            stored = stored_sentences.read(project.store, ids)
        states = [found[sentence_id] for sentence_id in ids if sentence_id in found]
        every = states
        states = [state for state in states if _is_selected(project, export, state)]
        kept = _with_suggestions(project, states, export.suggest)
        for state in every:
            document, sentence = stored[state.id].document, stored[state.id].sentence
            if starts:
                starts.see(sentence, document, state.id in kept)
            if not (shown := kept.get(state.id)):
                continue
            sentence.given_upos = {cell_of(row, UPOS) for row in sentence.rows}
            sentence.origin = origin_of(document)
            name = sentence.comment("sent_id")
            if name and owners.setdefault(name, document) != document:
                sentence.set_comment("sent_id", f"{name}-d{document}")
            if state.id in notes:
                sentence.set_comment(HANDOUT_COMMENT, notes[state.id])
            _write_values(project, export, sentence.word_rows(), shown, has_features)
            yield sentence, state


def _upos(mapping: Mapping[str, str], tag: str) -> str:
    if tag_fault(mapping.get(tag, "")):
        raise UserError(
            tr("The tag {0} has no UPOS tag. Give it one in the tagset.").format(tag), "--upos-map"
        )
    return mapping[tag]


def _strays(project: Project) -> Counter[str]:
    """The few tags in a column of UPOS tags that are not universal."""
    used = opinions.values_in_use(project.store, project.settings, UPOS)
    if used <= universal_tags() or used.isdisjoint(universal_tags()):
        return Counter()
    states = selected(project, Export())
    return stray_tags(Counter(tag for state in states for tag in state[UPOS].values if tag))


def _belong_in_xpos(project: Project) -> bool:
    """Whether the UPOS column holds another tagset, which the project can map to UPOS."""
    if XPOS in project.stored_layers:
        return False
    universal, mapping = universal_tags(), upos_mapping(project)
    foreign = opinions.values_in_use(project.store, project.settings, UPOS) - universal
    is_mapped = bool(foreign) and all(mapping.get(tag) in universal for tag in foreign)
    return is_mapped and not _strays(project)


def _finished(
    project: Project, export: Export, progress: Progress, tally: _Tally
) -> Iterator[tuple[Sentence, SentenceState]]:
    tag_layer, universal, mapping = (
        export.tag_layer(project),
        universal_tags(),
        upos_mapping(project),
    )
    names, has_features = set[str](), _has_features(project)
    strays = _strays(project) if tag_layer == UPOS else Counter()
    for sentence, state in _with_states(project, export, progress):
        rows = sentence.word_rows()
        if project.tagset_layer in project.layers and any(
            cell_of(row, tag_layer) == "_" and not misc(row, NOT_A_WORD) for row in rows
        ):
            raise UserError(
                tr(
                    "The finished corpus needs a tag for every word, but there is no model to "
                    "suggest them yet. Tag some words first."
                )
            )
        by_word = zip(*(state[layer].sources for layer in project.layers), strict=True)
        tally.conflicts += sum(Source.CONFLICT in sources for sources in by_word)
        for layer, own in state.layers.items():
            if layer not in project.layers:
                tally.disputed[layer] += own.sources.count(Source.CONFLICT)
            elif layer != project.tagset_layer:
                values = [read_value(row, layer, has_features)[0] for row in rows]
                tally.unfilled[layer] += values.count("")
        finishing.unmark(sentence, project.layers)
        if export.format == CONLLU:
            finishing.tag_not_words(sentence)
            for row in rows:
                if (stray := cell_of(row, UPOS)) in strays and mapping.get(stray) in universal:
                    write_value(row, UPOS, mapping[stray], Source.IMPORTED, has_features)
                    tally.mapped[stray] += 1
                mapped = mapping.get(cell_of(row, XPOS), "")
                if cell_of(row, UPOS) == "_" and mapped in universal:
                    write_value(row, UPOS, mapped, Source.IMPORTED, has_features)
                if cell_of(row, UPOS) not in universal:
                    tally.without_upos.add(cell_of(row, tag_layer))
            tally.normalised += finishing.normalise(sentence)
            finishing.complete_comments(sentence, names)
        yield sentence, state


def _settled(project: Project, export: Export) -> Export:
    """A finished CoNLL-U corpus has its own tags in XPOS, and UPOS filled from the tagset."""
    may_move = export.unmarked and export.format == CONLLU and export.upos is None
    if may_move and _belong_in_xpos(project):
        return replace(export, upos=upos_mapping(project))
    return export


def _stream(
    project: Project, export: Export, progress: Progress, tally: _Tally
) -> Iterator[tuple[Sentence, SentenceState]]:
    if export.unmarked:
        return _finished(project, export, progress, tally)
    return _with_states(project, export, progress)


def _with_trees(stream: Iterator[Sentence]) -> Iterator[Sentence]:
    names = set[str]()
    for sentence in stream:
        finishing.add_placeholder_tree(sentence)
        finishing.complete_comments(sentence, names)
        yield sentence


def objections(project: Project, export: Export, progress: Progress = silent) -> list[Objection]:
    """What the UD validator would say of the morphology of this export, as CoNLL-U."""
    export = _settled(project, replace(export, format=CONLLU))
    # A missing feature is missed only if some word has features, which the last may be first to.
    found: dict[bool, list[Objection]] = {True: [], False: []}
    has_features = False
    for sentence, state in _stream(project, export, progress, _Tally()):
        for index, row in enumerate(sentence.word_rows()):
            has_features = has_features or cell_of(row, FEATS) != "_"
            for assumed in (True,) if has_features else (True, False):
                found[assumed] += (
                    Objection(Place(state.id, index), row[FORM], message)
                    for message in validation.objections(row, assumed)
                )
    return found[has_features]


def write(project: Project, path: Path, export: Export, progress: Progress = silent) -> Written:
    with sent_suggestions.remembered(project, export.suggest) as suggest:
        return _write(project, path, replace(export, suggest=suggest), progress)


def _write(project: Project, path: Path, export: Export, progress: Progress) -> Written:
    tally, notes = _Tally(), []
    refuse_project(path)
    asked = replace(export, format=export.format or format_for(path))
    export = _settled(project, asked)
    if export is not asked:
        notes.append(tr("Your tags are in XPOS, and UPOS was filled from the tagset."))
    stream = (sentence for sentence, _ in _stream(project, export, progress, tally))
    column = column_of(export.tag_layer(project))
    assert column
    if export.placeholder_tree and export.format != CONLLU:
        raise UserError(tr("Only CoNLL-U can hold a placeholder tree."))
    written = _with_trees(stream) if export.placeholder_tree else stream
    left_out = writing.write(path, written, column, export.format, notes.append)
    return Written(left_out, [*notes, *tally.notes()])
