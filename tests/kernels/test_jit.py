"""Work that is shared between threads is done once, in order, and never left waiting."""

import time

import numba
import numpy as np
import pytest

from submodbook.kernels.jit import balanced, over_rows, over_triangle


@pytest.fixture(params=[1, 2, 5], autouse=True)
def _threads(request, monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", request.param)


@pytest.mark.parametrize("rows", [0, 1, 2, 25])
def test_every_cell_comes_after_those_it_needs(rows):
    filled = np.zeros((rows, rows), dtype=int)

    def compute(i, first, last):
        for j in range(first, last):
            assert filled[i, :j].all()
            assert j == i or filled[j, j]
            time.sleep(1e-4 if (i + j) % 7 == 0 else 0)
            filled[i, j] += 1
        return True

    assert over_triangle(compute, rows)
    assert np.array_equal(filled, np.tri(rows))
    assert sorted(balanced(rows)) == list(range(rows))


@pytest.mark.parametrize("row", [0, 1, 12, 24])
def test_giving_up_and_ctrl_c_release_the_other_threads(row):
    def interrupt(i, first, last):
        time.sleep(1e-4)
        if i == row:
            raise KeyboardInterrupt
        return True

    assert not over_triangle(lambda i, first, last: i != row, 25)
    with pytest.raises(KeyboardInterrupt):
        over_triangle(interrupt, 25)
    assert over_triangle(lambda i, first, last: True, 25)


@pytest.mark.parametrize(("count", "width"), [(0, 1), (1, 10**9), (7, 10**5), (1000, 10**6)])
def test_every_row_is_computed_once(count, width):
    seen = []

    def double(rows, out):
        seen.extend(rows)
        out[:] = 2 * rows

    assert np.array_equal(over_rows(double, np.arange(count), width), 2 * np.arange(count))
    assert sorted(seen) == list(range(count))
