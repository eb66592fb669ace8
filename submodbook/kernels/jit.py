"""How kernels are compiled, and how a large batch is shared between cores."""

import functools
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np

from submodbook.inputs import FloatArray, IntArray

__all__ = [
    "ENTRIES_PER_THREAD",
    "balanced",
    "kernel",
    "ordered_kernel",
    "over_rows",
    "over_triangle",
]

ENTRIES_PER_THREAD = 100_000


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


@functools.cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """Return the threads of this process; those of a parent do not survive a fork."""
    return ThreadPoolExecutor(thread_name_prefix="submodbook")


def _threads(most: int) -> int:
    """Return how many threads to use for work that could occupy `most`."""
    return 1 if most < 2 else int(min(most, numba.config.NUMBA_NUM_THREADS))


def _together(work: Callable[[], None], workers: int) -> None:
    """Let so many threads, this one among them, work through one queue until it is done.

    Plain threads are used, since numba's own parallel layers are unsafe after a fork or from
    several threads.
    """
    jobs = [_pool(os.getpid()).submit(work) for _ in range(workers - 1)]
    work()
    for job in jobs:
        if not job.cancel():  # One that has not begun has nothing left to do.
            job.result()


def over_rows(compiled: Callable[..., Any], rows: IntArray, width: int, *args: Any) -> FloatArray:
    """Run ``compiled(rows, out, *args)``, which writes a number for each row, and return `out`.

    `width` is the work per row. ``NUMBA_NUM_THREADS`` limits the number of threads.
    """
    out = np.empty(len(rows))
    shares = len(rows) * width // ENTRIES_PER_THREAD
    workers = _threads(shares)
    if workers == 1:
        compiled(rows, out, *args)
        return out
    parts = workers * min(1 + shares // (8 * workers), 32)  # A slow core then takes fewer.
    cuts = iter([slice(len(rows) * i // parts, len(rows) * (i + 1) // parts) for i in range(parts)])

    def work() -> None:
        for cut in cuts:
            compiled(rows[cut], out[cut], *args)

    _together(work, workers)
    return out


def balanced(rows: int) -> IntArray:
    """Order the rows of a triangle for `over_rows`: long and short ones by turns."""
    rising = np.arange(rows)
    return np.stack([rising[::-1], rising], axis=1).ravel()[:rows]


def over_triangle(compute: Callable[[int, int, int], bool], rows: int) -> bool:
    """Fill a triangle whose cell (i, j) needs the cells to its left, and all of row j if j < i.

    ``compute(i, first, last)`` does a stretch of row i, and returns False to give up, as this then
    does. Each thread takes the next row, so only a row's last cells wait for other threads.
    """
    workers, queue = _threads(rows // 4), iter(range(rows))
    done, failed = [threading.Event() for _ in range(rows)], threading.Event()

    def fill(i: int) -> bool:
        first = 0
        for last in [*range(max(i - workers + 1, 1), i), i + 1]:
            if i:
                done[min(last, i) - 1].wait()
            if failed.is_set() or not compute(i, first, last):
                return False
            first = last
        done[i].set()
        return True

    def work() -> None:
        finished = False
        try:
            finished = all(map(fill, queue))
        finally:
            if not finished:  # Also on Ctrl-C: nobody may be left waiting.
                for event in (failed, *done):
                    event.set()

    _together(work, workers)
    return not failed.is_set()
