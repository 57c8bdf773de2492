"""Tells Numba where a bundle's kernels are cached. See kernel_cache.py."""

import os
from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator


class Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    """It goes by a kernel's package alone, since the folder belongs to one build."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(os.path.abspath(py_file)).parent.name

    def get_source_stamp(self) -> int:
        return 0
