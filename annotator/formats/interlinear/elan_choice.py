"""Which of an ELAN file's tiers hold the words and the tags, for each speaker."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from annotator.errors import FileError
from annotator.formats.fit import Ambiguous, Reading
from annotator.formats.interlinear.elan_tiers import Annotation, Tier
from annotator.formats.interlinear.stems import Morph
from annotator.formats.interlinear.utterances import Field
from annotator.formats.options import Options
from annotator.wording import tr

_SPOKEN = ("", "text", "word", "morpheme")
"""The roles of tiers that may hold what was said."""
_MOST_READINGS = 6


@dataclass(frozen=True)
class SpeakerTiers:
    """One speaker's tiers."""

    source: Tier
    """The words, or utterances that are yet to be cut into words."""
    tags: Tier | None = None

    @cached_property
    def words(self) -> Tier | None:
        top = _unit(self.source)
        divided = top.parent and (self.source.has_single_words or top.role == "word")
        return self.source if self.tags or divided or self.source.role == "word" else None

    @cached_property
    def utterances(self) -> Tier | None:
        """None where the words hang from nothing."""
        if not self.words:
            return self.source
        part = _unit(self.words)
        whole = part.parent and _unit(part.parent)
        if whole and whole.parent and (part.role == "morpheme" or whole.role == "word"):
            return whole.parent
        return part.parent

    def beside_utterances(self) -> list[Tier]:
        """The tiers that say one thing of each utterance."""
        top = self.utterances and _unit(self.utterances)
        return [top, *top.associated()] if top else []

    @cached_property
    def text(self) -> Tier | None:
        if self.utterances and self.utterances.role in _SPOKEN:
            return self.utterances
        return next((tier for tier in self.beside_utterances() if tier.role == "text"), None)

    @cached_property
    def translations(self) -> list[Tier]:
        parts = [tier for whole in self.beside_utterances() for tier in whole.children]
        return [
            tier
            for tier in parts
            if tier.role == "translation" or (tier.role == "gloss" and tier.is_association)
        ]

    @cached_property
    def fields(self) -> dict[Field, Tier]:
        if not self.words:
            return {}
        roles = {tier.role: tier for tier in reversed(self.words.associated())}
        found = {name: roles.get(name) for name in Field}
        status = self.tags and named(self.words.children, status_name(self.tags.name))
        found |= {Field.FORM: self.words, Field.TAG: self.tags}
        found[Field.STATUS] = status[0] if status else None
        return {name: tier for name, tier in found.items() if tier}

    @cached_property
    def parts(self) -> Tier | None:
        """The tier that divides the words into morphemes, or into lemmas."""
        if not self.words:
            return None
        below = [t for t in self.words.family()[1:] if not t.is_association and t.role != "tag"]
        below = [tier for tier in below if tier.values and _whole_words(tier) is not tier]
        above_tags = [tier for tier in below if self.tags in tier.family()]
        usual = [tier for tier in below if tier.role in ("morpheme", "lemma")]
        return next(iter(above_tags[-1:] or usual), None)

    @cached_property
    def has_tags_on_parts(self) -> bool:
        return bool(self.parts and self.tags in self.parts.family())

    @cached_property
    def part_fields(self) -> dict[str, Tier]:
        """The tiers that describe the `parts`, by their roles."""
        family = self.parts.family() if self.parts else []
        found = {tier.role: tier for tier in reversed(family) if tier.values}
        return found | ({"tag": self.tags} if self.tags and self.has_tags_on_parts else {})

    def morph(self, part: Annotation) -> Morph:
        def text(role: str) -> str:
            tier = self.part_fields.get(role)
            return tier.text_below(part, "+").strip() if tier else ""

        form = "" if part.tier.role == "lemma" else part.value.strip()
        return Morph(form, text("tag"), text("gloss"), text("lemma"))


def status_name(tags: str) -> str:
    """The name of the tier that marks the suggestions in this tier of tags."""
    return f"status-{tags}"


def options_for(layouts: list[SpeakerTiers], options: Options) -> Options:
    """The options that choose exactly these tiers."""
    words = ",".join(each.source.name for each in layouts)
    tags = ",".join(each.tags.name for each in layouts if each.tags)
    return replace(options, word_column=words, tag_column=tags)


def named(tiers: Iterable[Tier], names: str) -> list[Tier]:
    """`names` are divided by commas. One without its speaker stands for every speaker's."""
    wanted, tiers = {name.strip() for name in [names, *names.split(",")]}, list(tiers)
    exact = [tier for tier in tiers if tier.name in wanted]
    rest = {name.lower() for name in wanted - {tier.name for tier in exact}}
    return [t for t in tiers if t in exact or {t.name.lower(), t.plain_name.lower()} & rest]


def names(tiers: Iterable[Tier | None]) -> str:
    return ", ".join(f"“{tier.name}”" for tier in dict.fromkeys(tiers) if tier)


def _unit(tier: Tier) -> Tier:
    """The tier whose annotations this one describes one for one."""
    while tier.parent and tier.is_association:
        tier = tier.parent
    return tier


def _holds_words(tier: Tier) -> bool:
    return tier.role == "word" or tier.has_single_words


def _described(tier: Tier | None) -> Tier | None:
    """The tier itself or, if it only says something of each annotation above it, that one."""
    while tier and tier.is_association and tier.role in ("gloss", "lemma", "tag"):
        tier = tier.parent
    return tier


def _whole_words(tier: Tier) -> Tier:
    """The tier of words that this one divides, or else the tier itself."""
    above = _described(_unit(tier).parent)
    if not above or not above.values or tier.role == "word":
        return tier
    may_be_words = above.role in (*_SPOKEN, "lemma") and above.has_single_words
    is_words = above.role == "word" or (may_be_words and _unit(above).parent)
    return _whole_words(above) if is_words else tier


def _tagged_by(tags: Tier) -> Tier | None:
    parts = _described(tags.parent)
    return parts and _whole_words(parts)


def _best(layouts: list[SpeakerTiers]) -> list[SpeakerTiers]:
    """Filled tiers before empty ones, words before morphemes, and telling names before others."""

    def rank(layout: SpeakerTiers) -> tuple[bool, ...]:
        source, tags = layout.source, layout.tags
        is_named = bool(tags) or source.role == ("word" if layout.words else "text")
        is_tagged, is_whole = bool(tags and tags.values), source.role != "morpheme"
        return bool(source.values), is_whole, is_tagged, not layout.has_tags_on_parts, is_named

    top = max(map(rank, layouts), default=())
    return [layout for layout in layouts if rank(layout) == top]


def _with_tags(tiers: Iterable[Tier]) -> list[SpeakerTiers]:
    return [SpeakerTiers(words, tags) for tags in tiers if (words := _tagged_by(tags))]


def _might_be_tags(tier: Tier) -> bool:
    few = len(set(tier.values)) <= max(20, len(tier.values) // 5)
    return not tier.role and bool(tier.values) and tier.has_single_words and few


def _with_speech(tiers: list[Tier]) -> list[Tier]:
    return [tier for tier in tiers if tier.role in _SPOKEN and tier.values and not tier.vocabulary]


def _divided(family: list[Tier]) -> list[SpeakerTiers]:
    """The rival readings of one family of tiers that has words."""
    every = _with_tags(tier for tier in family if tier.role == "tag")
    if tagged := [each for each in every if _holds_words(each.source) and each.source.values]:
        return _best(tagged)
    spoken = _with_speech(family)
    plain = _best(
        [
            SpeakerTiers(tier)
            for tier in spoken
            if not tier.is_association and SpeakerTiers(tier).words and _whole_words(tier) is tier
        ]
    )
    if not plain:  # a template's tiers, which nobody has filled yet
        waiting = (each for each in every if each.source.role == "word")
        return [each for each in waiting if each.text and each.text.values][:1]
    unnamed = (tier for each in plain for tier in each.source.associated() if _might_be_tags(tier))
    return [*_with_tags(unnamed), *plain]


def _undivided(family: list[Tier]) -> list[SpeakerTiers]:
    best = _best([SpeakerTiers(tier) for tier in _with_speech(family)])
    return best[:1] if best and best[0].source is family[0] else best


def _requested(roots: list[Tier], path: Path, options: Options) -> list[list[SpeakerTiers]]:
    everything = [tier for root in roots for tier in root.family()]
    for wanted, flag in [
        (options.word_column, "--word-column"),
        (options.tag_column, "--tag-column"),
    ]:
        if wanted and not named(everything, wanted):
            cause = tr("has no tier “{0}”. Its ELAN tiers are {1}.")
            raise FileError(path, cause.format(wanted, names(everything)), flag=flag)
    tags = named(everything, options.tag_column) if options.tag_column else []
    if options.word_column:
        groups = []
        for words in named(everything, options.word_column):
            own = [*words.associated(), *(t for t in words.children if not t.is_association)]
            own += [t for t in words.family()[1:] if t not in own and _tagged_by(t) is words]
            fitting = [t for t in own if (t in tags if tags else t.role == "tag")]
            fitting = fitting if tags or _holds_words(words) else []
            groups.append(
                _best([SpeakerTiers(words, tier) for tier in fitting]) or [SpeakerTiers(words)]
            )
    else:
        groups = [[layout] for layout in _with_tags(tags)]
    if tags and not any(group[0].tags for group in groups):
        cause = tr("the ELAN tier {0} does not hang from the words, so it cannot hold their tags.")
        raise FileError(path, cause.format(names(tags)), flag="--tag-column")
    return groups


def _unrequested(roots: list[Tier]) -> list[list[SpeakerTiers]]:
    """For each speaker, the rival readings."""
    divided = {root: _divided(root.family()) for root in roots}
    groups = [group for group in divided.values() if group]
    rest = [group for root in roots if not divided[root] and (group := _undivided(root.family()))]
    if groups:
        # A speaker whose utterances nobody has cut into words yet has a tier of the same type.
        kinds = {group[0].text.kind for group in groups if group[0].text}
        speakers = {group[0].source.speaker for group in groups}
        return groups + [
            group
            for group in rest
            if group[0].source.kind in kinds and group[0].source.speaker not in speakers
        ]
    by_speaker: dict[str, list[SpeakerTiers]] = {}
    for group in rest:
        by_speaker.setdefault(group[0].source.speaker, []).extend(group)
    return [_best(group) for group in by_speaker.values()]


def _reading(layouts: list[SpeakerTiers], options: Options) -> Reading:
    options = options_for(layouts, options)
    label = tr("Words from {0}").format(names(each.source for each in layouts))
    flag = f"--word-column {shlex.quote(options.word_column)}"
    if options.tag_column:
        label = tr("{0}, tags from {1}").format(label, names(each.tags for each in layouts))
        flag += f" --tag-column {shlex.quote(options.tag_column)}"
    return Reading(label, options, flag)


def choose(roots: list[Tier], path: Path, options: Options) -> list[SpeakerTiers]:
    asked = options.word_column or options.tag_column
    groups = _requested(roots, path, options) if asked else _unrequested(roots)
    if not groups:
        cause = tr("has no ELAN tier that seems to hold speech. Name one of these: {0}.")
        tiers = names(tier for root in roots for tier in root.family() if tier.values)
        if not tiers:
            raise FileError(path, tr("holds no words."))
        raise FileError(path, cause.format(tiers), flag="--word-column")
    rivals = min(max(map(len, groups)), _MOST_READINGS)
    if rivals == 1:
        return [group[0] for group in groups]
    readings = [[group[min(n, len(group) - 1)] for group in groups] for n in range(rivals)]
    everyone = [layout for group in groups for layout in group]
    if not any(layout.source.parent or layout.tags for layout in everyone):
        readings.append(everyone)  # independent tiers may be speakers that nobody has named
    cause = tr("it is unclear which of its ELAN tiers hold the words and the tags.")
    raise Ambiguous(path, cause, [_reading(layouts, options) for layouts in readings])
