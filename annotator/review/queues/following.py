"""Finding a sentence's words again after they, or the words around them, were edited."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from annotator.project.project import Change, Project
from annotator.project.storage import sentences
from annotator.project.storage.history import Place

Successors = Mapping[Place, Sequence[Place]]
"""For each word that a sentence had, the words that now stand for it. A word that was split or
joined leads to all the new words of its stretch, and a deleted word leads to none."""

_MOST_REGROUPED = 2
"""Words pass to another sentence only when one is split, or two are joined."""


class SentenceWatch:
    """Remembers the identities of one sentence's words."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._sentence: int | None = None
        self._identities: Sequence[int] = ()

    def watch(self, sentence: int) -> None:
        if sentence != self._sentence:
            stored = sentences.read(self._project.store, [sentence])
            self._sentence = sentence
            self._identities = stored[sentence].word_ids if stored else ()

    def follow(self, change: Change) -> Successors:
        """Empty if the change left the sentence alone."""
        sentence, before = self._sentence, self._identities
        if sentence is None or not change.restructured or sentence not in change.sentences:
            return {}
        touched = change.sentences if len(change.sentences) <= _MOST_REGROUPED else [sentence]
        stored = sentences.read(self._project.store, touched)
        self._identities = now = stored[sentence].word_ids if sentence in stored else ()
        kept = {
            identity: Place(number, word)
            for number, each in stored.items()
            for word, identity in enumerate(each.word_ids)
        }
        found = dict[Place, Sequence[Place]]()
        matcher = SequenceMatcher(None, before, now, autojunk=False)
        for _, old_begin, old_end, begin, end in matcher.get_opcodes():
            stretch = [Place(sentence, word) for word in range(begin, end)]
            for word in range(old_begin, old_end):
                same = kept.get(before[word])
                found[Place(sentence, word)] = [same] if same else stretch
        return found
