"""The search over simulations, whose time averages are noisy and have no useful gradient."""

from phpmodels.optimization.noisy.searching import search

__all__ = ["search"]
