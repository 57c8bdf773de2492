"""Telling a text's script, and its language where the evidence is plain."""

import unicodedata
from collections import Counter
from typing import NamedTuple

import regex

from annotator.corpus.language.profiles import Language, languages
from annotator.wording import tr

_WORD = regex.compile(r"[\p{L}\p{M}\u200c\u200d۽۾]+")
_FEWEST_LETTERS = 4
_MAIN_SHARE = 0.6
"""Of the letters. With less in one script, the text is mixed."""
_FEWEST_TELLING = 4
"""Different telling words. Unrelated languages share a short word or two by chance."""
_TELLING_SHARE = 0.04
"""Of the running words, so that a quotation does not decide."""
_TELLING_PER_FOREIGN = 10
_SCRIPT_NAMES = {"Cjk": "Chinese", "Ol": "Ol Chiki", "Meetei": "Meetei Mayek", "Oriya": "Odia"}


class Recognised(NamedTuple):
    script: str = ""
    """Empty if there are too few letters, or no script prevails."""
    language: Language | None = None

    def described(self) -> str:
        if not self.script:
            return ""
        if not self.language:
            return tr(
                "The text is in the {0} script. Tagloom does not recognise its language."
            ).format(self.script)
        return tr("The text is in the {0} script, and seems to be {1}.").format(
            self.script, tr(self.language.name).partition(" (")[0]
        )


def _script(text: str) -> str:
    """A letter's Unicode name begins with its script."""
    letters = Counter[str]()
    for character, count in Counter(text).items():
        if unicodedata.category(character)[0] in "LM":
            letters[unicodedata.name(character, "").partition(" ")[0].title()] += count
    del letters["Combining"]
    if letters.total() < _FEWEST_LETTERS:
        return ""
    name, count = letters.most_common(1)[0]
    return _SCRIPT_NAMES.get(name, name) if count >= _MAIN_SHARE * letters.total() else ""


def _fits(profile: Language, forms: Counter[str]) -> bool:
    if not profile.telling_words:
        return True  # its script is enough
    key, keys = profile.spelling.key, Counter[str]()
    for form, count in forms.items():
        keys[key(form)] += count
    telling = [keys[key(word)] for word in profile.telling_words if keys[key(word)]]
    foreign = sum(keys[key(word)] for word in profile.foreign_words)
    return (
        len(telling) >= _FEWEST_TELLING
        and sum(telling) >= _TELLING_SHARE * keys.total()
        and sum(telling) >= _TELLING_PER_FOREIGN * foreign
    )


def recognise(text: str) -> Recognised:
    """A language is named only if it alone fits."""
    if not (script := _script(text)):
        return Recognised()
    forms = Counter(_WORD.findall(text))
    fitting = [
        profile
        for profile in languages().values()
        if profile.script == script and _fits(profile, forms)
    ]
    return Recognised(script, fitting[0] if len(fitting) == 1 else None)
