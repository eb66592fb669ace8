"""The vector code does what its NumPy twin does, on this processor and on narrower ones."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core.codegen import get_host_cpu_features

from submodbook.kernels.tiles import (
    GROUP,
    WIDTH,
    empty_lines,
    prefetch,
    round_line,
    sift,
    subtract,
    turn,
)
from support.instances import seeds


def operations(out, source, depth, column):
    subtract(out, 1, GROUP, source, 3, 50, column, depth, 10**6)
    subtract(out, 10, 1, source, 0, 7, column + 5, depth, 0)
    turn(out, 12, column, source, depth, 17)
    prefetch(source, -(10**6), 0)


compiled = numba.njit(operations)


@pytest.mark.parametrize(("dtype", "most"), [(np.float64, 99), (np.int32, 2**31)])
@given(seed=seeds, depth=st.integers(0, 50), column=st.integers(0, WIDTH - GROUP))
def test_twins_agree_on_whole_numbers(dtype, most, seed, depth, column):
    rng = np.random.default_rng(seed)
    source, out = (rng.integers(-most, most, (lines, WIDTH)).astype(dtype) for lines in (100, 22))
    expected = out.copy()
    operations(expected, source, depth, column)
    compiled(out, source, depth, column)
    assert np.array_equal(out, expected)


def round_two(lines, packed, grid):
    round_line(lines, 0, 2, 5, packed, 1, grid)
    round_line(lines, 1, 2, 6, packed, 1, grid)


compiled_round = numba.njit(round_two)


@given(seed=seeds)
def test_twins_round_and_pack_alike(seed):
    rng = np.random.default_rng(seed)
    lines, grid = rng.normal(scale=3e3, size=(3, WIDTH)), rng.uniform(0.1, 1, (4, WIDTH))
    lines[2], grid[0, :6] = 2.0, 1.0
    lines[0, :6], grid[1] = [65534, 65535, -65534, -65536, np.inf, np.nan], 1 / grid[0]
    found = lines, rng.integers(-(2**31), 2**31, (2, WIDTH), dtype=np.int32), grid
    expected = [array.copy() for array in found]
    round_two(*expected)
    compiled_round(*found)
    assert list(lines[0, :6]) == [32767, 0, -32767, 0, 0, 0]
    assert np.array_equal(found[1], expected[1])
    assert np.array_equal(lines[:2], found[1][1].view(np.int16).reshape(WIDTH, 2).T * grid[0])
    assert np.allclose(grid, expected[2], equal_nan=True)


@numba.njit
def compiled_sift(columns, values, levels, length):
    return sift(columns, values, length, columns, values, levels, 9)


@pytest.mark.parametrize(("index", "dtype"), [(np.uint16, np.float32), (np.uintp, np.float64)])
def test_twins_sift_every_pattern_in_place(index, dtype):
    for pattern in range(256):
        columns, values = np.arange(65_500, 65_520, dtype=index), np.arange(20, dtype=dtype) / 7
        levels, length = values.astype(float), pattern % 10
        levels[9:17] -= 1e-12 * (pattern >> np.arange(8) & 1)  # Too little for float32 to see.
        twins = columns.copy(), values.copy()
        end = sift(*twins, length, columns, values, levels, 9)
        assert end == length + pattern.bit_count() == compiled_sift(columns, values, levels, length)
        for found, expected in zip((columns, values), twins, strict=True):
            scratch = slice(end, length + 8)
            assert np.array_equal(np.delete(found, scratch), np.delete(expected, scratch))


def test_lines_are_aligned():
    assert all(empty_lines(count, np.float32).ctypes.data % 64 == 0 for count in range(1, 20))


def run(environment, *arguments):
    done = subprocess.run(
        [sys.executable, *arguments], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_processor_with_the_narrowest_vectors():
    run(
        {"NUMBA_CPU_NAME": "generic"},
        "-m",
        "pytest",
        "-p",
        "no:cacheprovider",
        __file__,
        "-k",
        "twins",
    )


@pytest.mark.skipif("+avx2" not in get_host_cpu_features(), reason="it needs AVX2")
def test_a_processor_with_avx2():
    features = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2"}
    run(features, "-m", "pytest", "-p", "no:cacheprovider", __file__, "-k", "twins")


def test_a_log_determinant_with_numba_switched_off():
    script = """
import numpy as np, submodbook as sb
from submodbook.functions import definite
from submodbook.solve import pivoting
definite._ROUGH_FROM = pivoting._ABOVE = 50
for n in (20, 150):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(n, 30))) + np.eye(n)
    result = sb.maximize(sb.LogDet(matrix), sb.Cardinality(9), method="greedy")
    block = matrix[np.ix_(result.selected, result.selected)]
    assert np.isclose(sum(result.gains), np.linalg.slogdet(block)[1]) and result.guarantee
assert definite.floor_for_pivots(matrix, 1 - 1e-10)
"""
    run({"NUMBA_DISABLE_JIT": "1"}, "-c", script)
