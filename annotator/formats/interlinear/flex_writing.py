"""Writing FLEx's interlinear texts: anew, or as their originals with the changes.

FLEx's importer takes a category only from a word with an approved gloss, merges a text by its
guid, and keeps a phrase's times and speaker only if the phrase names a recording.
"""

import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from annotator.corpus import recording
from annotator.corpus.gloss import Morpheme, morphemes_of
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import Sentence
from annotator.corpus.tagset import described
from annotator.corpus.translation import translations
from annotator.formats.account import Account
from annotator.formats.files import safe_xml
from annotator.formats.files.output_file import write_lines
from annotator.formats.files.safe_xml import Element
from annotator.formats.files.xml_editing import DECLARATION, Editor, Node
from annotator.formats.interlinear import flex
from annotator.formats.interlinear.changes import (
    ExportedDocument,
    by_document,
    compare,
    lost_originals,
)
from annotator.formats.interlinear.flex import (
    APPROVED,
    GUESS,
    GUESSABLE,
    ITEMS,
    STATUS,
    UNKNOWN,
    Languages,
    item_of,
    items,
)
from annotator.formats.interlinear.retranslating import same_language
from annotator.formats.interlinear.utterances import (
    PUNCTUATION,
    SUGGESTED,
    Field,
    Token,
    Values,
    values_of,
)
from annotator.wording import QT_TR_NOOP, tr

_NO_GLOSS = "***"
"""What FLEx shows for a missing gloss. Tagloom reads it as none."""
_GUIDS = uuid.UUID("6f1c2d0e-5b7a-4c39-9d55-7a6c0b1e8f42")
# The notes for the user, each with a count.
_FILLED = QT_TR_NOOP(
    "FLEx takes a category only together with a gloss, so tagged words without one got the "
    "gloss ***: {0:,}."
)
_DROPPED = QT_TR_NOOP(
    "Categories that will not arrive in FLEx, because they or their glosses are only suggested: "
    "{0:,}."
)
_TAKEN_AS_APPROVED = QT_TR_NOOP(
    "Suggested categories that FLEx will take for approved, because their words have a gloss: "
    "{0:,}."
)
_MARKS = QT_TR_NOOP("Tags of punctuation, which will not arrive in FLEx: {0:,}.")
_LEMMAS = QT_TR_NOOP("Lemmas, which are in the file but will not arrive in FLEx: {0:,}.")
_UNLINKED = QT_TR_NOOP(
    "Sentences whose times or speaker will not arrive in FLEx, because they name no recording: "
    "{0:,}."
)
_NO_LANGUAGE = QT_TR_NOOP(
    "Texts with no language, for which FLEx will ask to add the writing system “und”: {0:,}."
)
_Noted = Counter[str]


def _guid(*parts: str) -> str:
    return str(uuid.uuid5(_GUIDS, repr(parts)))


def _item(kind: str, language: str, text: str, status: str = "") -> Node:
    marked = {STATUS: status} if status else {}
    return Node("item", {"type": kind, "lang": language, **marked}, text)


def _is_guess(values: Values, name: Field) -> bool:
    return name in GUESSABLE and values.get(GUESSABLE[name]) == SUGGESTED


def _status(values: Values, name: Field, has_guessed_morphemes: bool = False) -> str:
    """An approval is written only where the item would otherwise be read as a guess."""
    if _is_guess(values, name):
        return GUESS
    beside_guess = has_guessed_morphemes or (name == Field.TAG and _is_guess(values, Field.GLOSS))
    return APPROVED if name in GUESSABLE and beside_guess else ""


def _for_importer(values: Values, noted: _Noted) -> Values:
    """With the gloss that a word's category needs. Notes what will not arrive as it is."""
    word = Token(values)
    if not word.read(Field.TAG):
        return values
    is_glossed, is_guess = bool(word.read(Field.GLOSS)), _is_guess(values, Field.TAG)
    if PUNCTUATION.fullmatch(values[Field.FORM]):
        noted[_MARKS] += 1
    elif not is_glossed and not is_guess:
        noted[_FILLED] += 1
        return values | {Field.GLOSS: _NO_GLOSS}
    elif not is_glossed or _is_guess(values, Field.GLOSS):
        noted[_DROPPED] += 1
    elif is_guess:
        noted[_TAKEN_AS_APPROVED] += 1
    return values


def _new_item(name: Field, values: Values, languages: Languages, status: str) -> Node:
    is_mark = name == Field.FORM and PUNCTUATION.fullmatch(values[name])
    return _item("punct" if is_mark else ITEMS[name][0], languages[name], values[name], status)


def _new_morph(morpheme: Morpheme, languages: Languages) -> Node:
    texts = {Field.FORM: morpheme.form, Field.GLOSS: morpheme.gloss}
    parts = [_item(ITEMS[name][0], languages[name], text) for name, text in texts.items() if text]
    return Node("morph", {}, parts)


def _new_word(
    values: Values, languages: Languages, noted: _Noted, morphemes: Iterable[Morpheme] = ()
) -> Node:
    values = _for_importer(values, noted)
    noted[_LEMMAS] += bool(values[Field.LEMMA])
    parts = [
        _new_item(name, values, languages, _status(values, name)) for name in ITEMS if values[name]
    ]
    if morphs := [_new_morph(each, languages) for each in morphemes]:
        parts.insert(1, Node("morphemes", {}, morphs))
    return Node("word", {}, parts)


class _NewText:
    """A document that did not come from FLEx. Its guids are the same at every export."""

    def __init__(self, exported: ExportedDocument, column: int, noted: _Noted) -> None:
        self._origin, self._sentences = exported
        self._column, self._noted = column, noted
        self._languages = flex.default_languages(self._origin.language)
        opening = self._sentences[0].text() if self._sentences else ""
        self._identity = self._origin.identity or f"{self._origin.name} {opening}"
        self._names = Counter[str]()
        noted[_NO_LANGUAGE] += not self._origin.language

    def _attributes(self, sentence: Sentence) -> dict[str, str]:
        name, media = sentence.comment("sent_id"), sentence.comment(recording.MEDIA)
        self._names[name] += 1
        attributes = {"guid": _guid(self._identity, name, str(self._names[name]))}
        if span := recording.span_of(sentence):
            attributes |= {"begin-time-offset": str(span[0]), "end-time-offset": str(span[1])}
        if speaker := sentence.comment("speaker"):
            attributes["speaker"] = speaker
        if media:
            attributes["media-file"] = _guid(self._identity, media)
        elif span or speaker:
            self._noted[_UNLINKED] += 1
        return attributes

    def _phrase(self, number: int, sentence: Sentence) -> Node:
        words = [
            _new_word(values_of(row, self._column), self._languages, self._noted, morphemes_of(row))
            for row in sentence.word_rows()
        ]
        content = [
            _item("txt", self._languages[Field.FORM], sentence.text()),
            _item("segnum", "en", str(number)),
            Node("words", {}, words),
            *(_item("gls", code or UNKNOWN, text) for code, text in translations(sentence).items()),
        ]
        return Node("phrase", self._attributes(sentence), content)

    def node(self) -> Node:
        paragraphs = (
            Node("paragraph", {}, [Node("phrases", {}, [self._phrase(number, sentence)])])
            for number, sentence in enumerate(self._sentences, 1)
        )
        own = self._languages[Field.FORM]
        others = {code or UNKNOWN for each in self._sentences for code in translations(each)}
        languages = [
            Node("language", {"lang": own, "vernacular": "true"}),
            *(Node("language", {"lang": code}) for code in sorted({"en", *others} - {own})),
        ]
        content = [
            _item("title", "en", self._origin.name),
            Node("paragraphs", {}, paragraphs),
            Node("languages", {}, languages),
        ]
        locations = dict.fromkeys(each.comment(recording.MEDIA) for each in self._sentences)
        if media := [
            Node("media", {"guid": _guid(self._identity, location), "location": location})
            for location in filter(None, locations)
        ]:
            content.append(Node("media-files", {"offset-type": ""}, media))
        return Node("interlinear-text", {"guid": _guid(self._identity)}, content)


class _EditedText:
    """A document's original, with the changes in `editor`."""

    def __init__(self, origin: Origin, noted: _Noted) -> None:
        document = safe_xml.parse(origin.content, origin.name, origin.encoding)
        self.editor, self.root = Editor(document), document.root
        self._languages, self._noted = flex.languages_of(self.root), noted

    def write(self, exported: ExportedDocument, column: int) -> list[str]:
        """Returns notes."""
        utterances = list(flex.utterances(self.root, self._languages, Account()))
        changes = compare(utterances, exported, column)
        for phrase in flex.phrases(self.root):
            for word in phrase.findall("words/word"):
                if word.start in changes.words:
                    self._change(word, changes.words[word.start])
            if order := changes.recut.get(phrase.start):
                self._recut(phrase, order)
            if added := changes.new_words.get(phrase.start):
                self._add_words(phrase, added)
            for language, translation in changes.translations.get(phrase.start, {}).items():
                self._translate(phrase, language, translation)
        return changes.notes

    def _token(self, word: Element) -> Token:
        return flex.token_of(word, self._languages, Account())

    def _word(self, values: Values) -> Node:
        if PUNCTUATION.fullmatch(values[Field.FORM]):
            values = values | {Field.TAG: ""}
        return _new_word(values, self._languages, self._noted)

    def _change(self, word: Element, changed: Values) -> None:
        tag_fields = {Field.TAG, Field.STATUS}
        if items(word, "punct") and not items(word, "pos"):  # FLEx has no categories for them
            self._noted[_MARKS] += described(changed.get(Field.TAG) or "PUNCT").upos != "PUNCT"
            changed = {name: each for name, each in changed.items() if name == Field.FORM}
        values, written = self._token(word).values | changed, set(changed)
        morphemes = word.find("morphemes")
        is_guessed = bool(morphemes and morphemes.get(STATUS).startswith(GUESS))
        self._noted[_LEMMAS] += bool(changed.get(Field.LEMMA))
        if written & tag_fields and values.get(Field.TAG):
            if not _is_guess(values, Field.TAG):  # FLEx approves an analysis as a whole
                values |= {status: changed.get(status, "") for status in GUESSABLE.values()}
                if morphemes and is_guessed:
                    self.editor.set_attribute(morphemes, STATUS, "")
                is_guessed = False
            if not item_of(word, Field.TAG, self._languages):  # it was its stem's
                written.add(Field.TAG)
            if not is_guessed and (complete := _for_importer(values, self._noted)) != values:
                values, written = complete, written | {Field.GLOSS}
        for name in ITEMS:
            self._set(word, name, values, name in written, _status(values, name, is_guessed))

    def _set(self, word: Element, name: Field, values: Values, is_new: bool, status: str) -> None:
        item = item_of(word, name, self._languages)
        if name == Field.TAG and is_new:
            # The old category's names in other languages would contradict the new one.
            for other in items(word, *ITEMS[name]):
                if other is not item or not values[name]:
                    self.editor.remove(other)
            if not values[name]:
                return
        if is_new and item:
            self.editor.set_text(item, values[name])
        elif is_new and values[name]:
            self.editor.append(word, _new_item(name, values, self._languages, status))
        if item and name in GUESSABLE:
            old = item.get(STATUS)
            if not old.startswith(status or APPROVED):
                self.editor.set_attribute(item, STATUS, status)

    def _translate(self, phrase: Element, language: str, text: str) -> None:
        old = [each for each in items(phrase, "gls") if same_language(each.get("lang"), language)]
        for index, item in enumerate(old):
            self.editor.set_text(item, "" if index else text)
        if not old:
            self.editor.append(phrase, _item("gls", language or UNKNOWN, text))

    def _recut(self, phrase: Element, order: list[int | Values]) -> None:
        words = phrase.findall("words/word")
        old = {word.start: word for word in words if self._token(word).read(Field.FORM)}
        new = [old[each] if isinstance(each, int) else self._word(each) for each in order]
        self.editor.rearrange(list(old.values()), new)

    def _add_words(self, phrase: Element, added: list[Values]) -> None:
        nodes = list(map(self._word, added))
        if words := phrase.find("words"):
            for node in nodes:
                self.editor.append(words, node)
        else:
            self.editor.append(phrase, Node("words", {}, nodes))


def _lines(texts: Iterable[_EditedText | _NewText]) -> Iterator[str]:
    yield DECLARATION
    attributes = "".join(f' {name}="{value}"' for name, value in flex.OWN_EXPORT.items())
    yield f'<document version="2"{attributes}>'
    for text in texts:
        if isinstance(text, _EditedText):
            yield f"  {text.editor.within_root()}"
        else:
            yield from text.node().lines(indent="  ")
    yield "</document>"


def write(path: Path, stream: Iterable[Sentence], column: int, target: Path) -> list[str]:
    """A document that came from FLEx is its original with the changes. Returns notes."""
    documents = by_document(stream) or [ExportedDocument(Origin(""), [])]
    notes, noted = lost_originals(each for each in documents if each.sentences), _Noted()
    texts: list[_EditedText | _NewText] = []
    for exported in documents:
        if exported.origin.format == flex.NAME:
            texts.append(edited := _EditedText(exported.origin, noted))
            notes += edited.write(exported, column)
        else:
            texts.append(_NewText(exported, column, noted))
    originals = [text for text in texts if isinstance(text, _EditedText)]
    if len(originals) == len(texts):
        first, *others = originals
        for other in others:
            first.editor.append_markup(first.root, other.editor.within_root())
        path.write_bytes(first.editor.content())
    else:
        write_lines(path, _lines(texts))
    if len(documents) > 1:
        note = tr("The {0} documents are written as separate texts of one FLEx file.")
        notes.append(note.format(len(documents)))
    return notes + [tr(note).format(count) for note, count in noted.items() if count]
