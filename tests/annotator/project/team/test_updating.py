"""Taking a document back from another tool."""

import json
import shutil

import pytest
from samples import TAGGED, TREES, at, exported, fill, tags
from team import content, flags, forms, handed, values

from annotator import folders
from annotator.corpus.layers import GLOSS, LEMMA, UPOS
from annotator.corpus.translation import translation
from annotator.errors import FileError
from annotator.project import exporting
from annotator.project.edits import answers, documents, restructuring, tagsets
from annotator.project.edits.translations import set_translation
from annotator.project.project import Project
from annotator.project.team import updating
from annotator.project.team.merging import Merged, merge

RAW = "The dog can't run. Ducks swim well. We feed them."


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Each answer is given a second after the last."""
    ticks = iter(range(10**9, 2 * 10**9))
    monkeypatch.setattr(answers, "time", type("Clock", (), {"time": lambda: next(ticks)}))


def answer(project, row, word, tag):
    answers.confirm(project, {at(project, row, word): {UPOS: tag}})


def sent(project, name="out.conllu", **choices):
    exporting.write(project, path := project.path.with_name(name), exporting.Export(**choices))
    return path


def edit(path, *pairs):
    text = path.read_text("utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text, "utf-8")
    return path


def rewrite(path, *sentences):
    """Each is words with spaces between, and a tag after a slash."""
    blocks = (
        "".join(
            f"{number}\t{word.partition('/')[0]}\t_\t{word.partition('/')[2] or '_'}"
            + "\t_" * 6
            + "\n"
            for number, word in enumerate(sentence.split(), 1)
        )
        for sentence in sentences
    )
    path.write_text("\n".join(blocks) + "\n", "utf-8")
    return path


def update(project, path):
    return updating.Update(project, [path]).carry_out()


@pytest.mark.parametrize("name", ["out.conllu", "out.tsv", "out.flextext"])
def test_an_untouched_export_changes_nothing_whatever_its_format_holds(project, name):
    fill(fill(project, TREES, "a.conllu"), TAGGED)
    before = exported(project)
    assert update(project, sent(project, name)) == Merged()
    assert exported(project) == before


def test_every_column_and_comment_comes_back_as_one_undo_step(project):
    path, before = sent(fill(project, "Ducks/NOUN swim/NOUN\nWe/PRON go/VERB\n")), exported(project)
    edit(
        path,
        (
            "Ducks\t_\tNOUN\t_\t_\t_\t_\t_\t_",
            "Ducks\tduck\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t_\tNE=O",
        ),
        ("swim\t_\tNOUN\t_\t_\t_\t_\t_\t_", "swim\t_\tVERB\t_\t_\t0\troot\t_\tGloss=float"),
        ("1\tWe", "# speaker = B\n# text_de = Wir gehen\n1\tWe"),
    )
    merged = update(project, path)
    assert (merged.tags, merged.texts, merged.cells, merged.conflicts) == (1, 3, 6, 0)
    assert sent(project, "again.conllu").read_text("utf-8").count("\n") == path.read_text().count(
        "\n"
    )
    assert {*exported(project).splitlines()} == {*path.read_text("utf-8").splitlines()}
    assert (values(project, 0, LEMMA)[0], values(project, 0, GLOSS)[1]) == ("duck", "float")
    step = project.history.next_step(redo=False)
    assert (update(project, path), project.history.next_step(redo=False)) == (Merged(), step)
    project.undo()
    assert exported(project) == before


def test_what_was_answered_meanwhile_stays_and_what_both_changed_is_a_conflict(project):
    fill(project, "One two three four five six")
    for word in range(4):
        answer(project, 0, word, "X")
    path = sent(project)
    edit(
        path,
        ("One\t_\tX", "One\t_\tNUM"),
        ("two\t_\tX", "two\t_\tNUM"),
        ("six\t_\t_", "six\t_\tNUM"),
    )
    for word in (1, 2, 4, 5):
        answer(project, 0, word, "ADJ")
    assert update(project, path).conflicts == 2
    assert tags(project, 0) == ["NUM", "", "ADJ", "X", "ADJ", ""]
    answer(project, 0, 1, "ADJ")
    assert update(project, path) == Merged(conflicts=1)


def test_a_value_that_was_removed_elsewhere_is_cleared(project):
    path = edit(sent(fill(project, TAGGED)), ("dog\t_\tNOUN", "dog\t_\t_"))
    assert update(project, path) == Merged(cleared=1)


def test_changed_words_and_boundaries_come_back_and_the_other_words_keep_their_answers(project):
    fill(
        project,
        "A/DET gonna/X run/VERB\nDucks/NOUN swim/VERB\n"
        "They/PRON dive/VERB\nGo/VERB on/ADP now/ADV please/INTJ\n",
    )
    answer(project, 1, 0, "PROPN")
    path = rewrite(
        sent(project),
        "A/DET gon/VERB na/PART run/VERB",
        "Ducks/PROPN swim/VERB They/PRON dive/VERB",
        "Quack/INTJ",
        "Go/VERB on/ADP",
        "now/ADV please/INTJ",
    )
    assert update(project, path).skipped == []
    assert forms(project) == [
        "A gon na run",
        "Ducks swim They dive",
        "Quack",
        "Go on",
        "now please",
    ]
    assert (tags(project, 0), tags(project, 2)) == (["DET", "VERB", "PART", "VERB"], ["INTJ"])
    assert project.annotator in {each.annotator for each in project.opinions([2], UPOS)}
    assert (flags(project), update(project, path)) == ({}, Merged())


@pytest.mark.parametrize(
    "change",
    [
        lambda p: restructuring.split_word(p, at(p, 1, 0), ["Duck", "s"]),
        lambda p: restructuring.split_sentence(p, at(p, 1, 1)),
        lambda p: restructuring.join_sentences(p, 2),
        lambda p: restructuring.delete_sentence(p, 3),
    ],
    ids=["split word", "split sentence", "join", "delete"],
)
def test_words_that_were_changed_here_meanwhile_stay(project, change):
    path = edit(sent(fill(project, RAW)), ("swim\t_\t_", "swim\t_\tVERB"))
    change(project)
    before = forms(project)
    assert update(project, path) == Merged(tags=1)
    assert forms(project) == before
    (given,) = project.opinions(project.outline.ids.tolist(), UPOS)
    assert project.state(given.sentence).forms[given.word] == "swim"


def test_a_translation_that_was_changed_here_meanwhile_stays(project):
    set_translation(fill(project, RAW), at(project, 0, 0), "old")
    path = sent(project)
    set_translation(project, at(project, 0, 0), "new")
    assert (update(project, path), translation(project.sentence(1))) == (Merged(), "new")


@pytest.mark.parametrize("unmarked", [False, True])
def test_a_corrected_suggestion_is_taken_and_the_others_are_not(project, unmarked):
    def suggest(states, layer):
        return [["NOUN"] * len(state.forms) for state in states]

    path = sent(fill(project, RAW), suggest=suggest, unmarked=unmarked)
    assert update(project, edit(path, ("swim\t_\tNOUN", "swim\t_\tVERB"))) == Merged(tags=1)
    assert tags(project, 1) == ["", "VERB", "", ""]


def test_marked_values_are_reported_where_nothing_says_what_was_suggested(project):
    path = sent(fill(project, "One two"), suggest=lambda states, _: [["NUM", "NUM"]])
    shutil.rmtree(folders.cache("suggestions"))
    merged = update(project, path)
    assert (merged.tags, len(merged.skipped)) == (0, 1)
    assert "no record of what was suggested: 2" in merged.skipped[0]


def test_a_part_of_a_document_deletes_nothing_and_finds_the_right_repetition(project):
    fill(project, "Yes .\n\nHe sleeps .\n\nYes .\n\nShe runs .")
    merged = update(
        project, rewrite(project.path.with_name("a.conllu"), "Yes/INTJ .", "She runs .")
    )
    assert [tags(project, row)[0] for row in range(4)] == ["", "", "INTJ", ""]
    assert merged.skipped == ["a.conllu: sentences of text that it lacks stay as they are: 2."]


def test_only_a_version_of_the_text_is_recognised_and_taken(project, write):
    options, other = documents.project_options(fill(project, TAGGED)), write("b.txt", RAW)
    assert updating.documents_in(project, sent(project), options) == ["text"]
    assert updating.documents_in(project, other, options) == []
    with pytest.raises(FileError, match="Import it instead"):
        update(project, other)


def test_the_command_says_beforehand_what_it_will_do(project, run):
    path = edit(sent(fill(project, TAGGED)), ("dog\t_\tNOUN", "dog\t_\tPROPN"))
    before = content(project)
    project.close()
    foreseen = run("update", project.path, path, "--dry-run", "--json").out
    with Project(project.path) as same:
        assert content(same) == before
    assert run("update", project.path, path, "--json").out == foreseen
    assert json.loads(foreseen)["tags"] == 1


def test_a_piece_of_a_sentence_is_not_taken_for_a_like_sentence_further_on(project):
    between = [f"Word{number} here" for number in range(8)]
    fill(project, "\n\n".join(["Come along now Yes", *between, "Yes"]))
    path = project.path.with_name("a.conllu")
    update(project, rewrite(path, "Come along now", "Yes/ADV", *between, "Yes/INTJ"))
    assert forms(project) == ["Come along now", "Yes", *between, "Yes"]
    assert (tags(project, 1), tags(project, 10)) == (["ADV"], ["INTJ"])


@pytest.mark.parametrize("take", [update, lambda project, path: merge(project, [path])])
@pytest.mark.parametrize("renames", [["NOUN N"], ["NOUN T", "VERB NOUN", "T VERB"], ["NOUN VERB"]])
def test_tags_that_were_renamed_since_the_export_keep_their_new_names(project, take, renames):
    path = sent(fill(project, TAGGED))
    for pair in renames:
        tagsets.rename_tag(project, *pair.split())
    before = exported(project), dict(project.tagset)
    take(project, path)
    assert (exported(project), project.tagset) == before


def test_own_tags_come_back_from_xpos_where_the_export_filled_upos(project):
    path = sent(fill(project, "the/D dog/N runs/V\n"), upos={"D": "DET", "N": "NOUN", "V": "VERB"})
    merged = update(project, edit(path, ("VERB\tV", "VERB\tN")))
    assert (tags(project, 0), merged.tags, merged.cells) == (["D", "N", "N"], 1, 0)
    assert "UPOS column was left out" in merged.skipped[0]


@pytest.mark.parametrize("text", ["the/D dog/N runs/V\n", TAGGED.replace("ADJ", "A")])
def test_where_an_export_put_tags_that_are_not_universal_is_no_change(project, text):
    assert update(project, sent(fill(project, text))) == Merged()


def test_answers_that_were_merged_after_the_export_stay_however_old(project):
    (handout,) = handed(fill(project, RAW), "ben")
    with Project(handout) as ben:
        answer(ben, 0, 1, "NOUN")
    for word in range(3):
        answer(project, 1, word, "X")
    path = sent(project)
    merge(project, [handout])
    assert (update(project, path), tags(project, 0)[1]) == (Merged(), "NOUN")


def test_a_second_copy_of_an_export_does_not_take_back_what_the_first_changed(project):
    first = sent(fill(project, TREES, "a.conllu"))
    second = shutil.copy(first, first.with_name("second.conllu"))
    update(project, edit(first, ("6\tpunct", "1\tdep"), ("INTJ", "ADV")))
    merged = update(project, edit(second, ("Gloss=house", "Gloss=river")))
    assert (tags(project, 0)[5], values(project, 0, GLOSS)[3]) == ("ADV", "river")
    assert "1\tdep" in exported(project)
    assert "keep those changes: 1" in merged.skipped[0]


def test_a_capital_that_was_typed_here_meanwhile_stays(project):
    path = sent(fill(project, TAGGED))
    restructuring.retype(project, at(project, 0, 0), "The")
    assert update(project, path) == Merged()


@pytest.mark.parametrize(
    ("new", "tag", "notes"), [("dogs", "NOUN", []), ("quickly", "", ["dog: NOUN"])]
)
def test_an_answer_follows_a_respelling_but_not_another_word(project, new, tag, notes):
    path = edit(sent(fill(project, RAW)), ("\tdog", f"\t{new}"))
    answer(project, 0, 1, "NOUN")
    update(project, path)
    assert (tags(project, 0)[1], [note[:9] for note in flags(project).values()]) == (tag, notes)


def test_a_sentence_that_both_sides_changed_much_is_not_added_as_new(project):
    path = sent(fill(project, "Alpha beta\n\nOne two three seventeen eighteen\n\nThe end"))
    for word, form in (3, "xxxxxxxxxxxx"), (4, "yyyyyyyyyyyy"):
        restructuring.retype(project, at(project, 1, word), form)
    before = forms(project)
    update(project, rewrite(path, "Alpha beta", "One two three seven teen eighteen", "The end"))
    assert (forms(project), list(flags(project))) == (before, ["One"])


@pytest.mark.parametrize("order", [1, -1])
def test_another_computers_suggestions_are_not_taken_for_corrections_of_ours(project, order):
    def export(name, tag):
        path = sent(project, name, suggest=lambda states, _: [[tag] * 3])
        if name == "theirs.conllu":
            max(folders.cache("suggestions").rglob("*.gz")).unlink()
        return path.name, path

    first, second = [("ours.conllu", "X"), ("theirs.conllu", "NUM")][::order]
    fill(project, "One two three")
    paths = dict([export(*first)])
    answer(project, 0, 0, "ADJ")
    paths |= [export(*second)]
    merged = update(project, paths["theirs.conllu"])
    assert (merged.tags, len(merged.skipped)) == (0, 1)


def test_sentences_in_another_order_stay_and_are_reported(project):
    before = exported(fill(project, RAW))
    path = sent(project)
    first, second, third, _ = path.read_text("utf-8").split("\n\n")
    path.write_text(f"{first}\n\n{third}\n\n{second}\n\n", "utf-8")
    (said,) = updating.Update(project, [path]).carry_out().skipped
    assert "another order" in said
    assert exported(project) == before
