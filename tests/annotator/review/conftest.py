"""Whatever takes a project here runs twice: with one layer, and with a layer of every kind."""

import pytest
import samples

from annotator.corpus.layers import FEATS, LEMMA, UPOS, Kind, Layer
from annotator.corpus.sentence import DECIDED
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.project.storage.history import Place

MOOD = Layer("mood", Kind.TAG, "Mood")


@pytest.fixture(params=[(UPOS,), (UPOS, MOOD, FEATS, LEMMA)], ids=["one layer", "four layers"])
def project(request, tmp_path):
    with Project.create(tmp_path / "test.tagloom", layers=request.param) as made:
        yield made


@pytest.fixture
def analysis(project):
    """Makes a word's answer in all the project's layers from its tag."""

    def analysis(place, tag):
        form = project.state(place.sentence).forms[place.word]
        values = {UPOS: tag, MOOD: "Plain", FEATS: "_", LEMMA: form.lower()}
        return {layer: values[layer] for layer in project.layers}

    return analysis


@pytest.fixture
def fill(analysis):
    """`samples.fill`, after which a word that came with a tag is decided in every layer."""

    def fill(project, text, name="text.txt"):
        known, given = set(project.outline.ids.tolist()), {}
        samples.fill(project, text, name)
        for state in project.states(set(project.outline.ids.tolist()) - known).values():
            for word, source in enumerate(state[UPOS].sources):
                place = Place(state.id, word)
                if source >= DECIDED and (rest := list(analysis(place, "").items())[1:]):
                    given[place] = dict(rest)
        answers.confirm(project, given)
        return project

    return fill


@pytest.fixture
def started(project, fill):
    return fill(fill(project, samples.TAGGED), samples.RAW, "raw.txt")
