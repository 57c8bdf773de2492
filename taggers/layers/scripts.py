"""Edit scripts: how a form turns into its lemma, in a way that other forms can follow."""

import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

NO_LEMMA = "_"
_CASES = (str.lower, str, str.capitalize)


class Script(NamedTuple):
    case: int = 1
    """Which of `_CASES` comes first. If negative, the lemma is `new_end` whatever the form."""
    old_start: str = ""
    new_start: str = ""
    old_end: str = ""
    new_end: str = ""

    @classmethod
    def constant(cls, lemma: str) -> "Script":
        return cls(-1, new_end=lemma)

    def apply(self, form: str) -> str:
        """The lemma, or "" if the form lacks what is to be cut."""
        case, old_start, new_start, old_end, new_end = self
        if case < 0:
            return new_end
        form = _CASES[case](form)
        end = len(form) - len(old_end)
        if end < len(old_start) or not form.endswith(old_end) or not form.startswith(old_start):
            return ""
        return new_start + form[len(old_start) : end] + new_end


@lru_cache(maxsize=100_000)
def script_of(form: str, lemma: str) -> Script:
    """Keeps the longest stretch that the two share, or their beginning if that is nearly so."""
    if lemma == NO_LEMMA:
        return Script.constant(lemma)
    shared = [shared_start(change(form), lemma) for change in _CASES]
    case = shared.index(max(shared))
    form, in_form, in_lemma, length = _CASES[case](form), 0, 0, shared[case]
    if length < 2:
        stretch = SequenceMatcher(None, form, lemma, autojunk=False).find_longest_match()
        if stretch.size > length + 1:
            in_form, in_lemma, length = stretch
    return Script(
        case, form[:in_form], lemma[:in_lemma], form[in_form + length :], lemma[in_lemma + length :]
    )


def _letters(text: str) -> set[str]:
    """Without case and accents."""
    return set(filter(str.isalpha, unicodedata.normalize("NFD", text.lower())))


@lru_cache(maxsize=100_000)
def is_edit(form: str, value: str) -> bool:
    """Whether the two have over half their letters in common, as a form and its lemma tend to."""
    of_form, of_value = _letters(form), _letters(value)
    return 4 * len(of_form & of_value) > len(of_form) + len(of_value)


def shared_start(form: str, lemma: str) -> int:
    for index, (one, other) in enumerate(zip(form, lemma, strict=False)):
        if one != other:
            return index
    return min(len(form), len(lemma))
