"""Equilibria of a model and their stability, from the exact derivatives of its flat DAE."""
