"""What a project or a file can teach about cutting text into words."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise
from pathlib import Path

from annotator.corpus.language.tokenizer import rules_of, tokens_of
from annotator.corpus.sentence import UPOS, XPOS, Source
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, sources
from annotator.project.project import Project
from annotator.project.storage import lexicons, marks, sentences
from annotator.project.storage.history import Place
from annotator.project.storage.outline import Document
from annotator.project.storage.states import SentenceState
from taggers.errors import Progress, silent
from taggers.words import noticing
from taggers.words.first_cut import FirstCut
from taggers.words.letters import letter_count
from taggers.words.tokens import ANSWERED, TAGGED, CutSentence, Token, text_of

_TRUST = {Source.IMPORTED: ANSWERED, Source.CONFIRMED: TAGGED, Source.CONFLICT: TAGGED}
"""In a word's cut, by where its tag comes from. A file that has tags came cut."""
_TRUST_BY_MARK = {marks.BY_HAND: ANSWERED, marks.AT_SENTENCE_END: 0.9, marks.FROM_LIST: TAGGED}
"""An answer about a sentence's end leaves the word open to doubt, as does a glance at a list."""
_AT_ONCE = 200


def read_tokens(paths: Sequence[Path], options: Options) -> list[list[Token]]:
    return [tokens_of(each) for source in sources(paths, options) for each in CorpusFile(*source)]


def is_running_text(project: Project, document: Document) -> bool:
    """Whether Tagloom cut it. Such an import opens with a paragraph, and brings no tags."""
    if not document.rows:
        return False
    first = project.sentence(int(project.outline.ids[document.rows.start]))
    is_untagged = all(row[UPOS] == row[XPOS] == "_" for row in first.word_rows())
    return is_untagged and first.comments[:1] == ["# newpar"]


def cut_sentences(project: Project, progress: Progress = silent) -> list[CutSentence]:
    """All the project's sentences in their order, with the trust in each token's cut."""
    found = list[CutSentence]()
    for document in project.outline.documents:
        ids = project.outline.ids[document.rows.start : document.rows.stop].tolist()
        found += read(project, ids, is_running_text(project, document), progress).values()
    return found


def read(
    project: Project, ids: Sequence[int], was_raw: bool, progress: Progress = silent
) -> dict[int, CutSentence]:
    """Those of these sentences that still exist, in the order given.

    If they came cut, a token that the rules would not have made was cut on purpose, and the other
    tokens of its sentence were at least in sight.
    """
    found, marked = dict[int, CutSentence](), project.marks(marks.CUT)
    for begin in range(0, len(ids), _AT_ONCE):
        progress(begin / len(ids))
        chunk = ids[begin : begin + _AT_ONCE]
        with project.store.lock:
            stored, states = sentences.read(project.store, chunk), project.states(chunk)
        cuts = {each: tokens_of(stored[each].sentence) for each in chunk if each in stored}
        on_purpose = {} if was_raw else _against_rules(project, cuts)
        for sentence, tokens in cuts.items():
            trust = list(_by_answers(tokens, states[sentence], marked))
            if any(differs := on_purpose.get(sentence, ())):
                pairs = zip(differs, trust, strict=True)
                trust = [ANSWERED if recut else max(TAGGED, own) for recut, own in pairs]
            found[sentence] = CutSentence(tokens, trust)
    return found


def _against_rules(project: Project, cuts: Mapping[int, list[Token]]) -> dict[int, list[bool]]:
    sample = "".join(map(text_of, cuts.values()))
    first_cut = FirstCut(noticing.noticed(rules_of(project.language), sample))
    return {
        sentence: _differing(tokens, list(chain(*first_cut.sentences([text_of(tokens)]))))
        for sentence, tokens in cuts.items()
    }


def _differing(tokens: Sequence[Token], others: Sequence[Token]) -> list[bool]:
    """For each token, whether the other cut of the same text lacks it."""
    if tokens == others:
        return [False] * len(tokens)
    theirs = set(_spans(others))
    pairs = zip(tokens, _spans(tokens), strict=True)
    return [bool(token.parts) or span not in theirs for token, span in pairs]


def _spans(tokens: Sequence[Token]) -> Iterator[tuple[int, int]]:
    return pairwise(accumulate((letter_count(token.form) for token in tokens), initial=0))


def _by_answers(
    tokens: Sequence[Token], state: SentenceState, marked: Mapping[Place, str]
) -> Iterator[float]:
    word, not_words = 0, state.not_words
    for token in tokens:
        by_tags = [_TRUST.get(layer.sources[word], 0.0) for layer in state.layers.values()]
        by_mark = _TRUST_BY_MARK.get(marked.get(Place(state.id, word), ""), 0.0)
        yield ANSWERED if word in not_words else max(by_mark, *by_tags)
        word += len(token.words)


def listed_words(project: Project) -> list[str]:
    """The keys of the project's lexicon."""
    return lexicons.keys_between(project.store, project.settings.lexicon, "", "\U0010ffff", -1)
