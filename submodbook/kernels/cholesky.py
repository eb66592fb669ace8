"""A lower bound on the eigenvalues, from a Cholesky factorization mostly in single precision.

If the factorization of M − sI runs to its end, the computed factor has LLᵀ = M − sI + E, and so no
eigenvalue of M is below s − ‖E‖. Each product of two entries of L goes through at most r roundings
on its way into that equation, which gives |E| ≤ γ·|L||L|ᵀ entry by entry, with γ = ru / (1 − ru)
for the unit roundoff u. Sums are taken a tile at a time, so r is a tile's width plus the number of
tiles in a row, plus five for the conversion, the square root and the division. The first columns
hold most of the weight of |L||L|ᵀ. They are the *head*, and stay in double precision.

Line k of tile (i, j) holds rows 48i to 48i + 47 of column 48j + k. A row's tiles are consecutive.
Reading a large matrix takes a third as long as factorizing it, unless it is fetched while the
arithmetic goes on. So whatever else must be learnt from the entries is learnt here too.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from submodbook.inputs import FloatArray, IntArray
from submodbook.kernels.jit import kernel, ordered_kernel
from submodbook.kernels.symmetric import LAST_BITS, load_mirrored, tolerances
from submodbook.kernels.threads import balanced, over_rows, over_triangle
from submodbook.kernels.tiles import (
    GROUP,
    WIDTH,
    empty_lines,
    prefetch,
    subtract,
)

__all__ = ["Survey", "survey"]

_TINY = 1e-15  # Smaller entries become zero: their products would underflow, which is very slow.
_REST = 1e-12  # Per row, of 1 + the largest entry: more than `_TINY` and double precision can cost.


class Survey(NamedTuple):
    """What is known of a matrix that is finite, and symmetric up to its last bits.

    Attributes:
        floor: A number that every eigenvalue exceeds.
        squares: The sum of the squares in each row, without the diagonal.
    """

    floor: float
    squares: FloatArray


@kernel
def _add_squares(lines: FloatArray, top: int, squares: FloatArray, i: int, j: int) -> None:
    """Add the squares of tile (i, j) to the sums of its columns, and those of its mirror."""
    across = np.zeros(WIDTH)
    for k in range(WIDTH):
        line, total = np.uintp(top + k), 0.0
        for r in range(WIDTH):
            total += lines[line, r] ** 2
            across[r] += lines[line, r] ** 2
        squares[j * WIDTH + k] += total
    if i != j:
        for r in range(WIDTH):
            squares[i * WIDTH + r] += across[r]


@ordered_kernel
def _update(
    out: FloatArray,
    top: int,
    factor: FloatArray,
    left: int,
    right: int,
    tiles: int,
    wanted: tuple[FloatArray, int, int, int],
) -> None:
    """Subtract from a tile the product of two rows of tiles.

    Meanwhile fetch, evenly, so many rows of the matrix's tile (i, j) and of its mirror image.
    """
    matrix, i, j, count = wanted
    fetched, due = 0, 0
    for k in range(0, tiles * WIDTH, WIDTH):
        for column in range(0, WIDTH, GROUP):
            ahead = right + k + WIDTH + column
            subtract(out, top + column, GROUP, factor, left + k, right + k, column, WIDTH, ahead)
            due += 2 * count * GROUP
            while fetched * tiles * WIDTH < due:
                for r in range(0, WIDTH + 1, 8):
                    prefetch(matrix, i * WIDTH + fetched // 2, j * WIDTH + r)
                i, j, fetched = j, i, fetched + 1


@ordered_kernel
def _divide(factor: FloatArray, top: int, corner: int) -> bool:
    """Divide a tile by the diagonal one at `corner`. If it is that one, factorize it, or fail."""
    number = factor.dtype.type
    for k in range(WIDTH):
        group, line = k - k % GROUP, np.uintp(top + k)
        for r in range(0, WIDTH, 64 // factor.itemsize):  # The tiles that come next.
            prefetch(factor, top + WIDTH + k, r)
            prefetch(factor, corner + WIDTH + k, r)
        if k == group:
            subtract(factor, top + k, GROUP, factor, top, corner, k, k, top)
        else:
            subtract(factor, top + k, 1, factor, top + group, corner + group, k, k - group, top)
        root = np.sqrt(factor[line, k]) if top == corner else factor[corner + k, k]
        if not root > 0:
            return False
        inverse = number(1) / root
        for r in range(WIDTH):
            entry = factor[line, r] * inverse
            factor[line, r] = number(0) if abs(entry) < number(_TINY) else entry
        if top == corner:
            for r in range(k):
                factor[line, r] = 0
            factor[line, k] = root
    return True


@kernel
def _tail_row(i: int) -> int:
    """Return the first line of a row of the tail, which is a triangle of tiles."""
    return i * (i + 1) // 2 * WIDTH


@kernel
def _column_sums(tail: FloatArray, top: int, out: FloatArray) -> None:
    for k in range(WIDTH):
        line, total = np.uintp(top + k), np.float32(0)
        for r in range(tail.shape[1]):
            total += abs(tail[line, r])
        out[k] = total


@ordered_kernel
def _factor_tiles(
    matrix: FloatArray,
    scale: FloatArray,
    shift: float,
    heads: int,
    head: FloatArray,
    tail: FloatArray,
    squares: FloatArray,
    sums: FloatArray,
    i: int,
    first: int,
    last: int,
) -> bool:
    """Compute tiles `first` to `last` − 1 of row i, or fail.

    Row i of `squares` gets their share of the matrix's squares, and row i of `sums` their share of
    the absolute sums of the tail's columns. `head` ends with a spare tile for each row.
    """
    for j in range(first, last):
        left, right = i * heads * WIDTH, j * heads * WIDTH
        top = left + j * WIDTH if j < heads else len(head) - (i + 1) * WIDTH
        if not load_mirrored(head, top, matrix, scale, i, j):
            return False
        for k in range(WIDTH if i == j else 0):
            head[top + k, k] = 0.0
        _add_squares(head, top, squares[i], i, j)
        for k in range(WIDTH if i == j else 0):
            e = i * WIDTH + k
            head[top + k, k] = matrix[e, e] - shift if e < len(matrix) else 1.0
        _update(head, top, head, left, right, min(j, heads), (matrix, 0, 0, 0))
        if j < heads:
            if not _divide(head, top, right + j * WIDTH):
                return False
            continue
        left, right, before = _tail_row(i - heads), _tail_row(j - heads), (j - heads) * WIDTH
        for k in range(WIDTH):
            source, line = np.uintp(top + k), np.uintp(left + before + k)
            for r in range(tail.shape[1]):
                tail[line, r] = 0.0 if abs(head[source, r]) < _TINY else head[source, r]
        _update(tail, left + before, tail, left, right, j - heads, (matrix, i, j + 1, WIDTH))
        if not _divide(tail, left + before, right + before):
            return False
        _column_sums(tail, left + before, sums[i, before:])
    return True


@kernel
def _weights(rows: IntArray, out: FloatArray, tail: FloatArray, sums: FloatArray) -> None:
    """Write the largest row sum of |L||L|ᵀ in each row of tiles. The largest bounds its norm."""
    for place, i in enumerate(rows):
        totals = np.zeros(WIDTH)
        for k in range((i + 1) * WIDTH):
            line, total = np.uintp(_tail_row(i) + k), sums[k]
            for r in range(WIDTH):
                totals[r] += abs(tail[line, r]) * total
        out[place] = totals.max()


def _head_tiles(matrix: FloatArray, rows: int, bearable: float) -> int:
    """Guess how wide the head must be, for |L||L|ᵀ in the tail to have a `bearable` norm.

    Without a head, that norm is about twice the matrix's, and one tile takes two thirds away.
    Further tiles take less, so that a large matrix is better done in double precision throughout.
    """
    heaviest = np.abs(matrix[:: math.ceil(len(matrix) / 8)]).sum(axis=1).max()
    if heaviest < 0.75 * bearable:
        return 1
    return math.ceil(rows**2 / 900) if rows <= 64 else rows


@np.errstate(all="ignore")
def survey(matrix: FloatArray, guess: float, allowance: float) -> Survey | None:
    """Try to show that a matrix is finite and symmetric, with no eigenvalue much below `guess`.

    `matrix` is square, C-ordered, float64 and not empty. The floor aims to be within `allowance`
    of the guess, and is valid even if it is not. None says nothing about the matrix.
    """
    n, rows = len(matrix), math.ceil(len(matrix) / WIDTH)
    roundings = (WIDTH + rows + 5) * 2.0**-24
    heads = _head_tiles(matrix, rows, allowance / roundings)
    head = empty_lines(rows * (heads + 1) * WIDTH)
    tail = empty_lines(_tail_row(rows - heads), np.float32)
    squares, sums = np.zeros((2, rows, rows * WIDTH))
    work = (matrix, tolerances(matrix, LAST_BITS), guess, heads, head, tail, squares, sums)
    if not over_triangle(partial(_factor_tiles, *work), rows):
        return None
    weights = over_rows(_weights, balanced(rows - heads), WIDTH * n // 2, tail, sums.sum(axis=0))
    weight = 1.001 * float(weights.max(initial=0.0))  # It is itself a rounded sum.
    largest = float(np.abs(matrix.diagonal()).max()) + abs(guess)
    error = roundings / (1 - roundings) * weight + _REST * n * (1 + largest)
    return Survey(guess - error, squares.sum(axis=0)[:n]) if math.isfinite(error) else None
