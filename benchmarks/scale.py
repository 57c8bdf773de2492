"""A project of a million words against one of 100,000, and tagging in bounded memory."""

from pathlib import Path

from benchmarks.corpora import CORPORA
from benchmarks.processes import command, typist
from benchmarks.projects import enlarged, write_corpus
from benchmarks.tables import Tables, table


def _measure(folder: Path, name: str, words: int) -> dict[str, tuple[float, str]]:
    path = folder / f"{name} {words}.tagloom"
    corpus = write_corpus(folder / "corpus.conllu", enlarged(CORPORA[name].train, words), 0.8)
    command("new", path)
    importing = command("import", path, corpus)
    training = command("train", path, "-o", folder / "model")
    window = typist(path)
    return {
        "opening": (1000 * window["opening"], "ms"),
        "key to repaint while retraining, median": (window["retraining"][0], "ms"),
        "the same, 99th percentile": (window["retraining"][1], "ms"),
        "next question, median": (window["question"][0], "ms"),
        "first hits, slowest of four searches": (window["search"], "ms"),
        "import": (importing[0], "s"),
        "full retraining": (training[0], "s"),
        "peak memory": (max(importing[1], training[1], window["memory"]), "MB"),
    }


def run(folder: Path) -> Tables:
    columns = [
        [_measure(folder, name, words) for words in (100_000, 1_000_000)]
        for name in ("Sindhi UPOS", "Croatian XPOS")
    ]
    rows = [
        [
            what,
            *(
                f"{small[what][0]:,.1f} → {large[what][0]:,.1f} {unit}, "
                f"{large[what][0] / small[what][0]:.1f}×"
                for small, large in columns
            ),
        ]
        for what, (_, unit) in columns[0][0].items()
    ]
    yield (
        "scale",
        table(["100,000 → 1 million words", "Sindhi, 15 tags", "Croatian, 447 tags"], rows),
    )
    sentences, rows = CORPORA["Sindhi UPOS"].train, []
    command("train", write_corpus(folder / "train.tsv", sentences, 1), "-o", folder / "model")
    for words in (100_000, 1_000_000, 10_000_000):
        with (text := folder / "text.tsv").open("w", encoding="utf-8") as file:
            for sentence in enlarged(sentences, words):
                file.write("".join(f"{form}\t_\n" for form, _ in sentence) + "\n")
        seconds, memory = command("tag", folder / "model", text, "-o", folder / "tagged.tsv")
        rows.append([f"{words:,}", f"{seconds:.0f} s", f"{memory:.0f} MB"])
    yield "streaming", table(["words", "time", "peak memory"], rows)
