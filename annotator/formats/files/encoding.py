"""Telling a text file's encoding, or refusing to guess."""

import codecs
import re
from collections import Counter
from pathlib import Path

from annotator.errors import FileError
from annotator.wording import tr

_BLOCK = 2**20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
# A code page is believed when the letters it yields are those of one language. Statistical
# detectors confuse these three on short files, and a wrong guess would corrupt the corpus.
_ALPHABETS = {
    "cp1250": ["čćđšž", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ"],
    "cp1252": ["àâçéèêëîïôœùûü", "äöüß", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åæøé", "åäöé"],
    "cp1256": ["".join(map(chr, range(0x0621, 0x06D4)))],
}


def detect(path: Path, usual: str = "") -> str:
    """`usual` is the language's own code page, if it has one."""
    with path.open("rb") as file:
        start = file.read(_BLOCK)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start:
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > max(4 * min(even, odd), len(start) / 50, 1):
            return "utf-16-le" if odd > even else "utf-16-be"
        raise FileError(path, tr("is not a text file."), start[: start.index(0)].count(b"\n") + 1)
    damage = first_damage(path, "utf-8")
    if damage is None:
        return "utf-8"
    line, sample = damage
    lenient = (start + sample).decode("utf-8", "replace")
    if sum(each > "\x7f" for each in lenient) > 2 * lenient.count("\ufffd"):
        raise FileError(path, tr("has a damaged character in UTF-8 text."), line)
    if code_page := _code_page(sample, usual):
        return code_page
    raise FileError(
        path,
        tr(
            "is not UTF-8, and its code page is unclear. Name the encoding: cp1250 for Central "
            "European, cp1252 for Western, cp1256 for Arabic; or save the file as UTF-8."
        ),
        line,
        "--encoding",
    )


def first_damage(path: Path, encoding: str) -> tuple[int, bytes] | None:
    """The first line that does not decode, and the block of the file that holds it."""
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    with path.open("rb") as file:
        while True:
            block = file.read(_BLOCK)
            try:
                line += decoder.decode(block, final=not block).count("\n")
            except UnicodeError as error:
                return line + block[: getattr(error, "start", 0)].count(b"\n"), block or b"\xff"
            if not block:
                return None


def _code_page(sample: bytes, usual: str) -> str | None:
    readings, fitting = {}, []
    for encoding in dict.fromkeys([usual or "cp1252", *_ALPHABETS]):
        try:
            text = sample.decode(encoding)
        except UnicodeError:
            continue
        readings[encoding] = text
        letters = Counter(each for each in text.lower() if each > "\x7f" and each.isalpha())
        best = max(
            sum(letters[each] for each in alphabet) for alphabet in _ALPHABETS.get(encoding, [""])
        )
        arabic_in_latin = encoding == "cp1256" and 20 * letters.total() < sum(
            map(str.isalpha, text)
        )
        if best >= 0.95 * letters.total() and not (
            arabic_in_latin and letters and usual != encoding
        ):
            fitting.append(encoding)
    if usual in fitting or (usual in readings and not fitting):
        return usual
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{2,}", sample)))
    if "cp1256" in fitting and 2 * in_runs > len(re.findall(rb"[\x80-\xff]", sample)):
        return "cp1256"  # whole words of such bytes, where accented letters stand alone
    fitting = [encoding for encoding in fitting if encoding != "cp1256"] or fitting
    return fitting[0] if len({readings[encoding] for encoding in fitting}) == 1 else None
