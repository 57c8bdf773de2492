"""The taggers by name, and what each can do."""

from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Self

from taggers.errors import TaggerError


@dataclass(frozen=True)
class Method:
    """A tagger, and what it can do. Callers ask this, and never which tagger it is."""

    module: str
    """Within `taggers.learners`. It is imported on demand, because the CRF's brings in Numba."""
    class_name: str
    summary: str = ""
    learns_from_part: bool = True
    """It learns from a sentence in which only some words have a tag."""
    uses_lexicon: bool = True
    updates: bool = False
    """`Model.updated` takes in new answers without training anew."""
    uses_vectors: bool = False
    """It may be weighed against experts on word vectors, whose usual weights are tuned to it."""
    uses_related: bool = False
    """It may be weighed against what related corpora suggest."""
    calibrates_itself: bool = False
    needs_kernels: bool = False
    """Its first use waits for Numba to compile."""
    has_all_features: bool = False
    """It reads every feature that the CRF has, and not a paper's choice of them."""
    has_rules: bool = False
    """`Model.rules` lists what it has learned."""

    def described(self, summary: str) -> Self:
        return replace(self, summary=summary)


_CRF = Method("crf.model", "Crf", updates=True, calibrates_itself=True, needs_kernels=True)
_FULL_CRF = replace(_CRF, uses_vectors=True, uses_related=True, has_all_features=True)
_HMM = Method("hmm.model", "Hmm")
_FREQUENT = Method("papers.frequent", "MostFrequent", uses_lexicon=False)
_BIGRAM = Method("papers.bigram", "Bigram")
_FUZZY = Method("papers.fuzzy", "Fuzzy", has_rules=True)
_HYBRID = Method("papers.hybrid", "Hybrid")

DEFAULT_TAGGER = "auto"
TAGGERS = {
    "auto": _FULL_CRF.described("The CRF, or the HMM until it is ready"),
    "crf": _FULL_CRF.described("Conditional random field, with word and affix counts"),
    "hmm": _HMM.described("Trigram HMM; a lexicon filters its guesses"),
    "hmm-resolve": _HMM.described("Tag trigrams choose among the lexicon's tags"),
    "hmm-clean": _HMM.described("Trigram HMM without the tags that the lexicon denies"),
    "hmm-correct": _HMM.described("Trigram HMM whose output the lexicon corrects"),
    "fuzzy": _FUZZY.described("Trigram HMM with fuzzy rules for unknown words"),
    "bigram": _BIGRAM.described("Tag bigrams choose among the lexicon's tags"),
    "bigram-joint": _BIGRAM.described("The same, by the share of each pair among all pairs"),
    "hybrid": _HYBRID.described("Rules and a small lexicon, favouring rare tags (metric C)"),
    "hybrid-k": _HYBRID.described("The same, favouring no tag (metric K)"),
    "hybrid-a": _HYBRID.described("The same, favouring frequent tags (metric A)"),
    "hybrid-b": _HYBRID.described("The same, mildly favouring frequent tags (metric B)"),
    "crf-0": _FREQUENT.described("Each word's most frequent tag"),
    "crf-1": _CRF.described("CRF on the word and its neighbours"),
    "crf-2": _CRF.described("crf-1 with prefixes, suffixes and tag pairs"),
    "crf-3": _CRF.described("crf-2 with word length"),
    "crf-4": _CRF.described("crf-3 with numerals"),
    "crf-5": _CRF.described("crf-4 with auxiliary verbs"),
    "crf-6": _CRF.described("crf-5 with the 150 commonest words"),
}


def method_of(name: str) -> Method:
    if name not in TAGGERS:
        raise TaggerError(f"There is no tagger “{name}”. Choose from: {', '.join(TAGGERS)}.")
    return TAGGERS[name]


def model_class(name: str) -> Any:
    method = method_of(name)
    return getattr(import_module(f"taggers.learners.{method.module}"), method.class_name)
