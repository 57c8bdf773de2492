"""Which features each CRF looks at, and their hashes for a text."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from taggers.data.lexicon import digests
from taggers.data.parts import coarse_tag, tag_parts
from taggers.data.settings import Settings
from taggers.data.text import Array, Examples, Text, offsets, ranges
from taggers.learners.crf import glosses
from taggers.learners.crf import hashing as h
from taggers.learners.crf.relatives import Keys
from taggers.learners.crf.vocabulary import Vocabulary, spelled_out

Template = tuple[tuple[int, int], ...]
"""A context feature: the (offset, attribute) pairs that it joins."""

FUNCTION_WORDS = 150
_LEAST_GLOSSED = 0.05
"""A share of the tagged words. Fewer would not repay the doubled training."""


@dataclass(frozen=True)
class FeatureSet:
    own: tuple[int, ...]
    context: tuple[Template, ...]
    wider_context: tuple[Template, ...] = ()
    """Numbered after the lexicon's templates, whose numbers are part of model format 1."""
    links: bool = True
    """Whether the model scores pairs of tags."""
    ngrams: tuple[int, int] = (1, 0)
    """The shortest and longest character n-grams."""
    pace: float = 1.0
    """Multiplies the learning rate: with few features, each has to move further."""
    word_counts: bool = False
    """Whether `WordPrior` adds to the scores."""
    vocabulary: bool = False
    """Whether a new model has the features of a `Vocabulary`. One from format 1 has none."""

    def plus(self, *own: int) -> "FeatureSet":
        return replace(self, own=self.own + own)


def _affixes(prefixes: int, suffixes: int) -> list[int]:
    return [h.PREFIX + n + 1 for n in range(prefixes)] + [h.SUFFIX + n + 1 for n in range(suffixes)]


def _pair(offset: int, attribute: int) -> Template:
    return (offset, attribute), (offset + 1, attribute)


def _either_side(attribute: int) -> tuple[Template, Template]:
    return ((-1, attribute),), ((1, attribute),)


_NEIGHBOURS: tuple[Template, ...] = (*_either_side(h.KEY), _pair(0, h.KEY))
_FULL = FeatureSet(
    (h.KEY, h.ANY, h.SHAPE, h.LENGTH, *_affixes(4, 6)),
    (
        *_NEIGHBOURS,
        _pair(-1, h.KEY),
        ((-2, h.KEY),),
        ((2, h.KEY),),
        *_either_side(h.SUFFIX + 2),
        _pair(-1, h.SHAPE),
        _pair(0, h.SHAPE),
    ),
    wider_context=(
        ((-1, h.KEY), (0, h.SUFFIX + 2)),
        ((0, h.SUFFIX + 2), (1, h.KEY)),
        *_either_side(h.SUFFIX + 1),
        *_either_side(h.SUFFIX + 3),
        *_either_side(h.PREFIX + 2),
    ),
    ngrams=(1, 3),
    word_counts=True,
    vocabulary=True,
)
_LEXICON_CONTEXT: tuple[Template, ...] = (
    ((-1, h.LEXICON),),
    ((1, h.LEXICON),),
    _pair(-1, h.LEXICON_POS),
    _pair(0, h.LEXICON_POS),
)
_GLOSS, _GLOSS_KIND = h.ATTRIBUTES, h.ATTRIBUTES + 1
"""Two more columns of attributes, in a model that reads glosses."""
_GLOSSED = np.uint64(0x5851F42D4C957F2D)
"""Turns a feature's hash into that of its twin, which has the weights for glossed words."""
_GLOSS_CONTEXT: tuple[Template, ...] = (
    *_either_side(_GLOSS),
    *_either_side(_GLOSS_KIND),
    _pair(-1, _GLOSS_KIND),
    _pair(0, _GLOSS_KIND),
)
_CRF_1 = FeatureSet((h.KEY, h.ANY), _NEIGHBOURS, links=False, pace=6)
_CRF_2 = replace(_CRF_1.plus(*_affixes(3, 6)), links=True, pace=1)

FEATURE_SETS = {
    "auto": _FULL,
    "crf": _FULL,
    "crf-1": _CRF_1,
    "crf-2": _CRF_2,
    "crf-3": _CRF_2.plus(h.LONG),
    "crf-4": _CRF_2.plus(h.LONG, h.NUMERAL),
    "crf-5": _CRF_2.plus(h.LONG, h.NUMERAL, h.AUXILIARY),
    "crf-6": _CRF_2.plus(h.LONG, h.NUMERAL, h.AUXILIARY, h.FREQUENT),
}

_CLASSES = np.zeros(0x110000, np.uint8)  # of characters, filled in as they are met


def _class_of(character: str) -> int:
    category = unicodedata.category(character)
    if character == "-":
        return h.HYPHEN
    by_letter = {"L": h.LETTER, "M": h.LETTER, "N": h.DIGIT, "P": h.PUNCTUATION}
    return {"Lu": h.UPPER, "Ll": h.LOWER}.get(category) or by_letter.get(category[0], h.OTHER)


def _code_points(strings: Sequence[str]) -> h.Runs:
    points, starts = spelled_out(strings)
    for point in np.unique(points[_CLASSES[points] == 0]).tolist():
        _CLASSES[point] = _class_of(chr(point))
    return h.Runs(points, starts)


def _attributes(keys: h.Runs, forms: h.Runs) -> Array:
    attributes = np.zeros((len(keys.starts) - 1, h.ATTRIBUTES), np.uint64)
    h.spell(keys, forms, _CLASSES, attributes)
    return attributes


@lru_cache(maxsize=50_000)
def _entry_hashes(tags: tuple[str, ...]) -> Array:
    """The whole entry, its word classes, then each tag and each part of a tag."""
    classes = sorted({coarse_tag(tag) for tag in tags})
    names = [f"entry {tags}", f"classes {classes}", *(f"tag {tag}" for tag in tags[:16])]
    names += sorted({f"part {part}" for tag in tags for part in tag_parts(tag)})[:32]
    return digests(names)


def _are_glossed(examples: Examples, settings: Settings) -> bool:
    """Whether enough of the tagged words have a gloss, morphemes or a dictionary's stem."""
    if not glosses.may_be_glossed(examples.text, settings):
        return False
    examples = examples.select(examples.tagged_sentences())
    text, glossings = glosses.by_glossing(examples.text, settings)
    is_glossed = np.array([len(glosses.described(each).hashes) > 0 for each in glossings], bool)
    tagged = text.words[examples.labels >= 0]
    return bool(is_glossed[tagged].sum() > _LEAST_GLOSSED * len(tagged))


@dataclass(frozen=True, eq=False)
class Forms:
    """What a CRF knows about each form of a text before it looks at any context."""

    text: Text
    """In which a form with several glosses counts as several forms, if those are read."""
    attributes: Array
    """[form, column]: a hash for each of the attributes that `hashing` lists."""
    own: Array
    """The hashes of the forms' own features, end to end."""
    own_starts: Array
    """[form + 1]: where each form's begin in `own`."""
    entries: Array
    """The number of the form's class in the lexicon."""
    is_glossed: Array | None = None
    """[form]: whether the weights for glossed words score it. None if no glosses are read."""
    usual_tags: Sequence[tuple[str, ...]] = ()
    """[form]: as its gloss suggests, if glosses are read."""


class Features:
    def __init__(
        self,
        name: str,
        settings: Settings,
        word_lists: Sequence[Sequence[str]],
        vocabulary: Vocabulary | None = None,
        reads_glosses: bool = False,
    ) -> None:
        self.vocabulary, self.reads_glosses = vocabulary, reads_glosses
        self.chosen, self.settings = FEATURE_SETS[name], settings
        self.word_lists = [list(words) for words in word_lists]
        self._has_lexicon = len(settings.lexicon.hashes) > 0
        of_lexicon = _LEXICON_CONTEXT if self._has_lexicon else ()
        templates = self.chosen.context + of_lexicon + self.chosen.wider_context
        templates += _GLOSS_CONTEXT
        # [template, term]: (offset, attribute), padded with -1
        self._templates = np.full((len(templates), 2, 2), -1, np.int64)
        for index, template in enumerate(templates):
            self._templates[index, : len(template)] = template

    @classmethod
    def fitted(cls, name: str, settings: Settings, examples: Examples) -> "Features":
        """With this corpus's vocabulary, auxiliaries and function words, if the set uses them."""
        if FEATURE_SETS[name].vocabulary:
            vocabulary = Vocabulary.of(examples, settings.spelling)
            return cls(name, settings, [[], []], vocabulary, _are_glossed(examples, settings))
        if h.AUXILIARY not in FEATURE_SETS[name].own:
            return cls(name, settings, [[], []])
        text = examples.text
        keys = settings.spelling.keys(text.forms)
        auxiliary = [n for n, tag in enumerate(examples.tags) if "AUX" in tag or tag[:2] == "Va"]
        seen = {keys[word] for word in text.words[np.isin(examples.labels, auxiliary)].tolist()}
        auxiliaries = settings.spelling.keys(settings.auxiliaries) or sorted(seen)
        commonest = np.argsort(-np.bincount(text.words), kind="stable")[:FUNCTION_WORDS]
        return cls(name, settings, [auxiliaries, [keys[word] for word in commonest.tolist()]])

    def spelling_attributes(self, forms: Sequence[str]) -> Array:
        """Those of `Forms.attributes` that depend on spelling alone, which cost far less."""
        keys = self.settings.spelling.keys(forms)
        return _attributes(_code_points(keys), _code_points(forms))

    def readings(self, text: Text) -> list[Forms]:
        """To train on. A model that reads glosses learns the text without them, and with them.

        Each reading trains weights of its own. Those for words with no gloss are thus as good as
        if there were no glosses, and those for glossed words learn from the other words too.
        """
        plain = self._spelled(text)
        return [plain, self._glossed(text, True)] if self.reads_glosses else [plain]

    def describe(self, text: Text) -> Forms:
        """To tag."""
        if self.reads_glosses and glosses.may_be_glossed(text, self.settings):
            return self._glossed(text, False)
        return self._spelled(text)

    def _glossed(self, text: Text, as_if_all_were: bool) -> Forms:
        text, glossings = glosses.by_glossing(text, self.settings)
        plain, described = self._spelled(text), list(map(glosses.described, glossings))
        hashes = [each.hashes for each in described]
        sizes = np.fromiter(map(len, hashes), np.int64, len(hashes))
        joined, starts = np.concatenate([plain.own[:0], *hashes]), offsets(sizes)
        as_neighbour = np.zeros((len(hashes), 2), np.uint64)
        as_neighbour[sizes > 0] = joined[starts[:-1][sizes > 0, None] + np.arange(2)]
        is_glossed = (sizes > 0) | as_if_all_were
        own = plain.own ^ (_GLOSSED * np.repeat(is_glossed, np.diff(plain.own_starts)))
        return replace(
            plain,
            attributes=np.hstack((plain.attributes, as_neighbour)),
            own=np.insert(own, np.repeat(plain.own_starts[1:], sizes), joined),
            own_starts=plain.own_starts + starts,
            is_glossed=is_glossed,
            usual_tags=[each.usual_tags for each in described],
        )

    def _spelled(self, text: Text) -> Forms:
        forms = text.forms
        keys = self.settings.spelling.keys(forms)
        key_points, form_points = _code_points(keys), _code_points(forms)
        attributes = _attributes(key_points, form_points)
        for column, words in zip((h.AUXILIARY, h.FREQUENT), self.word_lists, strict=True):
            if column in self.chosen.own:
                listed = set(words)
                attributes[:, column] = [1 + (key in listed) for key in keys]
        entries = self.settings.lexicon.class_numbers(keys)
        extra = self._lexicon_features(entries, attributes)
        usage = np.zeros((len(forms), 0), np.uint64)
        if self.vocabulary:
            capitals = _CLASSES[form_points.values[form_points.starts[:-1]]] == h.UPPER
            usage = self.vocabulary.features(keys, Keys(*key_points), capitals)
        chosen = h.OwnFeatures(np.array(self.chosen.own, np.int64), *self.chosen.ngrams)
        most_ngrams = len(key_points.values) * chosen.longest
        room = len(forms) * len(chosen.columns) + most_ngrams + len(extra.values) + usage.size
        own = h.Runs(np.empty(room, np.uint64), np.zeros(len(forms) + 1, np.int64))
        h.own_hashes(attributes, chosen, key_points, extra, usage, own)
        return Forms(text, attributes, own.values[: own.starts[-1]], own.starts, entries)

    def _lexicon_features(self, entries: Array, attributes: Array) -> h.Runs:
        if not self._has_lexicon or not len(entries):
            return h.Runs(np.zeros(0, np.uint64), np.zeros(len(entries) + 1, np.int64))
        used, which = np.unique(entries, return_inverse=True)
        hashes = [_entry_hashes(self.settings.lexicon.classes[entry]) for entry in used.tolist()]
        joined = np.concatenate(hashes)
        starts = offsets([len(entry) for entry in hashes])
        begins, ends = starts[which], starts[which + 1]
        attributes[:, h.LEXICON] = joined[begins]
        attributes[:, h.LEXICON_POS] = joined[begins + 1]
        return h.Runs(joined[ranges(begins, ends)], offsets(ends - begins))

    def context(self, forms: Forms, positions: Array) -> Array:
        """A row of hashes for each of these positions, which must be in rising order."""
        text, plain = forms.text, len(self._templates) - len(_GLOSS_CONTEXT)
        templates = self._templates[:plain] if forms.is_glossed is None else self._templates
        hashes = np.empty((len(positions), len(templates)), np.uint64)
        h.context_hashes(forms.attributes, text.words, text.starts, positions, templates, hashes)
        if forms.is_glossed is not None:  # a word with no gloss has no weights for the last ones
            hashes[forms.is_glossed[text.words[positions]]] ^= _GLOSSED
        return hashes
