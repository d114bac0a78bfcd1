"""One eigenvalue of a linearised model, and what moves with it."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

if TYPE_CHECKING:
    from phpmodels.stability.linearisation.linear_model import Linearisation

# Inverse iteration is shifted off the eigenvalue by this share, so that its matrix can be factorised.
OFFSET = 1e-10
ITERATIONS = 4


class Mode:
    """A motion Re(right · exp(eigenvalue · t)). Its vectors are computed when they are first asked for."""

    def __init__(self, linearisation: Linearisation, eigenvalue: complex, number: int) -> None:
        self.eigenvalue = eigenvalue
        self._linearisation = linearisation
        self._number = number

    def __repr__(self) -> str:
        return f"Mode(growth_rate={self.growth_rate:.6g}, frequency={self.frequency:.6g})"

    @property
    def growth_rate(self) -> float:
        """The rate at which the amplitude grows, in 1/s. It is negative for a mode that decays."""
        return self.eigenvalue.real

    @property
    def frequency(self) -> float:
        """The frequency in Hz. It is zero for a divergence or a plain decay."""
        return self.eigenvalue.imag / (2 * math.pi)

    @property
    def right(self) -> np.ndarray:
        """A @ right = eigenvalue * right, in SI. No entry exceeds its state's scale, and one equals it."""
        return self._vectors[0]

    @property
    def left(self) -> np.ndarray:
        """left @ A = eigenvalue * left and left @ right = 1, without conjugation."""
        return self._vectors[1]

    @property
    def shape(self) -> dict[str, np.ndarray]:
        """`right` by the name of the state, with a complex amplitude for each instance."""
        return {name: self.right[at] for name, at in self._linearisation.index.items()}

    @property
    def participation(self) -> dict[str, complex]:
        """The share of each state in the mode, whatever the units. The shares add up to 1."""
        shares = self.left * self.right
        return {name: complex(shares[at].sum()) for name, at in self._linearisation.index.items()}

    @cached_property
    def contributions(self) -> dict[str, float]:
        """By component, the growth rate's derivative by a factor on the response of its flows, in 1/s.

        A component with a positive one feeds the mode, and is listed first. A negative one damps it.
        """
        return self._linearisation.flows.contributions(self)

    @cached_property
    def _vectors(self) -> tuple[np.ndarray, np.ndarray]:
        matrix, scales = self._linearisation.scaled, self._linearisation.scales
        shift = self.eigenvalue * (1 + OFFSET)
        factors = splu(sparse.csc_array(matrix - shift * sparse.eye_array(len(scales)), dtype=complex))
        # Equal eigenvalues begin from different vectors, and so get independent shapes.
        right = np.random.default_rng(self._number).normal(size=len(scales)).astype(complex)
        for _ in range(ITERATIONS):
            right = factors.solve(right)
            right /= right[np.argmax(np.abs(right))]
        left = right.conj()
        for _ in range(ITERATIONS):
            left = factors.solve(left, "T")
            left /= left @ right
        return right * scales, left / scales
