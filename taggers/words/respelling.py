"""How the pieces of a written form are spelled as words: `d|u` as `de` and `le`.

A cut may edit the ending of the piece before it and the start of the piece after it. Which edit
it makes is learned by counting, from the longest context that has been seen down to one letter.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

_LONGEST_FORM, _MOST_WORDS = 80, 8
_CONTEXT = 3
"""Letters on a cut's own side. The whole piece is a context too."""

Edit = tuple[str, str]
"""What is written, and what takes its place."""
_NO_EDIT: Edit = ("", "")
_IN_TOKEN: Edit = ("", "+")
"""Not an edit, but counted like one: the cut lies inside a multiword token."""


class Joint(NamedTuple):
    """A cut with no space at it, between two pieces in lower case."""

    left: str
    right: str
    multiword: bool = False
    ending: Edit = _NO_EDIT
    start: Edit = _NO_EDIT


@lru_cache(maxsize=100_000)
def _edits(piece: str, word: str, is_first: bool, is_last: bool) -> tuple[Edit, Edit]:
    """Those of the piece's start and ending that give the word. A token's own ends get none."""
    if is_first or is_last:
        step = 1 if is_first else -1
        pairs = zip(piece[::step], word[::step], strict=False)
        size = next((n for n, (a, b) in enumerate(pairs) if a != b), min(len(piece), len(word)))
        in_piece, in_word = (0, 0) if is_first else (len(piece) - size, len(word) - size)
    else:
        in_piece, in_word, size = SequenceMatcher(None, piece, word, False).find_longest_match()
    return (piece[:in_piece], word[:in_word]), (piece[in_piece + size :], word[in_word + size :])


def _cost(start: Edit, ending: Edit) -> float:
    """Of equally short edits, those are best that turn one letter into the next word's first."""
    is_invented = bool(start[1]) and not start[0]
    return max(map(len, start)) + max(map(len, ending)) + 0.3 * is_invented + 0.1 * len(start[0])


def _folded(text: str) -> str:
    lower = text.lower()
    return lower if len(lower) == len(text) else text


@lru_cache(maxsize=100_000)
def pieces_of(form: str, words: tuple[str, ...]) -> tuple[str, ...]:
    """The form, cut into one piece for each word with the fewest edits. Empty if it cannot be."""
    if "".join(words) == form:
        return words
    if not len(words) <= len(form) <= _LONGEST_FORM or len(words) > _MOST_WORDS or " " in form:
        return ()

    @cache
    def best(begin: int, index: int) -> tuple[float, tuple[int, ...]]:
        """The cost and the lengths of the pieces from this one on."""
        is_last = index == len(words) - 1
        latest = len(form) - (len(words) - 1 - index)
        options = []
        for end in range(latest if is_last else begin + 1, latest + 1):
            edits = _edits(_folded(form[begin:end]), _folded(words[index]), not index, is_last)
            cost, lengths = (0.0, ()) if is_last else best(end, index + 1)
            options.append((cost + _cost(*edits), (end - begin, *lengths)))
        return min(options)

    return tuple(form[begin:end] for begin, end in pairwise(accumulate(best(0, 0)[1], initial=0)))


def joints_of(pieces: Sequence[str], words: Sequence[str]) -> Iterator[Joint]:
    """Those inside one multiword token."""
    pieces = list(map(_folded, pieces))
    edits = [
        _edits(piece, _folded(word), not index, index == len(words) - 1)
        for index, (piece, word) in enumerate(zip(pieces, words, strict=True))
    ]
    for index, (left, right) in enumerate(pairwise(pieces)):
        yield Joint(left, right, True, edits[index][1], edits[index + 1][0])


def plain_joint(left: str, right: str) -> Joint:
    """Between two tokens."""
    return Joint(_folded(left), _folded(right))


_Context = tuple[str, str, str]
"""What is asked, and the letters before and after the cut."""


def _contexts(question: str, left: str, right: str) -> list[_Context]:
    """From the narrowest to the widest. A space stands for the far end of a piece."""
    if question == "start":
        sides = [("", right[:size]) for size in range(1, _CONTEXT + 1)] + [("", right + " ")]
    else:
        sides = [("", right[:1])] * (question == "token") + [(left[-1:], "")]
        sides += [(left[-size:], right[:1]) for size in range(1, _CONTEXT + 1)]
        sides += [(" " + left, right[:1])]
    sides.append((" " + left, right + " "))
    return [(question, *each) for each in dict.fromkeys(sides)]


class Respeller:
    def __init__(
        self, joints: Iterable[Joint] | Mapping[Joint, int] = (), earlier: "Respeller | None" = None
    ) -> None:
        self.joints: Counter[Joint] = Counter(earlier.joints if earlier else ())
        self._counts: dict[_Context, Counter[Edit]] = dict(earlier._counts) if earlier else {}
        added = defaultdict[_Context, Counter[Edit]](Counter)
        for joint, count in Counter(joints).items():
            self.joints[joint] += count
            answers = {"token": _IN_TOKEN if joint.multiword else _NO_EDIT}
            if joint.multiword:
                answers |= {"ending": joint.ending, "start": joint.start}
            for question, edit in answers.items():
                for context in _contexts(question, joint.left, joint.right):
                    added[context][edit] += count
        for context, counts in added.items():
            self._counts[context] = (
                counts + self._counts[context] if context in self._counts else counts
            )
        kinds = Counter(
            joint.multiword
            for joint in self.joints
            if joint.left[-1:].isalpha() and joint.right[:1].isalpha()
        )
        self.has_multiwords = any(joint.multiword for joint in self.joints)
        self._usually_multiword = kinds[True] > kinds[False]

    def _likeliest(self, question: str, left: str, right: str, default: Edit = _NO_EDIT) -> Edit:
        """Each wider context takes over as far as it has been seen (Witten and Bell)."""
        shares = {default: 1.0}
        for context in _contexts(question, left, right):
            if counts := self._counts.get(context):
                total = counts.total() + 0.7 * len(counts)
                shares = {edit: share * 0.7 * len(counts) / total for edit, share in shares.items()}
                for edit, count in counts.items():
                    shares[edit] = shares.get(edit, 0) + count / total
        fits = right.startswith if question == "start" else left.endswith
        return max((edit for edit in shares if fits(edit[0])), key=shares.__getitem__)

    def joint(self, left: str, right: str) -> Joint:
        left, right = _folded(left), _folded(right)
        in_letters = left[-1].isalpha() and right[0].isalpha()
        default = _IN_TOKEN if self._usually_multiword and in_letters else _NO_EDIT
        if self._likeliest("token", left, right, default) == _NO_EDIT:
            return Joint(left, right)
        ending, start = (self._likeliest(each, left, right) for each in ("ending", "start"))
        return Joint(left, right, True, ending, start)


def respelled(pieces: Sequence[str], joints: Sequence[Joint]) -> tuple[str, ...]:
    """The words of a multiword token, given the joints between its pieces."""
    starts = [_NO_EDIT, *(joint.start for joint in joints)]
    endings = [*(joint.ending for joint in joints), _NO_EDIT]
    is_shouted = "".join(pieces).isupper()
    words = []
    for piece, start, ending in zip(pieces, starts, endings, strict=True):
        word = start[1] + piece[len(start[0]) : len(piece) - len(ending[0])] + ending[1]
        if is_shouted:
            word = word.upper()
        elif piece[0].isupper():
            word = word[:1].upper() + word[1:]
        words.append(word if word.strip() else piece)
    return tuple(words)
