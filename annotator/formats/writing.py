"""Writing a stream of sentences in any format, and telling what the format left out."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from annotator.corpus import layers, limits
from annotator.corpus.origin import ANCHOR
from annotator.corpus.sentence import DEPREL, FEATS, LEMMA, MISC, UPOS, XPOS, Sentence, set_misc
from annotator.corpus.translation import translations
from annotator.errors import UserError
from annotator.formats.catalogue import FORMATS, WRITABLE, Format, format_for
from annotator.formats.files.output_file import writing
from annotator.formats.interlinear.utterances import without_interlinear
from annotator.formats.own_tags import Placement
from annotator.wording import QT_TR_NOOP, tr

_IN_COLUMN = {
    LEMMA: QT_TR_NOOP("lemmas"),
    FEATS: QT_TR_NOOP("features"),
    DEPREL: QT_TR_NOOP("dependencies"),
}
_IN_MISC = {
    "SpaceAfter": QT_TR_NOOP("spacing"),
    "SpacesAfter": QT_TR_NOOP("spacing"),
    "Harvested": QT_TR_NOOP("harvest marks"),
    "Gloss": QT_TR_NOOP("glosses"),
    "MSeg": QT_TR_NOOP("morphemes"),
    "MGloss": QT_TR_NOOP("morphemes"),
}


class Written(NamedTuple):
    left_out: list[str]
    """What the format could not hold."""
    notes: list[str]
    """Sentences that tell how the finished corpus differs from the project."""


def contents(sentence: Sentence, column: int) -> set[str]:
    """What the sentence holds besides its words and their tags."""
    columns = _IN_COLUMN | {UPOS + XPOS - column: QT_TR_NOOP("the other tag column")}
    found = {name for at, name in columns.items() if any(row[at] != "_" for row in sentence.rows)}
    notes = {item.partition("=")[0] for row in sentence.rows for item in row[MISC].split("|")}
    if "Suggested" in notes and any(
        layers.is_marked(row, "Suggested", layers.LEMMA) for row in sentence.rows
    ):
        found.add(QT_TR_NOOP("the marks of suggested lemmas"))
    notes -= {"_", "Suggested", "Undecided", "Empty"}
    found |= {_IN_MISC.get(note, QT_TR_NOOP("MISC notes")) for note in notes}
    if len(sentence.word_rows()) < len(sentence.rows):
        found.add(QT_TR_NOOP("multiword tokens and empty nodes"))
    others = [line for line in sentence.comments if not translations(Sentence([line]))]
    if len(others) < len(sentence.comments):
        found.add(QT_TR_NOOP("translations"))
    comments = {line[1:].partition("=")[0].strip() for line in others}
    if "sent_id" in comments:
        found.add(QT_TR_NOOP("sentence ids"))
    if comments - {"sent_id", "text"}:
        found.add(QT_TR_NOOP("comments"))
    return found


def write(
    path: Path,
    sentences: Iterable[Sentence],
    column: int,
    name: str = "",
    tell: Callable[[str], object] | None = None,
) -> list[str]:
    """Replaces the file only when complete. Returns what the format had to leave out.

    `tell` gets each note on the file, such as that the tags had to go to another column.
    """
    if name and name not in WRITABLE:
        raise UserError(
            tr("Cannot write “{0}”. Choose from: {1}.").format(name, ", ".join(WRITABLE))
        )
    held: set[str] = set()
    placement = Placement()

    def watched(target: Format) -> Iterator[Sentence]:
        for sentence in sentences:
            if target.rewrite:
                held.update(contents(without_interlinear(sentence, name), column))
                yield sentence
                continue
            for row in sentence.rows if sentence.origin else ():
                if ANCHOR in row[MISC]:
                    set_misc(row, ANCHOR, "")
            if not target.is_conllu:
                held.update(contents(sentence, column))
            elif column == UPOS:
                placement.watch(sentence)
            yield sentence

    with writing(path) as scratch:
        name = name or format_for(path)
        target = FORMATS[name]
        writer, rewrite = target.write, target.rewrite
        if target.write_as_tsv and path.suffix.lower() == ".tsv":
            writer = target.write_as_tsv
        notes = rewrite(scratch, watched(target), column, path) if rewrite else []
        if writer:
            writer(scratch, watched(target), column)
        if rewrite and scratch.stat().st_size > limits.XML_BYTES:
            note = tr(
                "The file is over {0} MB, so Tagloom cannot read it back, and other programs may "
                "not either. Export each document to its own file."
            )
            notes.append(note.format(limits.XML_BYTES // 2**20))
        notes.append(placement.mend(scratch) or "")
    if tell:
        for note in filter(None, notes):
            tell(note)
    if "lemmas" not in target.holds:
        held.discard("the marks of suggested lemmas")
    return sorted(held - set(target.holds))
