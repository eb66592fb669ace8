"""Operations on small pieces of arrays, in the processor's widest vectors.

A call of BLAS costs too much for so small a product, and numba does not turn these loops into good
vector code. So each is written twice: in NumPy, which says what it does and runs when numba is
switched off, and in LLVM's vector types, which kernels get on any processor. They take C-ordered
arrays, and check nothing.
"""

import numpy as np
from numpy.typing import DTypeLike

from submodbook.inputs import FloatArray, IntArray
from submodbook.kernels.vectors import (
    GROUP,
    WIDTH,
    emit_prefetch,
    emit_sift,
    emit_subtract,
    emit_turn,
    lowered,
)

__all__ = ["GROUP", "WIDTH", "empty_lines", "prefetch", "sift", "subtract", "turn"]


def empty_lines(count: int, dtype: DTypeLike = np.float64) -> FloatArray:
    """Return room for so many lines, placed so that no vector straddles two lines of the cache."""
    size = count * WIDTH * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, dtype=np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(count, WIDTH)


@lowered(emit_subtract, constant=2)
def subtract(
    out: FloatArray,
    top: int,
    lines: int,
    source: FloatArray,
    left: int,
    right: int,
    column: int,
    depth: int,
    wanted: int,
) -> None:
    """Subtract from 1 or `GROUP` lines a product, which is summed first. `lines` is a constant.

    A group meanwhile fetches at least 8·`depth` entries of `source`, from the line `wanted` on.
    """
    factors = source[right : right + depth, column : column + lines]
    out[top : top + lines] -= factors.T @ source[left : left + depth]


@lowered(emit_turn)
def turn(out: FloatArray, line: int, place: int, matrix: FloatArray, row: int, column: int) -> None:
    """Transpose 8 × 8 entries of a matrix into lines."""
    out[line : line + 8, place : place + 8] = matrix[row : row + 8, column : column + 8].T


@lowered(emit_sift)
def sift(
    to_columns: IntArray,
    to_values: FloatArray,
    length: int,
    columns: IntArray,
    values: FloatArray,
    levels: FloatArray,
    start: int,
) -> int:
    """Append to a list those of eight entries that exceed `levels`, and return its new length.

    `levels` is float64. All eight places from `length` on may be overwritten.
    """
    stay = start + np.flatnonzero(values[start : start + 8] > levels[start : start + 8])
    end = length + len(stay)
    to_columns[length:end], to_values[length:end] = columns[stay], values[stay]
    return end


@lowered(emit_prefetch)
def prefetch(matrix: FloatArray, row: int, column: int) -> None:
    """Ask for an entry to be brought into the cache. It need not exist. A vector is row 0."""
