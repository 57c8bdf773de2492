"""Where a written word may be cut without respelling it."""

import unicodedata
from collections.abc import Sequence
from itertools import accumulate

import regex

from annotator.errors import UserError
from annotator.wording import tr

_VIRAMA = 9
"""Its canonical combining class."""


def check_pieces(pieces: Sequence[str], old: Sequence[str]) -> None:
    """Raises `UserError` unless these typed words can stand in place of the old ones."""
    if not pieces:
        raise UserError(tr("Type the words, or press Esc to leave them as they were."))
    if cluster := _broken_cluster(pieces, "".join(old)):
        text = tr("“{0}” is written as one sign. Cut beside it, or respell the words in full.")
        raise UserError(text.format(cluster))


def _broken_cluster(pieces: Sequence[str], written: str) -> str | None:
    """The grapheme cluster that these pieces would cut through, if they spell what is written.

    A cut between a virama and a letter is allowed, since a word may end in a bare consonant.
    """
    text = "".join(pieces)
    if text != "".join(written.split()):
        return None
    cuts = set(accumulate(map(len, pieces[:-1])))
    for cluster in regex.finditer(r"\X", text):
        for cut in cuts.intersection(range(cluster.start() + 1, cluster.end())):
            last = text[:cut].rstrip("\u200c\u200d")[-1:]
            if not (last and unicodedata.combining(last) == _VIRAMA and text[cut].isalpha()):
                return str(cluster[0])
    return None
