"""A handout's CoNLL-U export, which merges as the handout does, even if it was edited since.

Each sentence has a comment with a JSON object:

    by      the annotator
    main    the layer of the tagset
    layers  all its layers
    step    the identity of the handout's last step
    sum     a checksum of the passage as it was exported
    parts   how many sentences the passage has now. The later ones have only `part`.
    start   its sentences as they were handed out
    own     for each word that has any, the answers given since, and its marks

The marks of a word in `start` come with its texts: the translation, and in a file that an older
Tagloom wrote, the gloss and the lemma, unless they are among `layers`.
"""

import json
import time
import zlib
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from annotator.corpus.layers import GLOSS, LEMMA, Layer, as_data, cell_of, checked, from_data
from annotator.corpus.sentence import HANDOUT_COMMENT, Sentence, Source
from annotator.errors import FileError, UserError
from annotator.project.project import Project
from annotator.project.storage.merges import Address
from annotator.project.team import ancestry
from annotator.project.team.file_values import FileValues
from annotator.project.team.following import with_origins
from annotator.project.team.lines import (
    STORED_SOURCES,
    Facts,
    Given,
    LayerMap,
    Line,
    Passage,
    Voice,
    facts_of,
    is_merged,
    layer_map,
    unanswered,
    words,
)
from annotator.wording import tr

Note = dict[str, Any]
_TRANSLATION = "translation"


def has_note(sentence: Sentence) -> bool:
    return any(line.startswith(f"# {HANDOUT_COMMENT} = ") for line in sentence.comments)


def notes(project: Project) -> dict[int, str]:
    """The comment for each sentence, by id."""
    layers = project.stored_layers
    parting, found = ancestry.parting(project), dict[int, Note]()
    with Project(project.path, writable=False) as start:
        start.rewind(0)
        for passage in ancestry.passages(start, project, None, {each: each for each in layers}):
            if not parting.certain:
                ancestry.forget_start(passage)
            head = {
                "by": project.annotator,
                "main": as_data(project.tagset_layer),
                "layers": list(map(as_data, layers)),
                "step": parting.since[0] if parting.since else 0,
                **_described(passage, layers),
            }
            for part, line in enumerate(passage.end):
                assert line.address
                found[line.address.id] = {"part": part + 1} if part else head
    return {id_: _on_one_line(note) for id_, note in found.items()}


def _on_one_line(note: Note) -> str:
    text = json.dumps(note, ensure_ascii=False, separators=(",", ":"))
    return text.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)})


def _one(tags: Sequence[str]) -> str:
    """An export shows no tag for a word in conflict."""
    return tags[0] if len(tags) == 1 else ""


def _checksum(forms: list[str], values: list[list[str]], texts: list[dict[str, str]]) -> int:
    return zlib.crc32(json.dumps([forms, values, texts], sort_keys=True).encode())


def _texts_of(facts: Facts) -> dict[str, str]:
    return {_TRANSLATION: facts.translation} if facts.translation else {}


def _described(passage: Passage, layers: Sequence[Layer]) -> Note:
    start = []
    for line in passage.start:
        others = {
            word: [facts.marks, _texts_of(facts)]
            for word, facts in enumerate(line.facts)
            if facts.marks or facts.translation
        }
        tags = [["\t".join(facts.values(layer)) for facts in line.facts] for layer in layers]
        start.append([line.address, line.forms, [own if any(own) else [] for own in tags], others])
    end, own = facts_of(passage.end), {}
    for word, (before, facts) in enumerate(with_origins(passage.start, passage.end)):
        answers = [
            [as_data(voice.layer), *voice[1:], *given[:3]]
            for voice, given in facts.opinions.items()
            if given.stands and before.opinions.get(voice) != given
        ]
        if answers or facts.marks:
            own[word] = [answers, facts.marks]
    values = [[_one(facts.values(layer)) for layer in layers] for facts in end]
    checksum = _checksum(words(passage.end), values, list(map(_texts_of, end)))
    return {"sum": checksum, "parts": len(passage.end), "start": start, "own": own}


def read(
    file: FileValues, tagset_layer: Layer, seen: Collection[int]
) -> tuple[list[Passage], str, list[str]]:
    """Its passages, its annotator, and a line for each sentence that was left out."""
    sentences = file.sentences
    passages, skipped, people = [], [], set[str]()
    for first, stop in _runs(sentences):
        try:
            note = json.loads(sentences[first].comment(HANDOUT_COMMENT) or "{}")
            if note.get("parts") == stop - first:
                people.add(_text(note["by"]))
                passages.append(_passage(note, file, range(first, stop), tagset_layer, seen))
                continue
        except FileError:
            raise
        except (UserError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
            cause = tr("sentence {0}: its comment “{1}” is damaged. Merge the project instead.")
            raise FileError(file.path, cause.format(first + 1, HANDOUT_COMMENT)) from None
        wording = tr("{0}: sentence {1} does not say where it came from: {2}")
        opening = " ".join(sentences[first].forms()[:8])
        skipped.append(wording.format(file.path.name, first + 1, opening))
    return passages, min(people, default=""), skipped


def _runs(sentences: Sequence[Sentence]) -> Iterator[tuple[int, int]]:
    firsts = [
        index
        for index, sentence in enumerate(sentences)
        if not index or not sentence.comment(HANDOUT_COMMENT).startswith('{"part":')
    ]
    return zip(firsts, [*firsts[1:], len(sentences)], strict=True)


def _text(value: object) -> str:
    if not isinstance(value, str) or "\0" in value:
        raise TypeError(value)
    return value.encode().decode()


def _whole(value: object) -> int:
    if not isinstance(value, int) or not 0 <= value < 2**63:
        raise TypeError(value)
    return value


def _marks(found: dict[str, object]) -> dict[str, str]:
    return {kind: _text(value) for kind, value in found.items() if is_merged(kind)}


def _start_line(described: list[Any], listed: list[Layer], unlisted: list[Layer]) -> Line:
    (digest, document, place, id_), forms, tags, others = described
    address = Address(_text(digest), _whole(document), _text(place), _whole(id_))
    int(place, 16)
    line = Line(list(map(_text, forms)), address, [Facts() for _ in forms])
    for layer, own in zip(listed, tags, strict=True):
        for facts, joined in zip(line.facts, own or [""] * len(forms), strict=True):
            facts.seen[layer] = _text(joined).split("\t") if joined else []
    for word, (marks, texts) in others.items():
        facts = line.facts[int(word)]
        facts.marks, facts.translation = _marks(marks), _text(texts.get(_TRANSLATION, ""))
        facts.seen |= {each: [_text(texts[each.name])] for each in unlisted if each.name in texts}
    if not forms:
        raise ValueError(forms)
    return line


def _passage(
    note: Note, file: FileValues, run: range, tagset_layer: Layer, seen: Collection[int]
) -> Passage:
    listed = list(map(from_data, note["layers"]))
    unlisted = [layer for layer in (LEMMA, GLOSS) if layer not in listed]
    layers = layer_map([*listed, *unlisted], from_data(note["main"]), tagset_layer)
    start = [_start_line(each, [layers[one] for one in listed], unlisted) for each in note["start"]]
    sentences = file.sentences[run.start : run.stop]
    end = [Line(each.forms(), facts=unanswered(each), sentence=each) for each in sentences]
    values = [own for index in run for own in file.of(index, layers)]
    in_order = [[own.get(layer, "") for layer in listed] for own in values]
    texts = list(map(_texts_of, facts_of(end)))
    for word, row in enumerate(row for each in sentences for row in each.word_rows()):
        for layer in unlisted:
            if (cell := cell_of(row, layer)) != "_":
                values[word][layer] = texts[word][layer.name] = cell
    edited = _checksum(words(end), in_order, texts) != note["sum"]
    if not edited and note["step"] in seen:
        return Passage(*([Line(line.forms, line.address) for line in start],) * 2)
    passage = Passage(start, end, 0 if edited else ancestry.identity_of(note | {"step": 0}))
    _fill(passage, note, values, layers)
    return passage


def _fill(passage: Passage, note: Note, values: list[dict[Layer, str]], layers: LayerMap) -> None:
    """What the file shows decides. The note adds when a value was given, and by whom."""
    pairs, now = with_origins(passage.start, passage.end), int(time.time())
    for word, ((origin, facts), shown) in enumerate(zip(pairs, values, strict=True)):
        answers, marks = note["own"].get(str(word), ([], {}))
        facts.marks = _marks(marks)
        for written, layer in layers.items():
            before = origin.seen.get(layer, [])
            value = shown.get(written, "")
            noted = {
                Voice(layer, _text(by), int(bool(ruling))): Given(
                    checked(layer, tag), STORED_SOURCES[source], _whole(when)
                )
                for of, by, ruling, tag, source, when in answers
                if of == as_data(written) and value in (tag, "")
            }
            is_disputed = len({each.tag for each in noted.values()}) > 1
            if noted and (value or is_disputed):
                facts.opinions |= noted
            elif value and value != _one(before):
                voice = Voice(layer, note["by"], int(bool(before)))
                facts.opinions[voice] = Given(value, Source.CONFIRMED.value, now)
            untouched = value == _one(before)
            facts.seen[layer] = [tag for tag in before if untouched or tag == value]
