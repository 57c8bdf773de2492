"""The time from raw text to 98% in words and tags together, on a treebank's first 2,000 words."""

from pathlib import Path

from annotator.corpus.language.profiles import language
from annotator.corpus.sentence import UPOS
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.review.simulation.from_raw import WAYS, gold_of, replay_from_raw
from benchmarks.corpora import FOLDER
from benchmarks.tables import Tables, percent, table
from benchmarks.words import CORPORA

NAMES = "Malayalam", "Arabic", "Thai"
WORDS, TARGET = 2000, 0.98


def row(name: str, way: str, words: int = WORDS) -> list[object]:
    code, file = CORPORA[name]
    gold = []
    for sentence in gold_of(CorpusFile(FOLDER / f"{file}.conllu", Options()), UPOS):
        if sum(len(each.tags) for each in gold) < words:
            gold.append(sentence)
    cutting, tagging, *cuts, _, estimate = replay_from_raw(gold, language(code), way, TARGET)
    minutes = (round(each / 60) for each in (cutting, tagging, cutting + tagging))
    return [name, way, *cuts, *minutes, percent(estimate or 0, 1)]


def run(folder: Path) -> Tables:
    headings = ["corpus", "cutting", "cuts typed", "accepted", "from lists"]
    headings += ["minutes: cuts", "visits", "in all", "estimate at the end"]
    rows = [row(name, way) for name in NAMES for way in WAYS]
    yield "from-raw", table(headings, rows)
