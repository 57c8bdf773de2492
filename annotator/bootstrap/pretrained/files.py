"""Getting XLM-R's two files onto this computer. No other part of Tagloom uses the network."""

import errno
import hashlib
import logging
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from annotator import folders
from annotator.errors import FileError, UserError
from annotator.wording import tr
from taggers.errors import Cancelled, Progress, part_of

REPOSITORY = "FacebookAI/xlm-roberta-base"
REVISION = "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089"
PIECES, WEIGHTS = "sentencepiece.bpe.model", "model.safetensors"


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
    incoming = folder() / ".incoming"
    shutil.rmtree(incoming, ignore_errors=True)  # what a crash left
    incoming.mkdir()
    try:
        if shutil.disk_usage(incoming).free < FILES[name].size:
            raise FileError(folder(), tr("the pretrained model needs 1.1 GB free on this disk."))
        if source:
            _copy(source / name, incoming / name, part_of(progress, 0, 1.1))
        else:
            _download(name, incoming, part_of(progress, 0, 1.1))
        if not _is_whole(incoming / name, part_of(progress, 10, 11)):
            cause = tr("is damaged, or is not the file of {0}.").format(REPOSITORY)
            raise FileError(source / name if source else name, cause)
        (incoming / name).replace(folder() / name)
    finally:
        shutil.rmtree(incoming, ignore_errors=True)


def _copy(source: Path, target: Path, progress: Progress) -> None:
    if not source.is_file():
        cause = tr("has no {0}, so it is not a copy of the pretrained model.").format(source.name)
        raise FileError(source.parent, cause)
    with source.open("rb") as original, target.open("wb") as copy:
        while copy.tell() <= FILES[source.name].size and copy.write(original.read(2**24)):
            progress(copy.tell() / FILES[source.name].size)


def _download(name: str, target: Path, progress: Progress) -> None:
    os.environ.setdefault("HF_HUB_DISABLE_XET", "1")  # that transport cannot be cancelled
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    from huggingface_hub import hf_hub_download
    from tqdm import tqdm

    class Reporting(tqdm):  # type: ignore[type-arg]
        def __init__(self, **options: object) -> None:
            super().__init__(disable=True)

        def update(self, n: float | None = 1) -> None:
            self.n += n or 0
            progress(self.n / FILES[name].size)

    logging.getLogger("huggingface_hub").setLevel(logging.CRITICAL)
    try:
        hf_hub_download(
            REPOSITORY,
            name,
            revision=REVISION,
            local_dir=target,
            token=False,
            force_download=True,  # or a damaged copy in the hub's own cache would always come back
            tqdm_class=Reporting,
        )
    except Cancelled:
        raise
    except Exception as error:  # its errors share no base class
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EACCES):
            raise
        cause = str(error.__cause__ or error).strip().partition("\n")[0]
        message = tr(
            "The pretrained model could not be downloaded ({0}). Check the connection, or use a "
            "copy from another computer."
        )
        raise UserError(message.format(cause), "--from") from None
