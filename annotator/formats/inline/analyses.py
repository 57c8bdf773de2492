"""What parsers and analysers write: Penn brackets, Constraint Grammar cohorts, Apertium streams."""

import re
from collections.abc import Iterator

from annotator.corpus.sentence import Sentence, Word
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Fit
from annotator.formats.grouping import Entry, grouped
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly, without_backslashes
from annotator.wording import tr

_TREE = re.compile(r"\(\s*(?:[A-Z][^\s()]*\s*)?\(\s*[A-Z]|\(\s*[A-Z]*$")
_LEAF = re.compile(r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)")
_BRACKET_PART = re.compile(r"[()]|[^ \t()]+")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_COHORT = re.compile(r'"<(.+)>"')
_READING = re.compile(r'([ \t]+)"(.+?)"(?:\s+(.*))?$')
_UNIT = re.compile(r"\\.|\^((?:\\.|[^\\$^])+)\$")
_UNIT_PART = re.compile(r"(?:\\.|[^\\/])+")
_SYMBOL = re.compile(r"(?<!\\)<([^<>]+)>")


def trees_fit(file: InputFile, options: Options) -> Fit:
    text = " ".join(file.head[:200])[:20_000]
    leaves, loose = (
        len(_LEAF.findall(text)),
        re.findall(r"(?<![^\s)])[^\s()]+", _LEAF.sub("", text)),
    )
    if leaves > max(1, len(loose) / 2) and any(map(_TREE.match, file.head[:50])):
        return Fit(SURE + 0.02, tr("bracketed trees"))
    return NO_FIT


def _leaves(file: InputFile) -> Iterator[Entry]:
    depth, opened, inside = 0, 0, list[str]()
    for number, line in file.lines():
        if not depth and not line.lstrip().startswith("("):
            if line.strip():
                file.account.leave_out(tr("lines outside the trees"))
            continue
        for part in _BRACKET_PART.findall(line):
            if part not in "()":
                inside.append(part)
                continue
            if len(inside) > 1 + (part == ")") or (part == ")" and (len(inside) == 1 or not depth)):
                raise file.error(tr("expected a tag and a word in each innermost bracket."), number)
            if part == "(" and not depth:
                opened = number
                yield Entry(number)
            elif part == ")" and inside:
                tag, form = inside
                if tag in ("-NONE-", "ID", "CODE"):
                    file.account.leave_out(tr("leaves tagged {0}").format(tag))
                else:
                    yield Entry(number, Word(_BRACKETS.get(form, form.replace("\\/", "/")), tag))
            depth, inside = depth + (1 if part == "(" else -1), []
    if depth:
        raise file.error(tr("a bracket is never closed."), opened)


def read_trees(file: InputFile, options: Options) -> Iterator[Sentence]:
    file.account.words, file.account.tags = tr("the trees’ leaves"), tr("the label of each leaf")
    file.account.leave_out(tr("the phrases"))
    return grouped(_leaves(file), options)


def _word(file: InputFile, form: str, readings: list[tuple[str, str]]) -> Word:
    """Tagged if its readings, each a lemma and a part of speech, agree."""
    lemmas, tags = {lemma for lemma, _ in readings}, {tag for _, tag in readings}
    if len(tags) > 1:
        file.account.leave_out(tr("the tags of words whose readings disagree"))
    tag = tags.pop() if len(tags) == 1 else ""
    return Word(form, tag, lemma=lemmas.pop() if tag and len(lemmas) == 1 else "")


def _take_first_symbols(file: InputFile) -> None:
    file.account.words = tr("the analysed forms")
    file.account.tags = tr("the first symbol of each reading")
    file.account.leave_out(tr("the readings’ other symbols"))


def cohorts_fit(file: InputFile, options: Options) -> Fit:
    lines = [line for line in file.head if line and line[0] not in "#:;<"]
    quoted = mostly([line[0] == '"' for line in lines])
    if quoted and mostly([bool(_COHORT.match(line)) for line in lines], 0.02):
        return Fit(SURE + 0.07, tr("Constraint Grammar cohorts"))
    return NO_FIT


def _cohorts(file: InputFile) -> Iterator[Entry]:
    form, start, indent, readings = "", 0, 0, list[tuple[str, str]]()
    for number, line in file.lines():
        if reading := _READING.match(line):
            indent = indent if readings else len(reading[1])
            symbols = [
                each
                for each in (reading[3] or "").split()
                if each[0] not in '<@#"' and "/" not in each
            ]
            if len(reading[1]) <= indent:  # a deeper one is a part of the reading above it
                readings.append((reading[2], symbols[0] if symbols and symbols != ["?"] else ""))
            continue
        cohort, ends = _COHORT.match(line), not line.strip() or line.startswith("</s")
        if form and (cohort or ends):
            yield Entry(start, _word(file, form, readings))
            form = ""
        if cohort:
            form, start, readings = cohort[1], number, []
        elif ends:
            yield Entry(number)
    if form:
        yield Entry(start, _word(file, form, readings))


def read_cohorts(file: InputFile, options: Options) -> Iterator[Sentence]:
    _take_first_symbols(file)
    return grouped(_cohorts(file), options, "" in file.head[1:-1])


def stream_fit(file: InputFile, options: Options) -> Fit:
    text = " ".join(file.head[:200])[:20_000]
    units = [unit for unit in _UNIT.findall(text) if unit]
    if any(map(_SYMBOL.search, units)) and 2 * sum(map(len, units)) > len(text):
        return Fit(SURE + 0.01, tr("an Apertium stream"))
    return NO_FIT


def _units(file: InputFile) -> Iterator[Entry]:
    one_each = all(line.count("$") < 2 for line in file.head)
    for number, line in file.lines():
        if not one_each or not line.strip():
            yield Entry(number)
        if re.sub(r"\[[^\[\]]*\]", "", _UNIT.sub("", line)).strip():
            file.account.leave_out(tr("what stands outside ^…$"))
        for unit in filter(None, _UNIT.findall(line)):
            form, *analyses = _UNIT_PART.findall(unit) or [unit]
            if _SYMBOL.search(form):
                cause = tr(
                    "is an Apertium stream with lemmas, but no words. Run apertium-tagger with -p."
                )
                raise file.error(cause, number)
            found = filter(None, map(_SYMBOL.search, analyses))
            readings = [
                (without_backslashes(each.string[: each.start()]), each[1]) for each in found
            ]
            yield Entry(number, word := _word(file, without_backslashes(form), readings))
            if word.tag == "sent":
                yield Entry(number)


def read_stream(file: InputFile, options: Options) -> Iterator[Sentence]:
    _take_first_symbols(file)
    return grouped(_units(file), options)
