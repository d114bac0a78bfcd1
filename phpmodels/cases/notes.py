"""What a model tells the framework of its device, in `model.annotations`. A result keeps it as JSON."""

from typing import TypedDict


class ZoneNote(TypedDict):
    """A stretch of tube, by arc length. Its kind is "evaporator", "condenser" or "adiabatic"."""

    kind: str
    start: float
    end: float


class PlateNote(TypedDict):
    """A plate in its plane. The group "plate" records `temperature` at its nodes, row by row."""

    x: list[float]
    y: list[float]
    channel: list[list[float]]
    """The x and y of each corner of the centre line."""
    heaters: list[list[float]]
    """The left, right, low and high edge of each."""
    coolers: list[list[float]]
    thermocouples: dict[str, list[float]]


class Annotations(TypedDict, total=False):
    """Every key that has a meaning, in SI. Each is optional. See docs/how-to/write-a-model.md."""

    tube_length: float
    inner_diameter: float
    closed_loop: bool
    open_end: bool
    zones: list[ZoneNote]
    plate: PlateNote
    sources: list[str]
    conditions_since: float
    halts_at_top_of_range: list[str]
    heat_stores: list[str]
    lightenings: list[str]
    wall_area: float
    wall_conductivity: float
    wall_capacity: float
    warming_time: float
    script_changes: list[str]
    chosen: dict[str, str]
    model_error: float
    warnings: list[str]
