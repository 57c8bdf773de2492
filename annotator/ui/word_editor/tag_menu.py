"""A large tagset as nested menus, so that the mouse reaches any tag without scrolling."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from annotator.corpus.tagset import Tag
from annotator.ui.word_editor.tag_matching import families

LONGEST = 20
"""More tags than this are divided among submenus."""
_DEEPEST = 8


def _item(name: str, description: str) -> str:
    return f"{name}\t{description}".replace("&", "&&")


def _common_words(tags: Sequence[Tag]) -> str:
    shared = set.intersection(*(set(tag.description.split()) for tag in tags))
    return " ".join(word for word in tags[0].description.split() if word in shared)


def fill(menu: QMenu, tags: Sequence[Tag], choose: Callable[[str], object], depth: int = 1) -> None:
    groups = families(tags, depth if len(tags) > LONGEST and depth <= _DEEPEST else 1000)
    if len(groups) == 1 < len(tags):
        fill(menu, tags, choose, depth + 1)
        return
    for start, members in groups.items():
        if len(members) > 1:
            submenu = menu.addMenu(_item(f"{start}…", _common_words(members)))
            fill(submenu, members, choose, depth + 1)
        else:
            (tag,) = members
            menu.addAction(_item(tag.name, tag.description), partial(choose, tag.name))
