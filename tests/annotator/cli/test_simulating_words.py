import json

from samples import conllu


def test_simulating_from_raw_text_charges_for_cuts_and_learns_them(run, write):
    nouns = "ami", "avenir", "eau", "homme", "air", "arbre", "or", "ours"
    gold = conllu(*(f"l' _ DET _ _; {noun} _ NOUN _ _; dort _ VERB _ _" for noun in nouns))
    write("gold.conllu", gold.replace("DET" + "\t_" * 6, "DET" + "\t_" * 5 + "\tSpaceAfter=No"))
    ways = json.loads(run("simulate", "gold.conllu", "--words", "--json").out)["ways"]
    first, _, learned = ways
    assert [way["accuracy"] for way in ways] == [1, 1, 1]
    assert learned["cuts_typed"] < first["cuts_typed"] == len(nouns)
    assert learned["cutting_seconds"] < first["cutting_seconds"]
    assert (
        "faultless" in run("simulate", "gold.conllu", "--words", "--anchoring", 0.1, status=1).err
    )
