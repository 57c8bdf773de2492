"""The learned segmenter: a classifier of the gaps between letters, which starts from the rules.

It follows Neubig, Nakata and Mori, *Pointwise Prediction for Robust, Adaptable Japanese
Morphological Analysis* (2011). Each gap is judged alone, so an answer about one gap can be learned
without answers about the others.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from os import PathLike
from typing import Any, Self

import numpy as np

from taggers.data.text import Array
from taggers.errors import TaggerError
from taggers.storage import model_file
from taggers.words import features, noticing, regression
from taggers.words.answers import Answers, running
from taggers.words.first_cut import FirstCut
from taggers.words.gaps import Gaps
from taggers.words.letters import Tally, hashes_of
from taggers.words.respelling import Joint, Respeller, respelled
from taggers.words.rules import Rules
from taggers.words.tokens import LINE_END, LONGEST_RUN, CutSentence, Token, text_of, words_of
from taggers.words.vocabulary import Vocabulary

_TOKENS_AT_ONCE = 20_000
_TOKENS_TAUGHT_AT_ONCE = 50_000
"""A longer text is learned in parts, one after another, to bound the memory."""
_IN_NEW_WORDS = 0.5
"""Added to the log odds of a cut inside a token. On words that it has not learned from, the
regression alone finds too few."""


def _no_weights() -> Array:
    return np.zeros(regression.SLOTS, np.float32)


@dataclass(frozen=True, eq=False)
class Segmenter:
    """It never changes, so any thread may use it. With no answers it cuts as its rules do."""

    rules: Rules = field(default_factory=Rules)
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    respeller: Respeller = field(default_factory=Respeller)
    cut_weights: Array = field(default_factory=_no_weights, repr=False)
    end_weights: Array = field(default_factory=_no_weights, repr=False)

    def words(self, text: str) -> list[list[str]]:
        """The words of each sentence, ready to be tagged. A line break ends a sentence."""
        return [words_of(tokens) for tokens in self.cut(text)]

    def cut(self, text: str) -> list[list[Token]]:
        """The tokens of each sentence, with their spacing."""
        if not isinstance(text, str):
            raise TaggerError("Give the text as one string.")
        first_cut = FirstCut(noticing.noticed(self.rules, text))
        return list(self.recut(first_cut.sentences([text])))

    def recut(self, first_cut: Iterable[list[Token]]) -> Iterator[list[Token]]:
        """A stream of sentences as the rules cut them, cut as learned."""
        batch, size = [], 0
        for sentence in first_cut:
            batch.append(sentence)
            size += len(sentence)
            # A batch's end is a sentence's, so wait a while for the end of a line.
            if size >= _TOKENS_AT_ONCE * (1 if LINE_END in sentence[-1].space else 2):
                yield from self._sentences(Gaps(batch))
                batch, size = [], 0
        if batch:
            yield from self._sentences(Gaps(batch))

    def cut_chances(self, gaps: Gaps) -> Array:
        """For each gap, the probability that a word ends there."""
        at = np.arange(len(gaps))
        found = features.cut_features(gaps, at, self._having_seen(gaps))
        prior = features.cut_prior(gaps, at) + _IN_NEW_WORDS * ~gaps.is_cut
        chances = regression.probabilities(self.cut_weights, found, prior)
        chances[gaps.letters.is_invisible[gaps.after] & ~gaps.is_cut] = 0  # a joiner is no word
        chances[gaps.is_line_end] = 1
        return chances

    def end_chances(self, gaps: Gaps, cuts: Array) -> Array:
        """For each of the gaps at which words begin, the probability that a sentence does."""
        found = features.end_features(gaps, cuts, np.arange(len(cuts)))
        prior = features.end_prior(gaps, cuts, self.rules.unspaced)
        chances = regression.probabilities(self.end_weights, found, prior)
        chances[gaps.is_line_end[cuts]] = 1
        return chances

    def tokens(self, gaps: Gaps, begins: Array, ends: Array) -> Iterator[tuple[int, Token]]:
        """The tokens that these pieces of the text make, each with its first piece's index."""
        spans = list(zip(begins.tolist(), ends.tolist(), strict=True))
        pieces = [gaps.letters.text[begin:end] for begin, end in spans]
        joint_of = cache(self.respeller.joint)
        joints: list[Joint] = []
        for index, (_, end) in enumerate(spans):
            touches = index + 1 < len(spans) and spans[index + 1][0] == end
            if touches and self.respeller.has_multiwords:
                joint = joint_of(pieces[index], pieces[index + 1])
                if joint.multiword:
                    joints.append(joint)
                    continue
            space = (
                gaps.spaces.get(end, " " * bool(gaps.letters.is_space[end])) if not touches else ""
            )
            first = index - len(joints)
            own = pieces[first : index + 1]
            yield first, Token("".join(own), space, respelled(own, joints) if joints else ())
            joints = []

    def _sentences(self, gaps: Gaps) -> Iterator[list[Token]]:
        cuts = np.flatnonzero(self.cut_chances(gaps) > 0.5)
        starts_sentence = (self.end_chances(gaps, cuts) > 0.5).tolist()
        sentence: list[Token] = []
        for first, token in self.tokens(gaps, *gaps.spans(cuts)):
            if sentence and (starts_sentence[first] or len(sentence) >= LONGEST_RUN):
                yield sentence
                sentence = []
            sentence.append(token)
        yield sentence

    def _having_seen(self, gaps: Gaps) -> Vocabulary:
        return self.vocabulary.having_seen(gaps.letters, gaps.token_begins, gaps.token_ends)

    def having_read(self, texts: Iterable[str]) -> Self:
        """A copy that knows the tokens of this uncut text."""
        chunks = list({chunk: None for text in texts for chunk in text.split()})
        vocabulary = self.vocabulary
        for begin in range(0, len(chunks), _TOKENS_AT_ONCE):
            text = " ".join(chunks[begin : begin + _TOKENS_AT_ONCE])
            if sentences := list(FirstCut(self.rules).sentences([text])):
                vocabulary = replace(self, vocabulary=vocabulary)._having_seen(Gaps(sentences))
        return replace(self, vocabulary=vocabulary)

    def corrected(self, sentences: Iterable[CutSentence]) -> Self:
        """A copy that has also learned these answers, in a time that depends only on them.

        Give neighbouring sentences in their order, for a sentence end is learned between two.
        """
        return self._taught(running(sentences))

    def _taught(self, sentences: Sequence[CutSentence]) -> Self:
        if not any(any(sentence.trusts) for sentence in sentences):
            return self
        answers = Answers(sentences, self.rules)
        gaps, cuts = answers.gaps, answers.cuts
        begins, ends = (each[answers.word_trust > 0] for each in gaps.spans(cuts))
        answered = self.vocabulary.answered.plus(gaps.letters.hashes(begins, ends))
        vocabulary = replace(self._having_seen(gaps), answered=answered)
        own_ends = np.zeros(len(gaps.letters.text), np.int64)
        own_ends[begins] = ends

        at = np.flatnonzero(answers.trust)
        cut_weights = regression.fitted(
            self.cut_weights,
            features.cut_features(gaps, at, vocabulary, own_ends),
            features.cut_prior(gaps, at),
            answers.is_cut[at],
            answers.trust[at],
        )
        chosen = np.flatnonzero(answers.trust[cuts])
        at = cuts[chosen]
        end_weights = regression.fitted(
            self.end_weights,
            features.end_features(gaps, cuts, chosen),
            features.end_prior(gaps, at, self.rules.unspaced),
            answers.is_end[at],
            answers.trust[at],
        )
        respeller = Respeller(answers.joints, self.respeller)
        return type(self)(self.rules, vocabulary, respeller, cut_weights, end_weights)

    def save(self, path: str | PathLike[str], model: model_file.Saveable) -> None:
        """Write a model file that holds this tagger and the segmenter."""
        model_file.save(model, path, segmenter=self.state())

    def state(self) -> dict[str, Any]:
        """Arrays, and values that JSON can hold."""
        joints = [[*joint, count] for joint, count in self.respeller.joints.items()]
        state = {"rules": self.rules.state(), "joints": joints, **self.vocabulary.state()}
        for name, weights in [("cut", self.cut_weights), ("end", self.end_weights)]:
            slots = np.flatnonzero(weights).astype(np.int32)
            state |= {f"{name}_slots": slots, f"{name}_weights": weights[slots]}
        return state

    @classmethod
    def restore(cls, state: dict[str, Any]) -> Self:
        """The inverse of `state`. Raises ValueError or the like if that is damaged."""
        weights = {"cut": _no_weights(), "end": _no_weights()}
        for name, array in weights.items():
            array[state[f"{name}_slots"]] = state[f"{name}_weights"]
        joints = {
            Joint(str(left), str(right), bool(multiword), (str(a), str(b)), (str(c), str(d))): int(
                count
            )
            for left, right, multiword, (a, b), (c, d), count in state["joints"]
        }
        rules, vocabulary = Rules.restore(state["rules"]), Vocabulary.restore(state)
        return cls(rules, vocabulary, Respeller(joints), weights["cut"], weights["end"])


def train_segmenter(
    sentences: Iterable[Sequence[Token | str] | CutSentence],
    rules: Rules | None = None,
    lexicon: Iterable[str] = (),
    raw: Iterable[str] = (),
) -> Segmenter:
    """Learn from sentences of tokens, in the order of their text. A string is a plain token.

    `lexicon` is words, and `raw` is uncut texts. A sentence with no trusted token is raw text too.
    """
    answered: list[CutSentence] = []
    texts = [raw] if isinstance(raw, str) else list(raw)
    follows_answer = False  # if so, it shows how a sentence begins
    for sentence in map(_as_cut_sentence, sentences):
        if follows_answer or any(sentence.trusts):
            answered.append(sentence)
        else:
            texts.append(text_of(sentence.tokens))
        follows_answer = any(sentence.trusts[-1:])
    answered = running(answered, respace=True)
    sample = "".join(text_of(each.tokens) for each in answered) + "\n".join(texts)
    vocabulary = Vocabulary(listed=Tally.of(hashes_of(list(lexicon))))
    segmenter = Segmenter(noticing.noticed(rules or Rules(), sample), vocabulary).having_read(texts)
    batch, size = [], 0
    for sentence in answered:
        batch.append(sentence)
        if (size := size + len(sentence.tokens)) >= _TOKENS_TAUGHT_AT_ONCE:
            segmenter, batch, size = segmenter._taught(batch), [], 0
    return segmenter._taught(batch)


def _as_cut_sentence(sentence: Sequence[Token | str] | CutSentence) -> CutSentence:
    if isinstance(sentence, CutSentence):
        return sentence
    tokens = [Token(each) if isinstance(each, str) else each for each in sentence]
    if isinstance(sentence, str) or not all(isinstance(token, Token) for token in tokens):
        raise TaggerError("Give each sentence as a list of words or of Tokens.")
    return CutSentence(tokens)
