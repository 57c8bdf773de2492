"""Annotating a gold text from outside, with only `ask`, `answer`, `status`, `export`."""

import csv
import json
import math
import random
from collections import defaultdict
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

from annotator.cli.main import main
from annotator.review.effort import COSTS
from annotator.review.simulation.annotator import Person
from benchmarks.corpora import Tagged, accuracy, read
from benchmarks.projects import write_corpus

_MOST_SECONDS = 20
"""For each word. Then the annotator gives up."""
_WATCHED = 0.05
"""`status` is asked from so far below the target on."""


class Outcome(NamedTuple):
    seconds: float
    """Per 100 words, up to the first sheet after which the export is accurate enough."""
    gap: float | None
    """The estimate less the truth, when `status` first led to the audit."""


def _command(*arguments: object) -> str:
    with redirect_stdout(StringIO()) as output, redirect_stderr(StringIO()) as errors:
        if main(list(map(str, arguments))):
            raise SystemExit(errors.getvalue())
    return output.getvalue()


class _Speaker:
    """Fills sheets in. A slip gives a tag that the form has elsewhere, or else any other."""

    def __init__(self, gold: Tagged, person: Person) -> None:
        self._gold, self._person, self._random = gold, person, random.Random(0)
        self._tags_of = defaultdict[str, set[str]](set)
        for form, tag in chain.from_iterable(gold):
            self._tags_of[form].add(tag)
        self._tags = set().union(*self._tags_of.values())

    def _answer(self, form: str, tag: str, suggestion: str) -> str:
        shown = suggestion.split(" / ")
        is_misled = len(shown) == 1 and suggestion not in ("", tag)
        if is_misled and self._random.random() < self._person.anchoring:
            return suggestion
        if self._random.random() >= self._person.slips:
            return tag
        likely = set(shown) if len(shown) > 1 else self._tags_of[form]
        return self._random.choice(sorted(likely - {tag} or self._tags - {tag}))

    def fill_in(self, sheet: Path) -> float:
        """Returns the modelled seconds."""
        with sheet.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            word = self._gold[int(row["sentence"]) - 1][int(row["word_number"]) - 1]
            row["tag"] = self._answer(*word, row["suggestion"])
        with sheet.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
        opened = [self._gold[int(each) - 1] for each, _ in groupby(row["sentence"] for row in rows)]
        corrected = sum(row["suggestion"] != row["tag"] for row in rows)
        return COSTS.seconds(len(opened), len(rows), corrected, sum(map(len, opened)) - len(rows))


def annotate(
    folder: Path, gold: Tagged, person: Person, sheet_share: float = 0.01, target: float = 0.98
) -> Outcome:
    """Until the export is that accurate, and `status` has said that it seems so."""
    folder.mkdir()
    project, sheet, out = folder / "p.tagloom", folder / "sheet.csv", folder / "out.conllu"
    words, speaker, spent = sum(map(len, gold)), _Speaker(gold, person), 0.0
    _command("new", project)
    _command("import", project, write_corpus(folder / "text.conllu", gold, 0))
    seconds = gap = None
    while (seconds is None or gap is None) and spent < _MOST_SECONDS * words:
        _command("ask", project, "-n", int(sheet_share * words), "-o", sheet)
        spent += speaker.fill_in(sheet)
        _command("answer", project, sheet)
        _command("export", project, out, "--tags", "all")
        tags = [[tag for _, tag in sentence] for sentence in read.__wrapped__(out)]
        right = accuracy(tags, gold)
        if seconds is None and right >= target:
            seconds = 100 * spent / words
        if gap is None and right >= target - _WATCHED:
            status = json.loads(_command("status", project, "--json"))
            if status["next_step"] == "audit" and status["estimated_accuracy"]:
                gap = status["estimated_accuracy"] - right
    return Outcome(seconds or math.nan, gap)
