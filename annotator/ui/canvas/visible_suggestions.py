"""The suggestions that are drawn under the words on screen."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QTimer

from annotator.corpus.layers import Layer
from annotator.learning.suggestions.sentences import Ranking, SentenceSuggestions
from annotator.project.storage.history import Place
from annotator.ui.session import Session

_PAUSE = 150
"""Milliseconds after a repaint. Keys that follow faster never wait for the other sentences."""
_SENTENCES_KEPT = 200


class VisibleSuggestions(QObject):
    """Running each new model over the whole screen would hold up a key. So the sentences that are
    not in focus keep the last model's suggestions until there is a pause between keys.
    """

    def __init__(self, parent: QObject, session: Session, repaint: Callable[[], None]) -> None:
        super().__init__(parent)
        self._session, self._repaint = session, repaint
        self._known: dict[int, SentenceSuggestions] = {}
        self._visible: Sequence[int] = ()
        self.timer = QTimer(self, singleShot=True, interval=_PAUSE)
        self.timer.timeout.connect(self._catch_up)

    def look_at(self, sentences: Sequence[int], focus: Place | None) -> None:
        """Before a repaint. A sentence that is in focus, new to the screen or edited can't wait."""
        if len(self._known) > _SENTENCES_KEPT:
            self._known = {each: self._known[each] for each in sentences if each in self._known}
        in_focus = focus and focus.sentence
        self._fetch([each for each in sentences if each == in_focus or not self._is_known(each)])
        self._visible = sentences
        self.timer.start()

    def rankings(self, sentence: int, layer: Layer) -> Sequence[Ranking]:
        """For each word. Empty while they are hidden, and for a layer that is not asked."""
        return self._known[sentence].rankings.get(layer, ()) if sentence in self._visible else ()

    def _is_known(self, sentence: int) -> bool:
        return sentence in self._known and self._known[sentence].state is self._session.state(
            sentence
        )

    def _fetch(self, sentences: Sequence[int]) -> bool:
        """Whether any of their suggestions are new."""
        self._session.prefetch(sentences)
        newest = {each: self._session.suggestions(each) for each in sentences}
        changed = not newest.items() <= self._known.items()
        self._known |= newest
        return changed

    def _catch_up(self) -> None:
        if self._fetch(self._visible):
            self._repaint()
