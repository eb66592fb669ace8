"""Is a symmetric matrix, dense or sparse, positive definite?"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from submodbook.inputs import FloatArray, Matrix, as_matrix, check_entries
from submodbook.kernels.cholesky import survey
from submodbook.kernels.symmetric import LAST_BITS, is_symmetric
from submodbook.kernels.variances import small_pivots

__all__ = ["floor_for_pivots", "inverse_diagonal", "pivots", "symmetrized"]

_SURVEY_FROM = 700  # Rows. Fewer are factorized as fast in double precision.
_SMALL = 256  # Rows. LAPACK is no faster, and its threads then keep the other cores busy for 0.1 s.


def symmetrized(matrix: Matrix, name: str, tolerance: float) -> Matrix:
    """Return a finite float64 matrix itself if it is symmetric, or averaged if it nearly is."""
    dense = not sparse.issparse(matrix)
    if dense and is_symmetric(matrix, LAST_BITS):
        return matrix
    check_entries(matrix, name)
    if not dense and (matrix != matrix.T).nnz == 0:
        return matrix
    if not (dense and is_symmetric(matrix, tolerance)):
        _check_symmetry(matrix, name, tolerance)
    return as_matrix((matrix + matrix.T) / 2, name)


def _check_symmetry(matrix: Matrix, name: str, tolerance: float) -> None:
    gaps = sparse.coo_array(matrix - matrix.T)
    scale = np.sqrt(np.abs(matrix.diagonal()))
    wrong = np.flatnonzero(np.abs(gaps.data) > tolerance * scale[gaps.row] * scale[gaps.col])
    if len(wrong):
        i, j = gaps.row[wrong[0]], gaps.col[wrong[0]]
        raise ValueError(
            f"{name} must be symmetric, but row {i}, column {j} is {matrix[i, j]:.10g} "
            f"and row {j}, column {i} is {matrix[j, i]:.10g}"
        )


def floor_for_pivots(matrix: Matrix, least: float) -> float | None:
    """Try to show quickly that a matrix is symmetric, and no pivot in any order is below `least`.

    Return a floor μ under the eigenvalues, or None, which says nothing. The floor is a little below
    `least`, and that is enough: a row with the diagonal entry μ + a, whose other entries have
    squares that sum to s, has pivots of at least μ + a² / (a + s/μ). The slack lets most of the
    work be done in single precision, even for the identity plus a singular kernel.
    """
    if sparse.issparse(matrix) or len(matrix) < _SURVEY_FROM:
        return None
    excess = matrix.diagonal() - least
    if not np.all(excess > 0):
        return None

    def slack(excess: FloatArray, squares: FloatArray) -> float:
        slacks = excess / (1 + squares / excess / (0.9 * least))  # They hold for μ ≥ 0.9·least.
        return float(slacks.min(initial=0.09 * least, where=squares != 0))

    with np.errstate(all="ignore"):
        sample = slice(None, None, len(matrix) // 8)
        likely = slack(excess[sample], np.square(matrix[sample]).sum(axis=1))
        found = survey(matrix, least - likely / 32, likely)
        return (
            found.floor if found and found.floor >= least - slack(excess, found.squares) else None
        )


def _shifted(matrix: FloatArray, shift: FloatArray | float) -> FloatArray:
    work = matrix.copy()
    work.flat[:: len(work) + 1] += shift
    return work


def _cholesky(matrix: FloatArray, shift: FloatArray | float) -> FloatArray | None:
    work = _shifted(matrix, shift)
    factor, failed = lapack.dpotrf(work.T, lower=True, overwrite_a=True, clean=False)
    return None if failed else factor


def _sparse_factor(matrix: Matrix, shift: FloatArray | float) -> Any:
    shifted = matrix + sparse.diags_array(np.broadcast_to(shift, matrix.shape[:1]))
    try:
        lu = splu(
            shifted.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
    except RuntimeError:  # Exactly singular.
        return None
    return lu if np.array_equal(lu.perm_r, lu.perm_c) and np.all(lu.U.diagonal() > 0) else None


def pivots(matrix: Matrix, shift: FloatArray | float = 0.0) -> FloatArray | None:
    """Return the pivots of matrix + diag(shift), or None if that is not positive definite."""
    if matrix.shape[0] == 0:
        return np.empty(0)
    if sparse.issparse(matrix):
        lu = _sparse_factor(matrix, shift)
        return None if lu is None else np.asarray(lu.U.diagonal()[lu.perm_c])
    if len(matrix) <= _SMALL:
        found = np.empty(len(matrix))
        return found if small_pivots(_shifted(matrix, shift), found) else None
    factor = _cholesky(matrix, shift)
    return None if factor is None else factor.diagonal() ** 2


def inverse_diagonal(matrix: Matrix) -> FloatArray | None:
    """Return the diagonal of the inverse, or None if the matrix is not positive definite."""
    n = matrix.shape[0]
    if n == 0:
        return np.empty(0)
    if not sparse.issparse(matrix):
        factor = _cholesky(matrix, 0.0)
        if factor is None:
            return None
        return np.asarray(lapack.dpotri(factor, lower=True, overwrite_c=True)[0].diagonal())
    lu = _sparse_factor(matrix, 0.0)
    if lu is None:
        return None
    blocks = (lu.solve(np.eye(n, min(64, n - i), -i)).diagonal(-i) for i in range(0, n, 64))
    return np.concatenate(list(blocks))
