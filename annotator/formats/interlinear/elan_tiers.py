"""An ELAN file's tiers and annotations, linked to their parents and put in order."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from annotator.corpus import limits
from annotator.errors import FileError
from annotator.formats.files.safe_xml import Element
from annotator.formats.interlinear.utterances import LAYER_TIERS
from annotator.wording import tr

ASSOCIATION, SUBDIVISION = "Symbolic_Association", "Symbolic_Subdivision"
_ROLES = {
    "status": "status",
    "tag": "pos ps tag tags upos xpos postag postags partofspeech wordclass wc msa category cat",
    "gloss": "gloss glosses gls gl ge gn",
    "lemma": "lemma lemmas lemmata lem cf lx",
    "translation": "translation translations transl ft fte fe fn free english",
    "note": "note notes nt comment comments lit gesture gestures title type hn",
    "reference": "ref id segnum",
    "morpheme": "mb morph morphs morpheme morphemes mph",
    "word": "word words wd wrd token tokens tok",
    "text": "tx txt text transcription transcript utterance utterances sentence orth speech",
}
"""Tier names are free, but most hold one of these. An earlier role wins, as in `word-pos`."""


@dataclass(eq=False)
class Annotation:
    element: Element
    wrapper: Element
    tier: "Tier"
    value: str
    start: int = 0
    end: int = 0
    parent: "Annotation | None" = None

    @property
    def name(self) -> str:
        return self.element.get("ANNOTATION_ID")

    @property
    def described(self) -> "Annotation":
        """The topmost annotation that this one is associated with one for one, or else itself."""
        return self.parent.described if self.parent and self.tier.is_association else self


@dataclass(eq=False)
class Tier:
    element: Element
    kind: Element
    """Its linguistic type."""
    parent: "Tier | None" = None
    children: list["Tier"] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)
    under: dict[Annotation | None, list[Annotation]] = field(default_factory=dict)
    """The annotations of each parent, in order."""

    @property
    def name(self) -> str:
        return self.element.get("TIER_ID")

    @property
    def speaker(self) -> str:
        own = self.element.get("PARTICIPANT").strip() or self.name.partition("@")[2]
        return own or (self.parent.speaker if self.parent else "")

    @property
    def plain_name(self) -> str:
        """Without its speaker, and so the same for every speaker's tier of this kind."""
        speaker = re.escape(self.speaker)
        return re.sub(rf"@.*|^{speaker}[\W_]+|[\W_]+{speaker}$", "", self.name)

    @property
    def vocabulary(self) -> str:
        return self.kind.get("CONTROLLED_VOCABULARY_REF")

    @property
    def is_association(self) -> bool:
        return bool(self.parent) and self.kind.get("CONSTRAINTS") == ASSOCIATION

    @property
    def is_timed(self) -> bool:
        return self.kind.get("CONSTRAINTS") not in (ASSOCIATION, SUBDIVISION)

    @cached_property
    def role(self) -> str:
        for layer, name in LAYER_TIERS.items():
            if self.plain_name == name:
                return layer
        for name in (self.plain_name, self.kind.get("LINGUISTIC_TYPE_ID"), self.vocabulary):
            parts = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower())
            for role, names in _ROLES.items():
                if {*parts, "".join(parts)} & set(names.split()):
                    return role
        return ""

    @cached_property
    def values(self) -> list[str]:
        return [each.value.strip() for each in self.annotations if each.value.strip()]

    @cached_property
    def has_single_words(self) -> bool:
        return 2 * sum(" " in value for value in self.values) <= len(self.values)

    def associated(self) -> list["Tier"]:
        """The tiers below it that have one annotation for each of its own."""
        direct = [child for child in self.children if child.is_association]
        return [tier for child in direct for tier in (child, *child.associated())]

    def family(self) -> list["Tier"]:
        return [self, *(tier for child in self.children for tier in child.family())]

    def below(self, ancestor: Annotation) -> list[Annotation]:
        """Its annotations that descend from one of a tier above."""
        if ancestor.tier is self:
            return [ancestor]
        parents = self.parent.below(ancestor) if self.parent else []
        return [each for parent in parents for each in self.under.get(parent, ())]

    def text_below(self, ancestor: Annotation, separator: str = " ") -> str:
        return separator.join(each.value for each in self.below(ancestor) if each.value.strip())


def read_tiers(root: Element, path: Path | str) -> list[Tier]:
    """The tiers that have no parent."""
    kinds = {kind.get("LINGUISTIC_TYPE_ID"): kind for kind in root.findall("LINGUISTIC_TYPE")}
    unknown = Element("LINGUISTIC_TYPE", {}, 0, 0)
    tiers = [
        Tier(element, kinds.get(element.get("LINGUISTIC_TYPE_REF"), unknown))
        for element in root.findall("TIER")
    ]
    named = {tier.name: tier for tier in tiers}
    for tier in tiers:
        if parent := named.get(tier.element.get("PARENT_REF")):
            tier.parent = parent
            parent.children.append(tier)
    times = {
        slot.get("TIME_SLOT_ID"): int(slot.get("TIME_VALUE"))
        for slot in root.findall("TIME_ORDER/TIME_SLOT")
        if re.fullmatch(r"\d{1,15}", slot.get("TIME_VALUE"))
    }
    level = roots = [tier for tier in tiers if not tier.parent]
    unread = set(tiers)
    for _ in range(limits.XML_DEPTH):
        for tier in level:
            _read_annotations(tier, times)
        unread -= set(level)
        level = [child for tier in level for child in tier.children]
    for tier in unread:
        cause = tr("the ELAN tier “{0}” hangs from itself, or from too many others.")
        raise FileError(path, cause.format(tier.name), tier.element.line)
    return roots


def _read_annotations(tier: Tier, times: dict[str, int]) -> None:
    parents = tier.parent.annotations if tier.parent else []
    by_name = {parent.name: parent for parent in parents}
    by_slot = {parent.element.get("TIME_SLOT_REF1"): parent for parent in parents}
    starts = [parent.start for parent in parents]
    previous = None
    for wrapper in tier.element.findall("ANNOTATION"):
        for element in wrapper.children:
            value = element.find("ANNOTATION_VALUE")
            each = Annotation(element, wrapper, tier, value.text if value else "")
            if slot := element.get("TIME_SLOT_REF1"):
                # A slot with no time divides a parent, and follows the annotation before it.
                each.start = times.get(slot, previous.start if previous else 0)
                each.end = times.get(element.get("TIME_SLOT_REF2"), each.start)
                if slot in by_slot:
                    each.parent = by_slot[slot]
                elif previous and slot not in times:
                    each.parent = previous.parent
                elif parents:
                    each.parent = parents[max(bisect_right(starts, each.start) - 1, 0)]
            elif parent := by_name.get(element.get("ANNOTATION_REF")):
                each.parent, each.start, each.end = parent, parent.start, parent.end
            tier.annotations.append(previous := each)
    tier.annotations.sort(key=lambda each: each.start)
    for each in tier.annotations:
        tier.under.setdefault(each.parent, []).append(each)
    tier.under = {parent: _chained(parts) for parent, parts in tier.under.items()}


def _chained(parts: list[Annotation]) -> list[Annotation]:
    """In the order of their PREVIOUS_ANNOTATION links, if these form one chain."""
    following = {each.element.get("PREVIOUS_ANNOTATION"): each for each in parts}
    chain, name = [], ""
    while name in following:
        chain.append(following.pop(name))
        name = chain[-1].name
    return chain if len(chain) == len(parts) else parts
