"""The dictionaries of field linguists: LIFT, from FLEx and WeSay, and Toolbox."""

import re
from collections.abc import Iterator

from annotator.formats.files import backslash, safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import CERTAIN, NO_FIT, Fit
from annotator.formats.lexicons.entries import LexiconRow
from annotator.wording import tr

_BOUND_TYPE = re.compile(r"fix|bound ")
_BOUND_FORM = re.compile(r"[-=].|.*[^-=][-=]$")
# The markers of the Multi-Dictionary Formatter, and what people use in their place.
_HEADWORDS = ("lx", "lex", "le", "w", "word")
_CLASSES = ("ps", "pos", "p", "cat", "pn")
_OTHER_FORMS = ("lc", "va", "a", "pl", "sg")


def _as_tag(name: str) -> str:
    return "_".join(name.split())


def lift_fit(file: InputFile) -> Fit:
    return Fit(CERTAIN, tr("a LIFT file")) if safe_xml.root_name(file.head) == "lift" else NO_FIT


def _spellings(entry: safe_xml.Element, path: str) -> list[str]:
    """One for each writing system, but for phonetic ones and recordings."""
    return [
        text.all_text().strip()
        for form in entry.findall(f"{path}/form")
        if not re.search(r"fonipa|audio", form.get("lang"))
        for text in form.findall("text")
    ]


def read_lift(file: InputFile) -> Iterator[LexiconRow]:
    file.account.words = tr("each entry's lexeme, citation form and variants")
    file.account.tags = tr("its senses' grammatical categories, with _ for a space")
    entries = safe_xml.read_root(file).findall("entry")
    entries = [entry for entry in entries if not entry.get("dateDeleted")]
    by_id = {entry.get("id"): entry for entry in entries if entry.get("id")}
    for entry in entries:
        types = [
            each.get("value") for each in entry.findall("trait") if each.get("name") == "morph-type"
        ]
        if any(map(_BOUND_TYPE.search, types)):
            file.account.leave_out(tr("affixes and other bound forms"))
            continue
        main = entry
        if not entry.find("sense"):  # FLEx gives a variant an entry that points to the main one
            links = [each for each in entry.findall("relation") if _is_variant(each)]
            main = by_id.get(links[0].get("ref"), entry) if links else entry
        senses = [
            each for sense in main.findall("sense") for each in (sense, *sense.iter("subsense"))
        ]
        tags = [
            _as_tag(each.get("value"))
            for sense in senses
            for each in sense.findall("grammatical-info")
        ]
        lemma = [*_spellings(main, "citation"), *_spellings(main, "lexical-unit"), ""][0]
        for path in ("lexical-unit", "citation", "variant"):
            for form in _spellings(entry, path):
                if _BOUND_FORM.match(form):
                    file.account.leave_out(tr("affixes and other bound forms"))
                else:
                    yield from ((entry.line, form, tag, lemma) for tag in tags or [""])
    file.account.leave_out(tr("glosses, definitions and examples"))


def _is_variant(relation: safe_xml.Element) -> bool:
    return any(trait.get("name") == "variant-type" for trait in relation.findall("trait"))


def toolbox_fit(file: InputFile) -> Fit:
    lines = file.filled_head
    marked = sum(bool(backslash.MARKER.match(line)) for line in lines)
    return Fit(CERTAIN, tr("backslash markers")) if marked > max(1, len(lines) / 2) else NO_FIT


def read_toolbox(file: InputFile) -> Iterator[LexiconRow]:
    markers = [field.marker.lower() for field in backslash.fields(enumerate(file.head))]
    headword = next((each for each in _HEADWORDS if each in markers), "")
    category = next((each for each in _CLASSES if each in markers), "ps")
    if {"tx", "mb"} & set(markers) and "lx" not in markers:
        raise file.error(tr("is a Toolbox text, not a dictionary. Import it as a document."))
    headword = headword or next(iter(markers), "lx")
    file.account.words = tr("\\{0}, its subentries and its other forms").format(headword)
    file.account.tags = f"\\{category}"
    unused: dict[str, None] = {}
    forms: list[backslash.MarkedField] = []
    tags: list[str] = []
    for field in backslash.fields(file.lines()):
        marker = field.marker.lower()
        if marker in (headword, "se"):
            yield from _toolbox_entry(file, forms, tags)
            forms, tags = [field], []
        elif marker == category:
            tags += map(_as_tag, re.split(r"[,;]", field.value))
        elif marker in _OTHER_FORMS and forms:
            forms.append(field)
        else:
            unused[f"\\{marker}"] = None
    yield from _toolbox_entry(file, forms, tags)
    if unused:
        file.account.leave_out(tr("the fields {0}").format(" ".join(list(unused)[:20])))


def _toolbox_entry(
    file: InputFile, forms: list[backslash.MarkedField], tags: list[str]
) -> Iterator[LexiconRow]:
    for field in forms:
        if _BOUND_FORM.match(field.value) or _BOUND_FORM.match(forms[0].value):
            file.account.leave_out(tr("affixes and other bound forms"))
        elif field.value:
            yield from ((field.line, field.value, tag, forms[0].value) for tag in tags or [""])
