"""Getting the encoder's files onto this computer."""

import hashlib
import shutil
from pathlib import Path

from filelock import FileLock, Timeout

from annotator import folders
from annotator.errors import FileError, UserError
from annotator.learning.encoder.download import download
from annotator.wording import tr
from taggers.encoders.description import Description, ExpectedFile, description_in
from taggers.errors import Progress, TaggerError, part_of
from taggers.storage import disk

_INCOMING = ".incoming"


def folder() -> Path:
    return folders.data("pretrained")


def description() -> Description:
    return description_in(folder())


def installed() -> bool:
    try:
        files = description().files
        return all((folder() / name).stat().st_size == file.size for name, file in files.items())
    except (OSError, TaggerError):
        return False


def whole(progress: Progress) -> bool:
    """Whether it is installed and undamaged, which takes some seconds to tell."""
    files = description().files
    return all(_is_whole(folder() / name, file, progress) for name, file in files.items())


def install(progress: Progress, source: Path | None = None) -> None:
    """Copy from `source`, or else download. Only a file with the right checksum is put in place."""
    home, files = folder(), description().files
    total, done = sum(file.size for file in files.values()), 0
    try:
        with FileLock(home / ".lock", timeout=0):
            for name, file in files.items():
                step = part_of(progress, done / file.size, total / file.size)
                if not _is_whole(home / name, file, step):
                    _put(name, source, step)
                done += file.size
            shutil.rmtree(home / _INCOMING, ignore_errors=True)
    except Timeout:
        raise UserError(
            tr("The pretrained model is already being fetched. Try again later.")
        ) from None


def _is_whole(path: Path, expected: ExpectedFile, progress: Progress) -> bool:
    digest = hashlib.sha256()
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
    encoder = description()
    size = encoder.files[name].size
    incoming.parent.mkdir(parents=True, exist_ok=True)
    begun = incoming.stat().st_size if incoming.exists() else 0
    if shutil.disk_usage(incoming.parent).free < size - begun:
        cause = tr("the pretrained model needs {0:.1f} GB free on this disk.")
        raise FileError(folder(), cause.format(max(size / 1e9, 0.1)))
    try:
        if source:
            _copy(source / name, incoming, size, part_of(progress, 0, 1.1))
        else:
            download(_address(encoder, name), incoming, size, part_of(progress, 0, 1.1))
        if not _is_whole(incoming, encoder.files[name], part_of(progress, 10, 11)):
            incoming.unlink()
            cause = tr("is damaged, or is not the file of {0}.").format(encoder.repository)
            raise FileError(source / name if source else name, cause)
        disk.move(incoming, folder() / name)
    finally:
        if incoming.exists() and (source or not incoming.stat().st_size):
            incoming.unlink()


def _address(encoder: Description, name: str) -> str:
    from huggingface_hub import hf_hub_url

    return hf_hub_url(encoder.repository, name, revision=encoder.revision)


def _copy(source: Path, target: Path, size: int, progress: Progress) -> None:
    if not source.is_file():
        cause = tr("has no {0}, so it is not a copy of the pretrained model.").format(source.name)
        raise FileError(source.parent, cause)
    with source.open("rb") as original, target.open("wb") as copy:
        while copy.tell() <= size and copy.write(original.read(2**24)):
            progress(copy.tell() / size)
