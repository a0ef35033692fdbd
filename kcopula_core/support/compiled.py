"""How inner loops are compiled: serial, without the GIL, and cached where that is possible.

Numba's own threads abort a threaded server, so parallel work runs these loops on Python threads.
"""

import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from kcopula_core.support.code_cache import CheckedCache

Function = TypeVar("Function", bound=Callable[..., Any])

_REORDERED = {"nnan", "ninf", "nsz", "contract", "reassoc", "arcp"}
_SOURCE_FILES: dict[Callable[..., Any], set[str]] = {}  # of each inlined function


def compiled(function: Function) -> Function:
    """Compile with IEEE arithmetic."""
    return _compile(function, fastmath=False)


def vectorised(function: Function) -> Function:
    """Compile a loop over finite numbers, whose sums may be reordered to use SIMD."""
    return _compile(function, fastmath=_REORDERED)


def inlined(function: Function) -> Function:
    """A plain function of finite numbers that compiled loops, in any file, take into their body."""
    _SOURCE_FILES[function] = {function.__code__.co_filename}
    register_jitable(forceinline=True, error_model="numpy", fastmath=_REORDERED)(function)
    return function


def switch(task: Callable[..., Any], cases: Sequence[Callable[..., Any]]) -> Callable[..., Any]:
    """An inlined `call(number, *arguments)` that gives `task(cases[number], *arguments)`.

    It compiles to an if-else chain with a copy of `task` for each case, so a loop inside `task`
    runs as fast as if it had been written out for that case. All the functions must be inlined.
    """
    first, later = cases[0], switch(task, cases[1:]) if cases[1:] else None

    @inlined
    def call(number: int, *arguments: Any) -> Any:
        if later is None or number == 0:
            return task(first, *arguments)
        return later(number - 1, *arguments)

    _SOURCE_FILES[call].update(*(_SOURCE_FILES[function] for function in (task, *cases)))
    return call


def _compile(function: Function, fastmath: bool | set[str]) -> Function:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    function.__qualname__ += _fingerprint_of_imports(function)
    loop = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no cache folder is writable
        loop._cache = CheckedCache(function)  # as `cache=True` would set Numba's own
    return cast(Function, loop)


def _fingerprint_of_imports(function: Callable[..., Any]) -> str:
    """Checksums of the other files whose functions the loop may inline.

    Numba's cache notices a change only in the loop's own file. With these in the loop's name, an
    edit to a formula in another file compiles the loop again too.
    """
    used = (value for value in function.__globals__.values() if isinstance(value, FunctionType))
    files = {file for value in used for file in _SOURCE_FILES.get(value, ())}
    files.discard(function.__code__.co_filename)
    return "".join(f"_{zlib.crc32(Path(file).read_bytes()):x}" for file in sorted(files))
