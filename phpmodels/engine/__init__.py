"""Compiles a model into kernels and runs them. It knows nothing of heat pipes."""

from typing import TYPE_CHECKING

__all__ = ["Solver"]

if TYPE_CHECKING:
    from phpmodels.engine.solver import Solver
else:

    def __getattr__(name: str) -> object:
        # On first use, so that reading a result does not wait for the compiler to load.
        if name != "Solver":
            raise AttributeError(f"module 'phpmodels.engine' has no attribute {name!r}")
        from phpmodels.engine.solver import Solver

        return Solver
