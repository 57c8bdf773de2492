"""JSON Lines, with an object for each sentence, and whole JSON files."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from annotator.corpus import limits
from annotator.corpus.sentence import Sentence
from annotator.formats import extras
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Fit
from annotator.formats.inline.json_records import Misshapen, Records
from annotator.formats.inline.word_tag import without_fence_lines
from annotator.formats.options import Options
from annotator.wording import tr

_OPENING = re.compile(r'(\[\s*)*\{\s*"|\[\s*(\[\s*)+"')
_FIELDS = {name: f"{name}s" if "source" in name else name for name in extras.NAMES} | {
    "gloss": "glosses"
}
"""The list that holds each of `extras`."""


def _is_whole(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _by_line(file: InputFile) -> bool:
    first, *rest = file.filled_head or [""]
    if rest and (_is_whole(first) or (first[0] == rest[0][0] == "{" and first[-1] != ",")):
        return True
    return file.extension in (".jsonl", ".ndjson") and first not in ("[", "{")


def fit(name: str, file: InputFile, options: Options) -> Fit:
    start = "".join(file.head[:20])[:200]
    if not _OPENING.match(start) and file.extension not in (".jsonl", ".ndjson"):
        return NO_FIT
    one_object = start[:1] == "{" and file.extension != ".json" and _is_whole(file.head[0])
    found = "jsonl" if _by_line(file) or one_object else "json"
    return Fit(SURE + 0.06, tr("JSON objects")) if name == found else NO_FIT


def _texts(file: InputFile, options: Options) -> Iterator[tuple[int, str]]:
    """Each JSON value's text with its line, which is 0 for a whole file."""
    if options.format == "jsonl":
        yield from (each for each in without_fence_lines(file) if each[1].strip())
    elif file.size > limits.JSON_BYTES:
        raise file.error(tr("is larger than the limit of 256 MB. Save it as JSON Lines."))
    else:
        yield 0, "".join(piece for _, piece in file.pieces())


def _take_extras(record: Any, options: Options) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Takes the further lists and translations out of a record such as `lines` writes."""
    if not isinstance(record, dict) or not isinstance(record.get("tokens"), list):
        return {}, {}
    tokens, lists = record["tokens"], {}
    if not all(isinstance(token, str) for token in tokens):
        return {}, {}
    for name, key in _FIELDS.items():
        values = record.get(key)
        if name[:4] in ("upos", "xpos") and (
            f"{name[:4]}_sources" not in record or options.tag_column.lower() == name[:4]
        ):
            continue  # these may be the tags
        if (
            isinstance(values, list)
            and len(values) == len(tokens)
            and all(isinstance(each, str | None) for each in values)
        ):
            lists[name] = [each or "" for each in record.pop(key)]
    if (chosen := f"{options.tag_column.lower()}_sources") in record:
        record["sources"] = record.pop(chosen)
    named = [key for key in record if extras.is_translation(key) and isinstance(record[key], str)]
    return lists, {key: record.pop(key) for key in named}


def _sentences(
    value: Any, records: Records, file: InputFile, options: Options, line: int
) -> Iterator[Sentence]:
    lists, translations = _take_extras(value, options)
    for name, words in records.sentences(value):
        if words:
            sentence = Sentence.of(words, extras.tag_column(lists, options.column), name, line)
            for index, row in enumerate(sentence.rows if lists else ()):
                cells = {key: values[index] for key, values in lists.items()}
                # Other tools write null for a word with no features.
                fill = extras.fill_from_columns if "feats_source" in lists else extras.fill
                fill(row, cells, file.account)
            extras.fill_translations(sentence, translations)
            yield sentence


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    records = Records(options, file.account)
    for number, text in _texts(file, options):
        try:
            value = json.loads(text)
            json.dumps(value, ensure_ascii=False).encode()
        except (ValueError, RecursionError) as error:
            line = number or getattr(error, "lineno", None)
            raise file.error(tr("is not one whole JSON object."), line) from error
        try:
            is_array = isinstance(value, list) and all(
                isinstance(each, dict) and "tokens" in each for each in value
            )
            for record in value if is_array else [value]:
                yield from _sentences(record, records, file, options, number)
        except Misshapen as error:
            raise file.error(str(error), number) from error
        except (TypeError, LookupError, AttributeError, RecursionError) as error:
            cause = tr("is JSON in a layout that Tagloom does not know.")
            raise file.error(cause, number) from error


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    with extras.surveyed(sentences, column) as (more, seen):
        for number, sentence in enumerate(seen, 1):
            record = _record(sentence, str(number), more) | extras.translation_cells(sentence)
            yield json.dumps(record, ensure_ascii=False)


def _record(sentence: Sentence, number: str, more: extras.Extras) -> dict[str, object]:
    words, cells = sentence.words(more.column), list(map(more.cells, sentence.word_rows()))
    return {
        "id": sentence.comment("sent_id") or number,
        "tokens": [word.form for word in words],
        "tags": [word.tag or None for word in words],
        "lemmas": [word.lemma or None for word in words],
        "sources": [extras.source_cell(word) or None for word in words],
        **{_FIELDS[name]: [own[at] or None for own in cells] for at, name in enumerate(more.names)},
    }
