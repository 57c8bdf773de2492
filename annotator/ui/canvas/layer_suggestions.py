"""The suggestions that stand under the words of a project with layers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from annotator.corpus.layers import Layer
from annotator.learning.suggestions.sentences import Ranking
from annotator.project.storage.states import SentenceState
from annotator.ui.session import Session

_PAUSE = 150
"""Milliseconds after a repaint. Keys that follow faster never wait for another sentence."""


class _Ranked(NamedTuple):
    state: SentenceState
    turn: int
    """How many reports there had been."""
    rankings: dict[Layer, list[Ranking]]


class LayerSuggestions(QObject):
    """Analysing all sentences in sight would hold up a key, so they catch up one at a time."""

    def __init__(self, parent: QObject, session: Session, repaint: Callable[[], None]) -> None:
        super().__init__(parent)
        self._session, self._repaint = session, repaint
        self._ranked: dict[int, _Ranked] = {}
        self._behind: list[int] = []
        self._turn = 0
        session.reported.connect(self._count_report)
        self.timer = QTimer(self, singleShot=True)
        self.timer.timeout.connect(self._catch_up)

    def _count_report(self) -> None:
        self._turn += 1

    def look_at(self, sentences: Sequence[int], in_focus: int | None) -> None:
        """Before a repaint. The sentence in focus is never behind."""
        if len(self._ranked) > 200:
            self._ranked = {each: self._ranked[each] for each in sentences if each in self._ranked}
        if in_focus is not None and in_focus in sentences and not self._is_fresh(in_focus):
            self._rank(in_focus)
        self._behind = [each for each in sentences if not self._is_fresh(each)]
        if self._behind:
            self.timer.start(_PAUSE if self._ranked.keys() >= set(self._behind) else 0)

    def ranking(self, state: SentenceState, word: int, layer: Layer) -> Ranking:
        known = self._ranked.get(state.id)
        if known and known.state.forms == state.forms and layer in known.rankings:
            return known.rankings[layer][word]
        return []

    def _is_fresh(self, sentence: int) -> bool:
        known, state = self._ranked.get(sentence), self._session.state(sentence)
        return known is not None and known.turn == self._turn and known.state is state

    def _rank(self, sentence: int) -> None:
        session = self._session
        state, layers = session.state(sentence), session.project.layers
        rankings = {layer: session.layer_rankings(sentence, layer) for layer in layers}
        self._ranked[sentence] = _Ranked(state, self._turn, rankings)

    def _catch_up(self) -> None:
        if self._behind:
            self._rank(self._behind.pop(0))
            self._repaint()
