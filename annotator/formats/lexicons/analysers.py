"""The output of morphological analysers: Apertium, HFST, TreeTagger, and brackets."""

import re
from collections.abc import Iterator

from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Fit
from annotator.formats.lexicons.entries import LexiconRow
from annotator.formats.listed_tags import mean_likeness
from annotator.formats.plain_tags import mostly, without_backslashes
from annotator.wording import tr

_UNIT = re.compile(r"\^((?:[^\\$^]|\\.)*+)\$")
_FIELD = re.compile(r"(?:[^\\/]|\\.)+")
_BRACKET = re.compile(r"\[([^\[\]]+) +([^\s\[\]]+)\]")
_HFST_LINE = re.compile(r"[^\t]+\t[^\t]*(\+\w|\+\?|<\+?\w+>)[^\t]*(\t([-\d.,]+|inf))?")
_ANGLED_PART = re.compile(r"((?:[^\\<]|\\.)*+)((?:<[^<>\s]+>)+|$)")
_HFST_BOUNDARY = re.compile(r"(?<=.)\+?#\+?(?=[^+])|(?<=\+Cmp)\+(?=[^A-Z+][^+]*\+)")
_HEAD_CLASSES = ("n", "np", "adj", "vblex")


def _angled(text: str) -> tuple[list[str], str]:
    """Symbols and lemma. A compound has its last part's symbols; `dar<vblex>+lo<prn>` does not."""
    parts = [
        (
            without_backslashes(re.sub(r"^[+#](?=.)", "", lemma) if index else lemma),
            re.findall(r"<\+?([^>]+)>", symbols),
        )
        for index, (lemma, symbols) in enumerate(_ANGLED_PART.findall(text))
    ]
    tagged = [part for part in parts if part[1]] or parts
    marked = any(each.lower().startswith("cmp") for _, symbols in tagged[:-1] for each in symbols)
    joined = ">+" in text
    lemma, symbols = tagged[0]
    if len(tagged) > 1 and (marked or not joined or tagged[-1][1][0] in _HEAD_CLASSES):
        return tagged[-1][1], "".join(lemma for lemma, _ in parts)
    return symbols, lemma + "".join(rest for rest, symbols in parts[1:] if not symbols)


def _tag_and_lemma(text: str) -> tuple[str, str]:
    """Of `kuća<n><f>` or `kuća+N+Fem`. Several symbols are joined by stops."""
    text = re.sub(r"@[A-Z]\.[^@]*@", "", text)
    if re.search(r"(?<!\\)<[^<>\s]+>", text):
        symbols, lemma = _angled(text)
    else:
        parts = [re.split(r"(?<=.)\+", part) for part in _HFST_BOUNDARY.split(text)]
        symbols, lemma = parts[-1][1:], "".join(part[0] for part in parts)
    return "" if symbols == ["?"] else ".".join(symbols).replace(" ", "_"), lemma


def _note_sources(file: InputFile) -> None:
    file.account.words = tr("the analysed forms")
    file.account.tags = tr("each analysis's symbols, and of a compound those of its last part")


def apertium_fit(file: InputFile) -> Fit:
    lines = file.filled_head[:20]
    found = any("/" in unit for line in lines for unit in _UNIT.findall(line))
    return Fit(SURE + 0.1, tr("units between ^ and $")) if found else NO_FIT


def hfst_fit(file: InputFile) -> Fit:
    lines = [re.sub(r" +", "\t", line[:500]) for line in file.head[file.title_lines :] if line]
    found = mostly([bool(_HFST_LINE.fullmatch(line)) for line in lines], 0.7)
    return Fit(SURE, tr("a word and its analysis on each line")) if found else NO_FIT


def brackets_fit(file: InputFile) -> Fit:
    found = mostly([bool(_BRACKET.search(line[:500])) for line in file.filled_head], 0.5)
    return Fit(SURE, tr("lemmas and tags in brackets")) if found else NO_FIT


def _pairs(line: str) -> list[list[str]]:
    return [each.strip().split(" ", 1) for each in line.split("\t")[1:] if each.strip()]


def treetagger_fit(file: InputFile) -> Fit:
    pairs = [pair for line in file.filled_head[:300] for pair in _pairs(line)]
    if not mostly([len(pair) == 2 for pair in pairs], 0.95):
        return NO_FIT
    tags, lemmas = ([pair[side] for pair in pairs if pair[side] != "-"] for side in (0, -1))
    are_counts = mostly(list(map(str.isdecimal, lemmas)))
    found = mean_likeness(tags) >= 0.5 and mean_likeness(lemmas) < 0.3 and not are_counts
    return Fit(SURE, tr("tags, each with its lemma")) if found else NO_FIT


def read_treetagger(file: InputFile) -> Iterator[LexiconRow]:
    file.account.words = tr("the start of each line")
    file.account.tags = tr("the first item after each tab, before the lemma")
    for number, line in file.lines():
        for tag, *lemma in _pairs(line):
            form = line.partition("\t")[0].strip()
            yield number, form, tag, "" if lemma in ([], ["-"]) else lemma[0].strip()


def read_apertium(file: InputFile) -> Iterator[LexiconRow]:
    _note_sources(file)
    rest = ""
    for number, piece in file.pieces():
        piece, end = rest + piece, 0
        for unit in _UNIT.finditer(piece):
            form, *analyses = _FIELD.findall(unit[1]) or [""]
            end = unit.end()
            for analysis in analyses:
                known = not analysis.startswith("*")
                yield (
                    number,
                    without_backslashes(form),
                    *(_tag_and_lemma(analysis) if known else ("", "")),
                )
        rest = "" if piece.endswith("\n") else piece[end:][-10_000:]


def read_hfst(file: InputFile) -> Iterator[LexiconRow]:
    _note_sources(file)
    for number, line in file.lines():
        if line.strip() and number > file.title_lines:
            form, *cells = line.strip().split("\t") if "\t" in line else line.split()
            if not cells:
                raise file.error(tr("expected a word, a tab and its analysis."), number)
            yield number, form, *(("", "") if "+?" in cells else _tag_and_lemma(cells[0]))


def read_brackets(file: InputFile) -> Iterator[LexiconRow]:
    file.account.words = tr("the start of each line")
    file.account.tags = tr("the last item in each bracket, after the lemma")
    form = ""
    for number, line in file.lines():
        first = _BRACKET.search(line)
        form = (line[: first.start()] if first else line).strip() or form
        for lemma, tag in _BRACKET.findall(line):
            yield number, form, tag, re.sub(r"(?<=\D)\d+$", "", lemma)  # da2 is the second "da"
