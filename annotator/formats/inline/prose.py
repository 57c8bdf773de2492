"""Whether a file is running text. Markup, data and annotated text are not."""

import re
import unicodedata
from collections import Counter

import regex

from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import POSSIBLE, Fit
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly
from annotator.formats.tag_signs import examples, strewn_tags
from annotator.wording import QT_TR_NOOP, tr

_SAMPLE = 20_000
_ELEMENT = re.compile(r"</?[A-Za-z][\w:.-]*(?:\s+[\w:.-]+\s*=[^<>]*)?/?>")
_OPENINGS = {
    r"(?i)<!doctype html|<html\b": QT_TR_NOOP("it is a web page. Copy its text into a text file"),
    r"<\?xml\b|<!DOCTYPE\b": QT_TR_NOOP("it is XML of a kind that Tagloom does not know"),
    r"""(\[\s*)*\{\s*["'][^"'\n]*["']\s*:|\[[\s\[(]*["'][^\n]{0,80}?["']\s*,\s*["']""": QT_TR_NOOP(
        "it is JSON or a program’s data"
    ),
    r"\\documentclass": QT_TR_NOOP("it is LaTeX"),
    r"WEBVTT|\d+\n\d\d:\d\d:\d\d[,.]\d+ -->": QT_TR_NOOP("it holds subtitles with their times"),
    r'File type = "ooTextFile': QT_TR_NOOP("it is a Praat TextGrid"),
    r"@(UTF8|Begin)\b": QT_TR_NOOP("it is a CHAT transcript"),
    r"T\d+\t\S+ \d+ \d+": QT_TR_NOOP("it holds brat annotations"),
}
# A kind of line, and the share of such lines that makes a file something else than prose.
_LINES = [
    (r"\\\w+(\s|$)", 0.5, QT_TR_NOOP("its lines begin with backslash markers")),
    (r'"<.+>"', 0.2, QT_TR_NOOP("it holds Constraint Grammar cohorts")),
    (r"[^\t]+\t+[^\t]+\t", 0.6, QT_TR_NOOP("it has columns that Tagloom cannot make out")),
    (r"(- +)?(form|word|token|tag|pos|lemma)s? ?[:=]", 0.4, QT_TR_NOOP("it holds named fields")),
]
_RUN = regex.compile(r"[\p{L}\p{M}][\p{L}\p{M}_$]*")


def objection(file: InputFile, options: Options) -> str:
    """Why the file is not running text, or "" if it may be."""
    text = "\n".join(file.head[:400]).strip()[:_SAMPLE]
    lines = [line for line in text.split("\n") if line]
    for pattern, cause in _OPENINGS.items():
        if re.match(pattern, text):
            return tr(cause)
    for pattern, share, cause in _LINES:
        if len(lines) > 1 and mostly([bool(re.match(pattern, line)) for line in lines], share):
            return tr(cause)
    kinds = Counter(map(unicodedata.category, re.sub(r"\s", "", text)))
    if kinds["Cc"] > max(2, 0.02 * len(text)):
        return tr("it is full of control characters")
    elements = _ELEMENT.findall(text)
    wrapped = bool(_ELEMENT.match(text)) and any(each[1] == "/" for each in elements)
    if (len(elements) > 3 and sum(map(len, elements)) > 0.15 * len(text)) or (
        wrapped and text.endswith(">")
    ):
        return tr("it is full of markup ({0})").format(examples(elements))
    runs = _RUN.findall(text)
    if codes := strewn_tags(runs):
        return tr("it is full of tags ({0})").format(codes)
    if len(text) > 200 and sum(map(len, runs)) < 0.15 * kinds.total():
        return tr("it has hardly any letters")
    return ""


def fit(file: InputFile, options: Options) -> Fit:
    cause = objection(file, options)
    return Fit(0.0, cause) if cause else Fit(POSSIBLE, tr("plain prose"))
