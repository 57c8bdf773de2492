"""Words for the user, marked so that pyside6-lupdate finds them. This module knows no Qt."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def translate_with(translate: Callable[[str], str]) -> None:
    """The window calls this as it starts. The commands stay in English."""
    global _translate
    _translate = translate


def tr(text: str) -> str:
    return _translate(text)


def QT_TR_NOOP(text: str) -> str:
    """Marks a constant, which goes through `tr` when it is shown. Qt's tools know this name."""
    return text


def counted(count: int, one: str, many: str) -> str:
    """The wording that suits the number, which fills its `{0}`."""
    return (one if count == 1 else many).format(f"{count:,}")


def capitalised(clause: str) -> str:
    """A cause that usually follows a file's name, as a sentence of its own."""
    return clause[:1].upper() + clause[1:]
