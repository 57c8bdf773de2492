"""A related corpus: tagged text in another language or domain, perhaps in another script."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from anyascii import anyascii

from taggers.data.text import Examples, TaggedSentence, Text

_SAMPLED_FORMS = 2000
# Where romanisations differ by convention: ч is "ch" but č is "c", and я is "ya" but Croatian "ja".
_MARKS = re.compile(r"['`]|(?<=[b-df-hj-np-tv-z])h")
_DOUBLED = re.compile(r"([a-z])\1+")


def script_of(text: Text) -> str:
    """Unicode's name for the script in which most of its first forms begin."""
    initials = (form[0] for form in text.forms[:_SAMPLED_FORMS] if form[:1].isalpha())
    scripts = Counter(unicodedata.name(letter, "").partition(" ")[0] for letter in initials)
    return scripts.most_common(1)[0][0] if scripts else ""


@lru_cache(maxsize=100_000)
def romanised(form: str) -> str:
    """A rough Latin spelling, under which cognates in two scripts tend to meet."""
    if not any(letter.isalpha() for letter in form):
        return "." if form in ("।", "॥") else anyascii(form) or form
    latin = _MARKS.sub("", anyascii(form).lower()).replace("y", "i").replace("j", "i")
    latin = _DOUBLED.sub(r"\1", latin) or form
    return latin.capitalize() if form[0].isupper() else latin


def romanised_text(text: Text) -> Text:
    return replace(text, forms=[romanised(form) for form in text.forms])


def alike(tags: Collection[str], others: Collection[str]) -> bool:
    """Whether they seem to come from one tagset."""
    return 2 * len(set(tags) & set(others)) >= min(len(tags), len(others))


@dataclass(frozen=True, eq=False)
class RelatedCorpus:
    """In one script and one tagset."""

    examples: Examples
    _renamed: dict[frozenset[tuple[str, str]], "RelatedCorpus"] = field(default_factory=dict)

    def renamed(self, names: Mapping[str, str]) -> "RelatedCorpus":
        """With new names for its tags, and without the tags that get none.

        If the names are for another tagset, it stays as it is. Equal names give the same object,
        so that a model which was trained on it is found again.
        """
        old, key = self.examples, frozenset(names.items())
        if not names or not alike(old.tags, names):
            return self
        if key not in self._renamed:
            renamed = replace(old, tags=[names.get(tag, "") for tag in old.tags])
            self._renamed[key] = RelatedCorpus(renamed.over(sorted(set(renamed.tags) - {""})))
        return self._renamed[key]

    @cached_property
    def script(self) -> str:
        return script_of(self.examples.text)

    def coverage(self, text: Text, romanises: bool) -> float:
        """The share of a text's first words that it has too. Marks and numbers do not count."""
        spelled = romanised if romanises else str
        known = {spelled(form).lower() for form in self.examples.text.forms}
        forms = (text.forms[word] for word in text.words[:_SAMPLED_FORMS].tolist())
        found = [spelled(form).lower() in known for form in forms if form[:1].isalpha()]
        return sum(found) / max(len(found), 1)

    def lent_tags(self, tagset: Sequence[str], met: Sequence[str]) -> list[str]:
        """Its tags that may be suggested, given the tags allowed or else those `met` so far."""
        own = set(self.examples.tags)
        if not tagset and own.issuperset(met):
            return sorted(own)
        known = tagset or met
        return sorted(own.intersection(known)) if alike(own, known) else []


def related_corpora(files: Iterable[Sequence[TaggedSentence]]) -> tuple[RelatedCorpus, ...]:
    """Files in one script and one tagset make one corpus."""
    groups: list[tuple[RelatedCorpus, list[TaggedSentence]]] = []  # the first file, and all
    for sentences in files:
        new = RelatedCorpus(Examples.of(sentences))
        for first, together in groups:
            if first.script == new.script and alike(first.examples.tags, new.examples.tags):
                together += sentences
                break
        else:
            groups.append((new, list(sentences)))
    corpora = (RelatedCorpus(Examples.of(together)) for _, together in groups)
    return tuple(corpus for corpus in corpora if corpus.examples.tags)
