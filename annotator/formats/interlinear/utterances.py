"""What the interlinear formats have in common: utterances of words, each word a few fields."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

import regex

from annotator.corpus import recording
from annotator.corpus.gloss import MORPHEME_NOTES, Morpheme, set_morphemes
from annotator.corpus.origin import ANCHOR, Origin
from annotator.corpus.sentence import FORM, LEMMA, Row, Sentence, Source, Word, set_misc, source_of
from annotator.corpus.tagset import described
from annotator.corpus.translation import comment_name, translations
from annotator.formats import extras
from annotator.formats.account import Account
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.safe_xml import Document, tidy
from annotator.formats.interlinear.stems import NO_VALUE, Morph
from annotator.formats.options import Options
from annotator.wording import tr


class Field(StrEnum):
    """What an interlinear file can say of a word. Each format has its own names for these."""

    FORM = "form"
    LEMMA = "lemma"
    GLOSS = "gloss"
    TAG = "tag"
    STATUS = "status"
    """`SUGGESTED`, or empty."""
    # The rest, and the gloss, are the cells of `extras`.
    UPOS = "upos"
    XPOS = "xpos"
    FEATS = "feats"
    UPOS_SOURCE = "upos_source"
    XPOS_SOURCE = "xpos_source"
    FEATS_SOURCE = "feats_source"
    LEMMA_SOURCE = "lemma_source"
    GLOSS_SOURCE = "gloss_source"


LAYER_TIERS: dict[Field, str] = {
    name: f"layer-{name}".replace("_", "-")
    for name in Field
    if name in extras.NAMES and name != Field.GLOSS
}
"""The names of the ELAN tiers that Tagloom makes for the further layers."""
STATUS_OF = {Field.TAG: Field.STATUS} | {
    Field(layer.name): Field(source) for layer, source in extras.SOURCE_NAMES.items()
}
"""For each field that can be a suggestion, the field that says so."""

Values = dict[Field, str]
SUGGESTED = "suggested"
PUNCTUATION = regex.compile(r"\p{P}+")
_CLOSING = regex.compile(r"[\p{Term}\p{Pe}\p{Pf}…]\p{P}*")
_OPENING = regex.compile(r"\p{P}*[\p{Ps}\p{Pi}¿¡]")


@dataclass
class Token:
    values: Values
    """As the file has them."""
    anchor: int = 0
    """The byte at which it stands in its file, which identifies it when changes are written."""
    morphs: list[Morph] = field(default_factory=list)

    def read(self, name: Field) -> str:
        """The field's value as a project stores it."""
        value = tidy(self.values.get(name, ""))
        if name == Field.FORM:
            return value
        if name == Field.STATUS:
            return value if value == SUGGESTED and self.read(Field.TAG) else ""
        if value in NO_VALUE:
            return ""
        return "_".join(value.split()) if name == Field.TAG else value


@dataclass
class Utterance:
    line: int
    anchor: int = 0
    text: str = ""
    """It gives the spacing, and is cut into words if there are no tokens."""
    tokens: list[Token] = field(default_factory=list)
    speaker: str = ""
    translations: list[tuple[str, str]] = field(default_factory=list)
    """Each with its language's code, which may be empty."""
    span: recording.Span | None = None
    media: str = ""
    """The address of the recording."""


def punctuation_tag(options: Options) -> str:
    """For the marks of a format that has no category for them: the tagset's own, or else UD's."""
    own = [tag for tag in sorted(options.tagset) if described(tag).upos == "PUNCT"]
    return own[0] if own else "PUNCT"


def values_of(row: Row, column: int) -> Values:
    cells = extras.cells_of(row, column)
    return {
        Field.FORM: row[FORM],
        Field.LEMMA: "" if row[LEMMA] == "_" else row[LEMMA],
        Field.GLOSS: cells.get(Field.GLOSS, ""),
        Field.TAG: "" if row[column] == "_" else row[column],
        Field.STATUS: SUGGESTED if source_of(row, column) == Source.SUGGESTED else "",
        **{name: cells.get(name, "") for name in LAYER_TIERS},
    }


def tag_column(utterances: Iterable[Utterance], wanted: int) -> int:
    tokens = (token for utterance in utterances for token in utterance.tokens)
    names = {
        name for token in tokens for name in (Field.UPOS, Field.XPOS) if token.values.get(name)
    }
    return extras.tag_column(names, wanted)


def translation_comments(utterance: Utterance) -> dict[str, str]:
    """By the name of the comment that holds each."""
    found: dict[str, str] = {}
    for language, text in utterance.translations:
        if text.strip():
            name = comment_name(language)
            found[name] = " ".join(f"{found.get(name, '')} {text}".split())
    return found


def without_interlinear(sentence: Sentence, format_name: str) -> Sentence:
    """A copy without the notes and comments that FLEx and ELAN have a place for."""
    rows = [list(row) for row in sentence.rows]
    for row in rows:
        for note in ("Gloss", ANCHOR, *MORPHEME_NOTES):
            set_misc(row, note, "")
    if sentence.origin and sentence.origin.format == format_name:
        return Sentence([], rows)  # its comments came from that file, or were added in reading it
    placed = tuple(f"# {name} =" for name in ("speaker", recording.TIMES, recording.MEDIA))
    comments = (line for line in sentence.comments if not line.startswith(placed))
    return Sentence([line for line in comments if not translations(Sentence([line]))], rows)


def origin_of(file: InputFile, options: Options, document: Document, title: str = "") -> Origin:
    """What the sentences carry along, so that edits can go back into the file."""
    choices = options.format, file.encoding, options.word_column, options.tag_column
    content = document.data.decode().encode(document.encoding)
    return Origin(title or file.path.stem, *choices, content)


def sentences(
    utterances: Iterable[Utterance], file: InputFile, options: Options, origin: Origin | None = None
) -> Iterator[Sentence]:
    column = options.column
    if origin:
        utterances = list(utterances)
        column = tag_column(utterances, column)
    tokenizer = options.tokenizer()
    for utterance in utterances:
        if not utterance.tokens:
            runs = tokenizer.sentences([f"{tidy(utterance.text)} "])
            forms = (word.form for run in runs for word in run)
            utterance.tokens = [Token({Field.FORM: form}, utterance.anchor) for form in forms]
        if any(" " in token.values.get(Field.TAG, "").strip() for token in utterance.tokens):
            file.account.warn(tr("Spaces within tags were read as “_”."))
        if utterance.tokens:
            sentence = _sentence(utterance, column, file.account)
            sentence.origin = origin
            yield sentence


def _sentence(utterance: Utterance, column: int, account: Account) -> Sentence:
    tokens = utterance.tokens
    forms = [token.read(Field.FORM) for token in tokens]
    words = (
        Word(
            form,
            token.read(Field.TAG),
            Source.SUGGESTED if token.read(Field.STATUS) else Source.IMPORTED,
            token.read(Field.LEMMA),
            space,
        )
        for token, form, space in zip(tokens, forms, _spaces(forms, utterance.text), strict=True)
    )
    sentence = Sentence.of(words, column, line=utterance.line)
    for token, row in zip(tokens, sentence.rows, strict=True):
        cells = {str(name): token.read(name) for name in token.values if name in extras.NAMES}
        extras.fill(row, cells, account)
        if token.morphs:
            set_morphemes(row, _morphemes(token))
        set_misc(row, ANCHOR, str(token.anchor or ""))
    if speaker := tidy(utterance.speaker):
        sentence.set_comment("speaker", speaker)
    if utterance.span and utterance.span[0] < utterance.span[1]:
        recording.set_span(sentence, utterance.span)
        # A folder on somebody's computer is of no use to others, and may give away a name.
        is_local = not utterance.media.startswith(("http:", "https:"))
        if media := tidy(
            regex.sub(r".*[/\\]", "", utterance.media) if is_local else utterance.media
        ):
            sentence.set_comment(recording.MEDIA, media)
    for name, text in translation_comments(utterance).items():
        sentence.set_comment(name, text)
    return sentence


def _morphemes(token: Token) -> list[Morpheme]:
    """None where they say no more than the word's own form and gloss do."""
    cells = ([tidy(morph.form), tidy(morph.gloss)] for morph in token.morphs)
    found = [Morpheme(*("" if each in NO_VALUE else each for each in pair)) for pair in cells]
    found = [each for each in found if each.form]
    same_form = len(found) == 1 and found[0].form.lower() == token.read(Field.FORM).lower()
    return [] if same_form and found[0].gloss in ("", token.read(Field.GLOSS)) else found


def _spaces(forms: list[str], text: str) -> list[str]:
    """As in the text, if it spells these words; otherwise as punctuation is usually set."""
    text, position, spaces = tidy(text), 0, []
    for form in forms:
        if not text.startswith(form, position):
            break
        position += len(form)
        spaces.append(" " * text.startswith(" ", position))
        position += len(spaces[-1])
    else:
        return [*spaces[:-1], " "]
    return [
        "" if _OPENING.fullmatch(form) or _CLOSING.fullmatch(following) else " "
        for form, following in zip(forms, [*forms[1:], ""], strict=True)
    ]
