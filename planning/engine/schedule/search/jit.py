"""How the search's functions are compiled, and where the result is kept."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from planning.engine.schedule.compiling import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

numba.config.CACHE_DIR = str(cache_folder())  # type: ignore[attr-defined]

# Without numba's runtime no array is reference-counted, which would take longer than the search itself.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """For a function that only compiled code calls. It is inlined, since passing all the arrays is slow."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


def entry(function: Function) -> Function:
    """For one that Python calls. It is kept on disk, and lets other threads run."""
    return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
