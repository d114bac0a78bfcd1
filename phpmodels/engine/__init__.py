"""Compiled kernels, and the driver that steps them through time and events."""
