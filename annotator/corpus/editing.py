"""Changing a sentence's words and boundaries, so that ids, ranges, heads and text still agree."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from annotator.corpus import limits, recording
from annotator.corpus.gloss import gloss_of, morphemes_of, set_gloss, set_morphemes
from annotator.corpus.sentence import (
    DEPREL,
    DEPS,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    Row,
    Sentence,
    form_fault,
    misc,
    new_row,
    set_misc,
    set_space_after,
    space_after,
)
from annotator.errors import UserError
from annotator.wording import capitalised, tr
from taggers.words.tokens import Token, words_of


class Edited(NamedTuple):
    sentence: Sentence
    origins: list[int | None]
    """For each word, the old word (from 0, counting on across a join) whose tags it keeps."""


class Split(NamedTuple):
    form: str
    pieces: tuple[str, ...]
    multiword: bool = False
    """Whether the form stays as a range even if the pieces spell it."""

    def fitted(self, form: str) -> "Split":
        """The same split of another spelling of the form, such as one with a capital."""
        pieces = self.pieces
        if form == self.form:
            return self
        if "".join(pieces).lower() == form.lower() and len("".join(pieces)) == len(form):
            cuts = accumulate(map(len, pieces), initial=0)
            pieces = tuple(form[begin:end] for begin, end in pairwise(cuts))
        elif form.isupper():
            pieces = tuple(map(str.upper, pieces))
        elif form.islower():
            pieces = tuple(map(str.lower, pieces))
        elif form.istitle():
            pieces = (pieces[0].capitalize(), *map(str.lower, pieces[1:]))
        return Split(form, pieces, self.multiword)

    def as_recut(self) -> "Recut":
        return Recut.of([self.form], self.form, self.pieces, self.multiword)


class Recut(NamedTuple):
    """Other tokens for a run of words: a split, a join, or both."""

    old: tuple[str, ...]
    tokens: tuple[Token, ...]
    """The space after the last is left as the text has it."""

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(words_of(self.tokens))

    @classmethod
    def of(
        cls, old: Sequence[str], written: str, pieces: Sequence[str], multiword: bool = False
    ) -> "Recut":
        """The written form stays as a range if the pieces do not spell it, or if `multiword`."""
        if not pieces:
            raise UserError(tr("Type the words, with a space between them."))
        spells = _letters("".join(pieces)) == _letters(written)
        if len(pieces) > 1 and " " not in written and (multiword or not spells):
            tokens = [Token(written, parts=tuple(pieces))]
        else:
            tokens = _cut_up(written, pieces) if spells else list(map(Token, pieces))
        return cls(tuple(old), tuple(tokens))

    def fitted(self, old: Sequence[str], written: str) -> "Recut":
        """The same for another spelling of the words, such as one with a capital."""
        forms = [token.form for token in self.tokens]
        if len(_letters("".join(forms))) != len(_letters(written)):
            return Recut.of(old, written, Split("".join(forms), self.words).fitted(written).pieces)
        tokens = [
            new._replace(parts=Split(form, parts).fitted(new.form).pieces if parts else ())
            for (form, _, parts), new in zip(self.tokens, _cut_up(written, forms), strict=True)
        ]
        return Recut(tuple(old), tuple(tokens))


def _letters(text: str) -> str:
    return "".join(text.split())


def _cut_up(written: str, pieces: Sequence[str]) -> list[Token]:
    """Into tokens with as many letters as the pieces have. The written spaces stay."""
    letters = [at for at, character in enumerate(written) if not character.isspace()]
    tokens = []
    for first, stop in pairwise(accumulate((len(_letters(each)) for each in pieces), initial=0)):
        end = letters[stop - 1] + 1
        space = written[end : letters[stop]] if stop < len(letters) else " "
        tokens.append(Token(written[letters[first] : end], space))
    return tokens


@dataclass(eq=False)
class _Node:
    row: Row
    origin: int | None = None
    head: "_Node | None" = None
    deps: list[tuple["_Node", str]] = field(default_factory=list)
    token: Row | None = None
    """The range line that covers this word."""
    before: list["_Node"] = field(default_factory=list)
    after: list["_Node"] = field(default_factory=list)
    """Empty nodes. Only a first word has any before it."""


_ROOT = _Node(new_row(""))


def _nodes(sentence: Sentence, first: int = 0) -> list[_Node]:
    words: list[_Node] = []
    by_id, leading, ranges = {"0": _ROOT}, list[_Node](), {}
    for row in map(list, sentence.rows):
        begin, _, end = row[ID].partition("-")
        if end:
            ranges.update({str(number): row for number in range(int(begin), int(end) + 1)})
            continue
        node = by_id[row[ID]] = _Node(row)
        if row[ID].isdigit():
            node.origin = first + len(words)
            words.append(node)
        else:
            (words[-1].after if words else leading).append(node)
    words[0].before = leading
    for name, node in by_id.items():
        if node is not _ROOT:
            node.head = by_id.get(node.row[HEAD])
            node.token = ranges.get(name)
            pairs = (item.partition(":") for item in node.row[DEPS].split("|"))
            node.deps = [(by_id[head], relation) for head, _, relation in pairs if head in by_id]
    return words


def _mend_tree(words: list[_Node]) -> None:
    """One root. A word whose head is gone hangs from its nearest ancestor, or else the root."""
    present, loose = set(words), []
    for word in words:
        for _ in range(limits.SENTENCE_WORDS):  # a damaged tree may have a cycle
            if word.head in present or word.head is None or word.head is _ROOT:
                break
            word.head = word.head.head
        if word.head is not None and (word.head not in present or word.head is word):
            loose.append(word)
    loose.sort(key=lambda word: word.row[DEPREL] != "root")
    for word in loose:
        if word is loose[0]:
            word.head, word.row[DEPREL] = _ROOT, "root"
        else:
            word.head = loose[0]
            word.row[DEPREL] = "parataxis" if word.row[DEPREL] == "root" else word.row[DEPREL]
        word.deps = [(word.head, word.row[DEPREL])] if word.deps else []


def _assemble(comments: Sequence[str], words: list[_Node]) -> Edited:
    if len(words) > limits.SENTENCE_WORDS:
        raise UserError(
            tr("A sentence can have at most {0:,} words.").format(limits.SENTENCE_WORDS)
        )
    _mend_tree(words)
    following: list[list[_Node]] = [[] for _ in range(len(words) + 1)]
    for number, word in enumerate(words, 1):
        following[number - 1] += word.before
        following[number] += word.after
    ids = {_ROOT: (0, 0)} | {word: (number, 0) for number, word in enumerate(words, 1)}
    for number, nodes in enumerate(following):
        ids |= {node: (number, minor) for minor, node in enumerate(nodes, 1)}

    def name(node: _Node) -> str:
        return "{}.{}".format(*ids[node]).removesuffix(".0")

    def as_row(node: _Node) -> Row:
        deps = {
            (head, relation) for head, relation in node.deps if head in ids and head is not node
        }
        if node.deps and not deps and node.head:
            deps = {(node.head, node.row[DEPREL])}
        ordered = sorted(deps, key=lambda dep: (ids[dep[0]], dep[1]))
        node.row[ID] = name(node)
        node.row[HEAD] = name(node.head) if node.head in ids and node.head else "_"
        node.row[DEPS] = "|".join(f"{name(head)}:{relation}" for head, relation in ordered) or "_"
        return node.row

    rows = [as_row(node) for node in following[0]]
    for _, group in groupby(words, lambda word: id(word.token or word)):
        run = list(group)
        if (token := run[0].token) and len(run) > 1:
            rows.append([f"{name(run[0])}-{name(run[-1])}", *token[1:]])
        elif token:
            set_space_after(run[0].row, space_after(token))
        for word in run:
            rows += map(as_row, [word, *following[ids[word][0]]])
    sentence = Sentence(list(comments), rows)
    if sentence.comment("text"):
        sentence.set_comment("text", sentence.text())
    return Edited(sentence, [word.origin for word in words])


def _checked(form: str) -> str:
    if fault := form_fault(form):
        raise UserError(capitalised(fault))
    return form.strip(" ")


def _dissolve(words: list[_Node], token: Row | None) -> None:
    """Drop a range line that no longer spells its words; they stand as words of their own."""
    members = [word for word in words if token is not None and word.token is token]
    for word in members:
        set_space_after(word.row, space_after(token or []) if word is members[-1] else " ")
        word.token = None


def _dependent(form: str, head: _Node) -> _Node:
    node = _Node(new_row(_checked(form)))
    if head.head:
        node.head, node.row[DEPREL] = head, "dep"
        node.deps = [(head, "dep")] if head.deps else []
    return node


def retype(sentence: Sentence, index: int, form: str) -> Edited:
    words = _nodes(sentence)
    words[index].row[FORM] = _checked(form)
    return _assemble(sentence.comments, words)


def _make_token(word: _Node) -> None:
    """Give a word a range line, which takes over what describes the written form."""
    word.token = new_row(word.row[FORM])
    for note in ("SpaceAfter", "SpacesAfter", "Translit"):
        set_misc(word.token, note, misc(word.row, note))
        set_misc(word.row, note, "")


def split_word(
    sentence: Sentence, index: int, forms: Sequence[str], multiword: bool = False
) -> Edited:
    """The written form stays as a range if the pieces do not spell it, or if `multiword`."""
    if len(forms) < 2:
        raise UserError(tr("Put a space where the word should be split."))
    words = _nodes(sentence)
    word, space = words[index], space_after(words[index].row)
    pieces = [word, *(_dependent(form, word) for form in forms[1:])]
    between = " " if " ".join(forms) == word.row[FORM] else ""
    respelled = "".join(forms) != word.row[FORM]
    if (multiword or respelled) and not word.token and " " not in word.row[FORM]:
        _make_token(word)
    for mark in ("Undecided", "Empty"):
        set_misc(word.row, mark, "")
    set_morphemes(word.row, [])
    word.row[FORM] = _checked(forms[0])
    word.row[LEMMA] = "_"
    word.row[FEATS] = "_"
    word.origin = None
    for piece in pieces:
        piece.token = word.token
        if not word.token:
            set_space_after(piece.row, space if piece is pieces[-1] else between)
    return _assemble(sentence.comments, [*words[:index], *pieces, *words[index + 1 :]])


def _depth(node: _Node) -> int:
    depth = 0
    while node.head and depth < limits.SENTENCE_WORDS:
        node, depth = node.head, depth + 1
    return depth


def merge_words(sentence: Sentence, index: int) -> Edited:
    """This word and the next become one, in the place of the one nearer the root."""
    words = _nodes(sentence)
    if index + 1 >= len(words):
        raise UserError(
            tr("This is the last word of its sentence, so there is none to merge with.")
        )
    first, second = words[index : index + 2]
    if first.token is not second.token:
        _dissolve(words, first.token)
        _dissolve(words, second.token)
    form = first.row[FORM] + " " * bool(space_after(first.row)) + second.row[FORM]
    if first.token:
        whole = sum(word.token is first.token for word in words) == 2
        form = first.token[FORM] if whole else first.row[FORM] + second.row[FORM]
    kept, gone = sorted((first, second), key=_depth)
    set_gloss(kept.row, "-".join(filter(None, (gloss_of(first.row), gloss_of(second.row)))))
    parts = [morphemes_of(word.row) for word in (first, second)]
    set_morphemes(kept.row, parts[0] + parts[1] if all(parts) else [])
    set_space_after(kept.row, space_after(second.row))
    kept.row[FORM], kept.row[LEMMA], kept.origin = _checked(form), "_", None
    kept.before = first.before
    kept.after = first.after + second.after
    gone.head = kept
    for word in words:
        word.deps = [(kept if head is gone else head, relation) for head, relation in word.deps]
    return _assemble(sentence.comments, [word for word in words if word is not gone])


def followed_by(first: Edited, second: Edited) -> Edited:
    """`second` is an edit of the sentence that `first` made."""
    origins = [None if each is None else first.origins[each] for each in second.origins]
    return Edited(second.sentence, origins)


def written(sentence: Sentence, index: int, length: int) -> str:
    """So many words as the text has them. Part of a multiword token is its words, run together."""
    words = _nodes(sentence)
    text = ""
    for _, group in groupby(words[index : index + length], lambda word: id(word.token or word)):
        run = list(group)
        row = run[0].token or run[0].row
        is_part = sum(word.token is row for word in words) > len(run)
        text += "".join(word.row[FORM] for word in run) if is_part else row[FORM]
        text += space_after(row)
    return text.rstrip()


def recut(sentence: Sentence, index: int, change: Recut) -> Edited:
    """The words from `index` on are merged into one, which is then split into the tokens."""
    if tuple(sentence.forms()[index : index + len(change.old)]) != change.old:
        raise UserError(tr("The text has changed, and that word is no longer there."))
    edited = Edited(sentence, list(range(len(sentence.word_rows()))))
    for _ in change.old[1:]:
        edited = followed_by(edited, merge_words(edited.sentence, index))
    tokens = change.tokens
    if is_part := _nodes(edited.sentence)[index].token is not None:  # ranges cannot nest
        tokens = tuple(map(Token, change.words))
    forms = [token.form for token in tokens]
    edited = followed_by(edited, retype(edited.sentence, index, "".join(forms)))
    if len(forms) > 1:
        edited = followed_by(edited, split_word(edited.sentence, index, forms))
    if not is_part:
        for row, token in zip(edited.sentence.word_rows()[index:], tokens[:-1], strict=False):
            set_space_after(row, token.space)
    for at, token in reversed(list(enumerate(tokens, index))):
        if token.parts:
            edited = followed_by(edited, split_word(edited.sentence, at, token.parts, True))
    if edited.sentence.comment("text"):
        edited.sentence.set_comment("text", edited.sentence.text())
    return edited


def insert_word(sentence: Sentence, index: int, form: str) -> Edited:
    """The new word gets this index."""
    words = _nodes(sentence)
    node = _dependent(form, words[max(index - 1, 0)])
    if 0 < index < len(words) and words[index - 1].token is words[index].token:
        node.token = words[index].token
    if index and not node.token:
        before = words[index - 1].token or words[index - 1].row
        set_space_after(node.row, space_after(before))
        set_space_after(before, " ")
    return _assemble(sentence.comments, [*words[:index], node, *words[index:]])


def delete_word(sentence: Sentence, index: int) -> Edited:
    words = _nodes(sentence)
    if len(words) == 1:
        raise UserError(tr("This is the sentence's only word. Delete the sentence instead."))
    _dissolve(words, words[index].token)
    gone = words.pop(index)
    if index:
        before = words[index - 1].token or words[index - 1].row
        opens = index < len(words) and gone.row[FORM] in "([{“‘«"
        if not space_after(before) or not opens:
            set_space_after(before, space_after(gone.row))
        words[index - 1].after += gone.after
    else:
        words[0].before = gone.before + gone.after
    return _assemble(sentence.comments, words)


def split_sentence(sentence: Sentence, index: int, name: str) -> tuple[Edited, Edited]:
    """The word at `index` starts a second sentence, with the id `name`."""
    if index == 0:
        raise UserError(tr("The sentence already starts at this word."))
    halves = []
    for comments, part in [
        (sentence.comments, slice(index)),
        ([f"# sent_id = {name}"], slice(index, None)),
    ]:
        words = _nodes(sentence)
        if words[index - 1].token is words[index].token:
            _dissolve(words, words[index].token)
        half = _assemble(comments, words[part])
        half.sentence.set_comment("text", half.sentence.text())
        halves.append(half)
    if span := recording.span_of(sentence):  # the words are taken to be equally long
        middle = span[0] + (span[1] - span[0]) * index // len(sentence.word_rows())
        recording.set_span(halves[0].sentence, (span[0], middle))
        recording.set_span(halves[1].sentence, (middle, span[1]))
        for shared in filter(sentence.comment, ("speaker", recording.MEDIA)):
            halves[1].sentence.set_comment(shared, sentence.comment(shared))
    return halves[0], halves[1]


def join_sentences(first: Sentence, second: Sentence) -> Edited:
    """The second sentence's own ids and text go; its other comments are kept, each once."""
    words = _nodes(first)
    names = ("sent_id", "parallel_id", "text", "newpar", "newdoc", recording.TIMES)
    kept = [
        line
        for line in second.comments
        if line[1:].replace("=", " ").split()[:1] not in [[name] for name in names]
        and line not in first.comments
    ]
    joined = _assemble([*first.comments, *kept], words + _nodes(second, len(words)))
    if spans := [span for part in (first, second) if (span := recording.span_of(part))]:
        recording.set_span(joined.sentence, (min(spans)[0], max(end for _, end in spans)))
    return joined
