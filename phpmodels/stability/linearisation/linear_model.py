"""A model linearised at an equilibrium, by the exact derivatives of its flat DAE."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from phpmodels.engine.dae.blame import not_finite
from phpmodels.errors import InputError, SolverError
from phpmodels.stability.equilibrium.finding import Equilibrium
from phpmodels.stability.linearisation.contributions import Flows
from phpmodels.stability.linearisation.derivatives import eigenvalue_derivatives
from phpmodels.stability.linearisation.eigenvalues import spectrum
from phpmodels.stability.linearisation.modes import Mode
from phpmodels.stability.linearisation.neutral import Neutral
from phpmodels.stability.linearisation.state_space import StateSpace, state_space

# In units of the states' scales: how well an equilibrium is known, a step that shows what that does to the
# Jacobian, and the distance of the random state at which conservation is checked.
UNCERTAINTY, PROBE, NEARBY = 1e-12, 1e-8, 1e-4


class Linearisation:
    """The linear model of small departures δx from rest: `d(δx)/dt = matrix @ δx`.

    - `matrix` is the sparse Jacobian of the states' rates, in SI. On a switching surface, where an equation
      changes its form, it is the Jacobian of one side only.
    - `names` has the state and the instance of each row.
    - `index` has the rows of each state.
    - `scales` has a typical size for each row, and `scaled` is the matrix for δx divided by those sizes.
    - `equilibrium` is the state of rest.
    """

    def __init__(self, equilibrium: Equilibrium) -> None:
        self.equilibrium = equilibrium
        self.equations = equations = equilibrium.equations
        self.y, self.p = equations.pack(equilibrium.values)
        self.index = equations.flat.x_index
        self.names = equations.names[: equations.states]
        self._sizes = equations.scales(self.y, self.p)
        self._direction = self._sizes * np.random.default_rng(0).uniform(-1, 1, len(self.y))
        self.scales = self._sizes[: equations.states]
        self.jacobian = self._exact_pattern()
        """Of the rates and residuals, by the states and algebraic variables."""
        self.matrix = self._eliminate(self.jacobian)
        self.scaled = self._scale(self.matrix)

    @property
    def eigenvalues(self) -> np.ndarray:
        """The eigenvalues that are not neutral, in 1/s, most unstable first. A pair is listed once."""
        return self._spectrum[0]

    @property
    def neutral(self) -> list[Neutral]:
        """What each zero eigenvalue stands for."""
        return self._spectrum[1]

    def modes(self, count: int | None = None) -> list[Mode]:
        """Return the `count` most unstable modes, or by default all of them.

        Neutral modes are left out, and a conjugate pair of eigenvalues is one mode.
        """
        if count is not None and count < 0:
            raise InputError(f"Cannot give {count} modes. Ask for a positive number, or for None to get all.")
        return self._modes[:count]

    def state_space(self, inputs: Sequence[str], outputs: Sequence[str]) -> StateSpace:
        """Return the matrices A, B, C and D of the linear system from `inputs` to `outputs`, in SI.

        `inputs` is a list of the names of parameters. `outputs` is a list of the names of variables, or of
        recorded or averaged values.
        """
        return state_space(self, inputs, outputs)

    def eigenvalue_derivatives(self, mode: Mode) -> dict[str, np.ndarray]:
        """Return the complex derivatives of the eigenvalue of a `mode`, as a dictionary by name.

        They are taken by each parameter, each discrete value and each state of `equilibrium.origin`. The
        equilibrium moves with these, and keeps the conserved quantities of its origin.
        """
        return eigenvalue_derivatives(self, mode)

    @cached_property
    def flows(self) -> Flows:
        """The model with a factor on each component's flows."""
        return Flows(self)

    def complete(self, vector: np.ndarray, *, left: bool = False) -> np.ndarray:
        """A change of the states, extended by the algebraic variables; or the same for a left vector."""
        jacobian, n = self.jacobian.T if left else self.jacobian, len(self.names)
        return np.concatenate([vector, -self.solve_algebraic(jacobian[n:, :n] @ vector, transposed=left)])

    def solve_algebraic(self, right: np.ndarray, *, transposed: bool = False) -> np.ndarray:
        """The inverse of the residuals' Jacobian by the algebraic variables, times a vector or matrix."""
        n = len(self.names)
        return _solve(self.jacobian[n:, n:].T if transposed else self.jacobian[n:, n:], right)

    @cached_property
    def _modes(self) -> list[Mode]:
        return [Mode(self, complex(value), number) for number, value in enumerate(self.eigenvalues)]

    @cached_property
    def _spectrum(self) -> tuple[np.ndarray, list[Neutral]]:
        nearby = self.equations.jacobian(self.y + NEARBY * self._direction, self.p)
        if not np.isfinite(nearby.data).all():
            nearby = self.jacobian
        variables = np.array([name.rpartition("[")[0] for name in self.names])
        return spectrum(self.scaled, self._scale(self._eliminate(nearby)), variables)

    def _exact_pattern(self) -> sparse.csc_array:
        """The Jacobian, without entries that vanish at the equilibrium and are left only by its rounding."""
        jacobian, *probes = (
            self.equations.jacobian(self.y + side * PROBE * self._direction, self.p) for side in (0, 1, -1)
        )
        if not np.isfinite(jacobian.data).all():
            name = self.equations.names[jacobian.indices[np.argmin(np.isfinite(jacobian.data))]]
            cause = not_finite(self.equilibrium.flat)
            raise SolverError(f"The equation of {name} has no finite derivative at the equilibrium. {cause}")
        change = np.fmax(*(np.abs(probe.data - jacobian.data) for probe in probes))
        jacobian.data[np.abs(jacobian.data) < change * (UNCERTAINTY / PROBE)] = 0
        jacobian.eliminate_zeros()
        return jacobian

    def _eliminate(self, jacobian: sparse.csc_array) -> sparse.csr_array:
        n = len(self.names)
        matrix = jacobian[:n, :n]
        if n < len(self.y):
            following = sparse.csc_array(_solve(jacobian[n:, n:], jacobian[n:, :n].toarray()))
            matrix = matrix - jacobian[:n, n:] @ following
        return sparse.csr_array(matrix)

    def _scale(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(
            sparse.diags_array(1 / self.scales) @ matrix @ sparse.diags_array(self.scales)
        )


def linearise(equilibrium: Equilibrium) -> Linearisation:
    """Linearise a model about an `equilibrium`, which is an answer of `find_equilibrium`.

    Returns a `Linearisation`, which has the matrix, the eigenvalues and the modes of small departures from
    rest.
    """
    return Linearisation(equilibrium)


def _solve(matrix: sparse.csc_array, right: np.ndarray) -> np.ndarray:
    if not len(right):
        return right
    try:
        return splu(sparse.csc_array(matrix, dtype=right.dtype)).solve(right)
    except RuntimeError:
        raise SolverError("The algebraic equations are singular at the equilibrium.") from None
