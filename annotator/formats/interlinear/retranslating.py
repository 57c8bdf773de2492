"""Which translations differ from those of an original file's utterances."""

from annotator.corpus.sentence import Sentence
from annotator.corpus.translation import comment_name, translations
from annotator.formats.interlinear.utterances import Utterance, translation_comments

Translations = dict[int, dict[str, str]]
"""By an utterance's anchor, and then by language. An empty text removes one."""


def same_language(first: str, second: str) -> bool:
    return comment_name(first) == comment_name(second)


def _original(utterance: Utterance) -> dict[str, str]:
    comments = translation_comments(utterance).items()
    return translations(Sentence([f"# {name} = {text}" for name, text in comments]))


def changed(
    utterances: list[Utterance], sentences: list[Sentence], owners: dict[int, set[int]]
) -> tuple[Translations, int]:
    """Also returns how many edits fit no single utterance.

    `owners` has each sentence's utterances. The parts of a split one make up its translation.
    """
    parts: dict[int, list[dict[str, str]]] = {}
    joined, unwritten = set[int](), 0
    for sentence, own in sorted(owners.items()):
        if len(own) > 1:
            joined |= own
        parts.setdefault(min(own), []).append(translations(sentences[sentence]))
    known = {text for index in joined for text in _original(utterances[index]).values()}
    found: Translations = {}
    for index, now in parts.items():
        utterance, before = utterances[index], _original(utterances[index])
        if index in joined or not utterance.anchor:
            unwritten += sum(not known.issuperset(each.values()) for each in now)
            continue
        for language in sorted(set(before).union(*now)):
            text = " ".join(each[language] for each in now if language in each)
            if text != before.get(language, ""):
                found.setdefault(utterance.anchor, {})[language] = text
    return found, unwritten
