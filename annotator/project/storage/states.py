"""Each word's one value in each layer, derived from all opinions and kept for quick reading.

A row of `states` has a line for each layer with any value. Tabs divide the layer's number, a digit
for each word's source, and the words' values. A tagger's imported output has a further line, in
which a tilde stands for the digits. So have the words' morphemes, with no number. A token that
is not a word is decided in every asked layer, and has no value there.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from annotator.corpus.gloss import MORPHEME_NOTES, morphemes_as_clue
from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, NOT_A_WORD, Sentence, Source, misc
from annotator.project.storage.marks import FLAG
from annotator.project.storage.schema import AMONG
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Damaged, Store

_SOURCES = {str(source.value): source for source in Source}
_OUTPUT = "~"
_ByWord = dict[int, list[tuple[str, int]]]
"""The (value, source) pairs that are not overruled, for each word of a sentence that has any."""


class LayerState(NamedTuple):
    """A sentence's words in one layer. A word with no value, or in conflict, has ""."""

    values: list[str]
    sources: list[Source]
    output: list[str] | None = None
    """The values that were imported as suggestions, which outlast an answer."""

    @classmethod
    def blank(cls, size: int) -> "LayerState":
        return cls([""] * size, [Source.NONE] * size)

    def trusted(self) -> list[str | None]:
        words = zip(self.values, self.sources, strict=True)
        return [value if source >= DECIDED else None for value, source in words]


@dataclass(frozen=True)
class SentenceState:
    """A sentence as the window shows it."""

    id: int
    forms: list[str]
    layers: Mapping[Layer, LayerState]
    flags: dict[int, str] = field(default_factory=dict)
    morphemes: list[str] | None = None
    """Each word's `morphemes_as_clue`, if any word has morphemes."""

    @classmethod
    def blank(cls, sentence: int, forms: list[str], layers: Iterable[Layer]) -> Self:
        return cls(sentence, forms, dict.fromkeys(layers, LayerState.blank(len(forms))))

    def __getitem__(self, layer: Layer) -> LayerState:
        return self.layers[layer]

    @property
    def not_words(self) -> set[int]:
        """The tokens that were marked as not being words."""
        return {
            word
            for values, sources, _ in self.layers.values()
            for word, source in enumerate(sources)
            if source == DECIDED and not values[word]
        }


def settle(opinions: Sequence[tuple[str, int]]) -> tuple[str, int]:
    """The value and source that follow from the (value, source) pairs not overruled."""
    if len({value for value, source in opinions if source >= Source.IMPORTED}) > 1:
        return "", Source.CONFLICT.value
    return max(opinions, key=lambda opinion: opinion[1])


def _derived(size: int, opinions: dict[int, _ByWord], asked: list[int]) -> tuple[int, int, str]:
    """How many words are decided in all `asked` layers, how many disputed, and the packed lines."""
    lines, disputed, sources_in = [], set(), {}
    for layer, by_word in opinions.items():
        values, sources = [""] * size, [0] * size
        for word, given in by_word.items():
            if len(given) == 1:
                values[word], sources[word] = given[0]
                continue
            values[word], sources[word] = settle(given)
            if sources[word] == Source.CONFLICT:
                disputed.add(word)
        sources_in[layer] = sources
        lines.append("\t".join([str(layer), "".join(map(str, sources)), *values]))
    by_word_sources = zip(*(sources_in.get(layer, ()) for layer in asked), strict=False)
    decided = sum(least >= DECIDED for least in map(min, by_word_sources))
    return decided, len(disputed), "\n".join(lines)


def refresh(store: Store, settings: ProjectSettings, sentences: Collection[int]) -> None:
    """Within a transaction, with the settings as that has left them."""
    ids, asked = json.dumps(sorted(sentences)), list(map(settings.number_of, settings.layers))
    opinions: dict[int, dict[int, _ByWord]] = defaultdict(lambda: defaultdict(dict))
    outputs: dict[int, dict[int, dict[int, str]]] = defaultdict(lambda: defaultdict(dict))
    suggested = Source.SUGGESTED.value
    for sentence, word, layer, value, source, overruled in store.rows(
        f"""SELECT sentence, word, layer, tag, source, overruled FROM tags
        WHERE sentence {AMONG} AND (NOT overruled OR source = ?)""",
        ids,
        suggested,
    ):
        if not overruled:
            opinions[sentence][layer].setdefault(word, []).append((value, source))
        if source == suggested:
            outputs[sentence][layer][word] = value
    flags = f"SELECT sentence, count(*) FROM marks WHERE sentence {AMONG} AND kind = ? GROUP BY 1"
    flagged, rows = dict(store.rows(flags, ids, FLAG)), []
    for sentence, document, place, forms, analysed in store.rows(
        f"""SELECT id, document, place, forms,
        CASE WHEN instr(conllu, ?) OR instr(conllu, ?) OR instr(conllu, ?) THEN conllu END
        FROM sentences WHERE id {AMONG}""",
        *(f"{note}=" for note in (*MORPHEME_NOTES, NOT_A_WORD)),
        ids,
    ):
        size = forms.count("\t") + 1
        noted = Sentence.parse(analysed).word_rows() if analysed else []
        for word, row in enumerate(noted):
            for layer in asked if misc(row, NOT_A_WORD) else ():
                opinions[sentence][layer][word] = [("", DECIDED.value)]
        decided, disputed, layers = _derived(size, opinions[sentence], asked)
        for layer, by_word in outputs.get(sentence, {}).items():
            output = (by_word.get(word, "") for word in range(size))
            layers += "\n" + "\t".join([str(layer), _OUTPUT, *output])
        if any(morphemes := list(map(morphemes_as_clue, noted))):
            layers += "\n" + "\t".join(["", _OUTPUT, *morphemes])
        counts = size, decided, flagged.get(sentence, 0), disputed
        rows.append((sentence, document, place, *counts, forms, layers))
    store.run(f"DELETE FROM states WHERE sentence {AMONG}", ids)
    store.run_many("INSERT INTO states VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)


def _state(sentence: int, forms: list[str], lines: str, numbers: dict[Layer, int]) -> SentenceState:
    by_number: dict[int, LayerState] = {}
    blank, morphemes = LayerState.blank(len(forms)), None
    for line in filter(None, lines.split("\n")):
        number, sources, *values = line.split("\t")
        if len(values) != len(forms) or (sources != _OUTPUT and len(sources) != len(forms)):
            raise ValueError("the words and their values differ in number")
        if not number:
            morphemes = values
        elif sources == _OUTPUT:
            by_number[int(number)] = by_number.get(int(number), blank)._replace(output=values)
        else:
            by_number[int(number)] = LayerState(values, [_SOURCES[source] for source in sources])
    layers = {layer: by_number.get(number, blank) for layer, number in numbers.items()}
    return SentenceState(sentence, forms, layers, morphemes=morphemes)


def read(
    store: Store, settings: ProjectSettings, sentences: Collection[int]
) -> dict[int, SentenceState]:
    ids, numbers = json.dumps(list(sentences)), settings.layer_numbers
    with store.lock:
        rows = store.rows(f"SELECT sentence, forms, layers FROM states WHERE sentence {AMONG}", ids)
        sql = f"SELECT sentence, word, value FROM marks WHERE sentence {AMONG} AND kind = ?"
        flags = store.rows(sql, ids, FLAG)
    try:
        found = {id_: _state(id_, forms.split("\t"), lines, numbers) for id_, forms, lines in rows}
        for sentence, word, note in flags:
            found[sentence].flags[word] = note
    except (KeyError, AttributeError, TypeError, ValueError) as error:
        raise Damaged(store.path) from error
    return found


def count_disputed(store: Store) -> int:
    """The words that are in conflict in any layer."""
    sql = "SELECT sum(disputed) FROM states JOIN documents ON id = document WHERE visible"
    return int(store.value(sql) or 0)
