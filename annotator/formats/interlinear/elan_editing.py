"""Writing changes back into an ELAN file."""

import re
from collections.abc import Collection
from itertools import count, pairwise
from pathlib import Path

from annotator.formats.account import Account
from annotator.formats.files import safe_xml
from annotator.formats.files.safe_xml import Document, Element
from annotator.formats.files.xml_editing import Editor, Node
from annotator.formats.interlinear import elan, stems
from annotator.formats.interlinear.changes import Changes, ExportedDocument, compare
from annotator.formats.interlinear.elan_choice import SpeakerTiers, choose, status_name
from annotator.formats.interlinear.elan_tiers import (
    ASSOCIATION,
    SUBDIVISION,
    Annotation,
    Tier,
    read_tiers,
)
from annotator.formats.interlinear.retranslating import same_language
from annotator.formats.interlinear.utterances import LAYER_TIERS, Field, Values
from annotator.formats.options import Options
from annotator.wording import tr

TIER_NAMES = {Field.FORM: "words", Field.LEMMA: "lemma", Field.GLOSS: "gloss", Field.TAG: "pos"}
TIER_NAMES |= LAYER_TIERS
_ORDER = ("TIME_ORDER", "TIER", "LINGUISTIC_TYPE", "LOCALE", "LANGUAGE", "CONSTRAINT")
"""Of the root's children, as the schema has it."""
Attributes = dict[str, str]


def annotation(attributes: Attributes, value: str) -> Node:
    name = "REF_ANNOTATION" if "ANNOTATION_REF" in attributes else "ALIGNABLE_ANNOTATION"
    return Node("ANNOTATION", {}, [Node(name, attributes, [Node("ANNOTATION_VALUE", {}, value)])])


def translation_kind(language: str) -> str:
    return f"translation-{language}" if language else "translation"


def linguistic_type(name: str, stereotype: str = "") -> Node:
    attributes = {"CONSTRAINTS": stereotype} if stereotype else {}
    attributes |= {"GRAPHIC_REFERENCES": "false", "LINGUISTIC_TYPE_ID": name}
    return Node("LINGUISTIC_TYPE", attributes | {"TIME_ALIGNABLE": str(not stereotype).lower()})


def constraint(name: str) -> Node:
    """The schema makes the description optional, but pympi-ling cannot do without it."""
    return Node("CONSTRAINT", {"DESCRIPTION": name.replace("_", " "), "STEREOTYPE": name})


def edited(exported: ExportedDocument, column: int) -> tuple[bytes, list[str]]:
    """The original with the changes, and notes on them."""
    origin = exported.origin
    document = safe_xml.parse(origin.content, origin.name, origin.encoding)
    options = Options(word_column=origin.word_column, tag_column=origin.tag_column)
    layouts = choose(read_tiers(document.root, origin.name), Path(origin.name), options)
    utterances = elan.utterances(layouts, Account())
    linked = document.root.find("REF_LINK_SET")
    free = {anchor for layout in layouts if not linked for anchor in _free_to_recut(layout)}
    fixed = {utterance.anchor for utterance in utterances} - free
    changes, file = compare(utterances, exported, column, fixed), _EditedFile(document)
    for layout in layouts:
        _SpeakerEditor(file, layout).write(changes)
    return file.content(), [*changes.notes, *(f"{origin.name}: {note}" for note in file.notes())]


def _free_to_recut(layout: SpeakerTiers) -> list[int]:
    """The anchors of the utterances that their words divide, with no timed tier below these."""
    tier = layout.words
    if not tier or tier.parent is not layout.utterances:
        return []
    divides = tier.kind.get("CONSTRAINTS") in (SUBDIVISION, "Time_Subdivision")
    if not divides or any(each.is_timed for each in tier.family()[1:]):
        return []
    return [
        whole.element.start
        for whole, words in tier.under.items()
        if whole and all(word.value.strip() for word in words)
    ]


def _unused(stem: str, taken: Collection[str]) -> str:
    names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in taken)


def _link(tier: Tier, parent: Attributes) -> Attributes:
    """What ties a new annotation in this tier to its parent."""
    slots = {name: slot for name, slot in parent.items() if name.startswith("TIME_SLOT")}
    return slots if tier.is_timed and slots else {"ANNOTATION_REF": parent["ANNOTATION_ID"]}


class _EditedFile:
    """What the speakers share: ids, types and vocabularies."""

    def __init__(self, document: Document) -> None:
        self.editor, self._root = Editor(document), document.root
        self._slots = {s.get("TIME_SLOT_ID"): s for s in self._root.findall("TIME_ORDER/TIME_SLOT")}
        self._counters = [
            each
            for each in self._root.findall("HEADER/PROPERTY")
            if each.get("NAME") == "lastUsedAnnotationId"
        ]
        used = [each.get("ANNOTATION_ID") for each in self._root.iter()]
        used += [f"a{each.text.strip()}" for each in self._counters]
        numbers = (int(name[1:]) for name in used if re.fullmatch(r"a\d{1,18}", name))
        self._first_id = self._last_id = max(numbers, default=0)
        self._added: dict[str, dict[str, Node]] = {name: {} for name in _ORDER}
        self._vocabularies = {
            each.get("CV_ID"): each for each in self._root.findall("CONTROLLED_VOCABULARY")
        }
        self._entries: dict[str, dict[str, Attributes]] = {}
        self._new_entries: list[str] = []
        self._described: set[Element] = set()
        self._outside: list[str] = []
        self.unwritten: list[str] = []
        """The ids of utterances whose new words have no place."""

    def new_id(self) -> str:
        self._last_id += 1
        return f"a{self._last_id}"

    def new_slot(self, after: str, time: int | None = None) -> str:
        """ELAN spreads those with no time evenly."""
        name = f"ts-{self.new_id()}"
        sibling = self._slots.get(after) or self._root.findall("TIME_ORDER/TIME_SLOT")[-1]
        aligned = {} if time is None else {"TIME_VALUE": str(time)}
        self.editor.insert_after(sibling, Node("TIME_SLOT", {"TIME_SLOT_ID": name, **aligned}))
        return name

    def _names(self, element: str, attribute: str) -> set[str]:
        return {each.get(attribute) for each in self._root.findall(element)}

    def new_tier(self, name: str, kind: str, attributes: Attributes, content: list[Node]) -> str:
        """Returns the name that it got."""
        stereotype = SUBDIVISION if kind == TIER_NAMES[Field.FORM] else ASSOCIATION
        if stereotype not in self._names("CONSTRAINT", "STEREOTYPE"):
            self._added["CONSTRAINT"][stereotype] = constraint(stereotype)
        kind = _unused(kind, self._names("LINGUISTIC_TYPE", "LINGUISTIC_TYPE_ID"))
        self._added["LINGUISTIC_TYPE"][kind] = linguistic_type(kind, stereotype)
        name = _unused(name, {*self._names("TIER", "TIER_ID"), *self._added["TIER"]})
        attributes = {"LINGUISTIC_TYPE_REF": kind, **attributes, "TIER_ID": name}
        self._added["TIER"][name] = Node("TIER", attributes, content)
        return name

    def references(self, tier: Tier, value: str) -> Attributes:
        """What ties a value to its tier's vocabulary, which gains the value if it lacks it."""
        vocabulary = self._vocabularies.get(tier.vocabulary)
        if not vocabulary or not value:
            return {}
        if tier.vocabulary not in self._entries:
            self._entries[tier.vocabulary] = {
                each.text.strip(): {"CVE_REF": entry.get("CVE_ID"), "EXT_REF": entry.get("EXT_REF")}
                for entry in vocabulary.children
                if entry.name.startswith("CV_ENTRY")
                for each in entry.children or [entry]
            }
        entries = self._entries[tier.vocabulary]
        if value not in entries:
            entries[value] = self._new_entry(vocabulary, value)
        return {name: target for name, target in entries[value].items() if target}

    def _new_entry(self, vocabulary: Element, value: str) -> Attributes:
        if vocabulary.get("EXT_REF"):
            self._outside.append(value)
            return {}
        self._new_entries.append(value)
        if self._root.get("FORMAT", self._root.get("VERSION")) < "2.8":
            self.editor.append(vocabulary, Node("CV_ENTRY", {}, value))
            return {}
        languages = [each.get("LANG_REF") for each in vocabulary.iter() if each.get("LANG_REF")]
        if not languages and "und" not in self._names("LANGUAGE", "LANG_ID"):
            self._added["LANGUAGE"]["und"] = Node("LANGUAGE", {"LANG_ID": "und"})
        if not languages and vocabulary not in self._described:
            # ELAN takes a vocabulary's languages from its descriptions.
            self._described.add(vocabulary)
            self.editor.append(vocabulary, Node("DESCRIPTION", {"LANG_REF": "und"}))
        values = [
            Node("CVE_VALUE", {"LANG_REF": language}, value)
            for language in dict.fromkeys(languages or ["und"])
        ]
        taken = {entry.get("CVE_ID") for entry in vocabulary.children}
        name = _unused(f"cveid-new{len(self._new_entries)}", taken)
        self.editor.append(vocabulary, Node("CV_ENTRY_ML", {"CVE_ID": name}, values))
        return {"CVE_REF": name}

    def replace_values(self, old: list[Annotation], value: str) -> None:
        """The first gets the value, and the others are emptied."""
        for index, each in enumerate(old):
            self._set_value(each, "" if index else value)

    def _set_value(self, old: Annotation, value: str) -> None:
        if holder := old.element.find("ANNOTATION_VALUE"):
            self.editor.set_text(holder, value)
        else:
            self.editor.append(old.element, Node("ANNOTATION_VALUE", {}, value))
        if old.tier.vocabulary:
            # The old references describe the old entry.
            references = self.references(old.tier, value)
            for name in ("CVE_REF", "EXT_REF"):
                self.editor.set_attribute(old.element, name, references.get(name, ""))

    def content(self) -> bytes:
        for index, name in enumerate(_ORDER):
            earlier = [each for each in self._root.children if each.name in _ORDER[: index + 1]]
            for node in self._added[name].values():
                self.editor.insert_after(earlier[-1], node)
        for counter in self._counters if self._last_id > self._first_id else ():
            self.editor.set_text(counter, str(self._last_id))
        return self.editor.content()

    def notes(self) -> list[str]:
        notes = [
            (tr("new tiers: {0}."), list(self._added["TIER"])),
            (tr("added to the controlled vocabulary: {0}."), self._new_entries),
            (
                tr("the vocabulary is a file of its own. See in ELAN that it has: {0}."),
                self._outside,
            ),
            (
                tr("divide these utterances into words in ELAN; their tags are not written: {0}."),
                self.unwritten,
            ),
        ]
        return [note.format(", ".join(values)) for note, values in notes if values]


class _SpeakerEditor:
    """Writes into one speaker's tiers, and makes those that are missing."""

    def __init__(self, file: _EditedFile, layout: SpeakerTiers) -> None:
        self._file, self._layout = file, layout
        self._new_tiers: dict[Field, list[Node]] = {name: [] for name in Field}
        self._new_translations: dict[str, list[Node]] = {}
        self._made: dict[tuple[Tier, str], Attributes] = {}

    def write(self, changes: Changes) -> None:
        layout = self._layout
        for word in layout.words.annotations if layout.words else ():
            for name, value in changes.words.get(word.element.start, {}).items():
                if name == Field.TAG and layout.has_tags_on_parts:
                    self._tag_stem(word, value)
                    continue
                old = layout.fields[name].below(word) if name in layout.fields else []
                self._file.replace_values(old, value)
                if value and not old:
                    self._add_field(name, word.element.attributes, value, word)
        for whole in layout.utterances.annotations if layout.utterances else ():
            if words := changes.new_words.get(whole.element.start):
                self._add_words(whole, words)
            if layout.words and (order := changes.recut.get(whole.element.start)):
                self._recut(layout.words, whole, order)
            for language, text in changes.translations.get(whole.element.start, {}).items():
                self._translate(whole, language, text)
        self._add_tiers()

    def _tag_stem(self, word: Annotation, tag: str) -> None:
        """The affixes keep their categories, and so does the stem if the word has lost its tag."""
        layout = self._layout
        assert layout.parts
        assert layout.tags
        parts = layout.parts.below(word)
        morphs = list(map(layout.morph, parts))
        if tag and not parts:
            self._add_field(Field.TAG, word.element.attributes, tag, word)
        for at in stems.stems_among(morphs) if tag else ():
            if old := layout.tags.below(parts[at]):
                self._file.replace_values(old, tag)
            else:
                self._hang(layout.tags, parts[at].element.attributes, tag, parts[at])

    def _translate(self, whole: Annotation, language: str, text: str) -> None:
        top = whole.described
        tiers = [
            t for t in self._layout.translations if same_language(elan.language_of(t), language)
        ]
        old = [each for tier in tiers for each in tier.below(top)]
        self._file.replace_values(old, text)
        if old:
            return
        for tier in tiers:
            if tier.parent and (parents := tier.parent.below(top)):
                self._add(tier, _link(tier, parents[0].element.attributes), text)
                return
        attributes = {"ANNOTATION_ID": self._file.new_id(), "ANNOTATION_REF": whole.name}
        self._new_translations.setdefault(language, []).append(annotation(attributes, text))

    def _add(self, tier: Tier, link: Attributes, value: str) -> Attributes:
        attributes = {"ANNOTATION_ID": self._file.new_id(), **link}
        node = annotation(attributes | self._file.references(tier, value), value)
        self._file.editor.append(tier.element, node)
        return attributes

    def _add_to_new_tier(self, name: Field, link: Attributes, value: str) -> Attributes:
        attributes = {"ANNOTATION_ID": self._file.new_id(), **link}
        self._new_tiers[name].append(annotation(attributes, value))
        return attributes

    def _add_field(
        self, name: Field, word: Attributes, value: str, old: Annotation | None = None
    ) -> None:
        if name in self._layout.fields:
            self._hang(self._layout.fields[name], word, value, old)
        else:
            self._add_to_new_tier(name, {"ANNOTATION_REF": word["ANNOTATION_ID"]}, value)

    def _hang(self, tier: Tier, word: Attributes, value: str, old: Annotation | None) -> Attributes:
        """Give a word an annotation in this tier, and empty ones in any tiers between."""
        key = tier, word["ANNOTATION_ID"]
        if tier is self._layout.words or not tier.parent:
            return word
        if old and (present := tier.below(old)):
            return present[0].element.attributes
        if key not in self._made:
            parent = self._hang(tier.parent, word, "", old)
            self._made[key] = self._add(tier, _link(tier, parent), value)
        return self._made[key]

    def _add_words(self, whole: Annotation, words: list[Values]) -> None:
        tier = self._layout.words
        if tier and (tier.parent is not whole.tier or tier.below(whole)):
            self._file.unwritten.append(whole.name)
            return
        links = [{"ANNOTATION_REF": whole.name} for _ in words]
        if tier and tier.is_timed:
            links = [
                {"TIME_SLOT_REF1": start, "TIME_SLOT_REF2": end}
                for start, end in self._slots_within(tier, whole, len(words))
            ]
        word: Attributes = {}
        for values, link in zip(words, links, strict=True):
            if "ANNOTATION_REF" in word:
                link["PREVIOUS_ANNOTATION"] = word["ANNOTATION_ID"]
            form = values[Field.FORM]
            word = (
                self._add(tier, link, form)
                if tier
                else self._add_to_new_tier(Field.FORM, link, form)
            )
            self._add_fields(word, values)

    def _slots_within(self, tier: Tier, whole: Annotation, words: int) -> list[tuple[str, str]]:
        """An `Included_In` tier allows no slot without a time, so its words get equal shares."""
        first, last = (whole.element.get(f"TIME_SLOT_REF{n}") for n in (1, 2))
        new_slot = self._file.new_slot
        if tier.kind.get("CONSTRAINTS") != "Included_In":
            return list(pairwise([first, *(new_slot(first) for _ in range(words - 1)), last]))
        times = (whole.start + (whole.end - whole.start) * n // words for n in range(words + 1))
        return [(new_slot(first, start), new_slot(first, end)) for start, end in pairwise(times)]

    def _recut(self, tier: Tier, whole: Annotation, order: list[int | Values]) -> None:
        editor = self._file.editor
        old = {word.element.start: word for word in tier.below(whole)}
        words = [old[each] if isinstance(each, int) else each for each in order]
        names = [
            word.name if isinstance(word, Annotation) else self._file.new_id() for word in words
        ]
        if tier.is_timed:
            links = self._times(list(old.values()), words)
        else:
            links = [
                {"ANNOTATION_REF": whole.name, "PREVIOUS_ANNOTATION": previous}
                for previous in ["", *names[:-1]]
            ]
        arranged: list[Element | Node] = []
        for word, name, link in zip(words, names, links, strict=True):
            if isinstance(word, Annotation):
                arranged.append(word.wrapper)
                for attribute, target in link.items():
                    editor.set_attribute(word.element, attribute, target)
                continue
            form = word[Field.FORM]
            attributes = {"ANNOTATION_ID": name} | {key: at for key, at in link.items() if at}
            arranged.append(annotation(attributes | self._file.references(tier, form), form))
            self._add_fields(attributes, word)
        editor.rearrange([word.wrapper for word in old.values()], arranged)
        for gone in (word for anchor, word in old.items() if anchor not in order):
            for dependent in (each for lower in tier.family()[1:] for each in lower.below(gone)):
                editor.remove(dependent.wrapper)

    def _times(self, old: list[Annotation], words: list[Annotation | Values]) -> list[Attributes]:
        """An old word keeps its start, a new one gets a slot with no time, and no gap is left."""
        first = known = old[0].element.get("TIME_SLOT_REF1")
        slots = [first]
        for word in words[1:]:
            own = word.element.get("TIME_SLOT_REF1") if isinstance(word, Annotation) else first
            known = known if own == first else own
            slots.append(self._file.new_slot(known) if own == first else own)
        slots.append(old[-1].element.get("TIME_SLOT_REF2"))
        return [{"TIME_SLOT_REF1": start, "TIME_SLOT_REF2": end} for start, end in pairwise(slots)]

    def _add_fields(self, word: Attributes, values: Values) -> None:
        for name, value in values.items():
            if value and name != Field.FORM:
                self._add_field(name, word, value)

    def _add_tiers(self) -> None:
        source = self._layout.source
        names = {name: tier.name for name, tier in self._layout.fields.items()}
        for name, content in self._new_tiers.items():
            if content:
                kind, parent = TIER_NAMES.get(name, str(name)), names.get(Field.FORM, source.name)
                wanted = status_name(names[Field.TAG]) if name == Field.STATUS else ""
                names[name] = self._add_tier(kind, parent, content, wanted)
        parent = (self._layout.utterances or source).name
        for language, content in self._new_translations.items():
            self._add_tier(translation_kind(language), parent, content)

    def _add_tier(self, kind: str, parent: str, content: list[Node], name: str = "") -> str:
        source, attributes = self._layout.source, {"PARENT_REF": parent}
        if participant := source.element.get("PARTICIPANT"):
            attributes["PARTICIPANT"] = participant
        name = name or (f"{kind}@{source.speaker}" if source.speaker else kind)
        return self._file.new_tier(name, kind, attributes, content)
