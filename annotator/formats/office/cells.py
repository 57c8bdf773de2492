"""A cell's value as the text that Excel shows, with English names and a decimal point."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# Excel shows these as each computer's settings say, so they are read as ISO 8601.
_LOCAL_DATES = {"mm-dd-yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd hh:mm"}
_LITERAL = r'"[^"]*"|\\.|[_*].|\[[^\]]*\]'
_DATE_PART = re.compile(rf"\[h+\]|{_LITERAL}|am/pm|y+|m+|d+|h+|s+|.", re.IGNORECASE)
_NUMBER_PART = re.compile(rf"{_LITERAL}|[0#?][0#?,]*(?:\.[0#?]*)?(?:E[+-]0+)?|.")
_CONTROL = re.compile(r"_x(00[01][0-9A-F]|005F)_")


def shown(value: object, number_format: str) -> str:
    if isinstance(value, str):
        if "_x" in value:
            # openpyxl takes the escape off shared strings, so a code alone was typed as it is.
            plain = _CONTROL.sub(lambda found: chr(int(found[1], 16)), value)
            value = value if _CONTROL.fullmatch(value) else plain
        return value.replace("\r\n", "\n").strip(" \t\r\n")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, number_format).strip()
    if isinstance(value, date | time | timedelta):
        return _moment(value, _LOCAL_DATES.get(number_format, number_format).partition(";")[0])
    return ""


def _literal(part: str) -> str:
    if part[0] == "[":  # a colour, a condition, or a currency with its locale
        return part[2:-1].partition("-")[0] if part[1:2] == "$" else ""
    if len(part) == 1:
        return part
    return {'"': part[1:-1], "\\": part[1:]}.get(part[0], "")


def _number(value: float, number_format: str) -> str:
    general = str(value) if isinstance(value, int) else f"{value:.15G}"
    if number_format in ("General", "@") or abs(value) >= 1e15:
        return general
    sections = number_format.split(";")
    own_sign = value < 0 and len(sections) > 1
    sign = "-" if value < 0 and not own_sign else ""
    if fraction := re.fullmatch(r"#\\? \?+/(\?+)", sections[own_sign]):
        whole, rest = divmod(Fraction(abs(value)).limit_denominator(10 ** len(fraction[1]) - 1), 1)
        return sign + (" ".join(str(each) for each in (whole, rest) if each) or "0")
    parts = _NUMBER_PART.findall(sections[own_sign])
    patterns = [part for part in parts if part[0] in "0#?"]
    if len(patterns) != 1:
        return general
    digits = _digits(abs(Decimal(general)) * (100 if "%" in parts else 1), patterns[0])
    return sign + "".join(digits if part in patterns else _literal(part) for part in parts)


def _digits(value: Decimal, pattern: str) -> str:
    """By a pattern such as 000, #,##0.0# or 0.00E+00."""
    pattern, _, exponent = pattern.partition("E")
    before, _, after = pattern.partition(".")
    if exponent:
        return f"{float(value):.{len(after)}E}"
    value = value.scaleb(len(after)).to_integral_value(ROUND_HALF_UP).scaleb(-len(after))
    grouping = "," if "," in before else ""
    whole, _, decimals = f"{value:{grouping}.{len(after)}f}".partition(".")
    decimals = decimals.rstrip("0").ljust(after.count("0"), "0")
    return whole.zfill(before.count("0")) + (f".{decimals}" if decimals else "")


def _moment(value: date | time | timedelta, number_format: str) -> str:
    start = datetime(1899, 12, 30)
    if isinstance(value, timedelta):
        moment = start + value
    elif isinstance(value, time):
        moment = datetime.combine(start, value)
    else:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    half_days = "am/pm" in number_format.lower()
    numbers = {
        "y": moment.year % 100,
        "m": moment.month,
        "d": moment.day,
        "h": (moment.hour % 12 or 12) if half_days else moment.hour,
        "s": moment.second,
    }
    names = {"y": str(moment.year), "m": MONTHS[moment.month - 1], "d": _DAYS[moment.weekday()]}
    parts = _DATE_PART.findall(number_format)
    codes = [part.lower() for part in parts]
    text, after_hours = "", False
    for index, (part, code) in enumerate(zip(parts, codes, strict=True)):
        unit = code[0]
        if code == "am/pm":
            text += "AM" if moment.hour < 12 else "PM"
        elif code.startswith("[h"):
            text += str((moment - start) // timedelta(hours=1))
        elif unit not in numbers:
            text += _literal(part)
            continue
        elif len(code) > 2 and unit in names:
            text += names[unit][:3] if code in ("mmm", "ddd") else names[unit]
        else:
            minutes = unit == "m" and (after_hours or "".join(codes[index + 1 :])[:2] == ":s")
            text += str(moment.minute if minutes else numbers[unit]).zfill(len(code))
        after_hours = "h" in code
    return text
