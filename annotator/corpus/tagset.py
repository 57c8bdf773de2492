"""Tagsets: the built-in ones, the user's files, and the mapping to UPOS."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from annotator.corpus import limits, multext_east
from annotator.errors import UserError
from annotator.folders import RESOURCES
from annotator.formats.account import Account
from annotator.formats.files.input_file import InputFile
from annotator.formats.tagset_file import read_tag_rows
from annotator.wording import QT_TR_NOOP, tr

BUILT_IN = {
    "upos": "Universal Dependencies (UPOS)",
    "bis": QT_TR_NOOP("BIS, for Indian languages"),
    "sranan": "Sranan Tongo",
}


@dataclass(frozen=True)
class Tag:
    name: str
    description: str = ""
    upos: str = ""
    key: str = ""
    """The annotator's own shortcut for this tag."""


def tag_fault(name: str) -> str | None:
    """Why this cannot be a tag, if it cannot."""
    if not name or name == "_":
        return tr("a tag cannot be empty or “_”.")
    if len(name) > limits.TAG_CHARACTERS:
        return tr("a tag is longer than the limit of {0} characters.").format(limits.TAG_CHARACTERS)
    if re.search(r"[\s\0-\x1f\ud800-\udfff]", name):
        return tr("the tag {0!r} contains a space or a control character.").format(name)
    return None


def read_tagset(
    path: Path, encoding: str = "", code_page: str = "", account: Account | None = None
) -> list[Tag]:
    """A tag on each row, then optionally its description and its UPOS tag. Fills in `account`."""
    file = InputFile(path, encoding, code_page)
    file.account = account or file.account
    tags: dict[str, Tag] = {}
    for number, name, description, upos in read_tag_rows(file):
        if fault := tag_fault(name):
            raise file.error(fault, number)
        tags.setdefault(
            name,
            Tag(
                name,
                " ".join(description.split()),
                upos if upos.isupper() and upos.isalpha() else "",
            ),
        )
        if len(tags) > limits.TAGS:
            raise file.error(
                tr("has more than the limit of {0:,} tags.").format(limits.TAGS), number
            )
    if not tags:
        raise file.error(tr("holds no tags."))
    names = list(tags)
    file.account.tags += f" ({', '.join(names[:6])}{', …' * (len(names) > 6)})"
    return list(tags.values())


@cache
def built_in(name: str) -> tuple[Tag, ...]:
    return tuple(read_tagset(RESOURCES / "tagsets" / f"{name}.tsv"))


@cache
def universal_tags() -> frozenset[str]:
    return frozenset(tag.name for tag in built_in("upos"))


def find_tagset(name: str, encoding: str = "", account: Account | None = None) -> list[Tag]:
    """A built-in tagset, or the one in a file."""
    if name.lower() in BUILT_IN and not Path(name).is_file():
        return list(built_in(name.lower()))
    if not Path(name).exists():
        raise UserError(
            tr("{0}: no such file or tagset. Built in: {1}.").format(name, ", ".join(BUILT_IN))
        )
    return list(map(completed, read_tagset(Path(name), encoding, account=account)))


def plain_spelling(name: str) -> str:
    """Files spell one BIS tag as N_NN, N__NN or N-NN."""
    return re.sub(r"[_-]+", "_", name.upper())


@cache
def _known() -> dict[str, Tag]:
    return {tag.name: tag for tag in (*built_in("bis"), *built_in("upos"))}


def described(name: str) -> Tag:
    """A tag that came without a tagset, with what the standard tagsets say about it."""
    if known := _known().get(plain_spelling(name)):
        return Tag(name, known.description, known.upos)
    if multext_east.TAG.fullmatch(name):
        classes = {tag.name: tag for tag in built_in("multext-east")}
        if known := classes.get(name[:2]) or classes.get(name[0]):
            words = *multext_east.inflection(name), known.description
            return Tag(name, " ".join(words), multext_east.upos_by_attributes(name) or known.upos)
    return Tag(name)


def completed(tag: Tag, known: Tag | None = None) -> Tag:
    """With the description and UPOS tag that it lacks, from `known` or the standard tagsets."""
    known = known or described(tag.name)
    return Tag(tag.name, tag.description or known.description, tag.upos or known.upos, known.key)


def likely_match(name: str, tagset: list[str]) -> str | None:
    """The tag that a stray one probably means: the same but for spelling, or for its prefix."""
    plain = plain_spelling(name)
    same = [tag for tag in tagset if plain_spelling(tag) == plain]
    found = same or [tag for tag in tagset if plain_spelling(tag).endswith(f"_{plain}")]
    return found[0] if len(found) == 1 else None
