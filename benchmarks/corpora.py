"""The annotated corpora, which live beside the checkout and are no part of it."""

import os
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path

from annotator.corpus.sentence import UPOS, XPOS
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile

FOLDER = Path(os.environ.get("TAGLOOM_CORPORA") or Path(__file__).parents[2] / "shared" / "corpora")
ROTATIONS = 7
Tagged = list[list[tuple[str, str]]]


@cache
def read(path: Path, column: int = UPOS) -> Tagged:
    file = CorpusFile(path, Options(column=column))
    return [[(word.form, word.tag) for word in sentence.words(column)] for sentence in file]


@dataclass(frozen=True)
class Corpus:
    folder: str
    column: int = UPOS

    def _part(self, name: str) -> Tagged:
        if self.folder != "sranan":
            return read(FOLDER / self.folder / f"{name}.conllu", self.column)
        names = ["test"] if name == "test" else ["t1", "t2", "t3", "t4"]
        return [sentence for each in names for sentence in read(FOLDER / "sranan" / f"{each}.tsv")]

    @property
    def train(self) -> Tagged:
        return self._part("train")

    @property
    def test(self) -> Tagged:
        return self._part("test")


CORPORA = {
    "Sindhi UPOS": Corpus("sindhi"),
    "Punjabi UPOS": Corpus("punjabi"),
    "Malayalam UPOS": Corpus("malayalam"),
    "Croatian UPOS": Corpus("croatian"),
    "Croatian XPOS": Corpus("croatian", XPOS),
    "Marathi XPOS": Corpus("marathi", XPOS),
    "Sranan Tongo": Corpus("sranan"),
}


def donor(language: str) -> Tagged:
    return read(FOLDER / "donors" / f"{language}.conllu")


def rotations(sentences: Tagged) -> list[Tagged]:
    """The same text, started at each of several points. The first is in the file's order."""
    starts = (len(sentences) * index // ROTATIONS for index in range(ROTATIONS))
    return [sentences[start:] + sentences[:start] for start in starts]


def opening(sentences: Tagged, words: int) -> Tagged:
    """The fewest first sentences that hold so many words."""
    return sentences[: bisect_left(list(accumulate(map(len, sentences))), words) + 1]


def forms(sentences: Tagged) -> list[list[str]]:
    return [[form for form, _ in sentence] for sentence in sentences]


def accuracy(predicted: list[list[str]], gold: Tagged) -> float:
    pairs = (
        pair
        for guessed, true in zip(predicted, gold, strict=True)
        for pair in zip(guessed, true, strict=True)
    )
    return sum(tag == true for tag, (_, true) in pairs) / sum(map(len, gold))
