"""What has changed between an original file's utterances and a document's sentences."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from annotator.corpus.origin import ANCHOR, Origin
from annotator.corpus.sentence import Sentence, misc
from annotator.formats.interlinear import retranslating
from annotator.formats.interlinear.utterances import (
    STATUS_OF,
    SUGGESTED,
    Field,
    Token,
    Utterance,
    Values,
    tag_column,
    values_of,
)
from annotator.wording import QT_TR_NOOP, tr

_MOST_NAMED = 5
# The notes for the user, each with the document's name and the numbers of some sentences.
_RECUT = QT_TR_NOOP(
    "{0}: words that you split, merged, inserted or deleted are written. Check their morphemes: a "
    "split word’s stay with its first piece, and a word that was deleted or merged into another "
    "takes its annotations with it. Sentences: {1}."
)
_UNWRITTEN = QT_TR_NOOP(
    "{0}: words that you split, merged, inserted or deleted are not written, nor are their tags, "
    "because the file’s timing or links depend on its own words. CoNLL-U keeps such edits. "
    "Sentences: {1}."
)
_TRIMMED = QT_TR_NOOP(
    "{0}: words that are missing at the start or end of a sentence stay in the file, since they "
    "may belong to a sentence that was left out. Sentences: {1}."
)
_REBOUNDED = QT_TR_NOOP(
    "{0}: sentences that you split or joined keep the file’s own boundaries. Their tags are "
    "written. Sentences: {1}."
)
_RETYPED = QT_TR_NOOP(
    "{0}: retyped words are written, but their morphemes and the text of their utterances stay as "
    "they were. Sentences: {1}."
)
_Noted = dict[str, list[int]]
"""For each note, the sentences that it is about, counted from 0."""


class ExportedDocument(NamedTuple):
    """A document's sentences as they are now, with the file that it came from."""

    origin: Origin
    sentences: list[Sentence]


def by_document(sentences: Iterable[Sentence]) -> list[ExportedDocument]:
    runs = groupby(sentences, lambda sentence: sentence.origin)
    return [ExportedDocument(origin or Origin(""), list(run)) for origin, run in runs]


def lost_originals(documents: Iterable[ExportedDocument]) -> list[str]:
    """A note for each document whose words point into a file that is no longer kept."""
    note = tr(
        "{0}: a blind handout does not keep the original file, so its timing and other tiers "
        "are missing. Merge the handout into the main project, and export from there."
    )
    return [
        note.format(origin.name)
        for origin, sentences in documents
        if not origin.content and any(misc(row, ANCHOR) for row in sentences[0].rows)
    ]


class _CurrentWord(NamedTuple):
    anchor: int
    """0 for a word that was added."""
    values: Values
    sentence: int


@dataclass
class Changes:
    words: dict[int, Values] = field(default_factory=dict)
    """By a word's anchor, the fields that differ."""
    new_words: dict[int, list[Values]] = field(default_factory=dict)
    """By its anchor, the words of an utterance that the original does not divide."""
    recut: dict[int, list[int | Values]] = field(default_factory=dict)
    """By its anchor, an utterance that gained or lost words: old words' anchors, and new words."""
    translations: retranslating.Translations = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What could not be written."""


def compare(
    utterances: list[Utterance],
    exported: ExportedDocument,
    column: int,
    fixed: Collection[int] = (),
) -> Changes:
    """`fixed` are the anchors of utterances that can neither gain nor lose a word."""
    column = tag_column(utterances, column)
    changes, found = Changes(), _words_by_utterance(utterances, exported.sentences, column)
    noted: _Noted = {note: [] for note in (_RECUT, _UNWRITTEN, _TRIMMED, _REBOUNDED, _RETYPED)}
    absent = 0
    owners: dict[int, set[int]] = {}
    for index, utterance in enumerate(utterances):
        words = found.get(index)
        if not words:
            absent += bool(utterance.tokens or utterance.text.strip())
            continue
        for word in words:
            owners.setdefault(word.sentence, set()).add(index)
        if not utterance.tokens:
            if _worth_writing(utterance, words):
                changes.new_words[utterance.anchor] = [word.values for word in words]
            continue
        tokens = {token.anchor: token for token in utterance.tokens}
        same_words = [word.anchor for word in words] == list(tokens)
        writable = same_words or utterance.anchor not in fixed
        if not writable:
            noted[_UNWRITTEN].append(words[0].sentence)
        elif not same_words:
            order = _new_order(utterance.tokens, words, exported.origin.whole, noted)
            if order != list(tokens):
                changes.recut[utterance.anchor] = order
                noted[_RECUT].append(words[0].sentence)
        for word in words:
            differing = _differing(tokens[word.anchor], word.values) if word.anchor else {}
            # Among words that were cut anew, another form is a piece or a merger, and no retyping.
            if differing and (writable or Field.FORM not in differing):
                changes.words[word.anchor] = differing
                noted[_RETYPED] += [word.sentence] * (same_words and Field.FORM in differing)
    _restore_spelling(utterances, changes)
    split = [
        words[0].sentence for words in found.values() if words[0].sentence != words[-1].sentence
    ]
    joined = [sentence for sentence, own in owners.items() if len(own) > 1]
    noted[_REBOUNDED] = sorted(split + joined)
    changes.notes += _notes(exported, noted, absent)
    changes.translations, unwritten = retranslating.changed(utterances, exported.sentences, owners)
    if unwritten:
        note = tr("{0}: edited translations that fit no single utterance are not written: {1:,}.")
        changes.notes.append(note.format(exported.origin.name, unwritten))
    return changes


def _new_order(
    tokens: list[Token], words: list[_CurrentWord], whole: bool, noted: _Noted
) -> list[int | Values]:
    """The utterance's words as they are now.

    Unless the document is exported `whole`, words that are missing at a sentence's edge, and were
    not merged, stay: they may be the other half of a split sentence.
    """
    position = {token.anchor: index for index, token in enumerate(tokens)}
    order: list[int | Values] = []
    before: _CurrentWord | None = None  # the last word that the original has too
    for word in [*words, None]:
        if word and not word.anchor:
            order.append(word.values)
            continue
        start = position[before.anchor] + 1 if before else 0
        missing = tokens[start : position[word.anchor] if word else None]
        deleted = whole or (before and word and before.sentence == word.sentence)
        if (
            missing
            and not deleted
            and not (before and _absorbed(before, tokens[start - 1], missing))
        ):
            order += [token.anchor for token in missing]
            noted[_TRIMMED].append((word or words[-1]).sentence)
        if before := word:
            order.append(before.anchor)
    return order


def _absorbed(word: _CurrentWord, was: Token, missing: list[Token]) -> bool:
    """Whether the missing words were merged into this one."""
    form = word.values[Field.FORM]
    spelled = "".join(token.read(Field.FORM) for token in missing).replace(" ", "")
    return form != was.read(Field.FORM) and form.replace(" ", "").endswith(spelled)


def _words_by_utterance(
    utterances: list[Utterance], sentences: list[Sentence], column: int
) -> dict[int, list[_CurrentWord]]:
    """An added word belongs with the word before it or, if it opens a sentence, after it."""
    owner = {
        str(anchor): index
        for index, utterance in enumerate(utterances)
        for anchor in [token.anchor for token in utterance.tokens] or [utterance.anchor]
    }
    found: dict[int, list[_CurrentWord]] = {}
    index = 0
    for number, sentence in enumerate(sentences):
        rows = sentence.word_rows()
        anchors = [misc(row, ANCHOR) for row in rows]
        index = next((owner[anchor] for anchor in anchors if anchor in owner), index)
        for row, anchor in zip(rows, anchors, strict=True):
            index = owner.get(anchor, index)
            known = int(anchor) if anchor in owner else 0
            word = _CurrentWord(known, values_of(row, column), number)
            found.setdefault(index, []).append(word)
    return found


def _worth_writing(utterance: Utterance, words: list[_CurrentWord]) -> bool:
    """Whether the words say more than the utterance's text does."""
    spelled = "".join(word.values[Field.FORM] for word in words)
    return "".join(spelled.split()) != "".join(utterance.text.split()) or any(
        value for word in words for name, value in word.values.items() if name != Field.FORM
    )


def _differing(token: Token, values: Values) -> Values:
    # A project exports no suggestions unless asked, and that does not erase the file's own.
    for layer, status in STATUS_OF.items():
        # Features with no value and no mark are decided, as none, once the word has a tag.
        is_open = values[status] == "undecided" or not (
            values[status]
            or (layer == Field.FEATS and values[Field.TAG] and not values[Field.STATUS])
        )
        if token.read(status) == SUGGESTED and not values[layer] and is_open:
            values = values | {name: token.read(name) for name in (layer, status)}
    return {name: value for name, value in values.items() if value != token.read(name)}


def _restore_spelling(utterances: list[Utterance], changes: Changes) -> None:
    """A tag that was read as `v_tr` is written as the file has it, `v tr`."""
    spellings = {
        token.read(Field.TAG): token.values[Field.TAG].strip()
        for utterance in utterances
        for token in utterance.tokens
        if token.read(Field.TAG)
    }
    runs: list[Iterable[int | Values]] = [*changes.new_words.values(), *changes.recut.values()]
    added = (values for words in runs for values in words if isinstance(values, dict))
    for values in [*changes.words.values(), *added]:
        if values.get(Field.TAG) in spellings:
            values[Field.TAG] = spellings[values[Field.TAG]]


def _notes(exported: ExportedDocument, noted: _Noted, absent: int) -> Iterator[str]:
    for note, own in noted.items():
        if numbers := [str(place + 1) for place in dict.fromkeys(own)]:
            named = ", ".join(numbers[:_MOST_NAMED])
            if len(numbers) > _MOST_NAMED:
                named = tr("{0} and {1:,} more").format(named, len(numbers) - _MOST_NAMED)
            yield tr(note).format(exported.origin.name, named)
    if absent:
        yield tr(
            "{0}: sentences that were deleted, or are not part of this export, stay in the file "
            "as they were: {1:,}."
        ).format(exported.origin.name, absent)
