"""Kernels that were compiled when a bundle was built, so that its first start waits for none.

Numba's own cache would lie in the program's folder, and be keyed by this computer's processor and
by paths. Here it lies in the user's cache folder, and starts as a copy of the bundle's.
Run as a program, this compiles the kernels into a folder for the bundle.
"""

import os
import platform
import secrets
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

_BUILD = "build.txt"
"""Names a set of kernels, so that no other version of Tagloom ever loads them."""


def _use(folder: Path) -> None:
    """Before Numba is imported. A processor too old for the shipped kernels compiles its own."""
    from numpy._core._multiarray_umath import __cpu_features__ as features

    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    os.environ["NUMBA_CACHE_LOCATOR_CLASSES"] = "kernel_locator.Locator"
    if platform.machine().lower() in ("arm64", "aarch64"):
        os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    elif features.get("AVX2") and features.get("FMA3"):
        os.environ.update(NUMBA_CPU_NAME="x86-64-v3", NUMBA_CPU_FEATURES="")


def use_shipped(shipped: Path) -> None:
    """At a bundle's start. If the copy cannot be made, the kernels are compiled each time."""
    from annotator import folders

    folder = Path(os.devnull)
    with suppress(OSError):
        folder = folders.cache("kernels") / (shipped / _BUILD).read_text("ascii")
        if not folder.exists():
            for older in folder.parent.iterdir():
                shutil.rmtree(older, ignore_errors=True)
            shutil.copytree(shipped, folder, copy_function=shutil.copyfile)
    _use(folder)


def _compile_into(folder: Path) -> None:
    """By doing what a user does, since a kernel is compiled for the types that it is given."""
    shutil.rmtree(folder, ignore_errors=True)
    _use(folder)
    from annotator.cli.main import main
    from annotator.folders import RESOURCES

    gold, raw = map(str, sorted((RESOURCES / "demo" / "en").iterdir())[:2])
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ["TAGLOOM_HOME"] = scratch
        model, tagged = str(Path(scratch, "demo.model")), str(Path(scratch, "tagged.conllu"))
        for command in (
            ["train", gold, "-o", model, "--layers", "upos,feats,lemma", "--words"],
            ["tag", model, raw, "-o", tagged],
            ["simulate", gold, "--target", "0.8", "--batch", "20", "--related", tagged],
        ):
            if main(command):
                sys.exit("The kernels could not be compiled.")
    (folder / _BUILD).write_text(secrets.token_hex(8), "ascii")


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    _compile_into(Path(sys.argv[1]))
