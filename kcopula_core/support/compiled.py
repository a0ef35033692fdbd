"""How inner loops are compiled: serial, without the GIL, and cached where that is possible.

Numba's own threads abort a threaded server, so parallel work runs these loops on Python threads.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_REORDERED = {"nnan", "ninf", "nsz", "contract", "reassoc", "arcp"}
_INLINED: set[Callable[..., Any]] = set()


def compiled(function: Function) -> Function:
    """Compile with IEEE arithmetic."""
    return _compile(function, fastmath=False)


def vectorised(function: Function) -> Function:
    """Compile a loop over finite numbers, whose sums may be reordered to use SIMD."""
    return _compile(function, fastmath=_REORDERED)


def inlined(function: Function) -> Function:
    """A plain function of finite numbers that compiled loops, in any file, take into their body."""
    _INLINED.add(function)
    register_jitable(forceinline=True, error_model="numpy", fastmath=_REORDERED)(function)
    return function


def _compile(function: Function, fastmath: bool | set[str]) -> Function:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    function.__qualname__ += _fingerprint_of_imports(function)
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no cache folder is writable
        return cast(Function, numba.njit(**options)(function))


def _fingerprint_of_imports(function: Callable[..., Any]) -> str:
    """Numba's cache watches only a loop's own file, so the loop's name carries the others."""
    files = {
        value.__code__.co_filename
        for value in function.__globals__.values()
        if isinstance(value, FunctionType) and value in _INLINED
    } - {function.__code__.co_filename}
    return "".join(f"_{zlib.crc32(Path(file).read_bytes()):x}" for file in sorted(files))
