"""A frequency lexicon: each form with its count, then each of its tags with theirs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from annotator.corpus.sentence import Sentence


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for word in sentence.words(column):
            if word.trusted_tag:
                counts[word.form][word.tag] += 1
    for form, tags in sorted(counts.items(), key=lambda item: (-item[1].total(), item[0])):
        yield "\t".join(
            [form, str(tags.total()), *(f"{tag}\t{n}" for tag, n in tags.most_common())]
        )
