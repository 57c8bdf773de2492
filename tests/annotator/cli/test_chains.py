"""The commands that both releases document, each reading what the one before it wrote."""

import json

import pytest

TEXTS = {
    "bis": "ram/N_NNP ghar/N_NN gaya/V_VM ./RD_PUNC\nvah/PR_PRP ghar/N_NN aya/V_VM ./RD_PUNC\n",
    "universal": "ram/PROPN ghar/NOUN gaya/VERB ./PUNCT\nvah/PRON ghar/NOUN aya/VERB ./PUNCT\n",
}
CHAINS = {
    "convert": ["convert own.txt o.conllu"],
    "convert twice": ["convert own.txt t.csv", "convert t.csv o.conllu"],
    "project": ["new p", "import p own.txt", "export p o.conllu"],
    "project of an export": [
        "convert own.txt t.conllu",
        "new p",
        "import p t.conllu",
        "export p o.conllu --tags confirmed --only-complete",
    ],
    "tag": ["train own.txt -o m --tagger hmm", "tag m own.txt -o o.conllu"],
    "train on a project": [
        "new p",
        "import p own.txt",
        "train p -o m --tagger hmm",
        "convert own.txt t.conllu",
        "tag m t.conllu -o o.conllu --keep-tags",
    ],
    "harvest": [
        "convert own.txt own.lex",
        "new p",
        "import p raw.txt",
        "lexicon p own.lex",
        "harvest p",
        "export p o.conllu",
    ],
    "handout": [
        "new p",
        "import p own.txt",
        "handout p Ana -o out",
        "export p t.conllu",
        "merge p t.conllu",
        "export p o.conllu",
    ],
}
_WITH_A_COLUMN = ("new", "import", "convert", "train", "tag", "evaluate")


@pytest.mark.parametrize("chain", CHAINS)
@pytest.mark.parametrize(
    ("tagset", "flag"),
    [
        ("bis", ""),
        ("bis", "--column upos"),
        ("bis", "--column xpos"),
        ("universal", "--column upos"),
    ],
)
def test_the_tags_come_through_a_chain_of_commands(run, write, chain, tagset, flag):
    write("own.txt", TEXTS[tagset])
    write("raw.txt", "ram ghar gaya.\n\nvah ghar aya.\n")
    last = [
        "train o.conllu -o n --tagger hmm",
        "evaluate o.conllu --test own.txt --tagger hmm --json",
    ]
    for command in [*CHAINS[chain], *last]:
        said = run(*f"{command} {flag * command.startswith(_WITH_A_COLUMN)}".split())
    assert json.loads(said.out)["accuracy"] == 1


def test_importing_an_edited_export_points_to_update(run, write):
    run("new", "p")
    assert "update" not in run("import", "p", write("own.txt", TEXTS["bis"])).err
    edited = write("edited.txt", TEXTS["bis"].replace("N_NNP", "N_NN"))
    assert "as own, and gets a second copy. “tagloom update”" in run("import", "p", edited).err
