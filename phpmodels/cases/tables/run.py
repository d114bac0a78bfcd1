"""The tables that say how a simulation starts and how it runs. All values are SI."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from phpmodels.cases.quantities import Integer, KeyProblem, Table, Temperature, quantity
from phpmodels.cases.tables.device import Position, require_one

MOST_PLUGS = 100_000
LONGEST_RUN = 1e6  # s; over eleven days
LARGEST_SEED = 2**63 - 1  # what TOML and NetCDF can store
# Below this, rounding error exceeds the tolerance; above, error control means nothing.
TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE = 1e-14, 0.1

RunTime = Annotated[float, quantity("s", above=0, maximum=LONGEST_RUN, example="60 s")]
Tolerance = Annotated[float, quantity("1", minimum=TIGHTEST_TOLERANCE, maximum=LOOSEST_TOLERANCE)]


class Initial(Table):
    """Either equal, equally spaced plugs, or the (left, right) arc lengths of each, kept in tube order."""

    vapor_plugs: Annotated[Integer, Field(ge=1, le=MOST_PLUGS)] | None = None
    """The number of vapor plugs at the start, equal in length and equally spaced. Without this or `plugs`,
    the model chooses the number and `run.seed` draws the start."""
    offset: Position = 0.0
    """How far past the start of an evaporator the first of the `vapor_plugs` begins."""
    plugs: Annotated[tuple[tuple[Position, Position], ...], Field(min_length=1)] | None = None
    """The two ends of each vapor plug along the tube, in place of `vapor_plugs`, as in
    `[["0.3 m", "0.6 m"], ["0.9 m", "1.2 m"]]`. The plugs must leave `tube.fill_ratio` to the liquid,
    within 0.01."""
    temperature: Temperature | None = None
    """The temperature of the fluid, and of a conducting wall, at the start. By default the conjugate model
    starts at the temperature of the coolant or the condenser, and the film and separated-flow models at
    the mean of the two wall temperatures."""

    @field_validator("plugs")
    @classmethod
    def _sort(cls, plugs: tuple[tuple[float, float], ...] | None) -> tuple[tuple[float, float], ...] | None:
        return None if plugs is None else tuple(sorted(plugs))

    @model_validator(mode="after")
    def _check_plugs(self) -> Self:
        if self.temperature is None or self.offset or self.vapor_plugs:  # a temperature may stand alone
            require_one(self, "vapor_plugs", "plugs")
        if self.plugs is not None and self.offset:
            raise KeyProblem("offset", "has no effect on explicit plugs. Remove it, or give vapor_plugs.")
        previous_end = -math.inf
        for left, right in self.plugs or ():
            if right <= left:
                raise KeyProblem(
                    "plugs", f"the plug from {left:g} m to {right:g} m has no length. Write [left, right]."
                )
            if left <= previous_end:
                raise KeyProblem(
                    "plugs",
                    f"the plug that begins at {left:g} m overlaps the one that ends at {previous_end:g} m. "
                    "Leave a liquid slug between them.",
                )
            previous_end = right
        return self


class Run(Table):
    duration: RunTime | None = None
    """The time to simulate. By default the run goes on until its means have settled."""
    discard: Annotated[float, quantity("s", minimum=0, example="20 s")] | None = None
    """The time at the start that is left out of the means. By default it is found from the run, as between
    a tenth and a half of it."""
    max_duration: RunTime = 600.0
    """The time at which a run without a `duration` ends, even if its means have not settled."""
    seed: Annotated[Integer, Field(ge=0, le=LARGEST_SEED)] = 0
    """The seed of the random numbers that draw the start. A start that `[initial]` gives is nudged by a
    negligible amount."""
    tolerance: Tolerance | None = None
    """The tolerance of the time stepping; each model has its own default. Below 10⁻⁴ the default model
    takes explicit steps, which damp nothing and cost far more."""
    output_interval: RunTime | None = None
    """The time between recorded frames. Each model has its own default."""
    exact_events: bool = False
    """Whether to locate every event in time, including those that the model lets wait for the end of a
    step."""
    precision: Annotated[float, quantity("1", minimum=1e-4, maximum=0.5, example="2 %")] | None = None
    """The relative standard error of the heat rates and the temperature difference at which a run without
    a `duration` ends. By default it is 2 %, and 5 % for the loads of `phpmodels curve`."""
    warm_up: bool | None = None
    """Whether to settle first with a wall of less heat capacity, and start the run from that state. By
    default this is done if `keep` is `"means"`, there is no `duration` or `discard`, the load is constant,
    and the wall's time constant exceeds 15 s."""
    keep: Literal["history", "means"] = "history"
    """What to record. `"history"` keeps every frame, and `"means"` keeps only the series of the whole
    device, with no single plugs and slugs."""

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        key, end = ("duration", self.duration) if self.duration else ("max_duration", self.max_duration)
        if self.discard is not None and self.discard >= end:
            raise KeyProblem(
                "discard",
                f"{self.discard:g} s leaves nothing to average, since run.{key} is {end:g} s. "
                f'Lengthen the run, or set run.discard to less, such as "{end / 3:.2g} s".',
            )
        if self.output_interval is not None and self.output_interval > end:
            raise KeyProblem(
                "output_interval",
                f"{self.output_interval:g} s is longer than run.{key}, {end:g} s. Shorten or remove it.",
            )
        return self
