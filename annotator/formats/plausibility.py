"""Whether what was read looks like a corpus, judged from its first sentences."""

import re
from collections.abc import Sequence
from itertools import pairwise

from annotator.corpus.sentence import Word
from annotator.formats.tag_signs import (
    are_codes,
    are_span_labels,
    examples,
    known_share,
    strewn_tags,
)
from annotator.wording import tr

SAMPLE_WORDS = 2000
_MARKUP = re.compile(r'</?[A-Za-z?!][^<>]*>|<[A-Za-z]+\s|\w+="|^"\w+":|^\\[a-z]+$|^[\[\]{}],$')
_JOINED_TAG = re.compile(r".\||.[/\\#][A-Z][A-Z_$]+$")
_INNER_TAG = re.compile(r"(?<=\w[/\\|<])\w+")
_UNTRIMMED_TAG = re.compile(r'^"\w.*"$|\w\|$')
_CREDIBLE_LENGTH = 150


def wrong_words(sentences: Sequence[Sequence[Word]]) -> str:
    """Why the words cannot be the text's, or "" if they may be."""
    forms = [word.form for sentence in sentences for word in sentence]
    tags = [word.tag for sentence in sentences for word in sentence if word.tag]
    numbers = [int(form) if form.isdecimal() and len(form) < 10 else -2 for form in forms]
    counting = sum(after == before + 1 for before, after in pairwise(numbers))
    markup = [form for form in forms if _MARKUP.search(form)]
    if counting > max(2, 0.4 * len(forms)):
        return tr("The words are row numbers ({0}…).").format(", ".join(forms[:3]))
    if len(markup) > max(2, 0.2 * len(forms)):
        return tr("The words are markup ({0}).").format(examples(markup))
    if len(forms) > 2 and sum(form.count(" ") > 1 for form in forms) > 0.6 * len(forms):
        return tr("The words are whole phrases or sentences ({0}).").format(examples(forms))
    if len(forms) > 3 and known_share(forms) > 0.8 > known_share(tags):
        return tr("The words look like tags ({0}).").format(examples(forms))
    joined = [form for form in forms if _JOINED_TAG.search(form)]
    if len(joined) > max(1, 0.5 * len(forms)):
        return tr("The words still hold tags or separators ({0}).").format(examples(joined))
    if not tags and (codes := strewn_tags(forms)):
        return tr("There are tags among the words ({0}).").format(codes)
    return ""


def doubts(sentences: Sequence[Sequence[Word]]) -> list[str]:
    """What is odd about the tags and the sentences' lengths."""
    words = [word for sentence in sentences for word in sentence]
    tagged = [word for word in words if word.tag]
    found = [_odd_tags(tagged)]
    tags = {word.tag for word in tagged if len(word.tag) > 1 and word.tag[0].isalpha()}
    if holding := [word.form for word in tagged if tags & set(_INNER_TAG.findall(word.form))]:
        found.append(tr("Some words seem to hold a tag ({0}).").format(examples(holding)))
    if len(tagged) == len(words) - 1 > 2 and not words[0].tag:
        cause = tr("Only the first word, “{0}”, has no tag. If it is a title, delete it.")
        found.append(cause.format(words[0].form[:60]))
    if len(words) > _CREDIBLE_LENGTH * len(sentences):
        cause = tr("The first sentences average {0:,} words, so their ends may have been missed.")
        found.append(cause.format(len(words) // len(sentences)))
    elif len(tagged) >= 30 and len(words) == len(sentences):
        found.append(tr("Each of the first sentences has one word. Is this a word list?"))
    return list(filter(None, found))


def _odd_tags(words: Sequence[Word]) -> str:
    tags = [word.tag for word in words]
    echoes = sum(word.tag[:3].lower() == word.form[:3].lower() for word in words)
    if len(tags) < 5:
        return ""
    if are_span_labels(tags):
        cause = tr("The tags look like labels of chunks or names ({0}).")
    elif any(map(_UNTRIMMED_TAG.search, tags)):
        cause = tr("Some tags still hold a table’s quotes or separators ({0}).")
        tags = list(filter(_UNTRIMMED_TAG.search, tags))
    elif all(tag.isdecimal() for tag in tags):
        cause = tr("The tags are numbers ({0}).")
    elif are_codes(tags):
        return ""
    elif echoes > 0.6 * len(tags):
        cause = tr("The tags look like the words’ lemmas ({0}).")
    elif len(tags) >= 50 and len(set(tags)) > 0.6 * len(tags):
        cause = tr("The tags seldom repeat, and look like words ({0}).")
    else:
        return ""
    return cause.format(examples(tags))
