"""Searching. A query is a run of terms, one for each word; docs/search.md has the syntax."""

import fnmatch
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import regex

from annotator.corpus.layers import FEATS, NO_FEATURES, STANDARD_LAYERS, Kind, Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.project.rules import single_features
from annotator.project.snapshot import LayerSnapshot, Snapshot
from annotator.project.storage import searching
from annotator.quality.hits import Hits
from annotator.wording import tr
from taggers.data.text import NO_TAG, Array, numbered, renumber
from taggers.errors import Progress, silent

_VALUE = r'"(?:[^"]|"")*"|/(?:[^/\\]|\\.)+/(?![^\s&])|[^\s&]+|&'
_JOINER = r"\s*&\s*(?=\S)|\s*"
_FIELDS = ("word", "tag", "source", "by")
"""What a condition may name, besides a layer."""
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9\[\]]*=\S+")
_REGEX_SECONDS = 5.0
_NAMES_AT_ONCE = 500

Suggested = tuple[Array, Sequence[str]]
"""A model's label for each word, and the values that the labels stand for."""
Term = list[tuple[str | None, str]]
"""The conditions on one word: each a field, if one is named, and a value."""


def quoted(form: str) -> str:
    """The query that finds exactly this form."""
    return form if form.isalpha() and not form.isupper() else '"' + form.replace('"', '""') + '"'


def _unquoted(value: str) -> str | None:
    return (
        value[1:-1].replace('""', '"') if len(value) > 1 and value[0] == value[-1] == '"' else None
    )


def _by_pattern(source: str, names: Sequence[str], progress: Progress) -> list[int]:
    """The names that match in full. Searching many as lines of one text is far quicker."""
    case = regex.IGNORECASE if source != source.lower() else 0  # keys are in lower case already
    whole = regex.compile(source, case)
    lines = regex.compile(f"^(?:{source})$", case | regex.MULTILINE)
    deadline, found = time.monotonic() + _REGEX_SECONDS, []
    for begin in range(0, len(names), _NAMES_AT_ONCE):
        progress(begin / len(names))
        run = names[begin : begin + _NAMES_AT_ONCE]
        left = max(deadline - time.monotonic(), 1e-3)
        text, line, last = "\n".join(run), 0, 0
        for match in lines.finditer(text, overlapped=True, timeout=left, concurrent=False):
            line = line + text.count("\n", last, match.start())
            last = match.start()
            if "\n" not in match[0] or whole.fullmatch(run[line], timeout=left):
                found.append(begin + line)
    return found


def _matching(
    value: str, names: Sequence[str], fold: Callable[[str], str], progress: Progress
) -> Array:
    """For each name, and then once more (False) for the label of no tag, whether it matches."""
    found, literal = np.zeros(len(names) + 1, bool), _unquoted(value)
    if len(value) > 2 and value[0] == value[-1] == "/":
        try:
            found[_by_pattern(value[1:-1], names, progress)] = True
        except (regex.error, RecursionError, OverflowError) as error:
            raise UserError(
                tr("{0} is not a regular expression: {1}.").format(value, error)
            ) from error
        except TimeoutError as error:
            raise UserError(
                tr("{0} takes too long to match. Try a simpler one.").format(value)
            ) from error
    elif literal is None and "*" in value:
        first, *middle, last = fold(value).split("*")
        glob = re.compile(fnmatch.translate(re.sub(r"[?\[]", r"[\g<0>]", fold(value))))
        likely = [
            n for n, name in enumerate(names) if name.endswith(last) and name.startswith(first)
        ]
        simple = not middle and not (first and last)
        found[likely if simple else [n for n in likely if glob.match(names[n])]] = True
    else:
        with suppress(ValueError):
            found[names.index(fold(value if literal is None else literal))] = True
    return found


def _with_features(value: str, bundles: Sequence[str], progress: Progress) -> Array:
    """Like `_matching`, for the bundles that have all of these features, among others."""
    if value == NO_FEATURES or value[0] in '"/':
        return _matching(value, bundles, str, progress)
    found = np.append(np.ones(len(bundles), bool), False)
    for item in value.lower().split("|"):
        name, _, values = item.partition("=")
        for each in (values or "*").split(","):
            wanted = re.compile(re.escape(f"{name}={each}").replace(r"\*", ".*"), re.IGNORECASE)
            found[:-1] &= np.array(
                [any(map(wanted.fullmatch, single_features(bundle))) for bundle in bundles], bool
            )
    return found


def _terms(query: str, layers: Iterable[Layer]) -> Iterator[Term]:
    names = "|".join(map(re.escape, [*_FIELDS, *STANDARD_LAYERS, *(each.name for each in layers)]))
    term = []
    for found in re.finditer(rf"(?:({names}):)?({_VALUE})({_JOINER})", query.strip()):
        term.append((found[1], found[2]))
        if "&" not in found[3] or (found[3][0].isspace() and found[3][-1].isspace()):
            yield term
            term = []
            if "&" in found[3]:
                yield [("word", "&")]


def _decided_by(project: Project, snapshot: Snapshot, name: str, layer: Layer) -> Array:
    number = project.settings.number_of(layer)
    sentences, places = searching.answered_by(project.store, _unquoted(name) or name, number)
    words, found = snapshot.words, np.zeros(len(snapshot.text), bool)
    rows = words.rows[np.minimum(sentences, len(words.rows) - 1)]
    positions = words.text.starts[rows] + places
    found[positions[(rows >= 0) & (positions < words.text.starts[rows + 1])]] = True
    return found


def _with_suggestions(own: LayerSnapshot, suggested: Suggested) -> LayerSnapshot:
    """A layer as a person sees it: each word's value or, failing that, its suggestion."""
    values = list(dict.fromkeys([*own.values, *suggested[1]]))
    guesses = renumber(*suggested, values)
    guessed = (own.sources == Source.NONE) & (guesses != NO_TAG)
    sources = np.where(guessed, np.uint8(Source.SUGGESTED), own.sources)
    return LayerSnapshot(own.words, values, np.where(guessed, guesses, own.stored), sources)


def _from_source(sources: Array, value: str) -> Array:
    if value.lower() == "undecided":
        return np.asarray(sources < DECIDED)
    by_label = {source.label: source for source in Source}
    if value.lower() not in by_label:
        raise UserError(tr("A source is one of: undecided, {0}.").format(", ".join(by_label)))
    return np.asarray(sources == by_label[value.lower()])


@dataclass(frozen=True)
class _Matcher:
    """Tells for every word whether a term holds of it."""

    project: Project
    snapshot: Snapshot
    key_at: Array
    progress: Progress

    def holds(self, term: Term) -> Iterator[Array]:
        """An array for each condition. `source:` and `by:` speak of the layers named with them."""
        conditions = [(field or self._implied(value), value) for field, value in term]
        named = [layer for field, _ in conditions if (layer := self._layer(field))]
        for field, value in conditions:
            if field in ("source", "by"):
                for each in named or self.project.layers[:1]:
                    if field == "by":
                        yield _decided_by(self.project, self.snapshot, value, each)
                    else:
                        yield _from_source(self.snapshot[each].sources, value)
            elif not (layer := self._layer(field)):
                words = self.snapshot.words
                keys = words.keys[: self.key_at.max(initial=0) + 1]  # numbered as they first occur
                yield _matching(value, keys, words.spelling.key, self.progress)[self.key_at]
            elif field == "tag" or value != "*":  # `lemma:*` only names the layer
                yield self._values(layer, value)[self.snapshot[layer].stored[: len(self.key_at)]]

    def _implied(self, value: str) -> str:
        if value in self.project.tagset:
            return "tag"
        is_feature = FEATS in self.snapshot.layers and _FEATURE.fullmatch(value)
        return FEATS.name if is_feature else "word"

    def _layer(self, field: str) -> Layer | None:
        if field in _FIELDS:
            return self.project.tagset_layer if field == "tag" else None
        for layer in self.snapshot.layers:
            if layer.name == field:
                return layer
        raise UserError(tr("The project has no layer {0}.").format(field))

    def _values(self, layer: Layer, value: str) -> Array:
        values = self.snapshot[layer].values
        if layer.kind == Kind.FEATURES:
            return _with_features(value, values, self.progress)
        if layer.kind == Kind.TEXT:
            spelling = self.snapshot.words.spelling
            keys, key_of_value = numbered(spelling.keys(values))
            matches = _matching(value, keys, spelling.key, self.progress)
            return np.append(matches[key_of_value], False)
        return _matching(value, values, str, self.progress)


def search(
    project: Project,
    snapshot: Snapshot,
    query: str,
    suggested: Mapping[Layer, Suggested] | None = None,
    progress: Progress = silent,
    within: int | None = None,
) -> Hits:
    """What is `suggested` fills the missing values, also in the snapshot of the hits.

    `within` looks at only so many words from the start, for a quick first answer.
    """
    filled = {
        layer: _with_suggestions(snapshot[layer], guesses)
        for layer, guesses in (suggested or {}).items()
    }
    snapshot = replace(snapshot, layers={**snapshot.layers, **filled})
    key_at = snapshot.words.key_at[:within]
    matcher = _Matcher(project, snapshot, key_at, progress)
    terms, size = list(_terms(query, snapshot.layers)), len(key_at)
    found = np.full(max(size - len(terms) + 1, 0), bool(terms))[:size]
    for offset, term in enumerate(terms):
        for holds in matcher.holds(term):
            found &= holds[offset : offset + len(found)]
    positions, text = np.flatnonzero(found), snapshot.text
    if len(terms) > 1:
        positions = positions[
            positions + len(terms) <= text.starts[text.sentence_of(positions) + 1]
        ]
    return Hits(snapshot, positions, project.tagset_layer, len(terms))
