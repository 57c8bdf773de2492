"""A project's rows restated as facts, whose keys are the same in every copy and handout.

A fact is the smallest thing that a merge takes from another file. Its key begins with a word's
identity, in hexadecimal, or with a colon if it is about the whole project. Its value is JSON, and
names a tag of the tagset by its identity.

    WORD opinion LAYER LOOK ANNOTATOR   the tag, source, time, overruled and manner
    WORD mark KIND                      a flag's note, a suspect value that was kept, or a cut
    WORD text                           place, word ids and CoNLL-U of the sentence that it begins
    WORD shown LAYER                    the values that a corpus file last showed for it
    :name TAG, :tag TAG                 a tag's new name; its description and UPOS tag
    :guideline LAYER TAG, :rule TAG_LAYER LAYER TAG, :entry KEY, :layer DATA
    :document IDENTITY                  its name, unless it was removed
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from annotator.project.storage import word_ids
from annotator.project.storage.tag_names import TagNames

OPINION, MARK, TEXT, SHOWN = "opinion", "mark", "text", "shown"
NAME, TAG, GUIDELINE, RULE, ENTRY = "name", "tag", "guideline", "rule", "entry"
LAYER, DOCUMENT = "layer", "document"

Row = Sequence[Any]
Rows = Mapping[str, Iterable[Row]]
"""By table, whole rows."""


def key_of(word: int | None, kind: str, *subject: object) -> str:
    head = f":{kind}" if word is None else f"{word:x} {kind}"
    return " ".join([head, *map(str, subject)])


def parts(key: str) -> tuple[int | None, str, str]:
    """The word, the kind and the subject."""
    word, _, rest = ("", "", key[1:]) if key.startswith(":") else key.partition(" ")
    kind, _, subject = rest.partition(" ")
    return int(word, 16) if word else None, kind, subject


def is_merged(mark_kind: str) -> bool:
    """Other marks, such as an audit's, describe one file, and stay in it."""
    return mark_kind.partition(" ")[0] in ("flag", "kept", "cut")


def with_tags(key: str, value: Any, rename: Callable[[str], str]) -> Any:
    """The value with each tag of the tagset in it renamed. That layer has the number 0."""
    _, kind, subject = parts(key)
    if value is None:
        return None
    if kind == OPINION and subject.startswith("0 "):
        return [rename(value[0]), *value[1:]]
    if (kind, subject) == (MARK, "kept"):
        return rename(value)
    if (kind, subject) == (SHOWN, "0"):
        return sorted(map(rename, value))
    if kind == ENTRY:
        readings = (line.partition("\t") for line in value.split("\n"))
        return "\n".join(rename(tag) + tab + lemma for tag, tab, lemma in readings)
    return value


def of_words(rows: Rows, ids: Callable[[int], Sequence[int]]) -> dict[str, Any]:
    """`ids` gives a sentence's words. The tags in the values are still names."""
    found: dict[str, Any] = {}
    for _, _, place, _, block, packed in rows.get("sentences", ()):
        found[key_of(next(word_ids.runs(packed)).start, TEXT)] = [place, packed, block]
    for sentence, word, layer, annotator, look, *value in rows.get("tags", ()):
        found[key_of(ids(sentence)[word], OPINION, layer, look, annotator)] = value
    for sentence, word, kind, value in rows.get("marks", ()):
        if is_merged(kind):
            found[key_of(ids(sentence)[word], MARK, kind)] = value
    return found


def of_project(rows: Rows, names: TagNames, tagset_layer: str) -> dict[str, Any]:
    """The tags in the keys are identities, and those in the values are still names."""
    found: dict[str, Any] = {}
    for identity, name in rows.get("tag_names", ()):
        found[key_of(None, NAME, identity)] = name
    for tag, description, upos, *_ in rows.get("tagset", ()):
        found[key_of(None, TAG, names.identity(tag))] = [description, upos]
    for key, entry in rows.get("own_entries", ()):
        found[key_of(None, ENTRY, key)] = entry
    for _, name, _, visible, identity in rows.get("documents", ()):
        if visible:
            found[key_of(None, DOCUMENT, identity)] = name
    for name, value in rows.get("settings", ()):
        found.update(_of_setting(name, value, names, tagset_layer))
    return found


def _of_setting(
    setting: str, stored: str, names: TagNames, tagset_layer: str
) -> Iterator[tuple[str, Any]]:
    def identity(layer: str, name: str) -> str:
        return names.identity(name) if layer == tagset_layer else name

    if setting not in ("guidelines", "rules", "layers"):
        return
    for each in json.loads(stored) or ():
        if setting == "layers":
            yield key_of(None, LAYER, json.dumps(each)), True
        elif setting == "guidelines":
            key = key_of(None, GUIDELINE, each["layer"], identity(each["layer"], each["name"]))
            yield key, [each["text"], each["examples"]]
        else:
            tag = identity(each["tag_layer"], each["tag"])
            yield key_of(None, RULE, each["tag_layer"], each["layer"], tag), each["allowed"]
