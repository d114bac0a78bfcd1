"""A numerical analysis with first derivatives, as a CasADi function."""

from collections.abc import Sequence
from typing import Any, Protocol

import casadi
import numpy as np
from numpy.typing import ArrayLike

from phpmodels.errors import InputError, SolverError


class Analysis(Protocol):
    """Either method raises `InputError` or `SolverError` where it has no answer."""

    def solve(self, point: Sequence[float]) -> ArrayLike:
        """The value of each key, at these SI values of the variables."""

    def slopes(self) -> ArrayLike:
        """Their derivatives at the point last solved: a row for each key, a column for each variable."""


class Values(casadi.Callback):
    """From a column of variables to a column of keys, which is NaN where the analysis fails."""

    def __init__(self, analysis: Analysis, keys: int, variables: int) -> None:
        super().__init__()
        self.analysis, self.shape = analysis, (keys, variables)
        self._point: list[float] | None = None
        self._values = np.full(keys, np.nan)
        self._slopes: np.ndarray | None = None
        self._jacobians: list[_Jacobian] = []
        self.construct("analysis", {})

    def values_at(self, point: casadi.DM) -> np.ndarray:
        """A solver asks for one point several times over, so the last is remembered."""
        if (given := point.full().ravel().tolist()) != self._point:
            self._point, self._slopes = given, None
            try:
                self._values = np.asarray(self.analysis.solve(given), float)
            except (InputError, SolverError):
                self._values = np.full(self.shape[0], np.nan)
        return self._values

    def slopes_at(self, point: casadi.DM) -> np.ndarray:
        """The Jacobian, computed only when it is asked for."""
        solved = np.isfinite(self.values_at(point)).all()
        if self._slopes is None:
            try:
                self._slopes = np.asarray(self.analysis.slopes(), float) if solved else None
            except (InputError, SolverError):
                self._slopes = None
        return np.full(self.shape, np.nan) if self._slopes is None else self._slopes.reshape(self.shape)

    def get_sparsity_in(self, index: int) -> casadi.Sparsity:
        return casadi.Sparsity.dense(self.shape[1])

    def get_sparsity_out(self, index: int) -> casadi.Sparsity:
        return casadi.Sparsity.dense(self.shape[0])

    def eval(self, arguments: Sequence[casadi.DM]) -> list[casadi.DM]:
        return [casadi.DM(self.values_at(arguments[0]))]

    def has_jacobian(self) -> bool:
        return True

    def get_jacobian(self, name: str, inputs: Any, outputs: Any, options: dict[str, Any]) -> casadi.Function:
        self._jacobians.append(_Jacobian(self, name, options))
        return self._jacobians[-1]


class _Jacobian(casadi.Callback):
    """CasADi passes it the variables and the values."""

    def __init__(self, values: Values, name: str, options: dict[str, Any]) -> None:
        super().__init__()
        self.values = values
        self.construct(name, options)

    def get_n_in(self) -> int:
        return 2

    def get_sparsity_in(self, index: int) -> casadi.Sparsity:
        keys, variables = self.values.shape
        return casadi.Sparsity(keys, 1) if index else casadi.Sparsity.dense(variables)

    def get_sparsity_out(self, index: int) -> casadi.Sparsity:
        return casadi.Sparsity.dense(*self.values.shape)

    def eval(self, arguments: Sequence[casadi.DM]) -> list[casadi.DM]:
        return [casadi.DM(self.values.slopes_at(arguments[0]))]
