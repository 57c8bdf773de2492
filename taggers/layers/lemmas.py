"""The learner of text layers: it chooses a value by the form, its ending and its analysis.

The names speak of lemmas, but any text is learned. Where the answers are not edits of their forms,
as glosses are not, it suggests only what the form, or one that begins like it, was given before.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from taggers.data.clues import output_of
from taggers.data.fitted import Evidence, read_weights, weighted_sum
from taggers.data.layer import LEMMA, Kind, Layer
from taggers.data.settings import Settings
from taggers.data.stems import longest_stem
from taggers.data.text import Array, Text, numbered, offsets, ranges
from taggers.layers.analyses import AnalysisTable, Column
from taggers.layers.examples import LayeredExamples, given_labels
from taggers.layers.scripts import NO_LEMMA, Script, is_edit, script_of, shared_start
from taggers.layers.tallies import Outcomes, Tally, mixed, string_hashes

ListedLemmas = Mapping[str, Sequence[tuple[str, str]]]
"""A lexicon's (tag, lemma) pairs by lookup key. The tag may be ""."""

_LONGEST_ENDING = 6
_PER_ENDING = 4
"""So many of the commonest scripts of each ending are tried on a form."""
_SMOOTHING = 2.0
_SHORTEST_STEM = 3
WEIGHTS_FILE = Path(__file__).with_name("lemma_weights.json")
WEIGHTS = read_weights(WEIGHTS_FILE)
_LEXICON_WEIGHTS = {"listed": 20, "listed_in_class": 5, "stem": 2, "stem_in_class": 3}
"""Not fitted: they put the lexicon before everything but the form's own answers. A stem may be
found by chance, so its lemma is only a strong candidate."""
_ONCE_ANSWERED = 0.1
"""What is left of the weight of a lexicon or an output once the form has an answer."""
_USUAL_TRUST, _FORMS_TO_TRUST = 0.8, 20
"""A tagger's output is taken to be so often right, as firmly as if so many forms had shown it."""


class Answers(NamedTuple):
    """The distinct words whose lemma is decided. A tag that is not decided is ""."""

    forms: list[str]
    lemmas: list[str]
    classes: list[str]
    """The main part of speech."""
    details: list[str]
    """The features, or else the second part of speech."""
    counts: list[int]

    @classmethod
    def of(cls, examples: LayeredExamples, layer: Layer) -> Self:
        decided = examples.layers[layer].labels >= 0
        table = [(examples.text.forms, examples.text.words[decided])]
        for each in (layer, *_telling_layers(list(examples.layers))):
            part = examples.layers[each] if each else None
            table.append(
                ([*part.tags, ""], part.labels[decided]) if part else ([""], table[0][1] * 0)
            )
        hashes = np.zeros(int(decided.sum()), np.uint64)
        for _, labels in table:
            hashes = mixed(hashes, labels)
        _, firsts, counts = np.unique(hashes, return_index=True, return_counts=True)
        forms, lemmas, classes, details = (
            [names[label] for label in labels[firsts].tolist()] for names, labels in table
        )
        return cls(forms, lemmas, classes, details, counts.tolist())


class _Options(NamedTuple):
    """The lemmas that each form might have. A row is one script applied to one form."""

    forms: Array
    scripts: Array
    """-1 if no known script gives this lemma."""
    lemmas: list[str]
    kinship: Array
    """[row, 2]: how much of the form begins a known form with this lemma, and how much of that."""


class Cases(NamedTuple):
    """A case is a form with a part of speech and details. Many analyses are of one case."""

    of_analysis: Array
    case: Array
    """[choice]: each case has a run of choices, one for each lemma that its form might have."""
    option: Array
    """[choice]: indexes `lemmas`."""
    lemmas: list[str]
    evidence: Evidence
    """For each choice."""

    def pairs(self) -> tuple[Array, Array]:
        """Every analysis with every choice of its case."""
        starts = offsets(np.bincount(self.case))
        begins, ends = starts[self.of_analysis], starts[self.of_analysis + 1]
        return np.repeat(np.arange(len(begins)), ends - begins), ranges(begins, ends)


def _are_edits(layer: Layer, answers: Answers) -> bool:
    """Whether over a third of the answers resemble their forms.

    The LEMMA column starts with one such answer, so that an irregular first lemma does not decide.
    """
    edits = [True] if layer.place == LEMMA.place else []
    for form, value in zip(answers.forms, answers.lemmas, strict=True):
        if value != NO_LEMMA and any(map(str.isalpha, form)):
            edits.append(is_edit(form, value))
    return 3 * sum(edits) > len(edits)


def _share_alike(relatives: Sequence[tuple[str, str]]) -> float:
    """Of the sorted forms that begin like the next, how many have its value too."""
    alike = [
        value == next_value
        for (key, value), (next_key, next_value) in pairwise(relatives)
        if key != next_key and shared_start(key, next_key) >= _SHORTEST_STEM
    ]
    return (sum(alike) + 1) / (len(alike) + 4)


def _telling_layers(layers: Sequence[Layer]) -> tuple[Layer | None, Layer | None]:
    """Those that give `Answers.classes` and `Answers.details`."""
    tags = [*(layer for layer in layers if layer.is_tag), None, None]
    features = [layer for layer in layers if layer.kind == Kind.FEATURES]
    return tags[0], features[0] if features else tags[1]


def _endings(forms: Sequence[str], keys: Sequence[str]) -> Array:
    """[form, level]: hashes of its last 0, 1, 2… characters, each with the form's case."""
    backwards = np.array([key[::-1] for key in keys], f"U{_LONGEST_ENDING}")
    points = backwards.view(np.uint32).reshape(len(keys), _LONGEST_ENDING)
    shapes = np.array([1 + form[:1].isupper() + form.isupper() for form in forms], np.uint64)
    levels = [mixed(np.zeros(len(keys), np.uint64), shapes)]
    for column in points.T:
        levels.append(mixed(levels[-1], column))
    return np.stack(levels, axis=1)


class Lemmatiser:
    """Counts edit scripts by ending, and weighs the lemmas that they give by `_evidence`."""

    def __init__(
        self,
        layer: Layer,
        answers: Answers,
        settings: Settings,
        listed: ListedLemmas,
        trust: float = 0,
    ) -> None:
        """`trust` is the share of a new form's probability that goes to a tagger's output."""
        self.layer, self.answers, self.listed, self.trust = layer, answers, listed, trust
        self._spelling = spelling = settings.spelling
        self._stems = settings.lexicon.stems if layer == LEMMA else {}
        self._edits = _are_edits(layer, answers)
        if self._edits:
            scripts = list(map(script_of, answers.forms, answers.lemmas))
        else:
            scripts = [Script.constant(value) for value in answers.lemmas]
        number = {script: n for n, script in enumerate(dict.fromkeys([Script(), *scripts]))}
        self._scripts = list(number)
        outcomes = np.array([number[script] for script in scripts], np.int64)
        keys = spelling.keys(answers.forms)
        words, lemmas = string_hashes(keys), string_hashes(answers.lemmas)
        classes = string_hashes(answers.classes)
        details = mixed(classes, string_hashes(answers.details))
        counts = np.array(answers.counts, np.float64)
        # A form counts once for its endings, however often it occurs.
        once = counts / Tally(words, counts)[words]
        endings = _endings(answers.forms, keys)
        self._by_ending = [
            Outcomes(contexts, outcomes, once[:, None])
            for contexts in _with_tags(endings, classes, details)
        ]
        self._by_form = Outcomes(words[:, None], outcomes, counts[:, None])
        self._pairs = Tally(mixed(words, lemmas), counts)
        self._lemmas = Tally(np.stack((lemmas, mixed(lemmas, classes))), np.ones(2 * len(lemmas)))
        self._relatives = sorted({*zip(keys, answers.lemmas, strict=True)})
        self._share_alike = 0.0 if self._edits else _share_alike(self._relatives)
        singles = np.count_nonzero(np.bincount(outcomes, once) < 1.5)
        self._unseen_script = min((singles + 1) / (once.sum() + 1), 0.5) if scripts else 1.0

    def cases(self, analyses: AnalysisTable, text: Text) -> Cases:
        keys = self._spelling.keys(text.forms)
        words, endings = string_hashes(keys), _endings(text.forms, keys)
        options = self._options(text.forms, keys, words, endings)
        starts = offsets(np.bincount(options.forms, minlength=len(keys)))
        classes, details = (
            _hashes(analyses, each) for each in _telling_layers([*analyses.columns])
        )
        details, forms = mixed(classes, details), text.words[analyses.words]
        _, firsts, case_of = np.unique(
            mixed(details, forms), return_index=True, return_inverse=True
        )
        sizes = np.diff(starts)[forms[firsts]]
        case = np.repeat(np.arange(len(firsts)), sizes)  # for each option of each case
        option = ranges(starts[forms[firsts]], starts[forms[firsts] + 1])
        tags = classes[firsts][case], details[firsts][case]
        evidence = self._evidence(options, option, keys, endings, *tags)
        return Cases(case_of, case, option, options.lemmas, evidence)

    def extend(
        self, analyses: AnalysisTable, text: Text, fixed: LayeredExamples | None
    ) -> AnalysisTable:
        """Add this layer to analyses that have the tags and features."""
        cases = self.cases(analyses, text)
        chances = np.exp(weighted_sum(cases.evidence, {**WEIGHTS, **_LEXICON_WEIGHTS}))
        chances /= np.bincount(cases.case, chances)[cases.case]
        parents, chosen = cases.pairs()
        weights, ceilings = analyses.shares[parents] * chances[chosen], self._ceilings(text.forms)
        lemmas, options, ceilings = cases.lemmas, cases.option[chosen], ceilings[text.words]
        if self.trust and (output := text.clues.get(output_of(self.layer))):
            trust = self._trust_in(text.forms)[text.words] * (output.labels >= 0)  # for each word
            weights *= np.where(trust > 0, (1 - trust) * ceilings, 1)[analyses.words[parents]]
            more = np.flatnonzero(trust[analyses.words])  # the analyses that get one more choice
            used, which = np.unique(output.labels[analyses.words[more]], return_inverse=True)
            parents, options = np.append(parents, more), np.append(options, len(lemmas) + which)
            weights = np.append(weights, analyses.shares[more] * trust[analyses.words[more]])
            lemmas = [*lemmas, *(output.values[label] for label in used.tolist())]
            ceilings = trust + (1 - trust) * ceilings
        values, labels = numbered(lemmas)
        values, given = given_labels(self.layer, values, text, fixed)
        wanted = given[analyses.words[parents]]
        labels = np.where(wanted >= 0, wanted, labels[options])
        column = Column(values, labels, np.where(given >= 0, 1, ceilings))
        return analyses.extended(self.layer, column, parents, weights)

    def _trust_in(self, forms: Sequence[str]) -> Array:
        """The output comes first, like the lexicon, until a form has answers of its own."""
        answers = self._by_form.totals[string_hashes(self._spelling.keys(forms))]
        return np.asarray(self.trust * np.where(answers > 0, _ONCE_ANSWERED, 1))

    def _of_stem(self, key: str) -> list[tuple[str, str]]:
        """The tags and lemmas of the dictionary's stem, in a word that it does not list."""
        found = longest_stem(key, self._stems) if self._stems and key not in self.listed else None
        senses = self._stems[found.stem] if found else ()
        return [(tag, lemma) for tag, lemma, _ in senses if lemma]

    def _ceilings(self, forms: Sequence[str]) -> Array:
        """For each form, the chance that the right value is among its options."""
        keys = self._spelling.keys(forms)
        is_listed = np.array([key in self.listed for key in keys], bool)
        answers = self._by_form.totals[string_hashes(keys)] + 3 * is_listed
        if self._edits:
            return np.asarray(1 - self._unseen_script / (1 + answers) ** 4)
        has_kin = np.array([bool(self._kin(key)) for key in keys], bool)
        if_answered = 1 - self._unseen_script / (1 + answers) ** 2
        return np.asarray(np.where(answers > 0, if_answered, has_kin * self._share_alike))

    def _options(
        self, forms: Sequence[str], keys: Sequence[str], words: Array, endings: Array
    ) -> _Options:
        tried = [self._by_form.commonest(words[:, None], 2 * _PER_ENDING)]
        if self._edits:
            tried.append(self._by_ending[0].commonest(endings, _PER_ENDING))
        size = len(self._scripts)
        pairs = np.unique(np.concatenate([form * size + script for form, script in tried]))
        found: list[dict[str, int]] = [{} for _ in forms]  # each form's lemmas, with their scripts
        for form, script in zip((pairs // size).tolist(), (pairs % size).tolist(), strict=True):
            if lemma := self._scripts[script].apply(forms[form]).strip():
                found[form].setdefault(lemma, script)
        kinship = []
        for form, key, lemmas in zip(forms, keys, found, strict=True):
            kin = self._kin(key)
            entries = *self.listed.get(key, ()), *self._of_stem(key)
            for lemma in (*(lemma for _, lemma in entries), *kin):
                lemmas.setdefault(lemma, -1)
            if self._edits:
                lemmas.setdefault(form, 0)
            elif not lemmas:
                lemmas[""] = -1
            kinship += [kin.get(lemma, (0.0, 0.0)) for lemma in lemmas]
        return _Options(
            np.repeat(np.arange(len(forms)), [len(lemmas) for lemmas in found]),
            np.array([script for lemmas in found for script in lemmas.values()], np.int64),
            [lemma for lemmas in found for lemma in lemmas],
            np.array(kinship).reshape(-1, 2),
        )

    def _kin(self, key: str) -> dict[str, tuple[float, float]]:
        """The lemmas of the known forms that begin most like a new one, with their `kinship`."""
        place, kin = bisect_left(self._relatives, (key, "")), dict[str, tuple[float, float]]()
        for other, lemma in self._relatives[max(place - 2, 0) : place + 2]:
            if other == key:
                return {}
            if lemma != NO_LEMMA and (stem := shared_start(key, other)) >= _SHORTEST_STEM:
                kin[lemma] = max(kin.get(lemma, (0, 0)), (stem / len(key), stem / len(other)))
        return kin

    def _evidence(
        self,
        options: _Options,
        option: Array,
        keys: Sequence[str],
        endings: Array,
        classes: Array,
        details: Array,
    ) -> Evidence:
        """The clues to each of the rows `option` being right under these tags."""
        forms, scripts = options.forms[option], options.scripts[option]
        clues = {}
        shares = np.full(len(option), 0.01)  # the script's, among the forms with this ending
        contexts = _with_tags(endings[forms], classes, details)
        names = "ending", "ending_and_class", "ending_and_details"
        for name, outcomes, context in zip(names, self._by_ending, contexts, strict=True):
            shares = outcomes.smoothed(context, scripts, shares, _SMOOTHING)
            clues[name] = np.log(shares + 1e-5)
        lemmas = string_hashes(options.lemmas)[option]
        pairs = mixed(string_hashes(keys)[forms], lemmas)
        answers = self._pairs[pairs]
        is_lemma = lemmas != string_hashes([NO_LEMMA])
        of_form, of_relative = options.kinship[option].T
        listed = _among(pairs, classes, {key: self.listed.get(key, ()) for key in keys})
        of_stem = _among(pairs, classes, {key: self._of_stem(key) for key in keys if self._stems})
        # The lexicon comes first, until the form has answers of its own.
        weight = np.where(self._by_form.totals[string_hashes(keys)][forms] > 0, _ONCE_ANSWERED, 1)
        return clues | {
            "answered": answers > 0,
            "times_answered": np.log1p(4 * answers),
            "known_lemma": (self._lemmas[lemmas] > 0) & is_lemma,
            "known_in_class": (self._lemmas[mixed(lemmas, classes)] > 0) & is_lemma,
            "has_relative": of_form > 0,
            "share_of_form": of_form,
            "share_of_relative": of_relative,
            "no_script": scripts < 0,
            "listed": weight * listed[0],
            "listed_in_class": weight * listed[1],
            "stem": weight * of_stem[0],
            "stem_in_class": weight * of_stem[1],
        }


def _among(pairs: Array, classes: Array, entries: ListedLemmas) -> tuple[Array, Array]:
    """Whether each hash of a key and a lemma is among the entries, and also with its class."""
    listed = [(key, *entry) for key, own in entries.items() for entry in own]
    word, tag, lemma = (string_hashes([entry[n] for entry in listed]) for n in range(3))
    known = mixed(word, lemma)
    return np.isin(pairs, known), np.isin(mixed(pairs, classes), mixed(known, tag))


def trust_in_output(examples: LayeredExamples, layer: Layer) -> float:
    """The share of the answered forms for which a tagger's output was right. 0 if it has none."""
    output, answers = examples.text.clues.get(output_of(layer)), examples.layers[layer]
    if not output:
        return 0
    checked = np.flatnonzero((output.labels >= 0) & (answers.labels >= 0))
    checked = checked[np.unique(examples.text.words[checked], return_index=True)[1]]
    pairs = zip(output.labels[checked].tolist(), answers.labels[checked].tolist(), strict=True)
    right = sum(output.values[theirs] == answers.tags[ours] for theirs, ours in pairs)
    return (right + _USUAL_TRUST * _FORMS_TO_TRUST) / (len(checked) + _FORMS_TO_TRUST)


def _with_tags(contexts: Array, classes: Array, details: Array) -> list[Array]:
    """The contexts alone, with the part of speech, and with its details too."""
    return [contexts, mixed(contexts, classes[:, None]), mixed(contexts, details[:, None])]


def _hashes(analyses: AnalysisTable, layer: Layer | None) -> Array:
    """Of each row's value."""
    if layer:
        column = analyses.columns[layer]
        return np.asarray(string_hashes(column.values)[column.labels])
    return string_hashes([""]).repeat(len(analyses.words))
