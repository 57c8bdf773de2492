"""Edits to words and sentence boundaries. Tags, flags and marks move with their words."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

from annotator.corpus import editing
from annotator.corpus.editing import Edited, Recut, Split
from annotator.corpus.gloss import set_gloss
from annotator.corpus.layers import GLOSS
from annotator.corpus.sentence import NOT_A_WORD, Sentence, set_misc
from annotator.errors import UserError
from annotator.project import accuracy
from annotator.project.edits import step_names
from annotator.project.edits.layering import ImportedValues
from annotator.project.project import Project
from annotator.project.storage import marks, opinions, sentences, word_ids
from annotator.project.storage.history import Place
from annotator.project.storage.sentences import StoredSentence
from annotator.wording import tr
from taggers.errors import Progress, silent

_DIGITS = 8
"""Of an imported sentence's place."""


def place_between(before: str, after: str | None) -> str:
    """Places are the hexadecimal digits of fractions, so there is always one between two."""
    digits = max(len(before), len(after or ""))
    low = int(before.ljust(digits, "0"), 16)
    # A handout lacks sentences, so stay below the place that the next imported one would have.
    high = (int(before[:_DIGITS], 16) + 1) * 16 ** (digits - _DIGITS)
    if after is not None:
        high = min(high, int(after.ljust(digits, "0"), 16))
    if high - low < 2:
        low, high, digits = 16 * low, 16 * high, digits + 1
    return f"{(low + high) // 2:0{digits}x}"


def _following(project: Project, sentence: int) -> int | None:
    document, number = project.outline.locate(sentence)
    return int(project.outline.ids[document.rows[number]]) if number < len(document.rows) else None


def _with_glosses(project: Project, sentence_id: int) -> Sentence:
    """With today's glosses, which a split or a merge hands on to the new word."""
    sentence = project.sentence(sentence_id)
    glosses = project.state(sentence_id)[GLOSS].values
    for row, gloss in zip(sentence.word_rows(), glosses, strict=True):
        set_gloss(row, gloss)
    return sentence


def _replace(project: Project, old: Sequence[int], new: Sequence[Edited]) -> None:
    """Within an action. The first sentence keeps its id, and a second one gets a new id."""
    store = project.store
    stored = sentences.read(store, old)
    old_ids = [word_id for each in old for word_id in stored[each].word_ids]
    old_places = [Place(each, word) for each in old for word in range(len(stored[each].word_ids))]
    document, place = stored[old[0]].document, stored[old[0]].place
    moved, glosses = dict[Place, Place](), []
    for index, (sentence, origins) in enumerate(new):
        if index:
            following = _following(project, old[0])
            after = sentences.read(store, [following])[following].place if following else None
            place = place_between(place, after)
        fresh = word_ids.new_ids(len(origins))
        ids = [fresh[word] if at is None else old_ids[at] for word, at in enumerate(origins)]
        own_id = None if index else old[0]
        new_id = sentences.put(store, StoredSentence(own_id, document, place, sentence, ids))
        for word, origin in enumerate(origins):
            if origin is not None:
                moved[old_places[origin]] = Place(new_id, word)
        written = ImportedValues(project.annotator, False).of_layers(new_id, [GLOSS], sentence)
        glosses += [each for each in written if origins[each.word] is None]
    for gone in old[len(new) :]:
        sentences.delete(store, gone)
    opinions.move(store, old, moved)
    opinions.put(store, project.settings, glosses)


def _edit(project: Project, label: str, place: Place, *new: Edited) -> None:
    with project.action(label, place):
        _replace(project, [place.sentence], new)


def retype(project: Project, place: Place, form: str) -> None:
    edited = editing.retype(project.sentence(place.sentence), place.word, form)
    label = tr("Retype {0} as {1}").format(step_names.word(project, place), step_names.quoted(form))
    _edit(project, label, place, edited)


def _put_recut(project: Project, sentence: int, edited: Edited, how: str = marks.BY_HAND) -> None:
    """Within an action. The new words are marked as cut by a person."""
    replaced = set(range(len(project.word_ids(sentence)))).difference(edited.origins)
    accuracy.note_recut(project, [Place(sentence, word) for word in sorted(replaced)])
    _replace(project, [sentence], [edited])
    for word, origin in enumerate(edited.origins):
        if origin is None:
            marks.put(project.store, Place(sentence, word), marks.CUT, how)


def split_word(
    project: Project, place: Place, forms: Sequence[str], multiword: bool = False
) -> None:
    """The pieces are new words, so they start untagged. The split is kept, to be offered again."""
    sentence = _with_glosses(project, place.sentence)
    edited = editing.split_word(sentence, place.word, forms, multiword)
    split = Split(sentence.forms()[place.word], tuple(forms), multiword)
    with project.action(tr("Split {0}").format(step_names.word(project, place)), place):
        _put_recut(project, place.sentence, edited)
        sentences.keep_split(project.store, split)


def _name_of(recuts: Collection[Recut]) -> str:
    if len(recuts) != 1:
        return tr("Split or join words")
    (only,) = recuts
    label = tr("Split {0}") if len(only.words) > len(only.old) else tr("Join {0}")
    label = tr("Recut {0}") if len(only.words) == len(only.old) else label
    return label.format(step_names.quoted(" ".join(only.old)))


def recut(
    project: Project,
    recuts: Mapping[Place, Recut],
    progress: Progress = silent,
    listed: bool = False,
    declined: Collection[Place] = (),
) -> None:
    """As one undo step. `listed` says that they were ticked in a list, and so had less care.

    The words that were `declined` there start unticked in later lists.
    """
    if not all(map(project.has, [*recuts, *declined])):
        raise UserError(tr("The text has changed, and that word is no longer there."))
    done = 0
    with project.action(_name_of(recuts.values()), min(recuts, default=None)):
        for place in declined:
            if project.mark(place, marks.CUT) is None:
                marks.put(project.store, place, marks.CUT, marks.DECLINED)
        # From the end, so that a recut does not move the words that are still to be recut.
        for sentence_id, places in groupby(sorted(recuts, reverse=True), lambda at: at.sentence):
            progress(done / len(recuts))
            sentence = _with_glosses(project, sentence_id)
            edited = Edited(sentence, list(range(len(sentence.word_rows()))))
            for place in places:
                change = recuts[place]
                step = editing.recut(edited.sentence, place.word, change)
                edited, done = editing.followed_by(edited, step), done + 1
                if not listed and len(change.old) == 1 < len(change.words):
                    is_token = any(token.parts for token in change.tokens)
                    split = Split(change.old[0], change.words, is_token)
                    sentences.keep_split(project.store, split)
            _put_recut(project, sentence_id, edited, marks.FROM_LIST if listed else marks.BY_HAND)


def keep_cut(project: Project, place: Place, length: int = 1) -> None:
    """So many words from this one on are cut rightly, and are not to be questioned again."""
    label = tr("Keep {0} as it is cut").format(step_names.word(project, place))
    with project.action(label, place):
        for word in range(place.word, place.word + length):
            marks.put(project.store, Place(place.sentence, word), marks.CUT, marks.BY_HAND)


def mark_not_words(project: Project, places: Collection[Place], marked: bool = True) -> None:
    """Such tokens stay in the text, but are never asked, learned from or counted."""
    label = tr("Mark as not a word") if marked else tr("Mark as a word")
    with project.action(label, min(places, default=None)):
        for sentence_id, own in groupby(sorted(places), lambda at: at.sentence):
            sentence = project.sentence(sentence_id)
            for place in own:
                set_misc(sentence.word_rows()[place.word], NOT_A_WORD, "Yes" * marked)
                if marked:
                    marks.put(project.store, place, marks.TURN, None)  # it leaves an audit's sample
            sentences.rewrite(project.store, sentence_id, sentence)


def _note_sentence_end(project: Project, place: Place) -> None:
    """Within an action: a person has said whether a sentence ends after this word."""
    if project.mark(place, marks.CUT) != marks.BY_HAND:
        marks.put(project.store, place, marks.CUT, marks.AT_SENTENCE_END)


def merge_words(project: Project, place: Place) -> None:
    """With the next word. The new word has their tag, and a flag, only if they had the same tag."""
    store, layer = project.store, project.tagset_layer
    edited = editing.merge_words(_with_glosses(project, place.sentence), place.word)
    tags = project.state(place.sentence)[layer].values[place.word : place.word + 2]
    of_first = [each for each in project.opinions([place.sentence], layer) if each.place == place]
    flag = project.mark(place, marks.FLAG)
    label = tr("Merge {0} with the next word").format(step_names.word(project, place))
    with project.action(label, place):
        _put_recut(project, place.sentence, edited)
        if tags[0] == tags[1]:
            opinions.put(store, project.settings, of_first)
            marks.put(store, place, marks.FLAG, flag)


def insert_word(project: Project, place: Place, form: str) -> None:
    """The new word takes this place."""
    edited = editing.insert_word(project.sentence(place.sentence), place.word, form)
    _edit(project, tr("Insert {0}").format(step_names.quoted(form)), place, edited)


def delete_word(project: Project, place: Place) -> None:
    _edit(
        project,
        tr("Delete {0}").format(step_names.word(project, place)),
        place,
        editing.delete_word(project.sentence(place.sentence), place.word),
    )


def split_sentence(project: Project, place: Place) -> None:
    """This word starts a new sentence."""
    sentence = project.sentence(place.sentence)
    stem = sentence.comment("sent_id") or f"s{place.sentence}"
    # The number of the next row is new in this project; a file could hold it only by chance.
    first = sentences.next_id(project.store)
    name = f"{stem.partition('~')[0]}~{first}"
    halves = editing.split_sentence(sentence, place.word, name)
    with project.action(tr("Split a sentence"), place):
        _note_sentence_end(project, Place(place.sentence, place.word - 1))
        _replace(project, [place.sentence], halves)


def join_sentences(project: Project, sentence: int) -> None:
    """With the next one in its document."""
    following = _following(project, sentence)
    if following is None:
        raise UserError(tr("This is the last sentence of its document, so there is none to join."))
    joined = editing.join_sentences(project.sentence(sentence), project.sentence(following))
    with project.action(tr("Join two sentences"), Place(sentence, 0)):
        _note_sentence_end(project, Place(sentence, len(project.word_ids(sentence)) - 1))
        _replace(project, [sentence, following], [joined])


def join_after_abbreviations(project: Project, ended: Collection[int]) -> None:
    """Each of these sentences ends in a word and a full stop. Those become one word, and the next
    sentence follows it. It is one undo step.
    """
    in_order = sorted(ended, key=lambda each: project.outline.row(each) or 0)
    with project.action(tr("Join sentences after abbreviations")):
        # From the end, so that the next sentence has already taken in any that follow it.
        for sentence in reversed(in_order):
            if (following := _following(project, sentence)) is not None:
                first = project.sentence(sentence)
                joined = editing.join_sentences(first, project.sentence(following))
                merged = editing.merge_words(joined.sentence, len(first.word_rows()) - 2)
                _replace(project, [sentence, following], [editing.followed_by(joined, merged)])


def delete_sentence(project: Project, sentence: int) -> None:
    """A paragraph or document that it opened now opens with the next sentence."""
    following = _following(project, sentence)
    gone = project.sentence(sentence)
    label = tr("Delete the sentence that starts with {0}").format(
        step_names.quoted(gone.forms()[0])
    )
    with project.action(label, Place(sentence, 0)):
        _replace(project, [sentence], [])
        if following is not None:
            heir = project.sentence(following)
            present = {line[:8] for line in heir.comments}
            openings = {"# newdoc", "# newpar"} - present
            if inherited := [line for line in gone.comments if line[:8] in openings]:
                heir.comments[:0] = inherited
                sentences.rewrite(project.store, following, heir)
