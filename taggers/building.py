"""The one builder of a layer's model, for projects, model files and comparisons alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from taggers.combine import calibration, holdout
from taggers.combine.holdout import Fold
from taggers.combine.mixing import Prior, Weighting, fitted_weights, mixed
from taggers.data.clues import output_of
from taggers.data.layer import Kind, Layer
from taggers.data.related import script_of
from taggers.data.settings import MOST_TAGS, Settings
from taggers.data.text import NO_TAG, Array, Examples, Text
from taggers.encoders import starter
from taggers.encoders.vectors import Vectors
from taggers.ensemble import Ensemble, VectorUse
from taggers.errors import Progress, TaggerError, part_of, silent
from taggers.experts.by_vector import OwnNetwork, Regression, Starter
from taggers.experts.expert import Batch, Expert
from taggers.experts.hints import Hints, Shape
from taggers.experts.inputs import Inputs
from taggers.experts.output import Output
from taggers.experts.related import OtherTagset, SameTagset, trained_on
from taggers.experts.ridge import Ridge
from taggers.layers.examples import LayeredExamples
from taggers.model import Model, Prediction
from taggers.registry import DEFAULT_TAGGER, method_of, model_class

Trials = Sequence[tuple[Fold, Prediction]]
"""Held-out sentences, each fold with the ranking of a tagger that lacked its answers."""

_REFIT_SHARE = 0.15
"""A counting tagger retrains after each answer, and calibrating too would double the wait."""

_TEXT_FIRMNESS = 10.0
_EXPERTS_SHARE, _FIRST_TOTAL = 0.5, 0.75
"""The usual weight of the experts without vectors, together: beside a tagger, and before one."""
_LEAST_SHARE = 0.12
"""With a smaller share of the weight, they are dropped."""
_TOTAL_WEIGHT = 1.1
"""Answers are mostly to hard words, so they show whom to believe, but not how sure to be."""
_STRANGE_CEILING, _FAMILIAR_CEILING = 0.5, 0.9
"""Before any answer, confidence rises between these as a related corpus has more of the words."""

_FIRM, _LOOSE = 20.0, 0.2
_WITH_NETWORK, _HALFWAY_FORMS = (0.45, 0, 0.25, 0.6), 500
"""The usual weights beside a network that has learned many forms, and how many get it halfway."""
_HIGHEST_DOUBT = 0.02
_UNTAGGED_WORDS = 3000
"""Enough to tell what is usual for the language's vectors. Reading the rest would take long."""
_FEWEST_TO_TELL = 50
_MANY_MENDED, _FEW_MENDED = 0.1, 0.05
"""Shares of the errors that are made without vectors."""
_SMALL_WEIGHT = 2
_WORDS_TO_RELEARN = 60_000
"""Bounds the training that weighing an output takes, beyond its first fold."""


@dataclass(frozen=True)
class Design:
    """What goes into a layer's model. The settings may add related corpora and an encoder."""

    tagger: str = DEFAULT_TAGGER
    settings: Settings = field(default_factory=Settings)
    vectors: Vectors | None = None
    """Those of a project's sentences, in place of an encoder. The model can then be updated."""
    offered: Sequence[str] = ()
    """The tags that the starter may suggest even if no example has them."""
    shape_tags: Mapping[Shape, str] | None = None
    """If given, the model has hints, and expects these tags for punctuation and numbers."""
    calibrates: bool = False
    """Whether to calibrate a tagger that does not do so itself."""
    layer: Layer | None = None
    """If given, the model also weighs the output that the text has in this layer, if any."""
    usual_tags: Mapping[str, str] = field(default_factory=dict)
    """In a tagset other than UPOS, the tag that stands for each UPOS name, for the starter
    and for related corpora."""

    def for_other_layer(self) -> "Design":
        """Without all that speaks of one tagset."""
        return Design(self.tagger, self.settings.without_tagset(), self.vectors)


def build_taggers(
    examples: LayeredExamples,
    design: Design,
    progress: Progress,
    tagset_layer: Layer,
    earlier: Model | None = None,
) -> dict[Layer, Model | None]:
    """For each layer of tags or features. `earlier` is the last one built for the tagset's."""
    layers = [layer for layer in examples.layers if layer.kind != Kind.TEXT]
    taggers: dict[Layer, Model | None] = dict.fromkeys(layers)
    for done, layer in enumerate(layers):
        own, step = examples.for_tagger(layer), part_of(progress, done, len(layers))
        if layer == tagset_layer and layer.is_tag:
            taggers[layer] = build(own, replace(design, layer=layer), step, earlier)
        elif (own.labels >= 0).any() or output_of(layer) in own.text.clues:
            taggers[layer] = build(own, replace(design.for_other_layer(), layer=layer), step)
    return taggers


def build(
    examples: Examples, design: Design, progress: Progress = silent, earlier: Model | None = None
) -> Model | None:
    """None if there is nothing to suggest, and the plain tagger if nothing is added to it.

    The `earlier` model's calibration serves on if the answers are much the same.
    """
    method, settings = method_of(design.tagger), design.settings
    uses_related = bool(settings.related) and method.uses_related
    if uses_related and design.usual_tags:
        related = tuple(each.renamed(design.usual_tags) for each in settings.related)
        settings = replace(settings, related=related)
    has_source = bool(design.vectors or settings.encoder)
    uses_vectors = has_source and (method.uses_vectors or bool(design.offered))
    calibrates = design.calibrates and not method.calibrates_itself and not uses_vectors
    steps = 1 + (uses_related or uses_vectors or calibrates) + uses_related + 2 * uses_vectors
    output, last_step = design.layer and Output.of(design.layer, examples), progress
    if output:
        progress, last_step = part_of(progress, 0, 2), part_of(progress, 1, 2)

    tagger = _tagger(design, examples, part_of(progress, 0, steps))
    model = Ensemble(design.tagger, tagger.tags if tagger else (), settings, tagger)
    lent = settings.lent_tags(examples) if uses_related else set()
    if tagger or lent or design.offered:
        answers = examples.over(model.tags) if steps > 1 else examples
        weighting = _lasting_calibration(model, answers, earlier) if calibrates else None
        trials: Trials = []
        if steps > 1 and not weighting:
            train = partial(_tagger, design)
            trials = list(holdout.judged(answers, train, part_of(progress, 1, steps)))
        if calibrates:
            model = replace(model, weighting=weighting or _calibration(answers, trials))
        tags = [*model.tags, *design.offered, *(output.tags if output else ())]
        model = replace(model, scored_tags=[*dict.fromkeys(tags)])
        if uses_related and (tagger or lent):
            model = _with_related(model, examples, trials, part_of(progress, 2, steps))
        if uses_vectors:
            step = part_of(progress, steps / 2 - 1, steps / 2)
            model = _with_vectors(model, examples, trials, design, step)
    if output:
        model = _with_output(model, output, examples, last_step)
    if design.shape_tags is not None:
        last = earlier.hints if isinstance(earlier, Ensemble) else None
        model = replace(model, hints=Hints(examples, design.shape_tags, last))
    is_more = model.experts or model.weighting or model.output or model.hints
    return model if is_more and model.tags else tagger


def retrained(
    model: Model, examples: Examples, progress: Progress, judging: bool = True
) -> Model | None:
    """A model like this one that has only these answers. See `Settings.judging`.

    Its experts keep their weights, which spares most of the work of building it.
    """
    design = Design(model.name, replace(model.settings, judging=judging))
    if not isinstance(model, Ensemble):
        return _tagger(design, examples, progress)
    scored = examples.over(model.scored_tags)
    tagger = _tagger(design, scored, part_of(progress, 0, 2))
    experts = [expert.taught(scored, lambda _: progress(0.5)) for expert in model.experts]
    hints = model.hints and model.hints.recounted(examples)
    output = model.output and model.output.taught(examples)
    unaware = replace(model, tagger=tagger, experts=experts, output=output, hints=hints)
    return unaware if unaware.tags else None


def _tagger(design: Design, examples: Examples, progress: Progress) -> Model | None:
    settings = replace(design.settings, related=(), encoder=None)
    if not (tags := settings.inventory(examples)):
        return None
    if len(tags) > MOST_TAGS:
        raise TaggerError(
            f"There are {len(tags):,} different tags, and the limit is {MOST_TAGS:,}. "
            "Is this the right column?"
        )
    name = design.tagger
    model: Model = model_class(name).train(name, examples.over(tags), settings, progress)
    return model


def _lasting_calibration(
    model: Ensemble, examples: Examples, earlier: Model | None
) -> Weighting | None:
    if not isinstance(earlier, Ensemble) or not earlier.weighting:
        return None
    answers = int(examples.tag_counts().sum())
    is_alike = earlier.name == model.name and earlier.settings is model.settings
    is_recent = abs(answers - earlier.weighting.answers) < _REFIT_SHARE * answers
    return earlier.weighting if is_alike and is_recent else None


def _calibration(examples: Examples, trials: Trials) -> Weighting:
    """For the taggers that count, which are too sure of a word seen once or twice."""
    fit = calibration.usual(examples)
    if trials:
        ranked = Prediction(
            np.concatenate([part.labels for _, part in trials]),
            np.concatenate([part.probabilities for _, part in trials]),
        )
        labels = np.concatenate([fold.test.labels for fold, _ in trials])
        fit = calibration.fitted(ranked, labels, fit.ceiling)
    return Weighting(
        np.array([fit.exponent]), fit.ceiling, answers=int(examples.tag_counts().sum())
    )


def _held_out(
    model: Ensemble,
    trials: Trials,
    progress: Progress,
    floor: float = 0,
    vectors: Vectors | None = None,
    inputs: Inputs | None = None,
) -> tuple[Array, Array]:
    """Answered words' scores [expert, word, tag] by experts that lacked them, and the answers."""
    scores = [np.zeros((1 + len(model.experts), 0, len(model.tags)), np.float32)]
    labels = [np.zeros(0, np.int32)]
    for done, (fold, ranked) in enumerate(trials):
        test, training = fold.test, fold.training.over(model.tags)
        positions, rows = np.flatnonzero(test.labels >= 0), None
        if vectors:
            read, rows = vectors.rows(test.text)
            positions, rows = read[test.labels[read] >= 0], rows[test.labels[read] >= 0]
        step = part_of(progress, done, len(trials))
        experts = [
            expert.taught(training, part_of(step, number, len(model.experts)))
            for number, expert in enumerate(model.experts)
        ]
        unfixed = np.full(len(test.text), NO_TAG, np.int32)
        batch = Batch(test.text, model.tags, unfixed, positions, ranked.at(positions), rows, inputs)
        scores.append(batch.scores(experts, floor))
        labels.append(test.labels[positions])
    return np.concatenate(scores, axis=1), np.concatenate(labels)


def _with_related(
    model: Ensemble, examples: Examples, trials: Trials, progress: Progress
) -> Ensemble:
    """The same model, if the related corpora foretell the answers no better than its tagger."""
    settings, script, familiar = model.settings, script_of(examples.text), 0.0
    tags = [*dict.fromkeys([*model.tags, *sorted(settings.lent_tags(examples))])]
    experts: list[Expert] = []
    for corpus in settings.related:
        romanises = corpus.script != script
        crf = trained_on(corpus, romanises, lambda share: progress(0))
        is_shared = bool(corpus.lent_tags(settings.tagset, examples.tags))
        expert = SameTagset(crf, romanises) if is_shared else OtherTagset(crf, romanises)
        experts.append(expert.taught(examples.over(tags), silent))
        familiar = max(familiar, is_shared * corpus.coverage(examples.text, romanises))
    guided = replace(model, scored_tags=tags, experts=experts)
    weights = _text_weights(guided, trials, progress)
    if weights[1:].sum() <= _LEAST_SHARE * weights.sum():
        return model
    first_ceiling = min(_STRANGE_CEILING + familiar, _FAMILIAR_CEILING)
    ceiling = max(calibration.usual(examples).ceiling, first_ceiling)
    return replace(guided, weighting=Weighting(weights, ceiling))


def _text_weights(model: Ensemble, trials: Trials, progress: Progress) -> Array:
    """For the tagger and experts that need no vectors."""
    count = len(model.experts)
    if not model.tagger:
        return np.array([0, *[_FIRST_TOTAL / count] * count])
    usual = [1 - _EXPERTS_SHARE, *[_EXPERTS_SHARE / count] * count]
    priors = [Prior(weight, _TEXT_FIRMNESS) for weight in usual]
    weights = fitted_weights(*_held_out(model, trials, progress), priors)
    # One that only favours some tags makes the rest no surer, so it does not count in the total.
    counted = np.array([True, *(expert.suggests_tags for expert in model.experts)])
    return np.asarray(weights * _TOTAL_WEIGHT / max(weights[counted].sum(), _EXPERTS_SHARE))


def _with_output(
    model: Ensemble, output: Output, examples: Examples, progress: Progress
) -> Ensemble:
    """It is weighed on the answers to words that have an output, which may be few among many."""
    model = replace(model, scored_tags=[*dict.fromkeys([*model.tags, *output.tags])])
    examples, trials = examples.over(model.tags), []
    checked = np.where(output.of_words(examples.text) >= 0, examples.labels, NO_TAG)
    most_folds = 1 + _WORDS_TO_RELEARN // (1 + int(examples.tag_counts().sum()))
    folds = holdout.enough_folds(replace(examples, labels=checked))[:most_folds]
    for done, each in enumerate(folds):
        fold = Fold(examples, each.sentences)
        training, test = fold.training, fold.test
        unaware = retrained(model, training, part_of(progress, done, len(folds)), judging=False)
        assert unaware
        trials.append(output.taught(training).trial(test, unaware.predict(test.text)))
    return replace(model, output=output.fitted(trials) if trials else output)


def _with_vectors(
    model: Ensemble, examples: Examples, trials: Trials, design: Design, progress: Progress
) -> Ensemble:
    """With an encoder the model is trained once, and so takes the time to train a network too."""
    examples, vectors = examples.over(model.tags), design.vectors
    if not vectors:
        assert model.settings.encoder
        vectors = model.settings.encoder.vectors(_worth_reading(examples), part_of(progress, 0, 2))
        progress = part_of(progress, 1, 2)
    meanings = starter.meanings(model.tags, design.usual_tags)
    ridge = Ridge.blank(vectors, examples, meanings).relabelled(examples, part_of(progress, 0, 4))
    added: list[Expert] = [Regression(ridge.weights, ridge), Starter(meanings)]
    if not design.vectors:
        added.append(OwnNetwork.trained(examples, vectors, part_of(progress, 1, 4)))

    forms = len(np.unique(examples.text.words[examples.labels >= 0]))
    text_weights = model.weighting.weights if model.weighting else np.ones(1)
    priors = _vector_priors(text_weights, forms, has_network=not design.vectors)
    floor = 1e-4 + 0.3 / (forms + 3)
    trial = replace(model, experts=[*model.experts, *added])
    scores, labels = _held_out(trial, trials, part_of(progress, 1, 2), floor, vectors, ridge.inputs)
    weights = fitted_weights(scores, labels, priors)

    # The tagger's own ceiling would allow for errors that the vectors mend.
    ceiling = max(calibration.usual(examples).ceiling, 1 - _HIGHEST_DOUBT if design.offered else 0)
    helps = _helps(scores, labels, text_weights, weights) if design.vectors else None
    use = VectorUse(ridge.inputs, Weighting(weights, ceiling, floor), design.vectors, helps)
    if not design.vectors:  # it keeps only what a model file would, and none of the text's vectors
        added = [expert.restore(expert.state()) for expert in added]
    return replace(model, experts=[*model.experts, *added], vectors=use)


def _worth_reading(examples: Examples) -> Text:
    """The sentences with a tag, and a sample of the others."""
    text, tagged = examples.text, examples.tagged_sentences()
    untagged = np.setdiff1d(np.arange(text.sentence_count), tagged)
    stride = 1 + len(text.positions(untagged)) // _UNTAGGED_WORDS
    return text.select(np.union1d(tagged, untagged[::stride]))


def _vector_priors(text_weights: Array, forms: int, has_network: bool) -> list[Prior]:
    """With so many forms answered, the starter gives way to the rest, and they to a network."""
    learned = forms / (forms + 50)
    usual = np.array([0.5 * learned, 2 + 4 * learned, 0.4 * (1 - learned), 0])
    if has_network:
        share = forms / (forms + _HALFWAY_FORMS)
        usual = (1 - share) * usual + share * np.array(_WITH_NETWORK)
    of_text, of_regression, of_starter, of_network = usual.tolist()
    return [
        *(Prior(of_text * weight, _FIRM) for weight in text_weights.tolist()),
        Prior(of_regression, _LOOSE),
        Prior(of_starter, _FIRM, lowest=-np.inf),  # the regression may follow it too closely
        *([Prior(of_network, _FIRM)] if has_network else []),
    ]


def _helps(scores: Array, labels: Array, text_weights: Array, weights: Array) -> bool | None:
    """Whether the vectors get more held-out answers right. None if it is not clear.

    Neither sign condemns the encoder alone. The regression has a small weight where the starter
    knows enough, and a good tagger leaves too few errors for their count to be sure.
    """
    if len(labels) < _FEWEST_TO_TELL:
        return None
    before, after = (
        np.sum(mixed(scores[: len(each)], each).argmax(axis=1) != labels)
        for each in (text_weights, weights)
    )
    if before - after > _MANY_MENDED * before:
        return True
    of_regression = weights[len(text_weights)]
    is_useless = before - after < _FEW_MENDED * before and of_regression < _SMALL_WEIGHT
    return False if is_useless else None
