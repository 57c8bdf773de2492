"""How every kernel is compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"fastmath": True, "error_model": "numpy"}


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, which here loads a kernel without first importing the whole compiler.

    That takes a third of a second, and compiled code needs only the runtime that allocates arrays.
    Numba imports the rest by itself when it has a kernel to compile.
    """

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # these are not public, so another version may need its own way
            return super().load_overload(sig, target_context)


def kernel(function: Function) -> Function:
    """Compile without the GIL, and cache the result where a cache folder is writable.

    Numba's cache notices changes only in a kernel's own file, so a kernel calls no kernel of
    another file, and the named tuples that it takes are defined beside it.
    """
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """A part of a kernel, compiled into it. Called from Python, it runs as plain Python.

    A step cannot allocate or return an array. In exchange it counts no references (`_nrt`), which
    it would otherwise do at every call for every array of a named tuple.
    """
    return cast(Function, register_jitable(_nrt=False, **_OPTIONS)(function))
