"""The quick check of a large log-determinant proves only what is true."""

import math

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial import distance

import submodbook as sb
from submodbook.functions import definite
from submodbook.functions.spectral import DeterminantSpectrum
from submodbook.kernels import cholesky
from submodbook.kernels.symmetric import LAST_BITS, is_symmetric
from support.instances import seeds

sizes = st.sampled_from([8, 47, 48, 49, 97, 200, 400])


@pytest.fixture(autouse=True, scope="module")
def _survey_small_matrices():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(definite, "_SURVEY_FROM", 8)
        yield


def kernel(rng, n, dimensions=3, width=4.0):
    points = rng.normal(size=(n, dimensions))
    return np.exp(-distance.cdist(points, points, "sqeuclidean") / width)


def with_least_eigenvalue(rng, n, least, spread):
    vectors = np.linalg.qr(rng.normal(size=(n, n)))[0]
    matrix = vectors * np.r_[least, least + spread * rng.uniform(0.1, 1, n - 1)] @ vectors.T
    return (matrix + matrix.T) / 2


@given(seed=seeds, n=sizes, spread=st.sampled_from([1e-3, 1, 1e3]), heads=st.integers(1, 9))
def test_the_floor_is_below_the_least_eigenvalue(seed, n, spread, heads):
    matrix = with_least_eigenvalue(np.random.default_rng(seed), n, 1.0, spread)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cholesky, "_head_tiles", lambda _, rows, __: min(heads, rows))
        for above in (-1e-9, 1e-10, 1e-9, 1e-8, 1e-7):  # Too little for single precision to see.
            found = cholesky.survey(matrix, 1 + above * spread, 1.0)
            assert found is None or found.floor < 1
        assert cholesky.survey(matrix, 1 + 1e-3 * spread, 1.0) is None
        found = cholesky.survey(matrix, 1 - 1e-3 * spread, 1.0)
    assert 1 - 2e-3 * spread - 1e-5 < found.floor < 1 - 1e-3 * spread
    assert found.squares == approx((matrix**2).sum(axis=1) - matrix.diagonal() ** 2)


def test_single_precision_alone_would_be_fooled():
    """Without the term for rounding, some of these floors would be above an eigenvalue."""
    guess, fooled = 1 + 1e-9, 0
    for seed in range(12):
        matrix = with_least_eigenvalue(np.random.default_rng(seed), 300, 1.0, 1.0)
        if found := cholesky.survey(matrix, guess, 1.0):
            fooled += 1
            assert found.floor < 1
    assert fooled


def test_the_allowance_for_rounding_covers_the_true_error(monkeypatch):
    made = []

    def remember(*arguments):
        made.append(empty_lines(*arguments))
        return made[-1]

    empty_lines, n = cholesky.empty_lines, 480
    monkeypatch.setattr(cholesky, "empty_lines", remember)
    matrix = kernel(np.random.default_rng(0), n, 12, 30) + np.eye(n)
    found = cholesky.survey(matrix, 0.99, 1.0)
    head, tail = (lines.reshape(-1, 48, 48).transpose(0, 2, 1) for lines in made)
    factor = np.zeros((10, 48, 10, 48))
    factor[:, :, 0] = head[:10]
    for tile, i, j in zip(tail, *np.tril_indices(9), strict=True):
        factor[i + 1, :, j + 1] = tile
    factor = factor.reshape(n, n)
    error = np.abs(factor @ factor.T - (matrix - 0.99 * np.eye(n)))
    allowed = 63 * 2.0**-24 * np.abs(factor[:, 48:]) @ np.abs(factor[:, 48:]).T
    assert np.all(error <= allowed + 1e-13)
    assert 0.99 - found.floor == approx(allowed.sum(axis=1).max(), rel=0.005)


def test_the_bound_on_a_pivot_is_a_completed_square():
    """With x[e] = 1 and t the row's product with the rest of x, xᵀMx is at least `form`."""
    a, s, floor = sympy.symbols("a s mu", positive=True)
    t = sympy.Symbol("t", real=True)
    form = (a + t) ** 2 / a + floor * (1 + t**2 / s)
    slope = 1 / a + floor / s
    assert (
        sympy.simplify(form - (floor + a**2 / (a + s / floor)) - (slope * t + 1) ** 2 / slope) == 0
    )


@given(seed=seeds, n=sizes, rank=st.integers(1, 3), scale=st.sampled_from([0.01, 0.3, 3, 30]))
def test_a_floor_is_found_only_if_every_last_pivot_is_large_enough(seed, n, rank, scale):
    """Of low rank, where the bound on a pivot is tight: lower the matrix until that is 1."""
    features = scale * np.random.default_rng(seed).choice([-1.0, 1.0], size=(n, rank))
    gram, low, high = features @ features.T, 0.0, 1.0

    def last_pivot(floor):
        return 1 / np.linalg.inv(gram + floor * np.eye(n)).diagonal().max()

    for _ in range(25):
        middle = (low + high) / 2
        low, high = (middle, high) if last_pivot(middle) < 1 else (low, middle)
    assert definite.floor_for_pivots(gram + (low - 1e-6) * np.eye(n), 1.0) is None
    floor = definite.floor_for_pivots(gram + np.eye(n), 1 - 1e-10)
    assert floor is None or high - 1e-6 <= floor < 1


def test_a_floor_that_is_too_low_for_one_row_is_refused():
    """The rows that are sampled have slack; row 1 is all but determined by row 2."""
    matrix = 2 * np.eye(100)
    matrix[1:3, 1:3] = [[1 + 1e-6, 0.03], [0.03, 2]]
    assert np.linalg.eigvalsh(matrix)[0] > 0.999
    assert 1 / np.linalg.inv(matrix)[1, 1] < 1
    assert definite.floor_for_pivots(matrix, 1.0) is None
    assert not sb.LogDet(matrix).monotone


@pytest.mark.parametrize("family", [sb.LogDet, sb.GaussianEntropy])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(("dimensions", "width"), [(1, 4), (16, 32), (16, 0.3)])
def test_the_identity_plus_a_kernel_needs_no_other_check(
    monkeypatch, family, dtype, dimensions, width
):
    rng = np.random.default_rng(0)
    matrix = (kernel(rng, 500, dimensions, width) + np.eye(500)) * math.exp(-family.offset)
    matrix = matrix.astype(dtype)
    matrix[7, 300] = np.nextafter(matrix[7, 300], dtype(2))
    matrix.flags.writeable = False
    monkeypatch.setattr(sb.LogDet, "_eigenvalues_exceed", None)
    f = family(matrix)
    assert f.monotone
    assert 0.99 * math.exp(-f.offset) < f._proved < np.linalg.eigvalsh(f.matrix)[0]


@given(
    seed=seeds, n=sizes, bad=st.sampled_from([np.nan, np.inf, -np.inf, 0.123]), both=st.booleans()
)
def test_one_bad_entry_anywhere_is_named(seed, n, bad, both):
    rng = np.random.default_rng(seed)
    matrix = kernel(rng, n) + np.eye(n)
    i, j = rng.choice([0, n - 1, *rng.integers(n, size=3)], 2)
    if math.isfinite(bad):
        j, both = (j + 1) % n if i == j else j, False
    assert is_symmetric(matrix, 0.0)
    matrix[i, j] = bad
    if both:
        matrix[j, i] = bad
    assert not is_symmetric(matrix, 1e-8)
    assert cholesky.survey(matrix, 0.5, 1.0) is None
    with pytest.raises(
        ValueError, match=f"(symmetric|finite), .*row ({i}, column {j}|{j}, column {i})"
    ):
        sb.LogDet(matrix)


@pytest.mark.parametrize("pair", [(0, 1), (3, 498), (498, 499)])
def test_an_indefinite_pair_anywhere_is_refused(pair):
    matrix = kernel(np.random.default_rng(0), 500) + np.eye(500)
    matrix[pair] = matrix[pair[::-1]] = 2.1
    with pytest.raises(ValueError, match="negative eigenvalue"):
        sb.LogDet(matrix)


@pytest.mark.parametrize("scale", [1e30, 1e45, 1e200])
def test_entries_beyond_single_precision(scale):
    matrix = scale * (kernel(np.random.default_rng(0), 200) + np.eye(200))
    f = sb.LogDet(matrix)
    assert f.monotone
    assert f(range(200)) == approx(np.linalg.slogdet(matrix)[1])


@pytest.mark.parametrize("n", [8, 48])
@pytest.mark.parametrize("c", [1e-4, 0.01, 0.1, 1, 9])
def test_the_slack_is_sound_even_with_an_exact_floor(monkeypatch, n, c):
    """For c·11ᵀ + μI the bound on a pivot is the last pivot itself."""
    proved = 0
    for floor in 1 - np.geomspace(1e-6, 0.8, 500):
        exact = cholesky.Survey(floor, np.full(n, (n - 1) * c * c))
        monkeypatch.setattr(definite, "survey", lambda *_, exact=exact: exact)
        if definite.floor_for_pivots(c + floor * np.eye(n), 1.0) is not None:
            assert floor * (floor + n * c) / (floor + (n - 1) * c) >= 1
            proved += 1
    assert proved


@pytest.mark.parametrize("least", [1.0, 1 - 1e-4])
def test_the_spectral_bound_gets_the_best_floor_that_is_true(least):
    groups = np.arange(100) % 10
    f = sb.LogDet((groups == groups[:, None]) + least * np.eye(100))
    assert f._proved < least
    floor = DeterminantSpectrum(f, np.arange(100) < 40, exact_floor=False)._floor
    assert floor < least
    assert floor == approx(1 if least == 1 else f._proved, abs=1e-9)


def test_asymmetry_is_ignored_or_averaged_or_refused_by_its_size():
    matrix = 2 * np.eye(100)
    matrix[3, 90] = 1e-16
    assert sb.LogDet(matrix).matrix is matrix
    matrix[3, 90] = 1e-12
    assert sb.LogDet(matrix).matrix[90, 3] == 5e-13
    matrix[3, 90] = 1e-7
    with pytest.raises(ValueError, match="symmetric"):
        sb.LogDet(matrix)


def test_what_is_ignored_is_within_the_margin():
    assert 100 * (cholesky._TINY + LAST_BITS) < cholesky._REST
    assert cholesky.survey(1e39 * np.eye(100), 1.0, 1.0) is None


def test_numpy_may_be_set_to_raise():
    matrix = kernel(np.random.default_rng(0), 100, 16, 0.1) + np.eye(100)
    with np.errstate(all="raise"):
        assert sb.LogDet(matrix).monotone


def test_a_state_that_was_interrupted_says_so(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    state = sb.LogDet(2 * np.eye(5)).state([0])
    monkeypatch.setattr(state._variances, "eliminate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        state.add(1)
    with pytest.raises(RuntimeError, match="interrupted"):
        state.add(2)
