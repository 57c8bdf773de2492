"""FLEx's interlinear texts (.flextext)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from annotator.corpus.origin import Origin
from annotator.corpus.sentence import Sentence
from annotator.corpus.translation import translations
from annotator.formats.files import safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.safe_xml import Element
from annotator.formats.files.xml_editing import DECLARATION, Editor, Node
from annotator.formats.fit import CERTAIN, Fit, by_extension
from annotator.formats.interlinear.changes import (
    ExportedDocument,
    by_document,
    compare,
    lost_originals,
)
from annotator.formats.interlinear.retranslating import same_language
from annotator.formats.interlinear.utterances import (
    PUNCTUATION,
    STATUS_OF,
    SUGGESTED,
    Field,
    Token,
    Utterance,
    Values,
    sentences,
    values_of,
)
from annotator.formats.options import Options
from annotator.wording import tr

NAME = "flextext"
_ITEMS = {
    Field.FORM: ("txt", "punct"),
    Field.LEMMA: ("cf",),
    Field.GLOSS: ("gls",),
    Field.TAG: ("pos",),
}
"""The types of a word's items."""
_STATUS, _GUESS = "analysisStatus", "guess"
_GUESSABLE = {name: STATUS_OF[name] for name in _ITEMS if name in STATUS_OF}
_UNKNOWN = "und"
_NEW_LANGUAGES = {Field.FORM: _UNKNOWN, Field.LEMMA: _UNKNOWN, Field.GLOSS: "en", Field.TAG: "en"}
Languages = dict[Field, str]


def fit(file: InputFile, options: Options) -> Fit:
    root = safe_xml.root_name(file.head)
    if root == "document" and any("<interlinear-text" in line for line in file.head):
        return Fit(CERTAIN, tr("FLEx’s interlinear text"))
    return by_extension(file, ".flextext")


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    root = safe_xml.read_root(file)
    if not root.find("interlinear-text"):
        raise file.error(tr("is not a FLEx interlinear text."), root.line, "--format")
    file.account.words = tr("FLEx’s words")
    file.account.tags = tr("the words’ categories")
    if any(root.iter("morph")):
        file.account.leave_out(tr("morphemes, which an export to FLEx brings back"))
    return sentences(_utterances(root, _languages(root)), file, options, keep=True)


def _phrases(root: Element) -> list[Element]:
    """Whatever their name: some versions of FLEx call a phrase `word`."""
    return [phrase for phrases in root.iter("phrases") for phrase in phrases.children]


def _items(parent: Element, *types: str) -> list[Element]:
    return [each for each in parent.children if each.name == "item" and each.get("type") in types]


def _languages(root: Element) -> Languages:
    """For each field, the writing system that most of its items are in."""
    counts = Counter(
        (item.get("type"), item.get("lang"))
        for phrase in _phrases(root)
        for item in phrase.findall("words/word/item") or _items(phrase, "txt")
    )
    usual = {kind: language for (kind, language), _ in reversed(counts.most_common())}
    vernacular = usual.get("txt") or _UNKNOWN
    analysis = usual.get("pos") or usual.get("gls") or "en"
    return {
        name: usual.get(types[0]) or (vernacular if _NEW_LANGUAGES[name] == _UNKNOWN else analysis)
        for name, types in _ITEMS.items()
    }


def _item(parent: Element, name: Field, languages: Languages) -> Element | None:
    items = _items(parent, *_ITEMS[name])
    return min(
        items,
        key=lambda item: (not item.text.strip(), item.get("lang") != languages[name]),
        default=None,
    )


def _token(word: Element, languages: Languages) -> Token:
    items = {name: _item(word, name, languages) for name in _ITEMS}
    values = {name: item.text for name, item in items.items() if item}
    for name, status in _GUESSABLE.items():
        if (item := items[name]) and item.get(_STATUS).startswith(_GUESS):
            values[status] = SUGGESTED
    morphs = word.findall("morphemes/morph")
    if not values.get(Field.FORM, "").strip():
        parts = (_item(morph, Field.FORM, languages) for morph in morphs)
        values[Field.FORM] = "".join(part.text.strip("-=") for part in parts if part)
    stems = [morph for morph in morphs if morph.get("type").endswith(("root", "stem"))] or morphs
    if len(stems) == 1 and (headword := _item(stems[0], Field.LEMMA, languages)):
        values.setdefault(Field.LEMMA, headword.text)
    return Token(values, word.start)


def _utterances(root: Element, languages: Languages) -> Iterator[Utterance]:
    for phrase in _phrases(root):
        tokens = (_token(word, languages) for word in phrase.findall("words/word"))
        text = _item(phrase, Field.FORM, languages)
        yield Utterance(
            phrase.line,
            phrase.start,
            text.text if text else "",
            [token for token in tokens if token.read(Field.FORM)],
            phrase.get("speaker"),
            [(item.get("lang"), item.text) for item in _items(phrase, "gls")],
        )


def _new_item(name: Field, values: Values, languages: Languages) -> Node:
    is_mark = name == Field.FORM and PUNCTUATION.fullmatch(values[name])
    attributes = {"type": "punct" if is_mark else _ITEMS[name][0], "lang": languages[name]}
    if name in _GUESSABLE and values.get(_GUESSABLE[name]) == SUGGESTED:
        attributes[_STATUS] = _GUESS
    return Node("item", attributes, values[name])


def _new_word(values: Values, languages: Languages) -> Node:
    return Node("word", {}, [_new_item(name, values, languages) for name in _ITEMS if values[name]])


def _new_phrase(number: int, sentence: Sentence, column: int) -> Node:
    words = [_new_word(values_of(row, column), _NEW_LANGUAGES) for row in sentence.word_rows()]
    content = [
        Node("item", {"type": "txt", "lang": _UNKNOWN}, sentence.text()),
        Node("item", {"type": "segnum", "lang": "en"}, str(number)),
        Node("words", {}, words),
        *(
            Node("item", {"type": "gls", "lang": language or _UNKNOWN}, text)
            for language, text in translations(sentence).items()
        ),
    ]
    speaker = sentence.comment("speaker")
    return Node("phrase", {"speaker": speaker} if speaker else {}, content)


def _new_text(exported: ExportedDocument, column: int) -> Iterator[str]:
    paragraphs = (
        Node("paragraph", {}, [Node("phrases", {}, [_new_phrase(number, sentence, column)])])
        for number, sentence in enumerate(exported.sentences, 1)
    )
    others = {"en"}.union(*map(translations, exported.sentences)) - {"", _UNKNOWN}
    languages = [
        Node("language", {"lang": _UNKNOWN, "vernacular": "true"}),
        *(Node("language", {"lang": language}) for language in sorted(others)),
    ]
    content = [
        Node("item", {"type": "title", "lang": "en"}, exported.origin.name),
        Node("paragraphs", {}, paragraphs),
        Node("languages", {}, languages),
    ]
    return Node("interlinear-text", {}, content).lines(indent="  ")


def _change(editor: Editor, word: Element, changed: Values, languages: Languages) -> None:
    values = _token(word, languages).values | changed
    for name in _ITEMS:
        item = _item(word, name, languages)
        if name == Field.TAG and name in changed:
            # The old category's names in other languages would contradict the new one.
            for other in _items(word, *_ITEMS[name]):
                if other is not item or not changed[name]:
                    editor.remove(other)
            if not changed[name]:
                continue
        if name in changed and item:
            editor.set_text(item, changed[name])
        elif name in changed:
            editor.append(word, _new_item(name, values, languages))
        if item and name in _GUESSABLE and _GUESSABLE[name] in changed:
            editor.set_attribute(item, _STATUS, _GUESS * (changed[_GUESSABLE[name]] == SUGGESTED))


def _translate(editor: Editor, phrase: Element, language: str, text: str) -> None:
    items = [each for each in _items(phrase, "gls") if same_language(each.get("lang"), language)]
    for index, item in enumerate(items):
        editor.set_text(item, "" if index else text)
    if not items:
        editor.append(phrase, Node("item", {"type": "gls", "lang": language or _UNKNOWN}, text))


def _recut(
    editor: Editor, phrase: Element, order: list[int | Values], languages: Languages
) -> None:
    old = {
        word.start: word
        for word in phrase.findall("words/word")
        if _token(word, languages).read(Field.FORM)
    }
    new = [old[each] if isinstance(each, int) else _new_word(each, languages) for each in order]
    editor.rearrange(list(old.values()), new)


def _edited(exported: ExportedDocument, column: int, notes: list[str]) -> Editor:
    origin = exported.origin
    document = safe_xml.parse(origin.content, origin.name, origin.encoding)
    editor, languages = Editor(document), _languages(document.root)
    changes = compare(list(_utterances(document.root, languages)), exported, column)
    notes += changes.notes
    for phrase in _phrases(document.root):
        for word in phrase.findall("words/word"):
            if word.start in changes.words:
                _change(editor, word, changes.words[word.start], languages)
        if order := changes.recut.get(phrase.start):
            _recut(editor, phrase, order, languages)
        if added := [
            _new_word(each, languages) for each in changes.new_words.get(phrase.start, ())
        ]:
            if words := phrase.find("words"):
                for node in added:
                    editor.append(words, node)
            else:
                editor.append(phrase, Node("words", {}, added))
        for language, translation in changes.translations.get(phrase.start, {}).items():
            _translate(editor, phrase, language, translation)
    return editor


def write(path: Path, stream: Iterable[Sentence], column: int, target: Path) -> list[str]:
    """A document that came from FLEx is its original with the changes. Returns notes."""
    documents = by_document(stream)
    notes = lost_originals(documents)
    if len(documents) == 1 and documents[0].origin.format == NAME:
        path.write_bytes(_edited(documents[0], column, notes).content())
        return notes
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{DECLARATION}\n<document version="2">\n')
        for exported in documents or [ExportedDocument(Origin(""), [])]:
            if exported.origin.format == NAME:
                file.write(f"  {_edited(exported, column, notes).within_root()}\n")
            else:
                file.writelines(f"{line}\n" for line in _new_text(exported, column))
        file.write("</document>\n")
    if len(documents) > 1:
        note = tr("The {0} documents are written as separate texts of one FLEx file.")
        notes.append(note.format(len(documents)))
    return notes
