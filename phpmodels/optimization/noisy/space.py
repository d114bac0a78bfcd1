"""Designs as points of the unit cube. Integers and choices take only their true values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import qmc

from phpmodels.optimization.problem import Design, Problem

# Continuous samples overshoot by this share of the range and are cut back, so that the ends are tried too.
OVERSHOOT = 0.05
# As shares of a range. Small steps close in on a constraint, and large ones change an integer.
STEPS = (0.01, 0.04, 0.15)
CHANGE_OF_CHOICE = 0.2  # the share of neighbours that draw a choice anew


class Space:
    """The designs of a problem. Its random numbers follow from the case's seed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = [*problem.continuous, *problem.integers, *problem.choices]
        self.random = np.random.default_rng(problem.case.run.seed)
        self._sequence = qmc.Halton(len(self.names), seed=self.random)

    def sample(self, count: int) -> list[Design]:
        """The next designs of a space-filling sequence."""
        return [
            {name: self._value(name, share) for name, share in zip(self.names, row, strict=True)}
            for row in self._sequence.random(count).tolist()
        ]

    def neighbours(self, design: Design, count: int) -> list[Design]:
        return [self._moved(design, STEPS[index % len(STEPS)]) for index in range(count)]

    def variants(self, design: Design) -> list[Design]:
        """Those that differ in one variable, which is at an end of its range or has another option."""
        extremes = self.problem.continuous | self.problem.integers | self.problem.choices
        return [design | {name: value} for name, values in extremes.items() for value in values]

    def encode(self, designs: Sequence[Design]) -> np.ndarray:
        """A row for each design. Each option of a choice has its own column, so none lies between others."""
        ranges = self.problem.continuous | self.problem.integers
        columns = [
            [(design[name] - low) / (high - low or 1) for design in designs]
            for name, (low, high) in ranges.items()
        ]
        for name, options in self.problem.choices.items():
            columns += [[design[name] == option for design in designs] for option in options]
        return np.array(columns, dtype=float).T

    def _value(self, name: str, share: float) -> Any:
        if name in self.problem.continuous:
            low, high = self.problem.continuous[name]
            return min(max(low + (share * (1 + 2 * OVERSHOOT) - OVERSHOOT) * (high - low), low), high)
        if name in self.problem.integers:
            first, last = self.problem.integers[name]
            return first + int(share * (last - first + 1))
        options = self.problem.choices[name]
        return options[int(share * len(options))]

    def _moved(self, design: Design, step: float) -> Design:
        moved = dict(design)
        for name, (low, high) in self.problem.continuous.items():
            moved[name] = min(max(design[name] + self.random.normal(0, step) * (high - low), low), high)
        for name, (low, high) in self.problem.integers.items():
            moved[name] = min(
                max(design[name] + round(self.random.normal(0, step) * (high - low)), low), high
            )
        for name in self.problem.choices:
            if self.random.random() < CHANGE_OF_CHOICE:
                moved[name] = self._value(name, self.random.random())
        return moved
