"""The physics library of phpmodels."""
