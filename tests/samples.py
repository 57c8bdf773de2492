"""Small texts written for the tests, and ways to get them in and out of a project."""

import time
from pathlib import Path

import pytest

from annotator.corpus.sentence import UPOS
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project import exporting
from annotator.project.edits import answers, documents
from annotator.project.storage.history import Place

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"

RAW = "We see the žuta kuća. The duck sees a čaj. A duck sleeps."

TAGGED = """\
the/DET dog/NOUN sees/VERB a/DET cat/NOUN ./PUNCT
a/DET cat/NOUN sleeps/VERB ./PUNCT
we/PRON duck/VERB ./PUNCT
the/DET duck/NOUN swims/VERB ./PUNCT
we/PRON feed/VERB the/DET old/ADJ duck/NOUN ./PUNCT
"""

TREES = """\
# newdoc id = walks
# newpar
# sent_id = a
# text = Vamos del río, no.
# text_en = I walk
1	Vamos	ir	VERB	v	Mood=Ind	0	root	0:root	_
2-3	del	_	_	_	_	_	_	_	_
2	de	de	ADP	p	_	4	case	4:case	_
2.1	va	ir	VERB	v	_	_	_	1:conj	_
3	el	el	DET	d	_	4	det	4:det	_
4	río	río	NOUN	n	_	1	obl	1:obl|2.1:obl	Gloss=house|SpaceAfter=No
5	,	,	PUNCT	f	_	6	punct	6:punct	_
6	no	no	INTJ	i	_	1	discourse	1:discourse	SpaceAfter=No
7	.	.	PUNCT	f	_	1	punct	1:punct	_

# sent_id = b
# text = Son 10 000.
1	Son	ser	AUX	v	_	2	cop	2:cop	_
2	10 000	10 000	NUM	z	_	0	root	0:root	SpaceAfter=No
3	.	.	PUNCT	f	_	2	punct	2:punct	_

"""


def conllu(*sentences):
    """From sentences such as `We we PRON p Case=Nom; swim swim VERB v _`."""
    return "".join(
        "".join(
            "\t".join([str(number), *word.split(), *"____"]) + "\n"
            for number, word in enumerate(sentence.split(";"), 1)
        )
        + "\n"
        for sentence in sentences
    )


def pairs(text):
    return [[tuple(token.rsplit("/", 1)) for token in line.split()] for line in text.splitlines()]


def up_to_rounding(candidates):
    """A kernel picks its loop by where small arrays lie in memory, so the last bit can vary."""
    return [[(tag, pytest.approx(share, rel=1e-5)) for tag, share in word] for word in candidates]


def read(path, **options):
    """Each sentence's (form, tag) pairs."""
    file = CorpusFile(path, Options(**options))
    return [[word[:2] for word in each.words(options.get("column", UPOS))] for each in file]


def fill(project, text, name="text.txt"):
    path = project.path.with_name(name)
    path.write_bytes(text.encode())
    documents.add(project, documents.survey([path], documents.project_options(project)))
    return project


def exported(project, **choices):
    sentences = exporting.sentences(project, exporting.Export(**choices))
    return "".join(f"{sentence.block()}\n\n" for sentence in sentences)


def at(project, sentence, word):
    return Place(int(project.outline.ids[sentence]), word)


def tags(project, sentence):
    return project.state(at(project, sentence, 0).sentence)[project.tagset_layer].values


def give_tags(project, tags, **options):
    """Answer in the tagset's layer."""
    layer = project.tagset_layer
    answers.confirm(project, {place: {layer: each} for place, each in tags.items()}, **options)


def wait(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
