"""What a column holds, judged from its cells alone."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import groupby, pairwise

from annotator.corpus.tagset import built_in, plain_spelling, universal_tags
from annotator.formats.extras import FEATURE_BUNDLE
from annotator.formats.plain_tags import look_like_tags

Cells = Sequence[str]

SPAN = re.compile(r"[BIESLU]-(?=\w|\W+$)")
_NUMBER = re.compile(r"-?\d+([-.,:]\d+)?")
_FILLERS = {"", "_", "-X-"}
# Penn Treebank tags and everyday names, which no built-in tagset has. They only count as evidence.
_COMMON = re.compile(
    "CC|CD|DT|EX|IN|JJ[RS]?|MD|NNP?S?|PRP[$]?|RB[RS]?|RP|TO|UH|VB[DGNPZ]?|WDT|WP|WRB|SENT"
    "|N|V|ART|CONJ|PREP|POSTP|PRO|PUNC|ADJECTIVE|ADVERB|PRONOUN"
)


@cache
def _standard_tags() -> frozenset[str]:
    return universal_tags() | {tag.name for tag in built_in("bis")}


def column(rows: Sequence[Cells], at: int) -> list[str]:
    return [row[at] for row in rows if at < len(row)]


def filled(cells: Cells) -> list[str]:
    return [cell for cell in cells if cell not in _FILLERS]


def lettered(cells: Cells) -> list[str]:
    return [cell for cell in filled(cells) if any(map(str.isalpha, cell))]


def share(cells: Cells, test: Callable[[str], object]) -> float:
    passing = {cell for cell in set(cells) if test(cell)}
    return sum(cell in passing for cell in cells) / len(cells) if cells else 0


def known_share(cells: Cells, tagset: Collection[str] = ()) -> float:
    """How many of the cells with letters are tags of the project, or of a well-known tagset."""

    def known(cell: str) -> bool:
        plain = plain_spelling(cell.removesuffix("?"))
        return cell in tagset or plain in _standard_tags() or bool(_COMMON.fullmatch(plain))

    return share(lettered(cells), known)


def are_universal(cells: Cells) -> bool:
    return share(filled(cells), universal_tags().__contains__) >= 0.9


def are_numbers(cells: Cells) -> bool:
    return share(filled(cells), _NUMBER.fullmatch) >= 0.9


def are_features(cells: Cells) -> bool:
    return share([cell for cell in filled(cells) if cell != "-"], FEATURE_BUNDLE.fullmatch) >= 0.8


def are_spans(cells: Cells) -> bool:
    """Chunk or entity labels: B-NP, I-NP, O."""
    cells = filled(cells)
    labels = share(cells, lambda cell: cell in ("B", "I", "O") or SPAN.match(cell))
    bare = set(cells) in ({"O"}, {"B", "I"}, {"B", "O"}, {"B", "I", "O"})
    return labels >= 0.95 and (bare or any(cell[:2] in ("B-", "I-", "S-", "U-") for cell in cells))


def are_tags(cells: Cells, tagset: Collection[str] = ()) -> bool:
    """By their names, their shape, or how few different ones there are."""
    cells = filled(cells)
    few = len(cells) >= 30 and 4 * len(set(cells)) <= len(cells)
    return (
        known_share(cells, tagset) >= 0.5
        or look_like_tags(cells)
        or (few and share(cells, lambda cell: " " in cell) < 0.1 and not are_numbers(cells))
    )


def are_row_numbers(cells: Cells) -> bool:
    """1, 2, 3, perhaps starting again. Ranges such as 2-3 may stand between."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12]
    if not numbers or share(cells, _NUMBER.fullmatch) < 0.9:
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    restarts = sum(number <= 1 for number in numbers[1:])
    if not steps:
        return numbers[0] <= 1
    return 2 * steps.count(1) >= len(steps) and steps.count(1) + restarts >= 0.8 * len(steps)


def are_sentence_ids(cells: Cells) -> bool:
    """Ids with a digit, each over one run of rows, or given only where its run starts."""
    runs = [name for name, _ in groupby(filled(cells))]
    has_digits = share(runs, lambda name: any(map(str.isdecimal, name))) >= 0.9
    return has_digits and len(runs) < len(cells) and len(set(runs)) >= 0.9 * len(runs)


def resemble(cells: Cells, words: Cells) -> bool:
    """Whether they are spelled with the words' own letters, as lemmas and affixes are."""
    pairs = [
        (set(cell.lower()), set(word.lower()))
        for cell, word in zip(cells, words, strict=True)
        if cell not in _FILLERS and cell != "<unknown>" and any(map(str.isalpha, word))
    ]
    alike = sum(len(own & theirs) >= 0.65 * len(own) for own, theirs in pairs)
    return alike >= 0.6 * len(pairs) and (bool(pairs) or "<unknown>" in cells)


def are_affixes(cells: Cells, words: Cells) -> bool:
    """The first or last few letters of each word, which CRF++ files have as features."""
    size = max(map(len, cells))
    pairs = list(zip(cells, words, strict=True))
    cut = all(cell in (word[:size], word[-size:]) for cell, word in pairs)
    return cut and any(len(word) > size for word in words)
