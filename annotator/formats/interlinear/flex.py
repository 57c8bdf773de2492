"""Reading FLEx's interlinear texts (.flextext)."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from annotator.corpus.sentence import Sentence
from annotator.formats.account import Account
from annotator.formats.files import safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.safe_xml import Document, Element, tidy
from annotator.formats.fit import CERTAIN, Fit, by_extension
from annotator.formats.interlinear import stems
from annotator.formats.interlinear.stems import Morph
from annotator.formats.interlinear.utterances import (
    STATUS_OF,
    SUGGESTED,
    Field,
    Token,
    Utterance,
    origin_of,
    punctuation_tag,
    sentences,
)
from annotator.formats.options import Options
from annotator.wording import tr

NAME = "flextext"
ITEMS = {
    Field.FORM: ("txt", "punct"),
    Field.LEMMA: ("cf",),
    Field.GLOSS: ("gls",),
    Field.TAG: ("pos",),
}
"""The types of a word's items."""
STATUS, GUESS, APPROVED = "analysisStatus", "guess", "humanApproved"
GUESSABLE = {name: STATUS_OF[name] for name in ITEMS if name in STATUS_OF}
UNKNOWN = "und"
OWN_EXPORT = {"exportSource": "Tagloom"}
Languages = dict[Field, str]


def fit(file: InputFile, options: Options) -> Fit:
    root = safe_xml.root_name(file.head)
    if root == "document" and any("<interlinear-text" in line for line in file.head):
        return Fit(CERTAIN, tr("FLEx’s interlinear text"))
    return by_extension(file, ".flextext")


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    """Each text is a document, with an original of its own."""
    whole, account = safe_xml.read_document(file), file.account
    if not whole.root.find("interlinear-text"):
        raise file.error(tr("is not a FLEx interlinear text."), whole.root.line, "--format")
    types = {item.get("type") for item in whole.root.iter("item")}
    account.words, account.tags = tr("FLEx’s words"), tr("the words’ categories")
    if "msa" in types:
        account.tags = tr("the words’ categories, or else those of their stems")
    # FLEx has no category for punctuation, so nobody should be asked for one.
    is_own = whole.root.attributes.items() >= OWN_EXPORT.items()
    is_tagged = types & {"pos", "msa"} or punctuation_tag(options) in options.tagset
    mark_tag = punctuation_tag(options) if is_tagged and not is_own else ""
    for document, shift in _texts(whole):
        languages = languages_of(document.root)
        account.language = account.language or languages[Field.FORM]
        found = list(utterances(document.root, languages, account, mark_tag))
        for utterance in found:
            utterance.anchor -= shift
            for token in utterance.tokens:
                token.anchor -= shift
        title = _title(document.root, languages)
        yield from sentences(found, file, options, origin_of(file, options, document, title))


def _texts(whole: Document) -> Iterator[tuple[Document, int]]:
    """Each text as a file, with the number of bytes by which its elements have moved up in it.

    A text with no words stays with its neighbour, so that an export brings it back.
    """
    root, data = whole.root, whole.data
    filled = [text for text in root.findall("interlinear-text") if _has_words(text)]
    if len(filled) < 2:
        yield whole, 0
        return
    firsts = [root.children[0], *filled[1:]]
    head, tail = data[: firsts[0].start], data[len(data[: root.close].rstrip()) :]
    for start, end in pairwise([*(text.start for text in firsts), root.close]):
        own = Element(root.name, root.attributes, root.line, root.start)
        own.children = [text for text in root.children if start <= text.start < end]
        content = head + data[start:end].rstrip() + tail
        yield Document(own, content, whole.encoding), start - len(head)


def _has_words(text: Element) -> bool:
    return any(item.get("type") == "txt" and text_of(item) for item in text.iter("item"))


def _title(root: Element, languages: Languages) -> str:
    """The one in the text's own language, if there are several."""
    texts = filter(_has_words, root.findall("interlinear-text"))
    titles = (_best(items(text, "title"), languages[Field.FORM]) for text in texts)
    return tidy(text_of(next(titles, None)))


def phrases(root: Element) -> list[Element]:
    """Whatever their name: some versions of FLEx call a phrase `word`."""
    return [phrase for group in root.iter("phrases") for phrase in group.children]


def items(parent: Element, *types: str) -> list[Element]:
    return [each for each in parent.children if each.name == "item" and each.get("type") in types]


def text_of(item: Element | None) -> str:
    """Styled text lies in `run` children, between which there may be indentation."""
    if not item or not item.children:
        return item.text if item else ""
    parts = [item.text]
    for run in item.children:
        parts += [run.all_text(), run.tail]
    return "".join(part for part in parts if part.strip() or "\n" not in part)


def languages_of(root: Element) -> Languages:
    """For each field, the writing system that most of its items are in."""
    counts = Counter(
        (item.get("type"), item.get("lang"))
        for phrase in phrases(root)
        for item in phrase.findall("words/word/item") or items(phrase, "txt")
    )
    usual = {kind: language for (kind, language), _ in reversed(counts.most_common())}
    defaults = default_languages(usual.get("txt"), usual.get("pos") or usual.get("gls"))
    return {name: usual.get(types[0]) or defaults[name] for name, types in ITEMS.items()}


def default_languages(vernacular: str | None, analysis: str | None = None) -> Languages:
    own = dict.fromkeys((Field.FORM, Field.LEMMA), vernacular or UNKNOWN)
    return own | dict.fromkeys((Field.GLOSS, Field.TAG), analysis or "en")


def _best(found: list[Element], language: str) -> Element | None:
    if len(found) < 2:
        return found[0] if found else None
    return min(found, key=lambda item: (not text_of(item).strip(), item.get("lang") != language))


def item_of(parent: Element, name: Field, languages: Languages) -> Element | None:
    return _best(items(parent, *ITEMS[name]), languages[name])


def _by_type(parent: Element) -> dict[str, list[Element]]:
    found: dict[str, list[Element]] = {}
    for each in parent.children:
        found.setdefault(each.get("type"), []).append(each)
    return found


def _morph(morph: Element, languages: Languages) -> Morph:
    by_type = _by_type(morph)
    wanted = zip(("txt", "cf", "gls", "msa"), (languages[name] for name in ITEMS), strict=True)
    form, lemma, gloss, tag = (
        text_of(_best(by_type.get(kind, []), language)).strip() for kind, language in wanted
    )
    return Morph(form or lemma, tag, gloss, lemma, morph.get("type"))


def token_of(word: Element, languages: Languages, account: Account) -> Token:
    found = {name: item_of(word, name, languages) for name in ITEMS}
    morphs = [_morph(morph, languages) for morph in word.findall("morphemes/morph")]
    values = {name: text_of(item) for name, item in found.items() if item}
    token = Token(values, word.start, morphs)
    if not token.read(Field.FORM):
        values[Field.FORM] = "".join(morph.form.strip("-=") for morph in morphs)
    if morphs and not token.read(Field.TAG):
        values[Field.TAG] = stems.word_tag(morphs, word.line, account)
    values.setdefault(Field.LEMMA, stems.word_lemma(morphs))
    is_marked = any(STATUS in each.attributes for each in word.children)
    for name, status in GUESSABLE.items() if is_marked else ():
        # FLEx guesses a whole analysis, and its versions mark that in different places.
        holders = [found[name], word.find("morphemes")]
        holders += [found[Field.GLOSS]] if name == Field.TAG else []
        marks = (holder.get(STATUS) for holder in holders if holder)
        if next(filter(None, marks), "").startswith(GUESS) and token.read(name):
            values[status] = SUGGESTED
    return token


def utterances(
    root: Element, languages: Languages, account: Account, mark_tag: str = ""
) -> Iterator[Utterance]:
    """`mark_tag` is for the punctuation marks that have no category."""
    media = {each.get("guid"): each.get("location") for each in root.iter("media")}
    for phrase in phrases(root):
        tokens = []
        for word in phrase.findall("words/word"):
            tokens.append(token := token_of(word, languages, account))
            if mark_tag and items(word, "punct") and not token.read(Field.TAG):
                token.values[Field.TAG] = mark_tag
        start, end = (phrase.get(f"{edge}-time-offset") for edge in ("begin", "end"))
        is_timed = all(time.isdecimal() and len(time) < 13 for time in (start, end))
        yield Utterance(
            phrase.line,
            phrase.start,
            text_of(item_of(phrase, Field.FORM, languages)),
            [token for token in tokens if token.read(Field.FORM)],
            phrase.get("speaker"),
            [(item.get("lang"), text_of(item)) for item in items(phrase, "gls")],
            (int(start), int(end)) if is_timed else None,
            media.get(phrase.get("media-file"), ""),
        )
