"""Model files: a zip of one JSON document and NumPy arrays. Loading one runs no code from it.

A model may hold others. Each is described under `models` as the outermost is, and its arrays lie
in a folder of its name. Version 1 is the same without them, and `taggers.version_2`
reads the kinds of model that version 3 no longer has.

A model that needs the pretrained encoder names it, and holds none of its weights.
A segmenter is described under `segmenter`, and has a folder of that name.
"""

import json
import math
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np

from taggers.data.keys import KEY_VERSION, Spelling
from taggers.data.lexicon import Lexicon
from taggers.data.settings import MOST_TAGS, Settings
from taggers.data.text import Array
from taggers.errors import Progress, TaggerError, silent
from taggers.storage.atomic import replacing

FORMAT = "tagloom-model"
VERSION = 3
LARGEST_UNPACKED = 2**30
_ROWS_AT_ONCE = 8192
_SEGMENTER = "segmenter"

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    RuntimeError,
    OverflowError,
)


Restored = TypeVar("Restored")


@runtime_checkable
class Saveable(Protocol):
    """What a file keeps of a model."""

    tags: tuple[str, ...]
    settings: Settings

    @property
    def kind(self) -> str: ...

    def state(self) -> dict[str, Any]: ...


def prefixed(prefix: str, state: dict[str, Any]) -> dict[str, Any]:
    """A part's state, to go into that of the whole."""
    return {prefix + name: value for name, value in state.items()}


def unprefixed(prefix: str, state: dict[str, Any]) -> dict[str, Any]:
    return {name.removeprefix(prefix): state[name] for name in state if name.startswith(prefix)}


def shaped(state: dict[str, Any], name: str, *shape: int) -> Array:
    """NumPy would stretch some arrays of the wrong shape to fit, and tag wrongly."""
    array: Array = state[name]
    if array.shape != shape:
        raise ValueError(name)
    return array


def _described(
    model: Saveable, folder: str, arrays: dict[str, Array], outer: Lexicon | None = None
) -> dict[str, Any]:
    """Its part of the JSON document. Its arrays are added to `arrays`."""
    settings, contents = model.settings, dict(model.state())
    if settings.lexicon is not outer:
        contents["lexicon_hashes"] = settings.lexicon.hashes
        contents["lexicon_class_of"] = settings.lexicon.class_of
        contents["lexicon_classes"] = settings.lexicon.classes
        contents["lexicon_stems"] = dict(settings.lexicon.stems)
    state, models = {}, {}
    for name, value in contents.items():
        if isinstance(value, np.ndarray):
            arrays[folder + name] = value
        elif isinstance(value, Saveable):
            models[name] = _described(value, f"{folder}{name}/", arrays, settings.lexicon)
        else:
            state[name] = value
    return {
        "key_version": settings.spelling.version,
        "tagger": model.kind,
        "tags": model.tags,
        "folds": settings.spelling.folds,
        "dotless_i": settings.spelling.dotless_i,
        "tagset": settings.tagset,
        "auxiliaries": settings.auxiliaries,
        "open_tags": settings.open_tags,
        "name_tag": settings.name_tag,
        "layer": settings.layer,
        "state": state,
        "models": models,
    }


def save(
    model: Saveable,
    path: str | PathLike[str],
    progress: Progress = silent,
    segmenter: dict[str, Any] | None = None,
) -> None:
    """`segmenter` is the state of one that is to go with the model."""
    arrays: dict[str, Array] = {}
    header = {"format": FORMAT, "version": VERSION, **_described(model, "", arrays)}
    if segmenter:
        own = {name: value for name, value in segmenter.items() if isinstance(value, np.ndarray)}
        header[_SEGMENTER] = {name: segmenter[name] for name in segmenter if name not in own}
        arrays |= prefixed(f"{_SEGMENTER}/", own)
    try:
        with (
            replacing(Path(path)) as scratch,
            zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            archive.writestr("model.json", json.dumps(header))
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    header = np.lib.format.header_data_from_array_1_0(np.ascontiguousarray(array))
                    np.lib.format.write_array_header_1_0(member, header)
                    for begin in range(0, len(array), _ROWS_AT_ONCE):
                        progress(begin / len(array))
                        member.write(array[begin : begin + _ROWS_AT_ONCE].tobytes())
    except OSError as error:
        raise TaggerError(f"{path}: cannot be written: {error.strerror}.") from error


def read(
    path: str | PathLike[str],
    restore: Callable[[str, list[str], Settings, dict[str, Any]], Restored],
) -> Restored:
    """What `restore` makes of the name, tags, settings and state. If it fails, that is damage."""
    with _opened(path) as (archive, header):
        arrays = _arrays(archive, "")
        try:
            return _restored(header, "", arrays, restore)
        except TaggerError as error:
            raise TaggerError(f"{path}: {error}") from error


def read_segmenter(
    path: str | PathLike[str], restore: Callable[[dict[str, Any]], Restored]
) -> Restored | None:
    """What `restore` makes of the segmenter's state, if the file has one."""
    with _opened(path) as (archive, header):
        if _SEGMENTER not in header:
            return None
        return restore(header[_SEGMENTER] | _arrays(archive, f"{_SEGMENTER}/"))


def _arrays(archive: zipfile.ZipFile, folder: str) -> dict[str, Array]:
    return {
        name.removeprefix(folder).removesuffix(".npy"): _read_array(archive, name)
        for name in archive.namelist()
        if name.startswith(folder) and name.endswith(".npy")
    }


@contextmanager
def _opened(path: str | PathLike[str]) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    """The archive and its JSON document. A failure while it is open counts as damage."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise TaggerError(f"{path}: unpacks to more than the limit of 1 GB.")
            header = json.loads(archive.read("model.json"))
            if header["format"] != FORMAT:
                raise ValueError(header["format"])
            if header["version"] > VERSION or header["key_version"] > KEY_VERSION:
                raise TaggerError(f"{path}: was made by a newer Tagloom. Update to use it.")
            yield archive, header
    except OSError as error:
        raise TaggerError(f"{path}: cannot be read: {error.strerror or error}.") from error
    except _DAMAGE as error:
        raise TaggerError(f"{path}: is damaged, or is not a Tagloom model.") from error


def _restored(
    header: dict[str, Any],
    folder: str,
    arrays: dict[str, Array],
    restore: Callable[[str, list[str], Settings, dict[str, Any]], Restored],
    outer: Lexicon | None = None,
) -> Restored:
    """The inverse of `_described`."""
    state = header["state"] | unprefixed(folder, arrays)
    lexicon = _lexicon(state) if outer is None or "lexicon_hashes" in state else outer
    for name, inner in header.get("models", {}).items():
        state[name] = _restored(inner, f"{folder}{name}/", arrays, restore, lexicon)
    tags = [str(tag) for tag in header["tags"]]
    if not 0 < len(tags) <= MOST_TAGS:
        raise ValueError("tags")
    return restore(header["tagger"], tags, _settings(header, lexicon), state)


def _read_array(archive: zipfile.ZipFile, name: str) -> Array:
    """Unlike `np.load`, allocates what the file holds and not what its header claims."""
    with archive.open(name) as member:
        np.lib.format.read_magic(member)
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
        if dtype.kind not in "iuf":
            raise ValueError(dtype)
        array = np.frombuffer(bytearray(member.read()), dtype, math.prod(shape)).reshape(shape)
    if dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError(name)
    return array


def _lexicon(state: dict[str, Any]) -> Lexicon:
    hashes, class_of = state["lexicon_hashes"], state["lexicon_class_of"]
    classes = [tuple(map(str, tags)) for tags in state["lexicon_classes"]]
    if hashes.shape != class_of.shape:
        raise ValueError("sizes")
    if class_of.min(initial=0) < 0 or class_of.max(initial=0) >= len(classes):
        raise ValueError("lexicon")
    stems = {
        key: [(str(tag), str(lemma), str(gloss)) for tag, lemma, gloss in senses]
        for key, senses in state.get("lexicon_stems", {}).items()
    }
    return Lexicon(hashes, class_of, classes, stems)


def _settings(header: dict[str, Any], lexicon: Lexicon) -> Settings:
    return Settings(
        lexicon,
        Spelling(
            tuple((str(a), str(b)) for a, b in header["folds"]),
            bool(header.get("dotless_i")),
            header["key_version"],
        ),
        tuple(header["tagset"]),
        tuple(header["auxiliaries"]),
        tuple(header["open_tags"]),
        header["name_tag"],
        layer=str(header.get("layer", "")),
    )
