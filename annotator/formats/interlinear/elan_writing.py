"""Writing ELAN files: anew, or as their originals with the changes."""

import mimetypes
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import chain, count, pairwise
from pathlib import Path

from annotator.corpus import recording
from annotator.corpus.gloss import Morpheme, morphemes_of
from annotator.corpus.sentence import Sentence
from annotator.corpus.translation import translations
from annotator.formats.files.output_file import write_lines, writing
from annotator.formats.files.xml_editing import DECLARATION, Node
from annotator.formats.interlinear import elan
from annotator.formats.interlinear.changes import ExportedDocument, by_document, lost_originals
from annotator.formats.interlinear.elan_choice import status_name
from annotator.formats.interlinear.elan_editing import (
    TIER_NAMES,
    annotation,
    constraint,
    edited,
    linguistic_type,
    translation_kind,
)
from annotator.formats.interlinear.elan_tiers import ASSOCIATION, SUBDIVISION
from annotator.formats.interlinear.utterances import Field, values_of
from annotator.system import safe_name
from annotator.wording import tr

_MILLISECONDS_A_WORD = 400
_TEXT, _WORDS = "text", TIER_NAMES[Field.FORM]
_MORPHEMES, _MORPHEME_GLOSSES = "morphemes", "morpheme-gloss"
_NAMES = TIER_NAMES | {Field.STATUS: status_name(TIER_NAMES[Field.TAG])}
_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://www.mpi.nl/tools/elan/EAFv3.0.xsd",
}


def _real_spans(sentences: Sequence[Sentence]) -> list[recording.Span]:
    """Empty unless all lie in one recording, and no speaker's sentences overlap."""
    spans = [span for each in sentences if (span := recording.span_of(each))]
    if len(spans) < len(sentences) or len({s.comment(recording.MEDIA) for s in sentences}) > 1:
        return []
    turns = sorted(zip((each.comment("speaker") for each in sentences), spans, strict=True))
    overlap = any(a == b and first[1] > second[0] for (a, first), (b, second) in pairwise(turns))
    return [] if overlap else spans


class _NewFile:
    """Each speaker gets a tier of utterances, one of words, and one for each field in use."""

    def __init__(self, sentences: Sequence[Sentence], column: int, may_be_timed: bool) -> None:
        self.spans = _real_spans(sentences) if may_be_timed else []
        self._media = sentences[0].comment(recording.MEDIA) if self.spans else ""
        self._times: list[int] = []
        self._last_id = 0
        self._tiers: dict[tuple[str, str, str], list[tuple[dict[str, str], str]]] = {}
        """By speaker, kind and the parent's kind: each annotation's attributes and value."""
        for sentence in sentences:
            self._add_sentence(sentence, column)

    def _add(self, tier: tuple[str, str, str], value: str, **link: str) -> str:
        self._last_id += 1
        name = f"a{self._last_id}"
        self._tiers.setdefault(tier, []).append(({"ANNOTATION_ID": name, **link}, value))
        return name

    def _add_sentence(self, sentence: Sentence, column: int) -> None:
        speaker, rows = sentence.comment("speaker"), sentence.word_rows()
        start = self._times[-1] if self._times else 0
        made_up = start, start + _MILLISECONDS_A_WORD * len(rows)
        self._times += self.spans[len(self._times) // 2] if self.spans else made_up
        last = len(self._times)
        slots = {"TIME_SLOT_REF1": f"ts{last - 1}", "TIME_SLOT_REF2": f"ts{last}"}
        whole = self._add((speaker, _TEXT, ""), sentence.text(), **slots)
        link = {"ANNOTATION_REF": whole}
        for row in rows:
            values = values_of(row, column)
            word = self._add((speaker, _WORDS, _TEXT), values.pop(Field.FORM), **link)
            link["PREVIOUS_ANNOTATION"] = word
            self._tiers.setdefault((speaker, _NAMES[Field.TAG], _WORDS), [])
            for name, value in values.items():
                if value:
                    self._add((speaker, _NAMES[name], _WORDS), value, ANNOTATION_REF=word)
            self._add_morphemes(speaker, word, morphemes_of(row))
        for language, text in translations(sentence).items():
            self._add((speaker, translation_kind(language), _TEXT), text, ANNOTATION_REF=whole)

    def _add_morphemes(self, speaker: str, word: str, morphemes: Iterable[Morpheme]) -> None:
        link = {"ANNOTATION_REF": word}
        for form, gloss in morphemes:
            part = self._add((speaker, _MORPHEMES, _WORDS), form, **link)
            link["PREVIOUS_ANNOTATION"] = part
            if gloss:
                self._add((speaker, _MORPHEME_GLOSSES, _MORPHEMES), gloss, ANNOTATION_REF=part)

    def _tier_nodes(self) -> Iterator[Node]:
        for (speaker, kind, parent), annotations in self._tiers.items():
            # A comma would divide the name where an option lists tiers.
            ending = f"@{speaker.replace(',', ';')}" if speaker else ""
            attributes = {"LINGUISTIC_TYPE_REF": kind, "TIER_ID": kind + ending}
            attributes |= {"PARENT_REF": parent + ending} if parent else {}
            attributes |= {"PARTICIPANT": speaker} if speaker else {}
            yield Node("TIER", attributes, (annotation(*each) for each in annotations))

    def _parts(self) -> Iterator[Node]:
        counter = Node("PROPERTY", {"NAME": "lastUsedAnnotationId"}, str(self._last_id))
        media_type = mimetypes.guess_type(self._media)[0] or "unknown"
        described = {"MEDIA_URL": self._media, "MIME_TYPE": media_type}
        media = [Node("MEDIA_DESCRIPTOR", described)] if self._media else []
        yield Node("HEADER", {"MEDIA_FILE": "", "TIME_UNITS": "milliseconds"}, [*media, counter])
        slots = (
            Node("TIME_SLOT", {"TIME_SLOT_ID": f"ts{number}", "TIME_VALUE": str(time)})
            for number, time in enumerate(self._times, 1)
        )
        yield Node("TIME_ORDER", {}, slots)
        yield from self._tier_nodes()
        stereotypes = {_TEXT: "", _WORDS: SUBDIVISION, _MORPHEMES: SUBDIVISION}
        for kind in dict.fromkeys(kind for _, kind, _ in self._tiers):
            yield linguistic_type(kind, stereotypes.get(kind, ASSOCIATION))
        yield from map(constraint, (SUBDIVISION, ASSOCIATION))

    def save(self, path: Path) -> None:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        author = "" if self.spans else elan.MADE_UP_TIMES
        attributes = {"AUTHOR": author, "DATE": now, "FORMAT": "3.0", "VERSION": "3.0", **_SCHEMA}
        lines = Node(elan.ROOT, attributes, self._parts()).lines(step="    ")
        write_lines(path, chain([DECLARATION], lines))


def _free_path(folder: Path, stem: str, suffix: str = "") -> Path:
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    paths = (folder / f"{stem}{ending}{suffix}" for ending in endings)
    return next(path for path in paths if not path.exists())


def _write_each(originals: list[ExportedDocument], column: int, target: Path) -> list[str]:
    """Into a new folder, so that no file is replaced that the user did not name."""
    results = [edited(exported, column) for exported in originals]
    folder = _free_path(target.parent, f"{target.stem}-documents")
    folder.mkdir()
    for exported, (content, _) in zip(originals, results, strict=True):
        stem = safe_name(exported.origin.name)
        with writing(_free_path(folder, stem, ".eaf")) as scratch:
            scratch.write_bytes(content)
    note = tr(
        "An ELAN file belongs to one recording, so each document that came from ELAN is also "
        "written, with its own timing and tiers, into the folder {0}."
    )
    return [note.format(folder), *(each for _, notes in results for each in notes)]


def write(path: Path, stream: Iterable[Sentence], column: int, target: Path) -> list[str]:
    """`path` will become `target`. Returns notes."""
    documents = by_document(stream)
    originals = [each for each in documents if each.origin.format == elan.NAME]
    if originals and len(documents) == 1:
        content, notes = edited(originals[0], column)
        path.write_bytes(content)
        return notes
    sentences = [sentence for each in documents for sentence in each.sentences]
    file = _NewFile(sentences, column, may_be_timed=len(documents) == 1)
    file.save(path)
    made_up = tr("The times in {0} are made up, and fit no recording.").format(target.name)
    notes = [] if file.spans else [made_up]
    if len(documents) > 1:
        notes.append(tr("It holds the {0} documents one after another.").format(len(documents)))
    if originals:
        notes += _write_each(originals, column, target)
    return notes + lost_originals(documents)
