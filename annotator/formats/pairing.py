"""Finding, among files given together, those that hold the tags of others, line for line."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from annotator.errors import FileError
from annotator.formats.files.input_file import InputFile
from annotator.formats.inline.parallel import holds_only_tags
from annotator.formats.options import Options
from annotator.formats.plain_tags import tokens
from annotator.formats.tag_signs import are_codes

_TAGS_NAME = re.compile(r"(?<![a-z])(tags?|pos|upos|xpos|labels?)(?![a-z])", re.IGNORECASE)
_LINES = 100


class _FileSummary(NamedTuple):
    path: Path
    shape: list[int]
    """How many words each of the first lines has."""
    kinds: int
    """How many different words they have."""
    surely_tags: bool
    maybe_tags: bool


def _summary(path: Path, options: Options) -> _FileSummary:
    file = InputFile(path, options.encoding, options.language.code_page)
    lines = [tokens(line) for line in file.head[:_LINES]]
    cells = [cell for line in lines for cell in line]
    maybe = bool(_TAGS_NAME.search(path.name)) or are_codes(cells)
    shape = [len(line) for line in lines]
    return _FileSummary(path, shape, len(set(cells)), holds_only_tags(file, options), maybe)


def _agreement(words: _FileSummary, tags: _FileSummary) -> float:
    same = sum(left == right for left, right in zip(words.shape, tags.shape, strict=False))
    return same / max(min(len(words.shape), len(tags.shape)), 1)


def _partner(tags: _FileSummary, others: list[_FileSummary]) -> _FileSummary | None:
    """A lone other file is taken even if it disagrees, so that reading names the line."""
    if tags.surely_tags:
        fitting = [each for each in others if _agreement(each, tags) > 0.5] or others
    else:
        telling = len(set(tags.shape) - {0}) > 1 or _TAGS_NAME.search(tags.path.name)
        fitting = [
            each
            for each in others
            if telling and _agreement(each, tags) > 0.9 and each.kinds > 1.2 * tags.kinds
        ]
    return max(
        fitting,
        key=lambda each: (
            each.shape == tags.shape,
            SequenceMatcher(None, str(each.path)[-80:], str(tags.path)[-80:]).ratio(),
        ),
        default=None,
    )


def paired(files: Sequence[Path], options: Options) -> list[tuple[Path, Options]]:
    """Each file with its options. A file of tags goes into the options of its words' file."""
    summaries = []
    if len(files) > 1 and options.format in ("", "parallel") and not options.tags_file:
        for path in files:
            with suppress(FileError):  # reading it will report that
                summaries.append(_summary(path, options))
    free = {each.path: each for each in summaries if not each.surely_tags}
    tags_of: dict[Path, Path] = {}
    for tags in sorted(summaries, key=lambda each: not each.surely_tags):
        if not tags.surely_tags and not (tags.maybe_tags and tags.path in free):
            continue
        if words := _partner(tags, [each for each in free.values() if each is not tags]):
            tags_of[words.path] = tags.path
            del free[words.path]
            free.pop(tags.path, None)
    taken = {*tags_of.values(), options.tags_file}
    return [
        (path, replace(options, tags_file=tags_of.get(path, options.tags_file)))
        for path in files
        if path not in taken or len(files) == 1
    ]
