"""A word's category and lemma, where a file gives them only for its morphemes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from annotator.formats.account import Account
from annotator.wording import tr

JOINERS = ("-", "=")
NO_VALUE = ("", "_", "***", "<Not Sure>")
"""What FLEx and Toolbox write where there is no analysis."""
_BOUND_TYPE = re.compile(r"fix|clitic")
_AFFIX_CATEGORY = re.compile(
    r"(?i)[spi]fx|suff?|pref|aff|(suf|pre|in|af|circum)fix|.* any category|[^>]+>.+|[a-z-]+:.+"
)
"""With FLEx's `v:Tense` for an inflection and `v>n` for a derivation."""


class Morph(NamedTuple):
    """A morpheme as a file has it, with its hyphens."""

    form: str = ""
    tag: str = ""
    gloss: str = ""
    lemma: str = ""
    kind: str = ""
    """FLEx's type, such as `stem` or `suffix`."""

    @property
    def is_stem(self) -> bool:
        if self.kind:
            return not _BOUND_TYPE.search(self.kind)
        joined = (each.startswith(JOINERS) or each.endswith(JOINERS) for each in self[:2])
        return not any(joined) and not _AFFIX_CATEGORY.fullmatch(self.tag)


def stems_among(morphs: Sequence[Morph]) -> list[int]:
    """A word's only morpheme is its stem, even if it is a clitic."""
    return [at for at, morph in enumerate(morphs) if morph.is_stem or len(morphs) == 1]


def word_tag(morphs: Sequence[Morph], line: int, account: Account) -> str:
    tags = {morphs[at].tag for at in stems_among(morphs)}.difference(NO_VALUE)
    if len(tags) > 1:
        note = tr("Line {0}: a word whose stems differ in category was left untagged.")
        account.warn(note.format(line))
    return tags.pop() if len(tags) == 1 else ""


def word_lemma(morphs: Sequence[Morph]) -> str:
    lemmas = [morphs[at].lemma for at in stems_among(morphs)]
    return lemmas[0] if len(set(lemmas)) == 1 else ""
