"""What holds of every merge, on seeded random edits."""

import random
import shutil
from contextlib import ExitStack, nullcontext, suppress
from itertools import permutations

import pytest
from samples import at, fill
from team import content, export_of, handed

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS
from annotator.errors import UserError
from annotator.project.edits import answers, layering, restructuring, tagsets
from annotator.project.project import Project
from annotator.project.storage import tag_names
from annotator.project.team import merging

TAGS = "NOUN", "VERB", "ADJ"
TEXT = "".join(
    " ".join(f"w{row}x{word}/{TAGS[word % 3]}" for word in range(4)) + "\n" for row in range(6)
)
SEEDS = range(12)


def edit(project, chance, rows_to_retokenize=()):
    """Words are retokenized only in the given rows, which keeps those of others where they are."""
    row = chance.randrange(len(project.outline.ids))
    place = at(project, row, chance.randrange(project.outline.words[row]))
    text = chance.choice("abc")
    edits = [
        *[lambda: answers.confirm(project, {place: {UPOS: chance.choice(TAGS)}})] * 4,
        lambda: answers.confirm(project, {place: {FEATS: f"Case={text.upper()}"}}),
        lambda: answers.clear(project, place),
        lambda: answers.flag(project, place, chance.choice([text, "", None])),
        lambda: answers.set_value(project, place, LEMMA, text),
        lambda: answers.set_value(project, place, GLOSS, text),
        project.undo,
    ]
    if project.state(place.sentence).forms[0][1:2] in map(str, rows_to_retokenize):
        new = f"{project.state(place.sentence).forms[0][:2]}n{chance.randrange(10**6)}"
        edits += [
            lambda: restructuring.retype(project, place, new),
            lambda: restructuring.split_word(project, place, [new + "a", new + "b"]),
            lambda: restructuring.insert_word(project, place, new),
            lambda: restructuring.delete_word(project, place),
            lambda: restructuring.merge_words(project, place),
            lambda: restructuring.split_sentence(project, place),
        ]
    with suppress(UserError):
        chance.choice(edits)()


def team(project, seed, retokenize=((), (), ()), blind=False):
    """The owner and two others edit the same text. Returns the handouts."""
    chance = random.Random(seed)
    layering.add_layers(fill(project, TEXT), [FEATS])
    project.forget_history()
    for _ in range(8):
        edit(project, chance)
    paths = handed(project, "ana", "ben", blind=blind)
    project.forget_history()
    for _ in range(12):
        edit(project, chance, retokenize[0])
    for path, rows in zip(paths, retokenize[1:], strict=True):
        with Project(path) as handout:
            for _ in range(25):
                edit(handout, chance, rows)
    return paths


ANYWHERE = (range(6),) * 3


@pytest.mark.parametrize("seed", SEEDS)
def test_merging_twice_changes_nothing_and_undo_takes_a_merge_back(project, seed):
    paths = team(project, seed, ANYWHERE, blind=seed % 4 == 0)
    if seed % 2:
        paths = [export_of(path, f"{path.stem}.conllu") for path in paths]
    before, merge = content(project), merging.Merge(project, paths)
    foreseen = merge.preview()
    assert content(project) == before
    assert merge.carry_out() == foreseen
    once = content(project)
    assert once != before
    project.undo()
    assert content(project) == before
    merging.merge(project, paths)
    assert content(project) == once
    chance = random.Random(seed)
    for _ in range(seed % 3 * 10):
        edit(project, chance, range(6))
        if project.history.next_step(redo=True):
            project.redo()
    later, step = content(project), project.history.next_step(redo=False)
    merging.merge(project, paths)
    assert (content(project), project.history.next_step(redo=False)) == (later, step)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_merges_does_not_matter(project, seed):
    paths, results = team(project, seed, ((0,), (1, 2), (3, 4)), blind=seed % 4 == 0), []
    for order in permutations(paths):
        copy = shutil.copy(project.path, project.path.with_name(f"{len(results)}.tagloom"))
        with Project(copy) as owner:
            for path in order:
                merging.merge(owner, [path])
            results.append(content(owner))
    assert results[0] == results[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_an_untouched_handout_changes_nothing(project, seed):
    chance = random.Random(seed)
    team(project, seed, ANYWHERE)
    paths = handed(project, "cy", "di", overlap=0.3, blind=seed % 4 == 0)
    for _ in range(20):
        edit(project, chance, range(6))
    before, step = content(project), project.history.next_step(redo=False)
    merged = merging.merge(project, [paths[0], export_of(paths[1])])
    assert (content(project), project.history.next_step(redo=False)) == (before, step)
    assert not merged.skipped


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("exported", [False, True])
def test_no_answer_is_lost(project, seed, exported):
    """Each word's last answer is unique here, so it is found wherever the word has gone."""
    paths, given = team(project, seed, ANYWHERE, blind=seed % 4 == 0), set()
    for number, path in enumerate([*paths, None]):
        with Project(path) if path else nullcontext(project) as each:
            for row, size in enumerate(each.outline.words.tolist()):
                for word in range(seed % 2, size, 2):
                    given.add(tag := f"T{number}r{row}w{word}!")
                    answers.confirm(each, {at(each, row, word): {UPOS: tag}})
    back = [export_of(path, f"{path.stem}.conllu") if exported else path for path in paths]
    assert not merging.merge(project, back).skipped
    standing = project.store.column("SELECT tag FROM tags WHERE NOT overruled")
    notes = " ".join(project.marks("flag").values())
    assert [tag for tag in given if tag not in standing and tag not in notes] == []


def restructure(project, chance, place):
    new = f"n{chance.randrange(10**9)}"
    edits = [
        lambda: restructuring.retype(project, place, new),
        lambda: restructuring.split_word(project, place, [new + "a", new + "b"]),
        lambda: restructuring.insert_word(project, place, new),
        lambda: restructuring.delete_word(project, place),
        lambda: restructuring.split_sentence(project, place),
        lambda: restructuring.join_sentences(project, place.sentence),
        lambda: len(project.outline.ids) > 2 and restructuring.delete_sentence(project, place[0]),
    ]
    with suppress(UserError):
        chance.choice(edits)()


def word_ids(project):
    return [word for each in project.outline.ids.tolist() for word in project.word_ids(each)]


def said(project):
    """Every answer as its word, annotator, look and tag, with the tag under its first name."""
    identity, ids = tag_names.read(project.store).identity, project.outline.ids.tolist()
    return {
        (project.word_ids(id_)[word], annotator, look, identity(value))
        for id_, word, _, annotator, look, value, *_ in project.opinions(ids, UPOS)
        if annotator != "text"
    }


def work_at_random(files, chance, steps):
    """Anyone answers, edits, renames, undoes, hands on, and merges anyone's file, in any order.

    Returns the word that each tag was given to. No tag is given twice.
    """
    given = {}
    for step in range(steps):
        own, other = chance.sample(files.open, 2)
        row = chance.randrange(len(own.outline.ids))
        place = at(own, row, chance.randrange(own.outline.words[row]))
        match chance.choice("aaaaaacrrruuudnmmmmh"):
            case "a":
                given[f"T{step}"] = own.word_ids(place.sentence)[place.word]
                answers.confirm(own, {place: {UPOS: f"T{step}"}})
            case "c":
                answers.clear(own, place)
            case "r":
                restructure(own, chance, place)
            case "u":
                own.undo()
            case "d":
                own.redo()
            case "n":
                tagsets.rename_tag(own, chance.choice(list(own.tagset)), f"R{step}")
            case "m":
                merging.merge(
                    own,
                    [export_of(other.path) if step % 4 == 0 and other.is_handout else other.path],
                )
            case "h" if len(files.open) < 5:
                names = f"p{step}", f"q{step}"
                files.add(handed(own, *names, overlap=0.5, blind=step % 2 == 0)[step % 3 % 2])
    return given


class Files(ExitStack):
    def __init__(self, owner):
        super().__init__()
        self.open = [owner]

    def add(self, path):
        self.open.append(self.enter_context(Project(path)))


@pytest.mark.parametrize("seed", range(16))
def test_after_any_history_each_answer_is_on_its_word_and_as_its_annotator_left_it(project, seed):
    fill(project, TEXT, "text.txt").forget_history()
    with Files(project) as files:
        for path in handed(project, "ana", "ben", overlap=0.6):
            files.add(path)
        given = work_at_random(files, chance := random.Random(seed), 60)
        others = chance.sample(files.open[1:], len(files.open) - 1)
        for other in others:
            merging.merge(project, [other.path])
        ours, present = said(project), word_ids(project)
        assert len(set(present)) == len(present)
        assert [each for each in ours if given[each[3]] != each[0]] == []
        for other in others:
            both = set(present) & set(word_ids(other))
            theirs, taken = (
                {each for each in side if each[0] in both and each[1] == other.annotator}
                for side in (said(other), ours)
            )
            assert taken == theirs
        once, step = content(project), project.history.next_step(redo=False)
        merging.merge(project, [other.path for other in others])
        assert (content(project), project.history.next_step(redo=False)) == (once, step)
