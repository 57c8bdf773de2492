"""Getting XLM-R's two files onto this computer."""

import hashlib
import shutil
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from annotator import folders
from annotator.errors import FileError, UserError
from annotator.learning.encoder.download import download
from annotator.wording import tr
from taggers.encoders.encoder import PIECES, WEIGHTS
from taggers.encoders.pretrained import REPOSITORY, REVISION
from taggers.errors import Progress, part_of
from taggers.storage import disk

_INCOMING = ".incoming"


class Expected(NamedTuple):
    size: int
    sha256: str


FILES = {
    PIECES: Expected(5_069_051, "cfc8146abe2a0488e9e2a0c56de7952f7c11ab059eca145a0a727afce0db2865"),
    WEIGHTS: Expected(
        1_115_567_652, "6fd4797bc397c3b8b55d6bb5740366b57e6a3ce91c04c77f22aafc0c128e6feb"
    ),
}


def folder() -> Path:
    return folders.data("pretrained")


def installed() -> bool:
    try:
        return all((folder() / name).stat().st_size == file.size for name, file in FILES.items())
    except OSError:
        return False


def whole(progress: Progress) -> bool:
    """Whether it is installed and undamaged, which takes some seconds to tell."""
    return all(_is_whole(folder() / name, progress) for name in FILES)


def install(progress: Progress, source: Path | None = None) -> None:
    """Copy from `source`, or else download. Only a file with the right checksum is put in place."""
    home, total, done = folder(), sum(file.size for file in FILES.values()), 0
    try:
        with FileLock(home / ".lock", timeout=0):
            for name, file in FILES.items():
                step = part_of(progress, done / file.size, total / file.size)
                if not _is_whole(home / name, step):
                    _put(name, source, step)
                done += file.size
            shutil.rmtree(home / _INCOMING, ignore_errors=True)
    except Timeout:
        raise UserError(
            tr("The pretrained model is already being fetched. Try again later.")
        ) from None


def _is_whole(path: Path, progress: Progress) -> bool:
    expected, digest = FILES[path.name], hashlib.sha256()
    if not path.is_file() or path.stat().st_size != expected.size:
        return False
    with path.open("rb") as file:
        while block := file.read(2**24):
            digest.update(block)
            progress(file.tell() / expected.size)
    return digest.hexdigest() == expected.sha256


def _put(name: str, source: Path | None, progress: Progress) -> None:
    """An unfinished download is kept to go on from, even if a copy is tried meanwhile."""
    incoming = folder() / _INCOMING / ("copy" if source else "download") / name
    size = FILES[name].size
    incoming.parent.mkdir(parents=True, exist_ok=True)
    begun = incoming.stat().st_size if incoming.exists() else 0
    if shutil.disk_usage(incoming.parent).free < size - begun:
        raise FileError(folder(), tr("the pretrained model needs 1.1 GB free on this disk."))
    try:
        if source:
            _copy(source / name, incoming, part_of(progress, 0, 1.1))
        else:
            download(_address(name), incoming, size, part_of(progress, 0, 1.1))
        if not _is_whole(incoming, part_of(progress, 10, 11)):
            incoming.unlink()
            cause = tr("is damaged, or is not the file of {0}.").format(REPOSITORY)
            raise FileError(source / name if source else name, cause)
        disk.move(incoming, folder() / name)
    finally:
        if incoming.exists() and (source or not incoming.stat().st_size):
            incoming.unlink()


def _address(name: str) -> str:
    from huggingface_hub import hf_hub_url

    return hf_hub_url(REPOSITORY, name, revision=REVISION)


def _copy(source: Path, target: Path, progress: Progress) -> None:
    if not source.is_file():
        cause = tr("has no {0}, so it is not a copy of the pretrained model.").format(source.name)
        raise FileError(source.parent, cause)
    with source.open("rb") as original, target.open("wb") as copy:
        while copy.tell() <= FILES[source.name].size and copy.write(original.read(2**24)):
            progress(copy.tell() / FILES[source.name].size)
