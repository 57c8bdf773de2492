"""Cutting raw text into words and sentences: the rules, the learned segmenter and UDPipe 1.

A segmenter learns from a file's first 100 sentences. It is scored on the last 250, or the last
third, run together ten to a paragraph.
"""

import tempfile
from collections.abc import Callable
from functools import cache, partial
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import fmean

import regex

from annotator.corpus.language.profiles import language
from annotator.corpus.language.tokenizer import rules_of, sentence_of, tokens_of
from annotator.corpus.sentence import Sentence
from annotator.formats.options import Options
from annotator.learning.cutting import read_tokens
from benchmarks.corpora import FOLDER
from benchmarks.tables import Tables, percent, table, timed
from taggers.words import scores
from taggers.words.answers import running
from taggers.words.segmenter import Segmenter, train_segmenter
from taggers.words.tokens import ANSWERED, TAGGED, CutSentence, Token

Sentences = list[list[Token]]
CORPORA = {
    "Malayalam": ("ml", "malayalam/train"),
    "Arabic": ("ar", "donors/arabic"),
    "Hebrew": ("he", "more/hebrew"),
    "French": ("fr", "donors/french"),
    "Thai": ("th", "donors/thai"),
    "Korean": ("ko", "donors/korean"),
    "Turkish": ("tr", "donors/turkish"),
    "Indonesian": ("id", "donors/indonesian"),
    "Zaar": ("say", "more/zaar"),
    "Sindhi": ("sd", "sindhi/train"),
    "Croatian": ("hr", "croatian/train"),
    "Punjabi": ("pa", "punjabi/train"),
    "Marathi": ("mr", "marathi/train"),
    "Marathi `test`": ("mr", "marathi/test"),
}
TIMED = "French"


@cache
def parts(name: str) -> tuple[Sentences, Sentences]:
    sentences = read_tokens([FOLDER / f"{CORPORA[name][1]}.conllu"], Options())
    return sentences[:100], sentences[-min(250, len(sentences) // 3) :]


def trained(name: str, sentences: Sentences) -> Segmenter:
    return train_segmenter(sentences, rules_of(language(CORPORA[name][0])))


def run(folder: Path) -> Tables:
    yield "words", accuracy()
    yield "words-corrections", corrections()
    yield "words-speed", speed()


def accuracy() -> str:
    rows = []
    for name in CORPORA:
        train, test = parts(name)
        text = scores.run_together(test)
        cuts = trained(name, []).cut(text), trained(name, train).cut(text)
        matches = [scores.word_matches(cut, test) for cut in cuts]
        matches += [scores.sentence_matches(cut, test) for cut in cuts]
        marked = _marked(test)
        if 2 * len(marked) > len(test):
            matches.append(scores.sentence_matches(_marked(cuts[1]), marked))
        else:
            matches.append(scores.Matches())
        rows.append([name, *(percent(each.f1, 1) for each in matches)])
    headings = ["words: rules", "learned", "sentences: rules", "learned", "marked ends only"]
    return table(["corpus", *headings], rows)


def _marked(sentences: Sentences) -> Sentences:
    """With each sentence that has no final mark, such as a headline, run into the next."""
    merged: Sentences = [[]]
    for sentence in sentences:
        merged[-1] += sentence
        if not regex.search(r"[\p{L}\p{M}\p{N}]\p{Cf}*$", sentence[-1].form):
            merged.append([])
    return list(filter(None, merged))


def corrections() -> str:
    """Someone goes through 100 sentences, corrects each one's cuts, and tags its other words."""
    rows = []
    for name in list(CORPORA)[:5]:
        text = [each.tokens for each in running(map(CutSentence, parts(name)[0]))]
        untaught = segmenter = train_segmenter(
            [], rules_of(language(CORPORA[name][0])), raw=[scores.run_together(text)]
        )
        by_rules = learning = 0
        seconds = []
        for tokens in text:
            by_rules += sum(_miscut(untaught, tokens))
            miscut = _miscut(segmenter, tokens)
            learning += sum(miscut)
            answer = CutSentence(tokens, [ANSWERED if wrong else TAGGED for wrong in miscut])
            spent, segmenter = timed(partial(segmenter.corrected, [answer]))
            seconds.append(spent)
        rows.append([name, by_rules, learning, f"{1000 * fmean(seconds):.0f}"])
    headings = ["miscut by the rules", "while learning", "ms for a correction"]
    return table(["corpus", *headings], rows)


def _miscut(segmenter: Segmenter, tokens: list[Token]) -> list[bool]:
    """For each token, whether the segmenter gets any of its words wrong."""
    found = segmenter.cut(scores.run_together([tokens]))
    right = {wanted for _, wanted in scores.aligned(found, [tokens])}
    ends = accumulate((len(token.words) for token in tokens), initial=0)
    return [not right.issuperset(range(begin, end)) for begin, end in pairwise(ends)]


def speed() -> str:
    train, test = parts(TIMED)
    text = scores.run_together(test)
    trained(TIMED, train[:1])  # loads the compiled kernel
    our_time, segmenter = timed(partial(trained, TIMED, train), 3)
    their_time, udpipe = timed(partial(_udpipe, train))
    rows = []
    for name, seconds, cut in [
        ("Tagloom", our_time, segmenter.cut),
        ("UDPipe 1", their_time, udpipe),
    ]:
        spent, found = timed(partial(cut, text), 3)
        words = scores.word_matches(found, test)
        rows.append([name, percent(words.f1, 1), f"{seconds:.2f}", f"{words.found / spent:,.0f}"])
    return table([TIMED, "word F1", "seconds to train", "words cut in a second"], rows)


def _udpipe(sentences: Sentences) -> Callable[[str], Sentences]:
    """Its tokenizer, after 20 epochs."""
    from ufal import udpipe as ud

    reader, training, error = (
        ud.InputFormat.newConlluInputFormat(),
        ud.Sentences(),
        ud.ProcessingError(),
    )
    reader.setText("".join(sentence_of(each).block() + "\n\n" for each in sentences))
    while reader.nextSentence(sentence := ud.Sentence(), error):
        training.push_back(sentence)
    content = ud.Trainer.train(
        "morphodita_parsito", training, ud.Sentences(), "epochs=20", "none", "none", error
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model")
        path.write_bytes(content)
        model = ud.Model.load(str(path))

    def cut(text: str) -> Sentences:
        blocks = ud.Pipeline(model, "tokenize", "none", "none", "conllu").process(text)
        return [tokens_of(Sentence.parse(each)) for each in blocks.strip().split("\n\n")]

    return cut
