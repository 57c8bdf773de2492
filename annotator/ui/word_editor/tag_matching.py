"""Finding tags: by what the annotator types, or by word class."""

from collections.abc import Sequence

from annotator.corpus.tagset import Tag, plain_spelling
from taggers.data.parts import leading_part


def matches(query: str, tags: Sequence[Tag]) -> list[Tag]:
    """Best first: the name in any spelling, its start, a description's start, any part. Ties
    keep their order.
    """
    wanted, plain = query.casefold(), plain_spelling(query)

    def closeness(tag: Tag) -> int:
        name, description = tag.name.casefold(), tag.description.casefold()
        tests = (
            tag.name == query,
            name == wanted or plain_spelling(tag.name) == plain,
            name.startswith(wanted),
            any(
                part.startswith(wanted)
                for part in (description, *name.split("_"), *description.split())
            ),
            all(part in f"{name} {description}" for part in wanted.split()),
        )
        return next((rank for rank, holds in enumerate(tests) if holds), -1)

    ranked = [(rank, tag) for tag in tags if (rank := closeness(tag)) >= 0]
    return [tag for _, tag in sorted(ranked, key=lambda pair: pair[0])]


def families(tags: Sequence[Tag], depth: int = 1) -> dict[str, list[Tag]]:
    """The tags by the first `depth` letters of a positional name, or fields of a separated one."""
    found: dict[str, list[Tag]] = {}
    for tag in sorted(tags, key=lambda tag: tag.name):
        found.setdefault(leading_part(tag.name, depth), []).append(tag)
    return found
