"""A word's identity survives the edits around it."""

from hypothesis import given
from hypothesis import strategies as st
from samples import at, fill

from annotator.project.edits import restructuring
from annotator.project.storage import word_ids


def forms_by_id(project):
    return {
        word_id: form
        for sentence in project.outline.ids.tolist()
        for word_id, form in zip(
            project.word_ids(sentence), project.state(sentence).forms, strict=True
        )
    }


@given(st.lists(st.integers(0, 12)))
def test_ids_are_unpacked_as_they_were_packed(ids):
    assert word_ids.unpacked(word_ids.packed(ids)) == ids


def test_words_keep_their_ids_through_edits_and_new_words_get_new_ones(project):
    before = forms_by_id(fill(project, "We saw the oldduck here. It swam a way."))
    restructuring.insert_word(project, at(project, 0, 0), "Then")
    restructuring.split_word(project, at(project, 0, 4), ["old", "duck"])
    restructuring.delete_word(project, at(project, 0, 6))
    restructuring.retype(project, at(project, 0, 2), "see")
    restructuring.merge_words(project, at(project, 1, 2))
    restructuring.join_sentences(project, at(project, 0, 0).sentence)
    restructuring.split_sentence(project, at(project, 0, 3))
    after = forms_by_id(project)
    assert [after[each] for each in before if each in after] == [
        "We",
        "see",
        "the",
        ".",
        "It",
        "swam",
        ".",
    ]
    assert [after[each] for each in after if each not in before] == ["Then", "old", "duck", "a way"]
    found = project.find_words(before)
    assert found.keys() == before.keys() & after.keys()
    assert all(project.word_ids(place.sentence)[place.word] == id_ for id_, place in found.items())
    while len(project.outline.ids) and forms_by_id(project) != before:
        assert project.undo()
    assert forms_by_id(project) == before


def test_each_split_adds_as_much_to_the_history_as_the_last(project):
    fill(project, "".join(f"Word{chr(97 + n // 26)}{chr(97 + n % 26)}.\n\n" for n in range(60)))
    for row in range(60):
        form = project.state(at(project, row, 0).sentence).forms[0]
        restructuring.split_word(project, at(project, row, 0), [form[:4], form[4:]])
    logged = project.store.column("SELECT sum(length(old)) FROM changes GROUP BY step")[1:]
    assert len(logged) == 60
    assert max(logged) < 1.1 * min(logged)
