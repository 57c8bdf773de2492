"""What the Universal Dependencies validator would say of a word's morphology.

These are its checks that hold for every language. Its lists of each language's own features and
auxiliaries are not at hand.
"""

import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache

from annotator.corpus.layers import NO_FEATURES, join_features, parse_features
from annotator.corpus.sentence import FEATS, FORM, LEMMA, UPOS, Row
from annotator.corpus.tagset import universal_tags
from annotator.errors import UserError
from annotator.folders import RESOURCES
from annotator.wording import tr


@cache
def universal_features() -> list[str]:
    """UD's inventory, as Name=Value."""
    table = tomllib.loads((RESOURCES / "features.toml").read_text("utf-8"))
    return [f"{name}={value}" for name, values in table.items() for value in values.split()]


def objections(row: Row, has_features: bool) -> list[str]:
    """`has_features` is whether any word of the corpus has some, so that others are missed."""
    found = list(_of_analysis(row[UPOS], row[FEATS], has_features))
    if " " in row[FORM] or " " in row[LEMMA]:
        found.append(tr("A space in a word or lemma must be on the language’s list of exceptions."))
    return found


@lru_cache(maxsize=20_000)
def _of_analysis(upos: str, bundle: str, has_features: bool) -> tuple[str, ...]:
    found = list(_of_features(upos, bundle)) if has_features else []
    if upos == "_":
        return tr("The word has no UPOS tag."), *found
    if upos not in universal_tags():
        return tr("{0} is not a UPOS tag.").format(upos), *found
    return tuple(found)


def _of_features(upos: str, bundle: str) -> Iterator[str]:
    try:
        features = parse_features(bundle)
    except UserError as error:
        yield str(error)
        return
    if bundle not in (NO_FEATURES, join_features(features)):
        yield tr("Features and their values must be sorted, and each given once.")
    for name, values in features.items():
        for value in values.split(","):
            if f"{name.partition('[')[0]}={value}" not in universal_features():
                message = tr("{0}={1} is not universal, so it must be documented for the language.")
                yield message.format(name, value)
    if upos in ("PRON", "DET") and "PronType" not in features:
        yield tr("Warning: {0} should have the feature PronType.").format(upos)
    if features.get("VerbForm") == "Fin" and "Mood" not in features:
        yield tr("Warning: VerbForm=Fin should come with a Mood.")
