"""Signs that some strings are tags, where no column or heading says so."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from annotator.corpus.tagset import built_in, plain_spelling

_CODE = re.compile(r"[A-Z][A-Z0-9$_+.:-]*\??|[A-Z][a-z0-9-]{1,9}|-[A-Z]+-")
_SPAN_LABEL = re.compile(r"[BIESLU]-\w+")
_PENN = (
    "CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH "
    "VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB"
)


def _lettered(cells: Iterable[str]) -> list[str]:
    """Punctuation is often its own tag, so it is evidence neither way."""
    return [cell for cell in cells if any(map(str.isalnum, cell))]


@cache
def _well_known() -> frozenset[str]:
    names = [tag.name for tagset in ("upos", "bis") for tag in built_in(tagset)]
    last_levels = [name.rpartition("_")[2] for name in names]
    return frozenset(map(plain_spelling, [*names, *last_levels, *_PENN.split(), "N", "V"]))


def are_codes(cells: Sequence[str]) -> bool:
    """Whether they have the shape of tags: NN, N_NNP, Ncmsn."""
    cells = _lettered(cells)
    return sum(bool(_CODE.fullmatch(cell)) for cell in cells) > 0.8 * len(cells)


def known_share(cells: Sequence[str], tagset: Collection[str] = ()) -> float:
    """How many are in the project's tagset or, in capitals, in UPOS, BIS or Penn's."""
    counts = Counter(_lettered(cells))
    known = sum(
        count
        for cell, count in counts.items()
        if cell in tagset or (cell.isupper() and plain_spelling(cell) in _well_known())
    )
    return known / max(counts.total(), 1)


def are_span_labels(cells: Sequence[str]) -> bool:
    """Whether they mark chunks or names: B-NP, I-PER, O."""
    marked = sum(bool(_SPAN_LABEL.fullmatch(cell)) for cell in cells)
    return marked > 0 and marked + cells.count("O") >= 0.9 * len(cells)


def strewn_tags(words: Sequence[str]) -> str:
    """Examples of the well-known tags among words of a text, if they are too many for chance."""
    words = _lettered(words)
    codes = [word for word in words if len(word) > 1 and word.isupper() and known_share([word])]
    shouted = sum(map(str.isupper, words)) > max(0.8 * len(words), 2 * len(codes))
    many = len(set(codes)) > 2 and len(codes) > 0.2 * len(words)
    return examples(codes) if many and not shouted else ""


def examples(cells: Iterable[str]) -> str:
    return ", ".join(cell[:20] for cell, _ in Counter(cells).most_common(3))
