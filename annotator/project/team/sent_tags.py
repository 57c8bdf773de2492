"""Reading an export's tags as today's: it may have them in XPOS, or under earlier names."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from urllib.parse import unquote

from annotator.corpus.layers import UPOS, XPOS, Layer, cell_of, read_value, write_value
from annotator.corpus.sentence import Sentence, Source, misc, set_misc
from annotator.formats import own_tags
from annotator.project.storage import facts, versions
from annotator.project.storage.settings import TAGSET_NUMBER
from annotator.project.team.work import Work
from annotator.wording import tr


def _meanings(ours: Work) -> dict[str, list[str]]:
    """For each name that a tag ever had, the tags that it may stand for, itself first."""
    found = defaultdict(list)
    for _, kind, identity in map(facts.parts, ours.conventions):
        if kind == facts.TAG:
            found[ours.names.name(identity)].append(ours.names.name(identity))
    with ours.checking():
        for key, packed in ours.versions.get(None, {}).items():
            _, kind, identity = facts.parts(key)
            if kind == facts.NAME:
                names = [each.value for each in versions.unpacked(packed) if each.value]
                for name in (identity.partition(" ")[0], *names):
                    found[name].append(ours.names.name(identity))
    return dict(found)


def take_from_xpos(ours: Work, sentences: Sequence[Sentence], file_name: str) -> list[str]:
    """Undoes what an export does to keep own tags out of UPOS. Returns what to say of it."""
    rows = [row for each in sentences for row in each.word_rows()]
    noted = [row for row in rows if misc(row, own_tags.NOTE)]
    if noted and not any(own_tags.NOTE in line.block for line in ours.lines):
        for row in noted:
            if cell_of(row, XPOS) == unquote(misc(row, own_tags.NOTE)):
                write_value(row, XPOS, "", Source.NONE, has_features=False)
            set_misc(row, own_tags.NOTE, "")
    if ours.layers[TAGSET_NUMBER] != UPOS or XPOS in ours.layers.values():
        return []
    known = _meanings(ours)
    if sum((cell_of(row, XPOS) in known) - (cell_of(row, UPOS) in known) for row in rows) <= 0:
        return []
    for row in rows:
        write_value(row, UPOS, *read_value(row, XPOS, False), has_features=False)
        write_value(row, XPOS, "", Source.NONE, has_features=False)
    wording = tr("{0}: its UPOS column was left out, since it has this project’s tags in XPOS.")
    return [wording.format(file_name)]


def rename(ours: Work, sentences: Sequence[Sentence]) -> dict[str, str]:
    """Gives the tags today's names, and returns those by the file's names.

    A name that several tags have had stands for the one that most of its words have here.
    """
    meanings = _meanings(ours)
    if all(set(tags) == {name} for name, tags in meanings.items()):
        return {}
    layer = ours.layers[TAGSET_NUMBER]
    votes = _pairs_of_tags(ours, sentences, layer)
    today = {name: max(tags, key=lambda tag: votes[name, tag]) for name, tags in meanings.items()}
    for row in (row for each in sentences for row in each.word_rows()):
        name, source = read_value(row, layer, False)
        if today.get(name, name) != name:
            write_value(row, layer, today[name], source, has_features=False)
    return today


def _pairs_of_tags(
    ours: Work, sentences: Sequence[Sentence], layer: Layer
) -> Counter[tuple[str, str]]:
    """How often a word has one tag in the file and another here, in sentences that are alike."""
    lines, pairs = {line.joined_forms: line for line in ours.lines}, Counter[tuple[str, str]]()
    for sentence in sentences:
        if line := lines.get("\t".join(sentence.forms())):
            rows = sentence.word_rows()
            pairs.update(
                (cell_of(rows[word], layer), given.tag)
                for word, voice, given in ours.opinions_in(line)
                if voice.layer == layer
            )
    return pairs
