"""Language profiles. Each is a small TOML file in resources/languages."""

import tomllib
from dataclasses import dataclass, field, replace
from functools import cache

import regex

from annotator.corpus.language import codes as language_codes
from annotator.errors import UserError
from annotator.folders import RESOURCES
from annotator.wording import QT_TR_NOOP, tr
from taggers.data.keys import KEY_VERSION, Spelling
from taggers.words.rules import usual_sentence_ends

_RIGHT_TO_LEFT = regex.compile(r"[\p{bc=R}\p{bc=AL}]")
_LEFT_TO_RIGHT = regex.compile(r"\p{bc=L}")
_DOTLESS_I = ("az", "azj", "crh", "gag", "tt")
"""Languages with no profile whose Latin alphabets follow the Turkish one."""
_LISTS = (
    "abbreviations",
    "auxiliaries",
    "elisions",
    "telling_words",
    "foreign_words",
    "other_codes",
    "quotatives",
)


def direction_of(text: str) -> int:
    """1 if the letters run mostly left to right, -1 if right to left, 0 if there are none."""
    balance = len(_LEFT_TO_RIGHT.findall(text)) - len(_RIGHT_TO_LEFT.findall(text))
    return (balance > 0) - (balance < 0)


@dataclass(frozen=True)
class Language:
    code: str = "default"
    name: str = QT_TR_NOOP("Another language")
    right_to_left: bool = False
    sentence_ends: str = field(default_factory=usual_sentence_ends, repr=False)
    abbreviations: tuple[str, ...] = ()
    """In lower case, without the final full stop."""
    ordinal_stop: bool = False
    """Whether a full stop after a number belongs to the number."""
    folds: tuple[tuple[str, str], ...] = ()
    folds_2: tuple[tuple[str, str], ...] = ()
    """Further folds, which files with keys of version 1 do without."""
    dotless_i: bool = False
    key_version: int = KEY_VERSION
    code_page: str = ""
    auxiliaries: tuple[str, ...] = ()
    compounds: tuple[str, ...] = ()
    """Runs of words that the tokenizer joins."""
    own_abbreviations: tuple[str, ...] = ()
    """Those that the user has listed, without the final full stop."""
    letters: str = ""
    """Symbols that the user has named as letters."""
    elisions: tuple[str, ...] = ()
    """Shortened words, without the apostrophe that begins them and is no quotation mark."""
    script: str = ""
    """As in the Unicode names of its letters. Without it the language is never proposed."""
    telling_words: tuple[str, ...] = ()
    """Common words by which it is recognised. Without any, the script is enough."""
    foreign_words: tuple[str, ...] = ()
    """Common words of a neighbouring language that shares the telling ones."""
    other_codes: tuple[str, ...] = ()
    """Further codes of the language or of its varieties."""
    quotatives: tuple[str, ...] = ()
    """Words that carry a sentence on after a quotation, where no small letter can show it."""

    @property
    def spelling(self) -> Spelling:
        if self.key_version == 1:
            return Spelling(self.folds, version=1)
        return Spelling(self.folds + self.folds_2, self.dotless_i)

    def runs_right_to_left(self, text: str) -> bool:
        if self.right_to_left and _RIGHT_TO_LEFT.search(text):
            return True
        return direction_of(text) < 0 or (self.right_to_left and direction_of(text) == 0)


@cache
def languages() -> dict[str, Language]:
    found = {}
    for path in sorted((RESOURCES / "languages").glob("*.toml")):
        values = tomllib.loads(path.read_text("utf-8"))
        for name in ("folds", "folds_2"):
            values[name] = tuple(values.get(name, {}).items())
        for name in _LISTS:
            values[name] = tuple(values.get(name, "").split())
        found[path.stem] = Language(code=path.stem, **values)
    return found


def language(code: str | None) -> Language:
    """The language of this BCP 47 code or name. One with no profile gets the general rules."""
    wanted = (code or "default").strip().lower().replace("_", "-")
    for profile in languages().values():
        if wanted in (profile.code.lower(), profile.name.lower()):
            return profile
    if not (found := language_codes.standard_code(wanted)):
        raise UserError(
            tr(
                "“{0}” is not a language's code or name. Give its English name or its ISO 639 "
                "code, such as Marathi or mr, or “default” for a language that has neither."
            ).format(code)
        )
    spoken, script = language_codes.language_and_script(found)
    for profile in languages().values():
        if profile.code == "default":
            continue
        own, own_script = language_codes.language_and_script(profile.code)
        if script == own_script and spoken in (own, *profile.other_codes):
            return profile
    return replace(
        languages()["default"],
        code=found,
        name=language_codes.name_of(found),
        dotless_i=spoken in _DOTLESS_I and script == "Latn",
        right_to_left=language_codes.runs_right_to_left(script),
    )
