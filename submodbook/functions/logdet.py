"""Log-determinants and Gaussian entropy, by an incremental Cholesky factorization."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from submodbook.functions.base import SetFunction, State
from submodbook.functions.definite import floor_for_pivots, inverse_diagonal, pivots, symmetrized
from submodbook.functions.rows import dense_row
from submodbook.inputs import FloatArray, IntArray, as_matrix, labels_of
from submodbook.kernels.variances import Variances, log_gains

__all__ = ["GaussianEntropy", "LogDet"]

_SINGULAR = 1e-11  # A pivot below this fraction of its diagonal entry is a rounded zero.
_LARGEST_INVERSE = 3000


class LogDet(SetFunction):
    """The logarithm of the determinant of the chosen rows and columns; −∞ if they are dependent.

    It is always submodular. It is monotone when no diagonal entry of the inverse exceeds 1, as
    happens when every eigenvalue is at least 1: for a kernel K, use the identity plus K.

    Args:
        matrix: Symmetric and positive semidefinite; dense or sparse. It is used in place where
            its layout allows, so do not change it while the function is in use.

    Attributes:
        weight: With `offset`, gives the value as ``weight * (ln det + offset * len(S))``.

    >>> round(LogDet([[2, 1], [1, 2]])([0, 1]), 4)  # ln 3
    1.0986
    """

    submodular = True
    weight = 1.0
    offset = 0.0

    def __init__(self, matrix: Any) -> None:
        self._read(matrix, "matrix")

    def _read(self, data: Any, name: str) -> None:
        given = as_matrix(data, name, square=True)
        self.matrix = given.astype(np.float64, copy=False)
        self.n, self.labels = given.shape[0], labels_of(data)
        self._diagonal = np.array(self.matrix.diagonal())
        self._unit = math.exp(-self.offset) * (1 - 1e-10)  # The pivot that gains nothing.
        self._proved = self._check(name, noise=1e-5 if given.dtype == np.float32 else 1e-9)
        self._large = self._proved is not None
        self._singular = (0.0 if self._large else _SINGULAR) * self._diagonal

    def _check(self, name: str, noise: float) -> float | None:
        """Return a floor under the eigenvalues, if it shows that no gain is ever negative.

        `noise` is the relative rounding error that the entries may carry.
        """
        unit, given = self._unit, self.matrix
        floor = floor_for_pivots(given, unit)
        if floor is None:
            self.matrix = symmetrized(given, name, 10 * noise)
            floor = None if self.matrix is given else floor_for_pivots(self.matrix, unit)
        if floor is not None:
            return floor
        if self._eigenvalues_exceed(np.maximum(unit, _SINGULAR * self._diagonal)):  # Not by noise.
            return unit
        if np.any(self._diagonal < 0):
            i = int(np.argmin(self._diagonal))
            raise ValueError(
                f"{name} must be positive semidefinite, but row {i}, column {i} is "
                f"{self._diagonal[i]:g}"
            )
        if not self._eigenvalues_exceed(-noise * (self._diagonal + noise * self._scale)):
            raise ValueError(
                f"{name} must be positive semidefinite, but it has a negative eigenvalue"
            )
        return None

    @cached_property
    def _floor(self) -> float:
        """A number below every eigenvalue. The quick check leaves slack, which a bound may mind."""
        if self._proved is None:
            return -2e-5 * self._scale
        higher = self._proved < self._unit and self._eigenvalues_exceed(self._unit)
        return self._unit if higher else self._proved

    @property
    def _scale(self) -> float:
        return float(self._diagonal.max(initial=0.0)) or 1.0

    def _eigenvalues_exceed(self, floor: FloatArray | float) -> bool:
        if np.any(self._diagonal <= floor):
            return False
        if sparse.issparse(self.matrix):  # Gershgorin's discs may save a factorization.
            radii = abs(self.matrix).sum(axis=1) - self._diagonal
            if np.all(self._diagonal - radii > floor):
                return True
        return pivots(self.matrix, -floor) is not None

    @cached_property
    def monotone(self) -> bool:  # type: ignore[override]
        """Whether the function is known to be monotone."""
        if self._large or self.n > _LARGEST_INVERSE or np.any(self._gain(self._diagonal) < 0):
            return self._large
        return bool(np.all(self._last_gains() >= 0))

    def _gain(self, pivot: FloatArray, elements: IntArray | None = None) -> FloatArray:
        """Return the gains of `elements`, or of all, from their pivots."""
        elements = np.arange(self.n) if elements is None else elements
        gains, least = np.empty(len(elements)), 0.0 if self._large else -math.inf
        log_gains(elements, gains, pivot, self._singular, self.offset, least, self.weight)
        return gains

    def _value(self, elements: IntArray) -> float:
        found = pivots(self.matrix[np.ix_(elements, elements)])
        return -math.inf if found is None else float(self._gain(found, elements).sum())

    def _state(self) -> State:
        return _CholeskyState(self)

    def _last_gains(self) -> FloatArray:
        """Return −∞ throughout if the whole matrix is singular, since f(V) is then −∞."""
        diagonal = inverse_diagonal(self.matrix)
        return np.full(self.n, -np.inf) if diagonal is None else self._gain(1 / diagonal)


class GaussianEntropy(LogDet):
    """The differential entropy, in nats, of the chosen coordinates of a Gaussian vector.

    It equals ½ ln det(2πe·Σ[S, S]), and is monotone when every eigenvalue is at least 1/(2πe).

    Args:
        covariance: Symmetric and positive semidefinite; dense or sparse.

    >>> round(GaussianEntropy([[1.0]])([0]), 4)
    1.4189
    """

    weight = 0.5
    offset = 1 + math.log(2 * math.pi)

    def __init__(self, covariance: Any) -> None:
        self._read(covariance, "covariance")


class _CholeskyState(State):
    """An element gains the logarithm of its variance given the members."""

    _mutable = ("_variances",)

    def __init__(self, f: LogDet) -> None:
        super().__init__(f)
        self._f, self._variances, self._begun = f, Variances(f._diagonal), 0

    def _gains(self, candidates: IntArray) -> FloatArray:
        if self._begun != len(self.selected):
            raise RuntimeError("this state was interrupted in add; use f.state(state.selected)")
        return self._f._gain(self._variances.current[candidates], candidates)

    def _add(self, element: int) -> float:
        gain = float(self._gains(np.array([element]))[0])
        self._begun += 1
        if gain == -math.inf:  # Every superset is singular too.
            self._variances.current[:] = 0.0
        else:
            self._variances.eliminate(element, dense_row(self._f.matrix, element))
        return gain
