"""A handout's CoNLL-U export, which merges as the handout does, even if it was edited since.

Each sentence has a comment with a JSON object, which holds what the handout knew of it:

    by, blind   the annotator, and whether the handout was blind
    layers      its layers by number, with 0 for that of the tagset
    names       the tags that were renamed, by identity
    line        the document's identity and name, the place, word ids, forms and translation
    tags, marks its rows of those tables
    versions    those of its words' facts. The first sentence also has those of words now gone.
    with        the first words of the sentences from which it was split

Where the file shows something else, it was edited, and that counts as one more change.
"""

import json
import time
from collections.abc import Collection, Sequence
from typing import Any

from annotator.corpus.layers import Layer, as_data, from_data
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import HANDOUT_COMMENT, UPOS, Sentence, Source, Word
from annotator.corpus.translation import set_translation, translation
from annotator.errors import FileError, UserError
from annotator.project.project import Project
from annotator.project.storage import facts, versions
from annotator.project.storage.tag_names import TagNames
from annotator.project.team import corpus_edits, old_export, passages
from annotator.project.team.file_values import FileValues
from annotator.project.team.lines import Line, ids_of, layer_map
from annotator.project.team.update_text import letters
from annotator.project.team.work import Document, Work, of_store
from annotator.wording import tr

Note = dict[str, Any]


def has_note(sentence: Sentence) -> bool:
    return any(line.startswith(f"# {HANDOUT_COMMENT} = ") for line in sentence.comments)


def notes(project: Project) -> dict[int, str]:
    """The comment for each sentence, by id."""
    with project.store.lock:
        work = of_store(project.store, project.settings, project.tagset_layer)
    head = {
        "by": work.person,
        "blind": work.is_blind,
        "layers": {number: as_data(layer) for number, layer in work.layers.items()},
        "names": work.names.renamed,
    }
    found, gone = {}, sorted(set(filter(None, work.versions)) - set(ids_of(work.lines)))
    groups = passages.edited_together(work)
    siblings = {line.id: [each.ids[0] for each in group] for group in groups for line in group}
    for line in work.lines:
        document = line.document, work.documents[line.document].origin.name
        own = (work.versions.get(word, {}) for word in (*line.ids, *gone))
        note = {
            "line": [
                *document,
                line.place,
                line.packed_ids,
                line.forms,
                translation(line.sentence()),
            ],
            "tags": json.loads(line.opinions),
            "marks": json.loads(line.marks),
            "versions": {key: packed for each in own for key, packed in each.items()},
            "with": siblings.get(line.id, []),
        }
        found[line.id], gone = _on_one_line(head | note), []
    return found


def _on_one_line(note: Note) -> str:
    text = json.dumps(note, ensure_ascii=False, separators=(",", ":"))
    return text.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)})


def read(file: FileValues, tagset_layer: Layer, merged_steps: Collection[int]) -> Work:
    work = Work(file.path, {}, has_all_columns=False)
    groups, seen = set[frozenset[int]](), set[str]()
    for run in _runs(file):
        try:
            note = json.loads(file.sentences[run.start].comment(HANDOUT_COMMENT) or "{}")
            json.dumps(note, ensure_ascii=False).encode()  # refuses half of a surrogate pair
            if "line" in note and note["line"][3] not in seen:
                _add(work, note, file, run, tagset_layer)
                groups.add(frozenset(note["with"]))
                seen.add(note["line"][3])
                continue
            if note.get("parts") == len(run):
                old_export.add(work, note, file, run, tagset_layer, note["step"] in merged_steps)
                continue
            if note and note.keys().isdisjoint({"line", "parts", "part"}):
                raise ValueError(note)
        except FileError:
            raise
        except (UserError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
            cause = tr("sentence {0}: its comment “{1}” is damaged. Merge the project instead.")
            raise FileError(file.path, cause.format(run.start + 1, HANDOUT_COMMENT)) from None
        wording = tr("{0}: sentence {1} does not say where it came from: {2}")
        opening = " ".join(file.sentences[run.start].forms()[:8])
        work.skipped.append(wording.format(file.path.name, run.start + 1, opening))
    _forget_parted(work, groups)
    return work


def _forget_parted(work: Work, groups: Collection[frozenset[int]]) -> None:
    """Where the file has only some of a split's sentences, the split is not merged."""
    present = set(ids_of(work.lines))
    parted = {word for group in groups if not group <= present for word in group}
    while words := {
        word
        for first, own in work.edited_texts().items()
        for each in own
        if each.value and not parted.isdisjoint(each.value.ids)
        for word in (first, *each.value.ids)
    }:
        parted |= words
        for word in words:
            work.versions.get(word, {}).pop(facts.key_of(word, facts.TEXT), None)


def _runs(file: FileValues) -> list[range]:
    """Release 2 gave a passage of several sentences one note, and the later ones only `part`."""
    firsts = [
        index
        for index, sentence in enumerate(file.sentences)
        if not index or not sentence.comment(HANDOUT_COMMENT).startswith('{"part":')
    ]
    return list(map(range, firsts, [*firsts[1:], len(file.sentences)]))


def _add(work: Work, note: Note, file: FileValues, run: range, tagset_layer: Layer) -> None:
    written = {int(number): from_data(data) for number, data in note["layers"].items()}
    counts_as = layer_map(written.values(), written[0], tagset_layer)
    work.layers |= {number: counts_as[layer] for number, layer in written.items()}
    work.person, work.is_blind = str(note["by"]), bool(note["blind"])
    work.names = TagNames({key: str(name) for key, name in note["names"].items()})
    for key, packed in note["versions"].items():
        work.put_versions(key, versions.unpacked(packed))
    document, name, place, packed_ids, forms, translated = note["line"]
    work.documents[int(document)] = Document("", Origin(str(name)))
    sentence = corpus_edits.without_values(file.sentences[run.start], written.values())
    as_it_was = Sentence.parse(sentence.block())
    if forms != sentence.forms():
        as_it_was = Sentence.of(map(Word, forms), UPOS)
    set_translation(as_it_was, translated)
    before = Line(document, place, packed_ids, "\t".join(forms), as_it_was.block())
    if not before.is_whole():
        raise ValueError(before)
    rows = {
        "tags": [[0, *row] for row in note["tags"]],
        "marks": [[0, *row] for row in note["marks"]],
    }
    values = facts.of_words(rows, lambda _: before.ids)
    if _has_other_ends(forms, file.sentences[run.start : run.start + 2]):
        wording = tr(
            "{0}: sentence {1} was split or joined in another program, so what was changed in it "
            "there is left out. Update takes that: {2}"
        )
        work.skipped.append(wording.format(file.path.name, run.start + 1, " ".join(forms[:8])))
        work.lines.append(corpus_edits.with_facts(before, values))
        return
    (after,) = corpus_edits.lines_after([before], [sentence])
    if after.forms != forms or translation(sentence) != translated:
        corpus_edits.put_texts(work, [before], [after])
    changed = dict(values)
    for word, shown in zip(after.ids, file.of(run.start, written.values()), strict=True):
        own = {key: value for key, value in values.items() if key.startswith(f"{word:x} ")}
        for number, layer in written.items():
            changed |= _edits(word, own, number, shown.get(layer, ""), work.person)
    corpus_edits.put_facts(work, values, changed, [after])
    work.lines.append(corpus_edits.with_facts(after, changed))


def _has_other_ends(forms: list[str], sentences: Sequence[Sentence]) -> bool:
    """Whether the first of these has given words to the next, or has taken in another sentence."""
    first, *following = sentences
    was, now = letters(forms), letters(first.forms())
    if len(now) < len(was):
        note = first.comment(HANDOUT_COMMENT)
        return any(each.comment(HANDOUT_COMMENT) in ("", note) for each in following)
    notes = sum(line.startswith(f"# {HANDOUT_COMMENT} = ") for line in first.comments)
    is_longer = len(first.forms()) > len(forms) + 1 and now != was
    return notes > 1 or (is_longer and (now.startswith(was) or now.endswith(was)))


def _edits(word: int, own: dict[str, Any], layer: int, shown: str, person: str) -> dict[str, Any]:
    """The facts that change, if the file shows another value than the handout had."""
    prefix = facts.key_of(word, facts.OPINION, layer, "")
    trusted = {
        key: value
        for key, value in own.items()
        if key.startswith(prefix) and value[1] >= Source.IMPORTED
    }
    standing = {key: value for key, value in trusted.items() if not value[3]}
    tags = {value[0] for value in standing.values()}
    if shown == (min(tags) if len(tags) == 1 else ""):  # a word in conflict shows none
        return {}
    changes = {key: [*v[:3], 1, *v[4:]] for key, v in standing.items() if v[0] != shown}
    if shown:
        is_informed = any(key != f"{prefix}0 {person}" for key in trusted)
        answer = [shown, Source.CONFIRMED.value, int(time.time()), 0, 0]
        changes[f"{prefix}{int(is_informed)} {person}"] = answer
    return changes
