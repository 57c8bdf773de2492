"""What the standards say of any language: its BCP 47 code, name, script and letters.

The libraries are loaded on first use, which a language with a profile seldom needs.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import regex

_CODE = regex.compile(r"[a-z]{2,3}(-[a-z0-9]+)*")
_ALPHABET = regex.compile(r'exemplar_chars \{\s*base: "(.*)"')


def standard_code(wanted: str) -> str:
    """The code for a code or a name in small letters, or "". An unregistered code is kept."""
    import langcodes

    if not _CODE.fullmatch(wanted):
        return _code_named(wanted)
    if not langcodes.tag_is_valid(wanted):
        return _code_named(wanted) or wanted
    written, standard = langcodes.get(wanted, normalize=False), langcodes.get(wanted)
    # CLDR also replaces some languages by a neighbour, such as Serbo-Croatian by Serbian.
    same = standard.language and written.language in (
        standard.language,
        standard.to_alpha3(),
        standard.to_alpha3("B"),
    )
    return (standard if same else written).to_tag()


def _code_named(name: str) -> str:
    """An English name, or else a name in any language. `langcodes.find` would take near misses."""
    from language_data.names import get_trie_value, load_trie, normalize_name
    from language_data.util import data_filename

    name = normalize_name(name)
    for written_in in ("en", "und"):
        codes = load_trie(str(data_filename(f"trie/{written_in}/name_to_language.marisa")))
        if name in codes:
            return str(get_trie_value(codes, name))
    return ""


def language_and_script(code: str) -> tuple[str, str]:
    """With the script that is likely in the code's region, or "" if nothing is known of it."""
    import langcodes
    from langcodes.data_dicts import LIKELY_SUBTAGS

    try:
        tag = langcodes.get(code)
    except ValueError:
        return code, ""
    known = (
        tag.script or {tag.language, tag.prefer_macrolanguage().language} & LIKELY_SUBTAGS.keys()
    )
    return tag.language or code, (tag.maximize().script or "") if known else ""


def name_of(code: str) -> str:
    import langcodes

    if not langcodes.tag_is_valid(code):
        return code
    name = langcodes.get(code, normalize=False).display_name()
    return code if name.startswith("Unknown") else name


@cache
def all_names() -> dict[str, str]:
    """Each language's English name, by its code."""
    from language_data.name_data import CODE_TO_NAMES

    return {
        code: names["en"]
        for code, names in CODE_TO_NAMES.items()
        if "en" in names and regex.fullmatch("[a-z]{2,3}", code) and code != "und"
    }


def runs_right_to_left(script: str) -> bool:
    try:
        letter = regex.compile(rf"(?=\p{{Script={script}}})[\p{{bc=R}}\p{{bc=AL}}]")
    except regex.error:  # not one of Unicode's scripts
        return False
    return bool(letter.search("".join(map(chr, [*range(0x590, 0x900), *range(0x1E800, 0x1E960)]))))


@cache
def letters(code: str) -> tuple[str, ...]:
    """The alphabet, digraphs included, if gflanguages has it from CLDR or another source.

    The one file is read directly, since the library parses all of its 1,700 at once.
    """
    package = find_spec("gflanguages")
    if not package or not package.origin:
        return ()
    name = "{}_{}.textproto".format(*language_and_script(code))
    path = Path(package.origin).parent / "data" / "languages" / name
    found = _ALPHABET.search(path.read_text("utf-8")) if path.is_file() else None
    return tuple(regex.sub(r"[{}\\]", "", found[1]).lower().split()) if found else ()
