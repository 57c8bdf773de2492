"""The dictionaries of field linguists: LIFT, from FLEx and WeSay, and Toolbox."""

import re
from collections.abc import Iterator

from annotator.formats.files import backslash, safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import CERTAIN, NO_FIT, Fit
from annotator.formats.lexicons.categories import as_tag
from annotator.formats.lexicons.entries import LexiconRow, glossed
from annotator.wording import tr

_AFFIX_TYPE = re.compile(r"fix")
_BOUND_FORM = re.compile(r"[-=].|.*[^-=][-=]$")
# The markers of the Multi-Dictionary Formatter, and what people use in their place.
_HEADWORDS = ("lx", "lex", "le", "w", "word")
_CLASSES = ("ps", "pos", "p", "cat", "pn")
_GLOSSES = ("ge", "gl", "g", "gn")
_OTHER_FORMS = ("lc", "va", "a", "pl", "sg")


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


def _in_english(elements: list[safe_xml.Element]) -> str:
    """Or else in the first language."""
    best = min(elements, key=lambda each: each.get("lang") != "en", default=None)
    return best.all_text().strip() if best else ""


def _abbreviations(root: safe_xml.Element, file: InputFile) -> dict[str, str]:
    """From the header, or from the .lift-ranges file beside it. No other address is followed."""
    ranges = root.findall("header/ranges/range")
    if (beside := file.path.with_suffix(".lift-ranges")).is_file():
        ranges += safe_xml.read_root(InputFile(beside)).findall("range")
    return {
        as_tag(category.get("id")): as_tag(_in_english(category.findall("abbrev/form")))
        for each in ranges
        if each.get("id") == "grammatical-info"
        for category in each.iter("range-element")
    }


def read_lift(file: InputFile) -> Iterator[LexiconRow]:
    file.account.words = tr("each entry's lexeme, citation form and variants")
    file.account.tags = tr("its senses' grammatical categories, with _ for a space")
    root = safe_xml.read_root(file)
    file.account.abbreviations = _abbreviations(root, file)
    entries = [entry for entry in root.findall("entry") if not entry.get("dateDeleted")]
    by_id = {entry.get("id"): entry for entry in entries if entry.get("id")}
    for entry in entries:
        types = [
            each.get("value") for each in entry.findall("trait") if each.get("name") == "morph-type"
        ]
        if any(map(_AFFIX_TYPE.search, types)):
            file.account.leave_out(tr("affixes and other bound forms"))
            continue
        main = entry
        if not entry.find("sense"):  # FLEx gives a variant an entry that points to the main one
            links = [each for each in entry.findall("relation") if _is_variant(each)]
            main = by_id.get(links[0].get("ref"), entry) if links else entry
        senses = [
            each for sense in main.findall("sense") for each in (sense, *sense.iter("subsense"))
        ]
        tagged = [
            (as_tag(each.get("value")), _in_english(sense.findall("gloss")))
            for sense in senses
            for each in sense.findall("grammatical-info")
        ]
        bound = "-" * any(each.startswith("bound ") for each in types)
        lemma = [*_spellings(main, "citation"), *_spellings(main, "lexical-unit"), ""][0]
        for path in ("lexical-unit", "citation", "variant"):
            for form in _spellings(entry, path):
                if _BOUND_FORM.match(form):
                    file.account.leave_out(tr("affixes and other bound forms"))
                else:
                    for tag, gloss in tagged or [("", "")]:
                        yield entry.line, form + bound, tag, glossed(lemma, gloss)
    file.account.leave_out(tr("definitions and examples"))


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
    gloss = next((each for each in _GLOSSES if each in markers), "")
    headword = headword or next(iter(markers), "lx")
    file.account.words = tr("\\{0}, its subentries and its other forms").format(headword)
    file.account.tags = f"\\{category}"
    unused: dict[str, None] = {}
    forms: list[backslash.MarkedField] = []
    tags: list[str] = []
    glosses: list[str] = []
    for field in backslash.fields(file.lines()):
        marker = field.marker.lower()
        if marker in (headword, "se"):
            yield from _toolbox_entry(file, forms, tags, glosses)
            forms, tags, glosses = [field], [], []
        elif marker == category:
            tags += map(as_tag, re.split(r"[,;]", field.value))
        elif marker == gloss:
            glosses.append(field.value)
        elif marker in _OTHER_FORMS and forms:
            forms.append(field)
        else:
            unused[f"\\{marker}"] = None
    yield from _toolbox_entry(file, forms, tags, glosses)
    if unused:
        file.account.leave_out(tr("the fields {0}").format(" ".join(list(unused)[:20])))


def _toolbox_entry(
    file: InputFile, forms: list[backslash.MarkedField], tags: list[str], glosses: list[str]
) -> Iterator[LexiconRow]:
    if len(glosses) != len(tags or [""]):  # then it is unclear which sense each is of
        glosses = ["; ".join(glosses)] * len(tags or [""])
    for field in forms:
        if _BOUND_FORM.match(field.value) or _BOUND_FORM.match(forms[0].value):
            file.account.leave_out(tr("affixes and other bound forms"))
        elif field.value:
            for tag, gloss in zip(tags or [""], glosses, strict=True):
                yield field.line, field.value, tag, glossed(forms[0].value, gloss)
