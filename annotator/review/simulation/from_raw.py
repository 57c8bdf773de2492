"""Replaying annotation from raw text, until the words and their tags are right together.

A faultless annotator works in a scratch project, which has a treebank's sentences with the words
that the rules cut. They correct every wrong cut in a sentence that they read. A cut costs what a
tag does: judging it, and correcting it unless it is the first that Tagloom offers. Each ticked line
of a list is judged, and opening the list costs what opening a sentence does. A list that is too
short to repay that is left unopened.
"""

import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from annotator.corpus.editing import Recut
from annotator.corpus.language.profiles import Language
from annotator.corpus.language.tokenizer import Tokenizer, sentence_of, tokens_of
from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Sentence
from annotator.errors import UserError
from annotator.learning.cuts import proposals
from annotator.learning.cuts.cutter import cutter_of
from annotator.learning.cuts.doubts import CutDoubts, CutQuestion
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import best_values, shown_tag, suggest
from annotator.learning.training.learner import Learner
from annotator.learning.training.recipe import recipe_of
from annotator.project.edits import answers, documents, restructuring
from annotator.project.edits.answers import Asked
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.review import visits
from annotator.review.effort import COSTS
from annotator.wording import tr
from taggers.errors import Progress, silent
from taggers.words.answers import kept, running
from taggers.words.letters import letter_count
from taggers.words.tokens import CutSentence, Token, text_of, words_of

FIRST, IN_VISITS, LEARNED = "by hand, first", "by hand, in visits", "learned"
WAYS = FIRST, IN_VISITS, LEARNED
"""Of cutting. By hand, nothing is learned from a correction."""


class Gold(NamedTuple):
    tokens: Sequence[Token]
    tags: Sequence[str]


class Stretch(NamedTuple):
    """Words of a sentence, from one gap that is rightly cut to the next."""

    first: int
    right: Recut
    tags: Sequence[str]

    @property
    def words(self) -> range:
        return range(self.first, self.first + len(self.right.old))

    @property
    def is_miscut(self) -> bool:
        return self.right.old != self.right.words


def gold_of(sentences: Iterable[Sentence], column: int) -> list[Gold]:
    """Those sentences that have a tag on every word."""
    found = []
    for sentence in sentences:
        tags = [word.tag for word in sentence.words(column)]
        if all(tags) and all(kept(token.form) for token in tokens_of(sentence)):
            (spaced,) = running([CutSentence(tokens_of(sentence))])
            found.append(Gold(spaced.tokens, tags))
    return found


def _starts(tokens: Sequence[Token]) -> dict[int, tuple[int, int]]:
    """By the letters before each token and before the end: the tokens and words before it."""
    letters = accumulate((letter_count(token.form) for token in tokens), initial=0)
    words = accumulate((len(token.words) for token in tokens), initial=0)
    return dict(zip(letters, enumerate(words), strict=True))


def stretches(tokens: Sequence[Token], gold: Gold) -> list[Stretch]:
    ours, theirs, forms = _starts(tokens), _starts(gold.tokens), words_of(tokens)
    found = []
    for begin, end in pairwise(sorted(ours.keys() & theirs.keys())):
        (token, word), (stop_token, stop_word) = theirs[begin], theirs[end]
        old = tuple(forms[ours[begin][1] : ours[end][1]])
        right = Recut(old, tuple(gold.tokens[token:stop_token]))
        found.append(Stretch(ours[begin][1], right, gold.tags[word:stop_word]))
    return found


class CuttingAnnotator:
    def __init__(self, project: Project, gold: Sequence[Gold], way: str) -> None:
        self.project, self.way = project, way
        self.gold = dict(zip(project.outline.ids.tolist(), gold, strict=True))
        self.cutting = self.tagging = 0.0
        """Seconds. Opening and reading a sentence in a visit counts as tagging."""
        self.counts = Counter[str]()

    def stretches(self, sentence: int) -> list[Stretch]:
        return stretches(tokens_of(self.project.sentence(sentence)), self.gold[sentence])

    def correct_cuts(self, sentence: int, doubts: CutDoubts) -> None:
        """Read a sentence for its cuts alone, and answer all its questions."""
        self.cutting += COSTS.seconds(1, 0, 0, len(self.project.state(sentence).forms))
        questions = {each.place.word: each for each in doubts.in_sentence(self.project, sentence)}
        made = [
            self._cut(
                sentence, stretch, next(filter(None, map(questions.get, stretch.words)), None)
            )
            for stretch in reversed(self.stretches(sentence))
        ]
        self._go_through_lists(made)

    def _cut(self, sentence: int, stretch: Stretch, question: CutQuestion | None) -> Recut | None:
        """Returns the recut, if one was needed."""
        place = Place(sentence, stretch.first)
        if not stretch.is_miscut:
            if question:
                self.cutting += COSTS.judging
                restructuring.keep_cut(self.project, place, len(stretch.words))
            return None
        right = stretch.right.old, stretch.right.words
        is_offered = bool(
            question and (question.options[0].old, question.options[0].words) == right
        )
        self.cutting += COSTS.seconds(0, 1, not is_offered)
        self.counts["offered" if is_offered else "typed"] += 1
        restructuring.recut(self.project, {place: stretch.right})
        return stretch.right

    def _go_through_lists(self, made: Sequence[Recut | None]) -> None:
        for recut in filter(None, made) if self.way == LEARNED else ():
            self._go_through_list(recut)

    def _go_through_list(self, recut: Recut) -> None:
        found = proposals.like(self.project, recut)
        lines = found.chosen(found.ticks)
        if len(lines) * COSTS.correcting < COSTS.opening:
            return
        self.cutting += COSTS.seconds(1, len(lines), 0)
        right = {
            (Place(sentence, each.first), each.right.old, each.right.words)
            for sentence in {place.sentence for place in lines}
            for each in self.stretches(sentence)
        }
        chosen = {at: each for at, each in lines.items() if (at, each.old, each.words) in right}
        self.counts["listed"] += len(chosen)
        restructuring.recut(self.project, chosen, listed=True, declined=lines.keys() - chosen)

    def visit(self, predictions: CorpusPredictions, visit: visits.Visit) -> None:
        project, sentence = self.project, int(predictions.snapshot.words.ids[visit.row])
        if predictions.snapshot.text.sentence(visit.row) != project.state(sentence).forms:
            return  # a list has changed it, and it will be planned anew
        before = self.stretches(sentence)
        asked, made, word = list[int](), [], sum(len(each.tags) for each in before)
        for stretch in reversed(before):
            word -= len(stretch.tags)
            wanted = [each for each in stretch.words if each in visit.words]
            places = (Place(sentence, each) for each in wanted)
            question = next(filter(None, (predictions.cuts.at(project, at) for at in places)), None)
            if recut := self._cut(sentence, stretch, question):
                made.append(recut)
                asked += range(word, word + len(stretch.tags)) if wanted else ()
            else:
                asked += [word + each - stretch.first for each in wanted]
        self._tag(predictions, sentence, asked)
        self._go_through_lists(made)

    def _tag(self, predictions: CorpusPredictions, sentence: int, words: Sequence[int]) -> None:
        tags, state = self.gold[sentence].tags, self.project.state(sentence)
        (suggested,) = suggest(predictions.model, [state], [UPOS])
        again = {word for word in words if state[UPOS].values[word]}  # second looks, asked blind
        shown = {word: shown_tag(suggested.rankings[UPOS][word]) for word in words}
        wrong = sum(tag != tags[word] or word in again for word, tag in shown.items())
        self.tagging += COSTS.seconds(1, len(words), wrong, len(tags) - len(words))
        asked = {
            Place(sentence, word): Asked(second_look=True) if word in again else Asked({UPOS: tag})
            for word, tag in shown.items()
        }
        answers.confirm(self.project, {at: {UPOS: tags[at.word]} for at in asked}, asked=asked)

    def accuracy(self, predictions: CorpusPredictions) -> float:
        """The share of the treebank's words that the corpus has, with their tags."""
        states, right = list(self.project.states(self.gold).values()), 0
        for state, values in zip(states, best_values(predictions.model, states, UPOS), strict=True):
            for each in self.stretches(state.id):
                pairs = zip(values[each.first :], each.tags, strict=False)
                right += 0 if each.is_miscut else sum(ours == theirs for ours, theirs in pairs)
        return right / sum(len(each.tags) for each in self.gold.values())


def _raw_project(folder: Path, language: Language, gold: Sequence[Gold]) -> Project:
    """The rules cut the words. The sentences are the treebank's."""
    tokenizer, texts = Tokenizer(language), [text_of(each.tokens) for each in gold]
    tokenizer.notice("\n".join(texts))
    cuts = (list(chain(*tokenizer.tokens([text.rstrip() + " "]))) for text in texts)
    path = folder / "raw.conllu"
    path.write_text(
        "# newpar\n" + "".join(sentence_of(cut).block() + "\n\n" for cut in cuts), "utf-8"
    )
    project = Project.create(folder / "raw.tagloom", language)
    documents.add(project, documents.survey([path], documents.project_options(project)))
    return project


class Outcome(NamedTuple):
    cutting_seconds: float
    tagging_seconds: float
    cuts_typed: int
    cuts_accepted: int
    cuts_from_lists: int
    accuracy: float
    estimate: float | None
    """Tagloom's own, at the end."""


def _annotate(annotator: CuttingAnnotator, target: float, progress: Progress) -> CorpusPredictions:
    """Until the target is reached, or nothing is left to ask."""
    project, learns = annotator.project, annotator.way == LEARNED
    for sentence in annotator.gold if annotator.way == FIRST else ():
        annotator.correct_cuts(sentence, CutDoubts())
    while learns and (doubts := cutter_of(project).doubts(project)).come_first:
        annotator.correct_cuts(doubts.sentences[0], doubts)
    learner = Learner(project.snapshot(), recipe_of(project))
    largest_batch = max(30, int(project.outline.words.sum()) // 70)
    while True:
        if learner.lag() >= 1:
            learner.retrain()
        predictions = learner.predictions
        if learns:
            predictions = replace(predictions, cuts=cutter_of(project).doubts(project))
        if (accuracy := annotator.accuracy(predictions)) >= target:
            return predictions
        progress((accuracy / target) ** 20)
        size = int(np.clip(project.outline.decided.sum() // 10, 5, largest_batch))
        latest = project.store.latest
        for visit in visits.plan(predictions, size, whole=True):
            annotator.visit(predictions, visit)
        if project.store.latest == latest:
            return predictions
        learner.update(project.snapshot())


def replay_from_raw(
    gold: Sequence[Gold], language: Language, way: str, target: float, progress: Progress = silent
) -> Outcome:
    if not gold:
        raise UserError(tr("No sentence has a tag on every word, so there is nothing to replay."))
    with (
        tempfile.TemporaryDirectory() as folder,
        _raw_project(Path(folder), language, gold) as project,
    ):
        annotator = CuttingAnnotator(project, gold, way)
        predictions = _annotate(annotator, target, progress)
        typed, accepted, listed = (annotator.counts[n] for n in ("typed", "offered", "listed"))
        seconds = annotator.cutting, annotator.tagging
        accuracy = annotator.accuracy(predictions)
        return Outcome(*seconds, typed, accepted, listed, accuracy, predictions.expected_accuracy)
