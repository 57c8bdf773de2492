"""Writes the usual parts of speech of English words, from the database files of WordNet 3.0.

python -m benchmarks.fit_english /usr/share/wordnet
"""

import sys
import textwrap
from collections import Counter, defaultdict
from pathlib import Path

from taggers.data.english import OPEN_CLASSES_FILE

_CLASSES = {"noun": "NOUN", "verb": "VERB", "adj": "ADJ", "adv": "ADV"}
_BY_SYNSET_TYPE = {"1": "NOUN", "2": "VERB", "3": "ADJ", "4": "ADV", "5": "ADJ"}
_LEAST_SECOND = 0.25
"""A second class is named if it is at least so common beside the first."""


def _lines(path: Path) -> list[list[str]]:
    """The licence at the top of a file is indented."""
    return [line.split() for line in path.read_text("ascii").splitlines() if line[0] != " "]


def usual_classes(folder: Path) -> dict[str, str]:
    """A class counts its senses and their occurrences. Words that are only rare nouns are left
    out, since that is what an unlisted word is taken for.
    """
    counts, attested = defaultdict[str, Counter[str]](Counter), set()
    for name, tag in _CLASSES.items():
        for word, _, senses, *_ in _lines(folder / f"index.{name}"):
            counts[word][tag] += int(senses)
    for sense, _, occurrences in _lines(folder / "cntlist.rev"):
        word, _, kind = sense.partition("%")
        counts[word][_BY_SYNSET_TYPE[kind[0]]] += int(occurrences)
        attested.add(word)
    for name, tag in _CLASSES.items():
        for form, base, *_ in _lines(folder / f"{name}.exc"):
            if base in attested and form not in attested:
                counts[form][tag] += counts[base][tag]
                attested.add(form)
    found = {}
    for word, tags in counts.items():
        if word.isalpha() and len(word) > 1 and (word in attested or set(tags) != {"NOUN"}):
            ranked = tags.most_common(2)
            found[word] = " ".join(tag for tag, n in ranked if n >= _LEAST_SECOND * ranked[0][1])
    return found


def main() -> None:
    words = defaultdict[str, list[str]](list)
    for word, classes in sorted(usual_classes(Path(sys.argv[1])).items()):
        words[classes].append(word)
    blocks = [f"{key}\n{textwrap.fill(' '.join(words[key]), 100)}\n" for key in sorted(words)]
    OPEN_CLASSES_FILE.write_text("\n".join(blocks), "ascii")


if __name__ == "__main__":
    main()
