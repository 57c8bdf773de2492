"""Scoring a segmenter and a tagger together, on text that they must cut themselves."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from taggers.data.text import Text
from taggers.layers.analyser import Analyser
from taggers.words import scores
from taggers.words.scores import Matches, Sentences
from taggers.words.segmenter import Segmenter
from taggers.words.tokens import words_of


class RawScores(NamedTuple):
    words: Matches = Matches()
    sentences: Matches = Matches()
    tags: Matches = Matches()
    """A word's tag is right only if its cut is."""

    def plus(self, other: "RawScores") -> "RawScores":
        return RawScores(*(ours.plus(theirs) for ours, theirs in zip(self, other, strict=True)))

    def summary(self) -> dict[str, float | None]:
        return {"word_f1": self.words.f1, "sentence_f1": self.sentences.f1, "tag_f1": self.tags.f1}


def from_raw(
    segmenter: Segmenter,
    model: Analyser,
    wanted: Sentences,
    tags: Sequence[str | None],
    ignore: Collection[str] = (),
) -> RawScores:
    """`tags` has each wanted word's value in the model's first layer, if it has one."""
    found = segmenter.cut(scores.run_together(wanted))
    predicted = model.analyse(Text.of(list(map(words_of, found)))).best(model.described[0])
    is_scored = [bool(tag) and tag not in ignore for tag in tags]
    shared = list(scores.aligned(found, wanted))
    right = sum(is_scored[theirs] and predicted[ours] == tags[theirs] for ours, theirs in shared)
    unscored = sum(not is_scored[theirs] for _, theirs in shared)
    return RawScores(
        Matches(len(shared), len(predicted), len(tags)),
        scores.sentence_matches(found, wanted),
        Matches(right, len(predicted) - unscored, sum(is_scored)),
    )
