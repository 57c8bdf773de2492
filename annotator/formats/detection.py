"""Detecting a file's format. The best fit is taken, and the user is asked about a tie."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from annotator.errors import FileError
from annotator.formats.account import Account
from annotator.formats.catalogue import FORMATS, candidates
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import POSSIBLE, SURE, Ambiguous, Fit, Reading
from annotator.formats.inline import parallel
from annotator.formats.options import Options
from annotator.wording import tr


def detect(file: InputFile, options: Options) -> tuple[str, Fit]:
    fits = {name: FORMATS[name].fit(file, options) for name in candidates(file)}
    best = max(fit.score for fit in fits.values())
    if best < SURE and not file.office and parallel.holds_only_tags(file, options):
        cause = tr("holds tags, but no words. Import it together with the file of its words.")
        raise file.error(cause, flag="--tags-file, or --format text")
    if best < POSSIBLE:
        cause = tr("is in no format that Tagloom reads, and is not running text: {0}.")
        raise file.error(cause.format(fits["text"].reason), flag="--format text")
    tied = [name for name, fit in fits.items() if fit.score == best]
    tied = _differing(file, options, tied) if len(tied) > 1 else tied
    if len(tied) > 1:
        readings = [
            Reading(tr(FORMATS[name].title), replace(options, format=name), f"--format {name}")
            for name in tied
        ]
        seen = "; ".join(f"{tr(FORMATS[name].title)} ({fits[name].reason})" for name in tied)
        raise Ambiguous(file.path, tr("fits several formats: {0}.").format(seen), readings)
    return tied[0], fits[tied[0]]


def _differing(file: InputFile, options: Options, names: list[str]) -> list[str]:
    """Of formats that read the first sentences alike, only the first."""
    results: dict[str, str] = {}
    for name in names:
        read = FORMATS[name].read
        assert read
        with suppress(FileError):
            sentences = islice(read(file, replace(options, format=name)), 50)
            seen = [[word[:2] for word in each.words(options.column)] for each in sentences]
            results.setdefault(repr(seen), name)
    file.account = Account()
    return list(results.values()) or names[:1]
