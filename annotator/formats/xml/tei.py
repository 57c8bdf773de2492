"""TEI: the words (`w`), punctuation (`pc`) and sentences (`s`) of a text, without its header.

Other XML with an element for each word, such as XCES and TIGER, is read under TEI's names.
"""

from collections.abc import Iterator

import regex

from annotator.corpus.sentence import Sentence, Word
from annotator.formats.files import safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.safe_xml import Element, tidy
from annotator.formats.fit import CERTAIN, LIKELY, NO_FIT, Ambiguous, Fit, Reading
from annotator.formats.options import Options
from annotator.wording import QT_TR_NOOP, tr

_ROOTS = ("TEI", "TEI.2", "teiCorpus", "teiCorpus.2")
_TOKENS = ("w", "pc", "c")
_BLOCKS = ("s", "p", "ab", "u", "l", "head", "item", "cell", "div", "text", "speaker", "stage")
_SKIPPED = {
    **dict.fromkeys(("teiHeader", "facsimile", "standOff", "linkGrp", "spanGrp", "fs"), ""),
    **dict.fromkeys(("interpGrp", "desc", "figDesc", "fw"), ""),
    "note": QT_TR_NOOP("notes"),
    "del": QT_TR_NOOP("deleted text"),
    "rdg": QT_TR_NOOP("variant readings"),
}
_PREFERRED = ("corr", "reg", "expan")
"""Within a `choice`: the editor's form, rather than the source's."""
_TAG_ATTRIBUTES = ("pos", "type", "ana", "msd", "ctag", "tag", "postag", "upos", "xpos", "c5")
_OTHER_NAMES = {
    **dict.fromkeys(("tok", "token", "word", "wf", "t"), "w"),
    **dict.fromkeys(("sentence", "sent", "se"), "s"),
    **dict.fromkeys(("punct", "punc"), "pc"),
    **dict.fromkeys(("meta", "metadata", "annotation", "nonterminals"), "teiHeader"),
}
_FORM_NAMES = ("orth", "form", "word", "text", "t")
_WORD_START = regex.compile(r"(?i)<(w|tok|token|word|wf|t)[\s>]")
_SENTENCE_OR_TAG = regex.compile(
    r"(?i)<(s|se|sent|sentence)[\s>]|[\s<](c?tag|u?pos|postag|msd)[=>]"
)
_STOP = regex.compile(r"\p{Sentence_Terminal}+")
_CLOSER = regex.compile(r"[\p{Pe}\p{Pf}]+")
_UPOS_FEATURE = "UPosTag="
"""How corpora such as ParlaMint open an `msd`."""


def fit(file: InputFile, options: Options) -> Fit:
    root = safe_xml.root_name(file.head)
    if root in _ROOTS:
        return Fit(CERTAIN, tr("a TEI document"))
    head = "\n".join(file.head) if root else ""
    if len(_WORD_START.findall(head)) > 1 and _SENTENCE_OR_TAG.search(head):
        return Fit(LIKELY + 0.16, tr("XML with an element for each word"))
    return NO_FIT


def _rename(element: Element) -> None:
    """Give it and all within it the names that TEI has for them."""
    name = element.name.lower()
    element.name = "teiHeader" if name.endswith("header") else _OTHER_NAMES.get(name, name)
    if element.name != "w":
        for child in element.children:
            _rename(child)
        return
    # What is said of a word may be in its attributes, or in elements within it.
    said = {
        each.name.lower(): tidy(each.text) or each.get("class")
        for each in reversed(list(element.iter())[1:])
    }
    said |= {key.lower(): value for key, value in element.attributes.items()}
    form = next((said.pop(key) for key in _FORM_NAMES if said.get(key)), "")
    if "base" in said:
        said.setdefault("lemma", said.pop("base"))
    if form and not element.text.strip():
        element.text, element.children = form, []
    element.attributes = {key: value for key, value in said.items() if value}


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    root = safe_xml.read_root(file)
    if root.name not in _ROOTS:
        _rename(root)
    walker = _TreeWalker(file, options, _tag_attribute(root, file, options))
    if any(root.iter("w")):
        file.account.words = tr("the elements w and pc")
    else:
        file.account.words = tr("the running text of the TEI document")
    return walker.sentences(root)


def _tag_attribute(root: Element, file: InputFile, options: Options) -> str:
    used = {name for word in root.iter("w") for name in word.attributes}
    file.account.tiers = sorted(used)
    found = [name for name in _TAG_ATTRIBUTES if name in used]
    chosen = options.tag_column.lstrip("@")
    if chosen and chosen not in used:
        cause = tr("has no TEI word with the attribute “{0}”.").format(chosen)
        raise file.error(cause, flag="--tag-column")
    if not chosen and len(found) > 1 and found[0] != "pos":
        label = tr("Tags from the attribute “{0}”")
        readings = [Reading.with_tags(label.format(name), options, name) for name in found]
        cause = tr("it is unclear which attribute of its TEI words holds the tags.")
        raise Ambiguous(file.path, cause, readings)
    chosen = chosen or next(iter(found), "")
    if chosen:
        file.account.tags = tr("the attribute “{0}”").format(chosen)
    for name in sorted(used - {chosen, "lemma", "join", "xml:id", "id", "n"}):
        file.account.leave_out(tr("the attribute “{0}”").format(name))
    return chosen


class _TreeWalker:
    """Walks through the elements, and gathers their words into sentences."""

    def __init__(self, file: InputFile, options: Options, attribute: str) -> None:
        self._file, self._column, self._attribute = file, options.column, attribute
        self._tokenizer = options.tokenizer()
        self._words: list[Word] = []
        self._loose: list[str] = []
        """Text outside any word, not yet cut."""
        self._line = 1
        self._speaker = ""
        self._tokenized = self._joins = False

    def sentences(self, root: Element) -> Iterator[Sentence]:
        self._tokenized = any(root.iter("w"))
        self._joins = any("join" in element.attributes for element in root.iter())
        yield from self._walk(root, in_sentence=False)
        yield from self._finish(None)

    def _is_read(self, child: Element, parent: Element) -> bool:
        if child.name == "rdg" and not parent.find("lem"):
            return child is parent.find("rdg")
        if child.name in _SKIPPED:
            if _SKIPPED[child.name]:
                self._file.account.leave_out(tr(_SKIPPED[child.name]))
            return False
        if parent.name == "choice":
            self._file.account.leave_out(tr("all but one form of each choice"))
            return child is min(parent.children[:9], key=lambda each: each.name not in _PREFERRED)
        return True

    def _walk(self, element: Element, in_sentence: bool) -> Iterator[Sentence]:
        if element.name in _TOKENS and self._tokenized:
            self._add_token(element)
            return
        ends = element.name in _BLOCKS and not in_sentence
        if ends:
            yield from self._finish(None)
            self._line = element.line
        speaker = self._speaker
        self._speaker = tidy(element.get("who").replace("#", "")) or speaker
        has_text = element.name not in ("choice", "app")
        self._loose.append(element.text * has_text)
        for child in element.children:
            if child.name in ("lb", "pb", "cb") and child.get("break") != "no":
                self._loose.append(" ")
            if self._is_read(child, element):
                yield from self._walk(child, in_sentence or element.name == "s")
            self._loose.append(child.tail * has_text)
        if ends:
            yield from self._finish(element if element.name == "s" else None)
        self._speaker = speaker

    def _text(self, element: Element) -> str:
        """Of a word, in which line breaks and indentation are only layout."""
        pieces = [element.text]
        for child in element.children:
            pieces += [self._text(child) if self._is_read(child, element) else "", child.tail]
        is_divided = len(pieces) > 1
        return "".join(each.strip() if is_divided and "\n" in each else each for each in pieces)

    def _add_token(self, element: Element) -> None:
        parts = element.findall("w")
        if parts and not element.get(self._attribute):
            for part in parts:  # a contraction, whose words have the tags
                self._add_token(part)
            return
        form = tidy(self._text(element)) or tidy(element.get("norm"))
        if not form:
            self._loose.append(" ")
            return
        self._cut_loose()
        join = element.get("join")
        if self._words and join in ("left", "both"):
            self._words[-1] = self._words[-1]._replace(space="")
        spaced = self._joins and join not in ("right", "both")
        lemma = tidy(element.get("lemma"))
        self._words.append(Word(form, self._tag(element), lemma=lemma, space=" " * spaced))

    def _tag(self, element: Element) -> str:
        value = element.get(self._attribute)
        if value.startswith(_UPOS_FEATURE):
            return value.removeprefix(_UPOS_FEATURE).partition("|")[0]
        if self._attribute == "ana":  # pointers, such as #NN or mte:Ncmsn
            return ".".join(each.split("#")[-1].split(":", 1)[-1] for each in value.split())
        return "_".join(value.split())

    def _cut_loose(self) -> None:
        text = "".join(self._loose)
        self._loose.clear()
        if self._words and text[:1].isspace() and not self._joins:
            self._words[-1] = self._words[-1]._replace(space=" ")
        if text.strip():
            runs = self._tokenizer.sentences([f"{tidy(text)} "])
            self._words += [word for run in runs for word in run]

    def _finish(self, marked: Element | None) -> Iterator[Sentence]:
        """`marked` is the `s` that ends here. Without one, punctuation ends the sentences."""
        if marked or self._words:
            self._cut_loose()
            runs = [self._words] if marked else self._at_stops(self._words)
        else:
            runs = list(self._tokenizer.sentences([f"{tidy(''.join(self._loose))} "]))
        self._words, self._loose = [], []
        for words in filter(None, runs):
            words[-1] = words[-1]._replace(space=" ")
            name = marked.get("xml:id") if marked else ""
            sentence = Sentence.of(words, self._column, name, self._line)
            if self._speaker:
                sentence.set_comment("speaker", self._speaker)
            yield sentence

    def _at_stops(self, words: list[Word]) -> list[list[Word]]:
        runs: list[list[Word]] = [[]]
        ending = False
        for word in words:
            is_stop = bool(_STOP.fullmatch(word.form))
            if ending and not is_stop and not _CLOSER.fullmatch(word.form):
                runs.append([])
                ending = False
            runs[-1].append(word)
            ending |= is_stop
        return runs
