import numpy as np
import pytest

from taggers.encoders import store
from taggers.encoders.store import VectorStore

CAT, DOG = ("a", "cat"), ("dog",)


def rows(sentence, value, width=8):
    return {sentence: np.full((len(sentence), width), value, np.int8)}


def values(found):
    return {sentence: int(load()[0, 0]) for sentence, load in found.items()}


def test_programs_see_each_others_vectors_of_the_same_encoder_only(tmp_path):
    one, two, other = (VectorStore(tmp_path, key, keeps=True) for key in "aab")
    one.add(rows(CAT, 1))
    two.add(rows(DOG, 2))
    other.add(rows(CAT, 3))
    assert values(one.find([CAT, DOG])) == values(two.find([CAT, DOG])) == {CAT: 1, DOG: 2}
    assert values(other.find([CAT, DOG])) == {CAT: 3}


def test_the_sentences_that_were_read_first_are_dropped_but_stay_with_their_holder(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(store, "MOST_BYTES", 200_000)
    folder, sentences = tmp_path / "vectors", [(str(number),) for number in range(100)]
    held = VectorStore(folder, "a", keeps=True).add(rows(CAT, 7))
    for sentence in sentences:
        VectorStore(folder, "a", keeps=True).add(rows(sentence, 1, 10_000))
    kept = list(VectorStore(folder, "a", keeps=False).find(sentences))
    assert kept == sentences[-len(kept) :]
    assert len(kept) >= 10
    assert sum(path.stat().st_size for path in folder.iterdir()) < 230_000
    assert values(held) == {CAT: 7}


def test_a_short_text_pushes_out_only_a_little_of_one_that_needed_more_room(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 10_000)
    vectors, sentences = VectorStore(tmp_path, "a", keeps=True), [(str(n),) for n in range(40)]
    for sentence in sentences:
        vectors.add(rows(sentence, 1, 768), words=40)
    vectors.add(rows(CAT, 1))
    assert 36 <= len(vectors.find(sentences)) < 40


def test_a_damaged_size_gives_no_wrong_vectors(tmp_path):
    VectorStore(tmp_path, "a", keeps=True).add(rows(CAT, 1) | rows(DOG, 2))
    (path,) = tmp_path.glob("a-*")
    path.write_bytes(path.read_bytes().replace(b"\x10\0\0\0", b"\x08\0\0\0", 1))
    assert not VectorStore(tmp_path, "a", keeps=True).find([CAT, DOG])


@pytest.mark.parametrize("lost", [1, 10, 30])
def test_an_unfinished_batch_costs_only_itself(tmp_path, lost):
    writer = VectorStore(tmp_path, "a", keeps=True)
    writer.add(rows(CAT, 1))
    writer.add(rows(DOG, 2))
    (path,) = tmp_path.glob("a-*")
    path.write_bytes(path.read_bytes()[:-lost])
    later = VectorStore(tmp_path, "a", keeps=True)
    assert values(later.find([CAT, DOG])) == {CAT: 1}
    later.add(rows(DOG, 3))
    assert values(VectorStore(tmp_path, "a", keeps=False).find([CAT, DOG])) == {CAT: 1, DOG: 3}


def test_a_folder_that_cannot_be_written_only_costs_time(write):
    vectors = VectorStore(write("not a folder", ""), "a", keeps=True)
    vectors.add(rows(CAT, 1))
    assert values(vectors.find([CAT])) == {CAT: 1}
