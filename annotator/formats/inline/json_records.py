"""Words and tags in the JSON that other tools write: lists, token objects, or labelled spans."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from annotator.corpus.sentence import XPOS, Source, Word
from annotator.formats.account import Account
from annotator.formats.extras import TAG_SOURCES
from annotator.formats.options import Options
from annotator.wording import tr

Record = dict[str, Any]
NamedWords = tuple[str, list[Word]]
"""A sentence's id, which may be empty, and its words."""

_FORMS = ("tokens", "words", "forms")
_FORM = ("form", "word", "text", "token", "orth")
_TAGS = (
    "tags",
    "upos",
    "pos",
    "tag",
    "pos_tags",
    "upos_tags",
    "postags",
    "labels",
    "label",
    "xpos",
)
_SPANS = ("label", "labels", "spans", "entities", "annotations")
_CONTAINERS = ("sentences", "paragraphs", "documents", "data", "rows", "row", "examples")
_READ = ("id", "lemma", "lemmas", "source", "sources", "text", "start", "end", "sents")


class Misshapen(ValueError):
    """The message says what the JSON lacks."""


def _key(record: Record, names: Iterable[str]) -> str:
    return next((name for name in names if record.get(name) is not None), "")


def _text(value: Any) -> str:
    if value is not None and not isinstance(value, str):
        raise Misshapen(tr("expected text in quotation marks, not {0}.").format(str(value)[:40]))
    return value or ""


def _tag(value: Any) -> str:
    if isinstance(value, int):
        cause = tr(
            "has the number {0} for a tag, as Hugging Face datasets do. Save it with the tags’ "
            "names, in quotation marks."
        )
        raise Misshapen(cause.format(value))
    return "" if value == "_" else _text(value)


def _source(value: Any) -> Source:
    return TAG_SOURCES.get(_text(value), Source.IMPORTED)


def _all(values: Any, kind: type) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, kind) for v in values)


def _lowered(record: Record) -> Record:
    return {name.lower(): value for name, value in record.items()}


def _span(value: Any) -> tuple[int, int, str]:
    """From doccano's and spaCy's triples, or doccano's, Prodigy's and Label Studio's objects."""
    if isinstance(value, dict):
        value = value["value"] if isinstance(value.get("value"), dict) else value
        fields = ("start", "start_offset"), ("end", "end_offset"), ("label", "labels", "tag")
        value = [value.get(_key(value, names)) for names in fields]
    match value:
        case [int(start), int(end), str(tag) | [str(tag)]]:
            return start, end, tag
    raise Misshapen(tr("a span needs a start, an end and one label: {0}.").format(str(value)[:40]))


def _misfits(text: str, spans: list[tuple[int, int, str]]) -> int:
    """How many of the spans' edges lie outside the text, inside a word, or past a space."""
    edges = [edge for start, end, _ in spans for edge in (start, end)]
    outside = sum(not 0 <= edge <= len(text) for edge in edges)
    inside = sum(0 < edge < len(text) and text[edge - 1 : edge + 1].isalpha() for edge in edges)
    return 3 * outside + inside + sum(text[a:b] != text[a:b].strip() for a, b, _ in spans)


def _in_characters(text: str, spans: list[tuple[int, int, str]]) -> list[tuple[int, int, str]]:
    """Browsers count offsets in UTF-16 units, and some tools in bytes. The best fit is taken."""
    if text.isascii() or not _misfits(text, spans):
        return spans
    rivals = [spans]
    for encoding, unit in (("utf-16-le", 2), ("utf-8", 1)):
        offsets = accumulate((len(each.encode(encoding)) // unit for each in text), initial=0)
        place = {offset: index for index, offset in enumerate(offsets)}
        if all(start in place and end in place for start, end, _ in spans):
            rivals.append([(place[start], place[end], tag) for start, end, tag in spans])
    return min(rivals, key=lambda rival: _misfits(text, rival))


class Records:
    """Finds the sentences in JSON values, and notes in the account what it takes."""

    def __init__(self, options: Options, account: Account) -> None:
        self._options, self._account = options, account
        self._tokenizer = options.tokenizer()
        usual = ("xpos", "tag") * (options.column == XPOS) + _TAGS
        self._tag_keys = (options.tag_column.lower(),) if options.tag_column else usual
        self._noted: set[tuple[str, ...]] = set()

    def sentences(self, value: Any) -> Iterator[NamedWords]:
        match value:
            case dict():
                yield from self._of_record(_lowered(value))
            case [str(text), dict(notes)]:  # spaCy's training pairs
                yield from self._of_record({"text": text, **_lowered(notes)})
            case [[str(), str()], *_] if all(isinstance(e, list) and len(e) == 2 for e in value):
                self._account.words = self._account.tags = tr("pairs of a word and its tag")
                yield "", [Word(_text(form), _tag(tag)) for form, tag in value]
            case [dict(first), *_] if self._is_token(_lowered(first)) and _all(value, dict):
                yield from self._of_record({"tokens": value})
            case [dict() | list(), *_] | []:
                for each in value:
                    yield from self.sentences(each)
            case _:
                raise Misshapen(tr("is not a JSON object."))

    def _is_token(self, record: Record) -> bool:
        single = isinstance(record.get(_key(record, self._tag_keys)), str)
        form = record.get(_key(record, _FORM))
        ranged = isinstance(record.get("id"), list)
        return isinstance(form, str) and (ranged or (single and " " not in form))

    def _note(self, record: Iterable[str], words: str, tags: str) -> None:
        if (seen := (words, tags, *record)) not in self._noted:
            self._noted.add(seen)
            self._account.words = tr("the field “{0}”").format(words)
            if tags:
                self._account.tags = tr("the field “{0}”").format(tags)
            for name in seen[2:]:
                if name not in (words, tags, *_READ):
                    self._account.leave_out(tr("the field “{0}”").format(name[:40]))

    def _of_record(self, record: Record) -> Iterator[NamedWords]:
        if isinstance(record.get("data"), dict) and "text" in record["data"]:  # Label Studio
            work = record.get("annotations") or [{}]
            if len(work) > 1:
                self._account.leave_out(tr("all annotations of a text but the first"))
            record = {"text": record["data"]["text"], "spans": work[0].get("result")}
        elif isinstance(record.get("data"), str):  # doccano's older name
            record = {"text": record.pop("data"), **record}
        name, forms = str(record.get("id") or ""), _key(record, _FORMS)
        inner = next((n for n in _CONTAINERS if isinstance(record.get(n), list | dict)), "")
        spans = next(
            (n for n in _SPANS if _all(record.get(n), list) or _all(record.get(n), dict)), ""
        )
        if (
            forms
            and _all(record[forms], list)
            and _all(record.get(tags := _key(record, self._tag_keys)), list)
        ):
            if len(record[forms]) != len(record[tags]):
                raise Misshapen(tr("has not as many lists of tags as of words."))
            for row in zip(record[forms], record[tags], strict=True):
                yield from self._of_record(dict(zip((forms, tags), row, strict=True)))
        elif forms and _all(record[forms], list):
            yield from self.sentences(record[forms])
        elif (
            forms
            and _all(record[forms], dict)
            and (not spans or self._is_token(_lowered(record[forms][0])))
        ):
            yield from self._of_tokens(record, record[forms], name)
        elif forms and not (spans and "text" in record):
            yield name, self._of_lists(record, forms)
        elif inner:
            yield from self.sentences(record[inner])
        elif spans and "text" in record:
            self._note(record, "text", spans)
            yield from self._of_spans(_text(record["text"]), sorted(map(_span, record[spans])))
        elif text := _key(record, ("text", "sentence")):
            tags = _key(record, self._tag_keys)
            if _all(record.get(tags), str) and len(record[tags]) == len(
                _text(record[text]).split()
            ):
                yield name, self._of_lists({**record, text: record[text].split()}, text)
                return
            self._note(record, text, "")
            for words in self._tokenizer.sentences([_text(record[text]) + "\n"]):
                yield "", [*words[:-1], words[-1]._replace(space=" ")]
        else:
            raise Misshapen(tr("has no list of “tokens” or “words”, and no “text”."))

    def _of_lists(self, record: Record, key: str) -> list[Word]:
        forms, tags = record[key], _key(record, self._tag_keys)
        if not isinstance(forms, list):
            raise Misshapen(tr("has no list of “tokens” or “words”, and no “text”."))
        if self._options.tag_column and not tags:
            raise Misshapen(tr("has no field “{0}”.").format(self._options.tag_column))
        self._note(record, key, tags)
        lists: list[Any] = [record.get(name) for name in (tags, "sources", "lemmas")]
        lists = [[None] * len(forms) if values is None else values for values in lists]
        if any(not isinstance(values, list) or len(values) != len(forms) for values in lists):
            raise Misshapen(tr("has {0} words, but not as many tags or lemmas.").format(len(forms)))
        return [
            Word(_text(form), _tag(tag), _source(source), _text(lemma))
            for form, tag, source, lemma in zip(forms, *lists, strict=True)
        ]

    def _of_tokens(self, record: Record, tokens: list[Record], name: str) -> Iterator[NamedWords]:
        """spaCy gives offsets for forms, and Stanza a list of ids to a token of several words."""
        starts = {each.get("start") for each in record.get("sents") or ()}
        words: list[Word] = []
        for token in map(_lowered, tokens):
            if isinstance(token.get("id"), list) and len(token["id"]) > 1:
                self._account.leave_out(tr("multiword tokens"))
                continue
            key, tag = _key(token, _FORM), _key(token, self._tag_keys)
            self._note(token, key or "text", tag)
            form = token[key] if key else _text(record.get("text"))[token["start"] : token["end"]]
            if words and token.get("start", -1) in starts:
                yield "", words
                words, name = [], ""
            if not _text(form).isspace():
                source = _source(token.get("source"))
                words.append(Word(form, _tag(token.get(tag)), source, _text(token.get("lemma"))))
        yield name, words

    def _of_spans(self, text: str, spans: list[tuple[int, int, str]]) -> Iterator[NamedWords]:
        """Each span is a word. What lies between them is cut into words as running text is."""
        words: list[Word] = []
        done = 0
        for start, end, tag in [*_in_characters(text, spans), (len(text), len(text), "")]:
            if not done <= start <= end <= len(text):
                cause = tr("the span {0}–{1} overlaps another, or lies outside the text.")
                raise Misshapen(cause.format(start, end))
            if gap := text[done:start].strip():
                between = [word for run in self._tokenizer.sentences([gap + "\n"]) for word in run]
                words += [word._replace(space=" " * bool(word.space)) for word in between]
                words[-1] = words[-1]._replace(space=" " * text[start - 1].isspace())
                self._account.warn(tr("Some words lie in no span, and have no tag."))
            if 0 < end < len(text) and text[end - 1 : end + 1].isalpha() and " " in text:
                self._account.warn(tr("Some spans end inside a word. Was the text changed later?"))
            if form := " ".join(text[start:end].split()):
                spaced = end == len(text) or text[end].isspace() or text[end - 1].isspace()
                words.append(Word(form, tag, space=" " * spaced))
            done = end
        first = 0
        for after, word in enumerate(words, 1):
            if after == len(words) or (
                word.space and word.form in self._options.language.sentence_ends
            ):
                yield "", words[first:after]
                first = after
