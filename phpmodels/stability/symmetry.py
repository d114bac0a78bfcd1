"""Split the Jacobian of a ring of equal cells into one small matrix for each wave number."""

import math

import numpy as np
from scipy import sparse

# Cells are equal if their entries agree to this share. What is left shifts eigenvalues by as little.
AGREEMENT = 1e-9


def cells_in_ring(matrix: sparse.csr_array, counts: list[int]) -> int:
    """The most equal cells that a matrix consists of, or 1. `counts` has the instances of each variable.

    A variable with one instance belongs to the whole ring.
    """
    common = math.gcd(*(count for count in counts if count > 1))
    starts = np.cumsum([0, *counts[:-1]])
    for cells in (n for n in range(common, 1, -1) if common % n == 0):
        turned = np.concatenate(
            [at + np.roll(np.arange(count), count // cells) for at, count in zip(starts, counts, strict=True)]
        )
        if (abs(matrix[turned][:, turned] - matrix) - AGREEMENT * abs(matrix)).max() <= 0:
            return cells
    return 1


def wave_basis(counts: list[int], cells: int, wave_number: int) -> sparse.csc_array:
    """Orthonormal columns that span the waves with so many periods round the ring."""
    phases = np.exp(2j * np.pi * wave_number * np.arange(cells) / cells)[:, None] / math.sqrt(cells)
    if 2 * wave_number % cells == 0:
        phases = phases.real
    shared = sparse.csc_array(np.ones((1, int(wave_number == 0))))
    parts = [sparse.kron(phases, sparse.eye_array(n // cells), "csc") if n > 1 else shared for n in counts]
    return sparse.csc_array(sparse.block_diag(parts))
