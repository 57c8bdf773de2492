"""Hunspell dictionaries whose words have a part of speech, in `po:` fields.

An affix may change a word's class (drink, drinkable), so one is applied only where its own
fields say that it inflects, or give the new class.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Fit
from annotator.formats.lexicons.entries import LexiconRow
from annotator.wording import tr

_FIELDS_START = re.compile(r"\t| (?=\w\w:)")
_NOT_ALONE = ("NEEDAFFIX", "PSEUDOROOT", "ONLYINCOMPOUND", "CIRCUMFIX", "FORBIDDENWORD")
_ENCODINGS = {"microsoft-cp1251": "cp1251", "tis620-2533": "tis-620"}


class _Rule(NamedTuple):
    suffix: bool
    strip: str
    add: str
    condition: re.Pattern[str]
    length: int
    """How many letters the condition tests."""
    tags: list[str]

    def applied(self, stem: str) -> str:
        if self.suffix:
            fits = stem.endswith(self.strip) and self.condition.fullmatch(stem[-self.length :])
            return stem.removesuffix(self.strip) + self.add if fits else ""
        fits = stem.startswith(self.strip) and self.condition.match(stem)
        return self.add + stem.removeprefix(self.strip) if fits else ""


def _values(fields: list[str], name: str) -> list[str]:
    return [field[3:] for field in fields if field.startswith(f"{name}:")]


def _letters(condition: str) -> list[str]:
    """A pattern for each letter. In a condition, a hyphen makes no range."""
    return [
        "." if letter == "." else f"[{negated}{re.escape(listed or letter)}]"
        for negated, listed, letter in re.findall(r"\[(\^?)([^\]]+)\]|(.)", condition)
    ]


class _Affixes:
    """What an .aff file says, as far as it bears on words and their classes."""

    def __init__(self, lines: list[list[str]]) -> None:
        settings: dict[str, list[list[str]]] = defaultdict(list)
        for name, *values in lines:
            settings[name].append(values)
        self._flag_type = settings["FLAG"][0][0] if settings["FLAG"] else ""
        # The first line of a table of aliases is its length, so that they count from 1.
        self._flag_aliases = {str(n): each[0] for n, each in enumerate(settings["AF"]) if n}
        self._field_aliases = {str(n): each for n, each in enumerate(settings["AM"]) if n}
        self.not_alone = {each[0] for name in _NOT_ALONE for each in settings[name]}
        self.barred = {
            each[0] for name in ("FORBIDDENWORD", "ONLYINCOMPOUND") for each in settings[name]
        }
        self.rules: dict[str, list[_Rule]] = defaultdict(list)
        self.unclear: set[str] = set()
        for kind in ("PFX", "SFX"):
            for values in settings[kind]:
                is_header = len(values) > 2 and values[1] in ("Y", "N") and values[2].isdigit()
                if len(values) > 2 and not is_header:
                    self._add_rule(kind == "SFX", *values)

    def _add_rule(self, suffix: bool, flag: str, strip: str, add: str, *rest: str) -> None:
        add, _, further = add.partition("/")
        fields = self.fields(list(rest[1:]))
        tags, kinds = _values(fields, "po"), {field[:3] for field in fields}
        inflects = kinds & {"is:", "ip:"} and not kinds & {"ds:", "dp:"}
        if not (tags or inflects) or self.flags(further) & self.not_alone:
            self.unclear.add(flag)
            return
        letters = _letters(rest[0] if rest else ".")
        strip, add = ("" if each == "0" else each for each in (strip, add))
        rule = _Rule(suffix, strip, add, re.compile("".join(letters)), len(letters), tags)
        self.rules[flag].append(rule)

    def flags(self, text: str) -> set[str]:
        text = self._flag_aliases.get(text, text)
        return set(re.findall({"long": "..", "num": r"\d+"}.get(self._flag_type, "."), text))

    def fields(self, written: list[str]) -> list[str]:
        return [field for each in written for field in self._field_aliases.get(each, [each])]


def _affix_file(path: Path) -> Path | None:
    beside = (path.with_suffix(suffix) for suffix in (".aff", ".AFF"))
    return next((each for each in beside if each != path and each.is_file()), None)


def declared_encoding(path: Path) -> str:
    """What the .aff file beside a .dic file says of both, or ""."""
    if path.suffix.lower() != ".dic" or not (affixes := _affix_file(path)):
        return ""
    with affixes.open("rb") as file:
        found = re.search(rb"(?m)^(?:\xef\xbb\xbf)?SET\s+([\w-]+)", file.read(2**20))
    name = found[1].decode().lower() if found else ""
    return _ENCODINGS.get(name, name)


def fit(file: InputFile) -> Fit:
    first, *lines = file.filled_head or [""]
    counted = re.fullmatch(r"\d+(\s+#.*)?", first)
    flagged = file.extension == ".dic" or any(re.match(r"\S+/\w", each) for each in lines)
    if (counted and flagged) or any(re.search(r"\spo:\S", line) for line in lines):
        return Fit(SURE + 0.05, tr("a Hunspell dictionary"))
    return NO_FIT


def read(file: InputFile) -> Iterator[LexiconRow]:
    path = _affix_file(file.path)
    lines = InputFile(path, declared_encoding(file.path) or file.encoding).lines() if path else ()
    affixes = _Affixes([cells for _, line in lines if len(cells := line.split()) > 1])
    file.account.words = (
        tr("the stems, and their forms with one affix of {0}").format(path.name)
        if path and affixes.rules
        else tr("the stems")
    )
    file.account.tags = tr("the po: fields")
    tagged = False
    for number, line in file.lines():
        if line[:1] in "\t#/" or re.fullmatch(r"\d+\s*(#.*)?", line) or not line.strip():
            continue
        word, *rest = _FIELDS_START.split(line.strip(), maxsplit=1)
        stem, *flag_text = re.split(r"(?<!\\)/", word.strip(), maxsplit=1)
        stem, flags = stem.replace("\\/", "/"), affixes.flags("".join(flag_text))
        fields = affixes.fields("".join(rest).split())
        tags, lemma = _values(fields, "po"), [*_values(fields, "st"), stem][0]
        if len(fields) == 1 and fields[0].isalpha():  # older files have the class alone
            tags = fields
        tagged = tagged or bool(tags)
        if flags & affixes.barred:
            continue
        if not flags & affixes.not_alone:
            yield from ((number, stem, tag, lemma) for tag in tags or [""])
        for rule in (rule for flag in sorted(flags) for rule in affixes.rules.get(flag, ())):
            if form := rule.applied(stem):
                yield from ((number, form, tag, lemma) for tag in rule.tags or tags)
        if flags and not path:
            file.account.leave_out(tr("forms with affixes, as no .aff file lies beside it"))
        elif flags & affixes.unclear:
            file.account.leave_out(tr("forms with an affix that does not tell their word class"))
    if affixes.rules:
        file.account.leave_out(tr("forms with several affixes, and compounds"))
    if not tagged:
        raise file.error(tr("is a Hunspell dictionary with no parts of speech (po: fields)."))
