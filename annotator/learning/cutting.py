"""What a project or a file can teach about cutting text into words."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path

from annotator.corpus.language.tokenizer import rules_of, tokens_of
from annotator.corpus.sentence import Source
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, sources
from annotator.project.project import Project
from annotator.project.storage import lexicons
from annotator.project.storage.states import SentenceState
from taggers.errors import Progress, silent
from taggers.words import noticing
from taggers.words.first_cut import FirstCut
from taggers.words.letters import letter_count
from taggers.words.segmenter import Segmenter, train_segmenter
from taggers.words.tokens import ANSWERED, TAGGED, CutSentence, Token, text_of

_TRUST = {Source.IMPORTED: ANSWERED, Source.CONFIRMED: TAGGED, Source.CONFLICT: TAGGED}
"""In a word's cut, by where its tag comes from. A file that has tags came cut."""


def read_tokens(paths: Sequence[Path], options: Options) -> list[list[Token]]:
    return [tokens_of(each) for source in sources(paths, options) for each in CorpusFile(*source)]


def cut_sentences(project: Project, progress: Progress = silent) -> list[CutSentence]:
    """All the project's sentences in their order, with the trust in each token's cut.

    A token that the rules would not have made was cut on purpose. The other tokens of its sentence
    were at least in sight.
    """
    sentences: list[CutSentence] = []
    for ids in project.chunks(progress):
        states, cuts = project.states(ids), [tokens_of(project.sentence(each)) for each in ids]
        sample = "".join(map(text_of, cuts))
        first_cut = FirstCut(noticing.noticed(rules_of(project.language), sample))
        for sentence, tokens in zip(ids, cuts, strict=True):
            by_rules = [token for run in first_cut.sentences([text_of(tokens)]) for token in run]
            is_recut = _differing(tokens, by_rules)
            least = TAGGED if any(is_recut) else 0.0
            trust = [
                ANSWERED if recut else max(least, by_tags)
                for recut, by_tags in zip(is_recut, _by_tags(tokens, states[sentence]), strict=True)
            ]
            sentences.append(CutSentence(tokens, trust))
    return sentences


def _differing(tokens: Sequence[Token], others: Sequence[Token]) -> list[bool]:
    """For each token, whether the other cut of the same text lacks it."""
    if tokens == others:
        return [False] * len(tokens)
    theirs = set(_spans(others))
    pairs = zip(tokens, _spans(tokens), strict=True)
    return [bool(token.parts) or span not in theirs for token, span in pairs]


def _spans(tokens: Sequence[Token]) -> Iterator[tuple[int, int]]:
    return pairwise(accumulate((letter_count(token.form) for token in tokens), initial=0))


def _by_tags(tokens: Sequence[Token], state: SentenceState) -> Iterator[float]:
    word = 0
    for token in tokens:
        yield max(_TRUST.get(Source(layer.sources[word]), 0.0) for layer in state.layers.values())
        word += len(token.words)


def listed_words(project: Project) -> list[str]:
    """The keys of the project's lexicon."""
    return lexicons.keys_between(project.store, project.settings.lexicon, "", "\U0010ffff", -1)


def segmenter_of(project: Project, progress: Progress = silent) -> Segmenter:
    """Trained anew on everything that the project has."""
    sentences = cut_sentences(project, progress)
    return train_segmenter(sentences, rules_of(project.language), listed_words(project))
