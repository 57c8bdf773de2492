"""Reading the abbreviations and the letters that a user lists for a project."""

import regex


def parse_abbreviations(text: str) -> tuple[str, ...]:
    """Divided by commas or spaces, with or without their last full stops."""
    words = (word.removesuffix(".") for word in regex.split(r"[\s,،]+", text))
    return tuple(dict.fromkeys(filter(None, words)))


def parse_letters(text: str) -> str:
    """The symbols among these characters. Letters and digits are parts of words already."""
    return "".join(dict.fromkeys(regex.findall(r"[\p{P}\p{S}]", text)))
