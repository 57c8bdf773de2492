"""Corpus files and projects of any size, for benchmarks."""

import random
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from annotator.corpus.sentence import UPOS, Sentence, Word
from annotator.formats import writing
from annotator.project.edits import documents
from annotator.project.project import Project
from benchmarks.corpora import Tagged


def enlarged(sentences: Tagged, words: int) -> Iterator[list[tuple[str, str]]]:
    """The text over and over. Each copy respells a third of the long words, so the vocabulary
    grows.
    """
    for copy in count():
        chance, respelled = random.Random(copy), {}
        for sentence in sentences:
            if words <= 0:
                return
            words -= len(sentence)
            for form, _ in sentence:
                if form not in respelled:
                    new = copy and len(form) > 4 and chance.random() < 1 / 3
                    respelled[form] = "".join(chance.choices(form, k=3)) + form[1:] if new else form
            yield [(respelled[form], tag) for form, tag in sentence]


def write_corpus(
    path: Path, sentences: Tagged | Iterator[list[tuple[str, str]]], tagged: float
) -> Path:
    """That share of the sentences keep their tags."""
    chance = random.Random(0)
    kept = ((sentence, chance.random() < tagged) for sentence in sentences)
    made = (
        Sentence.of((Word(form, tag * keep) for form, tag in words), UPOS) for words, keep in kept
    )
    writing.write(path, made, UPOS)
    return path


def import_project(path: Path, corpus: Path) -> Project:
    project = Project.create(path)
    documents.add(project, documents.survey([corpus], documents.project_options(project)))
    return project


def make_project(path: Path, sentences: Tagged, tagged: float) -> Project:
    return import_project(path, write_corpus(path.with_suffix(".conllu"), sentences, tagged))
