"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numba

__all__ = ["kernel", "ordered_kernel"]


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use and cache on disk. Sums may be reordered; NaN keeps its meaning."""
    return _compile(function, fastmath={"reassoc", "nsz"})


def ordered_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile as `kernel` does, but add in the order written."""
    return _compile(function, fastmath=False)


def _compile(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    options |= {"nogil": True, "error_model": "numpy"}
    compiled: Callable[..., Any]
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No folder is writable, so there is nowhere to cache.
        compiled = numba.njit(**options)(function)
    return compiled
