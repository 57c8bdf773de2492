"""What can be said of the pretrained model in a language, before any answer."""

from functools import cache

from annotator.corpus.language.codes import language_and_script
from annotator.corpus.language.profiles import Language
from annotator.folders import RESOURCES
from annotator.wording import tr


@cache
def _read() -> set[tuple[str, ...]]:
    """Each language with its script."""
    lines = (RESOURCES / "pretrained_languages.txt").read_text("utf-8").splitlines()
    return {tuple(code.split("-")) for line in lines for code in line.partition("#")[0].split()}


def _spoken_and_script(language: Language) -> tuple[str, str]:
    """A standard variety goes by its macrolanguage's code, as Kurmanji does by Kurdish's."""
    import langcodes

    spoken, script = language_and_script(language.code)
    if langcodes.tag_is_valid(spoken):
        spoken = langcodes.get(spoken).prefer_macrolanguage().language or spoken
    return spoken, script


def has_read(language: Language) -> bool:
    return language.code != "default" and _spoken_and_script(language) in _read()


def prospect(language: Language) -> str:
    if language.code == "default":
        return tr("It helps in the 100 languages that it has read. Your answers will soon tell.")
    name = tr(language.name)
    if has_read(language):
        return tr("It has read {0}, so it should spare you many questions.").format(name)
    if _spoken_and_script(language)[0] in {spoken for spoken, _ in _read()}:
        said = tr("It has read {0} only in another script, so it may not help.")
        return said.format(name.partition(" (")[0])
    return tr("It has not read {0}, so it may not help.").format(name)
