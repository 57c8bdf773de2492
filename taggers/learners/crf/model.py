"""The CRF behind the tagger interface: `auto`, `crf` and the Sindhi paper's `crf-1` to `crf-6`."""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np

from taggers.combine import calibration, holdout
from taggers.combine.calibration import Calibration
from taggers.data.parts import BUNDLE_MARK
from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples, Text
from taggers.errors import Progress, part_of
from taggers.learners.crf import lattice
from taggers.learners.crf.features import Features, Forms
from taggers.learners.crf.training import Trainer
from taggers.learners.crf.vocabulary import Vocabulary
from taggers.learners.crf.weights import MOST_CELLS, Weights
from taggers.learners.crf.word_prior import WordPrior
from taggers.model import Model, ModelState, Prediction

_PRIOR_WEIGHT = 0.3
_GROWN_UP = 15_000
"""With so many distinct words and affixes counted, a model is no longer young."""
_UNLISTED = -2.5
"""The score of a tag that a word's lexicon entry lacks. Training can overcome it."""
_USUAL_FOR_GLOSS = 2.0, 1.3
"""The scores of the two tags that a gloss suggests, if the tagset has them by those names."""
_EFFORT, _MOST_PASSES = 900, 16
"""Passes fall with the square root of the number of words, since a large text repeats itself."""
_MARGIN = 10.0
"""Of the lattice in tagging. It is wider than in training, so that unlikely tags are ranked too."""
_BATCH = 30_000
_FEWEST_TO_CALIBRATE = 300
_MOST_TO_CALIBRATE = 4000
_REPLAYED_WORDS = 1000
"""An update rehearses at least so many earlier words, lest the latest answers dominate."""
_REPLAYED_PER_NEW_WORD = 3
_MOST_TO_RECOUNT = 60_000


class Crf(Model):
    def __init__(
        self, name: str, tags: Sequence[str], features: Features, weights: Weights
    ) -> None:
        super().__init__(name, tags, features.settings)
        self._features, self._weights = features, weights
        self._word_prior: WordPrior | None = None
        self._calibration = Calibration()
        self._label = {tag: label for label, tag in enumerate(tags)}

    @classmethod
    def train(cls, name: str, examples: Examples, settings: Settings, progress: Progress) -> Self:
        """Some sentences sit out the first passes, to calibrate on, and then catch up."""
        features = Features.fitted(name, settings, examples)
        model = cls(name, examples.tags, features, Weights.zero(examples))
        examples = examples.select(examples.tagged_sentences())
        readings = features.readings(examples.text)
        trainer = model._trainer(examples, readings, MOST_CELLS)
        fold = _calibration_fold(examples)
        late = np.isin(trainer.sentences, fold.sentences)
        passes = int(np.clip(_EFFORT / np.sqrt(trainer.starts[-1] + 1), 4, _MOST_PASSES))
        trainer.run([np.flatnonzero(~late)] * (passes - 2), part_of(progress, 0, 1.3))
        damping = model._weights.damping(examples.tag_counts())
        model._calibration = calibration.usual(examples, damping, settings.judging)
        if len(fold.sentences):
            model._count_words(fold.training, readings[0].attributes)
            test = fold.test
            ranked = model._decode(test.text, np.full(len(test.text), NO_TAG, np.int32))
            model._calibration = calibration.fitted(
                ranked, test.labels, model._calibration.ceiling, settings.judging
            )
        everything, behind = np.arange(len(late)), np.flatnonzero(late)
        catching_up = np.concatenate((everything, np.tile(behind, (passes - 2) // 2)))
        trainer.run([catching_up] * 2, lambda share: progress((1 + 0.3 * share) / 1.3))
        model._count_words(examples, readings[0].attributes)
        return model

    def updated(self, examples: Examples, changed: Array) -> "Crf | None":
        if self._weights.squares is None:
            return None
        examples, model = examples.over(self.tags), copy(self)
        tagged = examples.tagged_sentences()
        words = len(examples.text.positions(tagged))
        random = np.random.default_rng(int(examples.tag_counts().sum()))
        wanted = _REPLAYED_PER_NEW_WORD * len(examples.text.positions(changed))
        replayed = tagged[random.random(len(tagged)) * words < max(wanted, _REPLAYED_WORDS)]
        chosen = np.union1d(changed, replayed)
        sample = examples.select(chosen)
        trainer = model._trainer(
            sample, self._features.readings(sample.text), MOST_CELLS * 11 // 10
        )
        new = np.isin(chosen[trainer.sentences], changed)
        trainer.run([np.flatnonzero(new)] * 3 + [np.arange(len(new))], lambda share: None)
        if words <= _MOST_TO_RECOUNT:
            known = examples.select(tagged)
            model._count_words(known, self._features.spelling_attributes(known.text.forms))
        return model

    @property
    def calibration(self) -> Calibration:
        return self._calibration

    def _trainer(self, examples: Examples, readings: Sequence[Forms], room: int) -> Trainer:
        with_priors = [(forms, self._prior(forms)) for forms in readings]
        trainer = Trainer(examples, self._features, with_priors, self._weights, room)
        self._weights = trainer.weights
        return trainer

    def _count_words(self, examples: Examples, attributes: Array) -> None:
        if self._features.chosen.word_counts:
            self._word_prior = WordPrior.count(attributes, examples)

    def _weight_of(self, counts: WordPrior) -> float:
        """A young model with tags of many parts has learned little, so the counts weigh more."""
        youth = max(1 - len(counts.hashes) / _GROWN_UP, 0)
        return float(_PRIOR_WEIGHT * self._weights.damping(counts.unigrams) ** (youth / 2))

    def _prior(self, forms: Forms) -> Array:
        """[form, tag], or one row for all forms: the scores that are not learned."""
        prior = self._lexicon_prior(forms)
        if not any(forms.usual_tags):
            return prior
        distinct = {tags: number for number, tags in enumerate(dict.fromkeys(forms.usual_tags))}
        classes = np.array([tag.partition(BUNDLE_MARK)[0] for tag in self.tags])
        scores = np.zeros((len(distinct), len(self.tags)), np.float32)
        for row, tags in zip(scores, distinct, strict=True):
            for tag, score in zip(tags, _USUAL_FOR_GLOSS, strict=False):
                row[classes == tag] = score
        return np.asarray(prior + scores[[distinct[tags] for tags in forms.usual_tags]])

    def _lexicon_prior(self, forms: Forms) -> Array:
        """A row of scores for each form, or one row of zeros if the lexicon has none of our
        tags.
        """
        used, which = np.unique(forms.entries, return_inverse=True)
        scores = np.zeros((len(used), len(self.tags)), np.float32)
        for row, entry in zip(scores, used.tolist(), strict=True):
            tags = self.settings.lexicon.classes[entry]
            if listed := [self._label[tag] for tag in tags if tag in self._label]:
                row[:], row[listed] = _UNLISTED, 0
        return scores[which] if scores.any() else np.zeros((1, len(self.tags)), np.float32)

    def _decode(self, text: Text, fixed: Array) -> Prediction:
        forms, weights = self._features.describe(text), self._weights
        prior = self._prior(forms)
        if self._word_prior:
            counted = self._word_prior.scores(forms.attributes)
            counted *= np.float32(self._weight_of(self._word_prior))
            prior = np.add(counted, prior, out=counted)
        words = lattice.Words(
            starts=text.starts,
            forms=forms.text.words,
            known=fixed,
            context=weights.rows(self._features.context(forms, np.arange(len(text)))),
            own=weights.rows(forms.own),
            own_starts=forms.own_starts,
            prior=prior,
        )
        longest = int(np.diff(text.starts).max())
        room = lattice.empty_lattice(longest, weights.parameters, _MARGIN)
        form_scores = np.zeros((len(forms.text.forms), weights.width), np.float32)
        prediction = Prediction.empty(len(text))
        ranking = lattice.Ranking(prediction.labels, prediction.probabilities)
        lattice.decode(words, weights.parameters, room, form_scores, ranking)
        return prediction

    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction:
        prediction = Prediction.empty(len(text))
        whole = len(text.forms) <= len(text) <= _BATCH
        for run in text.batches(_BATCH) if len(text) else []:
            span = slice(text.starts[run[0]], text.starts[run[-1] + 1])
            progress(span.start / len(text))
            part = self._decode(text if whole else text.select(run), fixed[span])
            prediction.labels[span] = part.labels
            prediction.probabilities[span] = self._calibration.apply(part.probabilities)
        prediction.probabilities[fixed >= 0, 0] = 1
        return prediction

    def state(self) -> ModelState:
        return {
            **self._weights.state(),
            **(self._word_prior.state() if self._word_prior else {}),
            **(self._features.vocabulary.state() if self._features.vocabulary else {}),
            "word_lists": self._features.word_lists,
            "reads_glosses": self._features.reads_glosses,
            "calibration": list(self._calibration),
        }

    @classmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: ModelState) -> Self:
        vocabulary = Vocabulary.restore(state) if "vocabulary_keys" in state else None
        reads_glosses = bool(state.get("reads_glosses"))
        features = Features(name, settings, state["word_lists"], vocabulary, reads_glosses)
        model = cls(name, tags, features, Weights.restore(state, len(tags)))
        model._calibration = Calibration(*map(float, state["calibration"]))
        if not all(0 < value < 2 for value in model._calibration):
            raise ValueError("calibration")
        if features.chosen.word_counts:
            model._word_prior = WordPrior.restore(state, len(tags))
        return model


def _calibration_fold(examples: Examples) -> holdout.Fold:
    """A tenth of the sentences, in three runs, since new text comes in new documents."""
    tagged = int(examples.tag_counts().sum())
    count = examples.text.sentence_count
    if tagged < _FEWEST_TO_CALIBRATE or count < 30:
        return holdout.Fold(examples, np.zeros(0, np.int64))
    share = min(0.1, _MOST_TO_CALIBRATE / tagged)
    return holdout.one_fold(examples, share, runs=3)
