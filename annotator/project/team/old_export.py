"""Reading a handout's export from release 2, whose words have no identities.

The comment on a passage's first sentence is a JSON object:

    by      the annotator
    main    the layer of the tagset
    layers  all its layers
    step    the identity of the handout's last step
    sum     a checksum of the passage as it was exported
    parts   how many sentences the passage has now. The later ones have only `part`.
    start   its sentences as they were handed out
    own     for each word that has any, the answers given since, and its marks

The marks of a word in `start` come with its texts: the translation, and the gloss and the lemma
unless they are among `layers`. The start is each fact's first version, and the file its second.
"""

import json
import zlib
from typing import Any

from annotator.corpus.layers import GLOSS, LEMMA, Layer, as_data, cell_of, from_data
from annotator.corpus.origin import Origin
from annotator.corpus.sentence import UPOS, Sentence, Source, Word
from annotator.corpus.translation import set_translation, translation
from annotator.project.storage import facts, old_versions
from annotator.project.team import corpus_edits
from annotator.project.team.corpus_edits import without_values
from annotator.project.team.file_values import FileValues, numbered
from annotator.project.team.lines import Line, ids_of, layer_map
from annotator.project.team.work import Document, Work

_TRANSLATION = "translation"
_Values = dict[str, Any]
"""Facts, by their keys."""


def add(
    work: Work,
    note: dict[str, Any],
    file: FileValues,
    run: range,
    tagset_layer: Layer,
    was_merged: bool,
) -> None:
    """`was_merged` if release 2 took in the handout as it was when it was exported."""
    listed, main = list(map(from_data, note["layers"])), from_data(note["main"])
    unlisted = [layer for layer in (LEMMA, GLOSS) if layer not in listed]
    numbers, counts_as = numbered([*listed, *unlisted], main), layer_map(listed, main, tagset_layer)
    work.layers |= {number: counts_as.get(layer, layer) for layer, number in numbers.items()}
    work.person = str(note["by"])
    before: _Values = {}
    start = [_start(work, each, listed, numbers, before) for each in note["start"]]
    sentences = list(file.sentences[run.start : run.stop])
    shown = [own for index in run for own in file.of(index, numbers)]
    for own, row in zip(shown, (r for each in sentences for r in each.word_rows()), strict=True):
        own |= {layer: cell_of(row, layer) for layer in unlisted if cell_of(row, layer) != "_"}
    if was_merged and _checksum(sentences, shown, listed, unlisted) == note["sum"]:
        return
    end = corpus_edits.lines_after(start, [without_values(each, numbers) for each in sentences])
    after: _Values = {}
    for index, (word, values) in enumerate(zip(ids_of(end), shown, strict=True)):
        answers, marks = note["own"].get(str(index), ([], {}))
        after |= {facts.key_of(word, facts.MARK, kind): text for kind, text in marks.items()}
        for layer, number in numbers.items():
            inherited = before.get(facts.key_of(word, facts.SHOWN, number), [])
            noted = [answer[1:] for answer in answers if answer[0] == as_data(layer)]
            after |= _in_layer(work, word, number, inherited, values.get(layer, ""), noted)
    corpus_edits.put_texts(work, start, end)
    corpus_edits.put_facts(work, before, after, end)
    work.lines += [corpus_edits.with_facts(line, after) for line in end]


def _start(
    work: Work, described: list[Any], listed: list[Layer], numbers: dict[Layer, int], found: _Values
) -> Line:
    (digest, document, place, id_), forms, tags, others = described
    identity = old_versions.document_identity(document, digest)
    work.documents[identity] = Document(digest, Origin(str(document)))
    sentence = Sentence.of(map(Word, forms), UPOS)
    ids = old_versions.first_ids(digest, id_, "\t".join(forms))
    for layer, own in zip(listed, tags, strict=True):
        for word, joined in zip(ids, own or [""] * len(forms), strict=True):
            if joined:
                found[facts.key_of(word, facts.SHOWN, numbers[layer])] = joined.split("\t")
    for index, (marks, texts) in others.items():
        word = ids[int(index)]
        found |= {facts.key_of(word, facts.MARK, kind): text for kind, text in marks.items()}
        for layer in (each for each in numbers if each not in listed and each.name in texts):
            found[facts.key_of(word, facts.SHOWN, numbers[layer])] = [str(texts[layer.name])]
        if _TRANSLATION in texts:
            set_translation(sentence, texts[_TRANSLATION])
    line = Line.of(identity, place, ids, sentence)
    if not line.is_whole():
        raise ValueError(line)
    return line


def _in_layer(
    work: Work, word: int, layer: int, inherited: list[str], value: str, answers: list[Any]
) -> _Values:
    """What the file shows decides. The note adds when a value was given, and by whom."""
    found = corpus_edits.of_value(word, layer, inherited, value, work.person, Source.CONFIRMED)
    noted = {
        facts.key_of(word, facts.OPINION, layer, int(ruling), by): [tag, source, when, 0, 0]
        for by, ruling, tag, source, when in answers
        if value in (tag, "")
    }
    if noted and (value or len({each[0] for each in noted.values()}) > 1):
        return {k: each for k, each in found.items() if facts.parts(k)[1] == facts.SHOWN} | noted
    return found


def _checksum(
    sentences: list[Sentence],
    shown: list[dict[Layer, str]],
    listed: list[Layer],
    others: list[Layer],
) -> int:
    texts = [{layer.name: own[layer] for layer in others if layer in own} for own in shown]
    forms: list[str] = []
    for sentence in sentences:
        if translated := translation(sentence):
            texts[len(forms)][_TRANSLATION] = translated
        forms += sentence.forms()
    values = [[own.get(layer, "") for layer in listed] for own in shown]
    return zlib.crc32(json.dumps([forms, values, texts], sort_keys=True).encode())
