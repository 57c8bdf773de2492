"""Training a model by its tagger's name, and loading one from a file."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike

from taggers.building import Design, build, build_taggers
from taggers.data.layer import Layer
from taggers.data.settings import Settings
from taggers.data.text import Examples, TaggedSentence
from taggers.encoders.pretrained import Pretrained
from taggers.ensemble import ENSEMBLE, Ensemble
from taggers.errors import Progress, TaggerError, silent
from taggers.experts.encoder_check import PROBE
from taggers.layers.analyser import ANALYSER, Analyser
from taggers.layers.examples import AnalysedSentence, LayeredExamples
from taggers.layers.lemmas import ListedLemmas
from taggers.model import Model, ModelState
from taggers.registry import DEFAULT_TAGGER, model_class
from taggers.storage import model_file
from taggers.version_2 import AS_ENSEMBLE
from taggers.words.segmenter import Segmenter


def train(
    sentences: Iterable[TaggedSentence] | Examples,
    tagger: str = DEFAULT_TAGGER,
    settings: Settings | None = None,
    progress: Progress = silent,
) -> Model:
    """Train on sentences of (form, tag) pairs. Any tag may be None."""
    examples = sentences if isinstance(sentences, Examples) else Examples.of(sentences)
    model = build(examples, Design(tagger, settings or Settings()), progress)
    if not model:
        raise TaggerError("There is nothing to learn from: no word has a tag.")
    return model


def train_layers(
    sentences: Iterable[AnalysedSentence] | LayeredExamples,
    layers: Sequence[Layer | str] = (),
    tagger: str = DEFAULT_TAGGER,
    settings: Settings | None = None,
    progress: Progress = silent,
    lemmas: ListedLemmas | None = None,
) -> Analyser:
    """Train on sentences of (form, values by layer) pairs. Any value may be missing.

    The settings that name tags, and the related corpora, are for the first layer.
    """
    examples = (
        sentences
        if isinstance(sentences, LayeredExamples)
        else LayeredExamples.of(sentences, layers)
    )
    first = next(iter(examples.layers))
    design = Design(tagger, replace(settings or Settings(), layer=first.name))
    taggers = build_taggers(examples, design, progress, first)
    if not any(taggers.values()) and not any(each.used_tags() for each in examples.layers.values()):
        raise TaggerError("There is nothing to learn from: no word has a value in these layers.")
    return Analyser.around(tagger, taggers, examples, design.settings, lemmas)


def load(path: str | PathLike[str], encoder: Pretrained | None = None) -> Model:
    """Read a model file. Raises `TaggerError` if it is missing, damaged or too new.

    So it does if the model needs the pretrained one, and `encoder` or the usual folder lacks that.
    """
    return model_file.read(path, partial(_restored, encoder or Pretrained()))


def load_segmenter(path: str | PathLike[str]) -> Segmenter | None:
    """The segmenter in a model file, or None if the model was trained without one."""
    return model_file.read_segmenter(path, Segmenter.restore)


def _restored(
    encoder: Pretrained, name: str, tags: list[str], settings: Settings, state: ModelState
) -> Model:
    if name in AS_ENSEMBLE:
        name, state = ENSEMBLE, AS_ENSEMBLE[name](state)
    if name == ENSEMBLE:
        model: Model = Ensemble.restore(name, tags, replace(settings, encoder=encoder), state)
    else:
        kind = Analyser if name == ANALYSER else model_class(name)
        model = kind.restore(name, tags, settings, state)
    model.candidates(PROBE)  # parts that do not fit together fail here rather than in later use
    return model
