"""Whether a cell is what a spreadsheet program made of a text, in whatever locale.

Such a program takes 007 for the number 7 and 3/4 for a date, and saves them its own way.
"""

import re
import unicodedata
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import regex

from annotator.formats.office.cells import MONTHS

_TRUTHS = (
    {"true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant", "sand", "sann",
     "tosi", "prawda", "pravda", "igaz", "doğru", "истина"},
    {"false", "falsch", "faux", "falso", "onwaar", "falskt", "falsk", "usann", "epätosi", "fałsz",
     "nepravda", "hamis", "yanlış", "ложь"},
)  # fmt: skip
_ERROR = regex.compile(r"#[¿¡]?[\p{Lu}/0]+[?!]?|Err:\d+")
_PADDED = re.compile(r"0\d+|\d+[.,]\d?0")
_NUMBER = (
    r"([+-]?)(\d+|\d{{1,3}}(?:[{0}']\d{{2,3}})*[{0}']\d{{3}})?(?:[{1}](\d*))?(E[+-]?\d{{1,3}})?"
)
_NUMBERS = [re.compile(_NUMBER.format(*marks)) for marks in (",.", ".,")]
_FRACTION = re.compile(r"(?:(\d+) )?(\d+)/([1-9]\d*)")
_NAME = r"[\p{L}\p{M}]{3,12}"
_DATE = regex.compile(rf"(?:\d{{1,4}}|{_NAME})(?:[-/.,:\s]+(?:\d{{1,4}}|{_NAME})){{1,5}} ?\.?")
_MONTH_NUMBERS = {name[:3].lower(): number for number, name in enumerate(MONTHS, 1)}


def is_rewriting(text: str, cell: str) -> bool:
    """Whether opening and saving a sheet can turn `text` into `cell`."""
    if text[:1] == "'" and cell == text[1:]:
        return True
    if _ERROR.fullmatch(cell):
        return text.startswith(tuple("=+-@"))
    if max(len(text), len(cell)) > 60:
        return False
    text, cell = _plain(text), _plain(cell)
    return (
        any({text.lower(), cell.lower()} <= names for names in _TRUTHS)
        or _same_number(text, cell)
        or _same_moment(text, cell)
    )


def _plain(text: str) -> str:
    """With ASCII digits and signs, and no direction marks."""
    text = "".join(str(unicodedata.decimal(each, each)) for each in text)
    text = text.translate(str.maketrans("٫٬٪−’\u00a0\u202f", ".,%-'  ", "\u200e\u200f\u061c"))
    return text.strip()


def _values(text: str) -> set[Decimal]:
    """What the text is worth with a decimal point, and with a decimal comma."""
    if fraction := _FRACTION.fullmatch(text):
        return {int(fraction[1] or 0) + Decimal(fraction[2]) / Decimal(fraction[3])}
    scale = -2 if "%" in text else 0
    text = re.sub(r"^\((.+)\)$", r"-\1", regex.sub(r"[\s%\p{Sc}]", "", text)).upper()
    return {
        Decimal(f"{sign}0{re.sub('[^0-9]', '', whole)}.{decimals}{exponent}").scaleb(scale)
        for pattern in _NUMBERS
        if (found := pattern.fullmatch(text))
        for sign, whole, decimals, exponent in [found.groups("")]
        if whole or decimals
    }


def _same_number(text: str, cell: str) -> bool:
    if _PADDED.fullmatch(cell) or (_FRACTION.fullmatch(cell) and _FRACTION.fullmatch(text)):
        return text.split() == ["0", cell]  # a spreadsheet adds no zeros, and reduces no 2/4
    rounded = "E" in cell or sum(map(str.isdigit, cell)) >= 10
    for saved in _values(cell):
        last_digit = Decimal(1).scaleb(int(saved.as_tuple().exponent))
        slack = max(last_digit / 2, abs(saved).scaleb(-14)) if rounded else 0
        if any(abs(value - saved) <= slack for value in _values(text)):
            return True
    return False


def _parts(text: str) -> tuple[list[int], list[str]] | None:
    """A date's or time's numbers, years without their century, and the month's name if any."""
    text = re.sub(r"(?i)(?<=\d) ?[ap]\.?m\.?$", ":00", text)
    text = re.sub(r"[年月日년월일]", "-", text).rstrip("-")
    names = regex.findall(_NAME, text.lower())
    if not _DATE.fullmatch(text) or len(names) > 1:
        return None
    numbers = [int(each) % 100 for each in re.findall(r"\d+", text)]
    if names and names[0][:3] in _MONTH_NUMBERS:
        numbers.append(_MONTH_NUMBERS[names[0][:3]])
    return numbers, [name[:3] for name in names]


def _same_moment(text: str, cell: str) -> bool:
    if re.fullmatch(r"[1-6]\d{4}", cell):  # a date that has lost its format
        cell = (date(1899, 12, 30) + timedelta(int(cell))).isoformat()
    written, saved = _parts(text), _parts(cell)
    if not written or not saved or re.fullmatch(r"\d+[.,]\d+", cell):
        return False
    (numbers, names), (saved_numbers, saved_names) = written, saved
    if names and saved_names and names != saved_names:
        return False
    if re.sub(r"\d+", "0", text) == re.sub(r"\d+", "0", cell) and len(numbers) < 3:
        return numbers == saved_numbers
    if ":" in cell and (":" in text or re.search(r"(?i)[ap]\.?m", text)):
        return _clock(numbers) == _clock(saved_numbers)
    if not saved_names and len(saved_numbers) < 3 and not cell.endswith(("日", "月", "일", ".")):
        return False
    missing = list((Counter(numbers) - Counter(saved_numbers)).elements())
    if saved_names and saved_names[0] not in _MONTH_NUMBERS and not names:
        # A month in another language stands for any.
        month = next((number for number in missing if 1 <= number <= 12), None)
        missing = [number for number in missing if number != month]
    return not missing


def _clock(numbers: list[int]) -> list[int]:
    return [numbers[0] % 12, *[*numbers, 0, 0][1:3]]
