"""What a model tells the framework of its device, in `model.annotations`. A result keeps it as JSON."""

from typing import TypedDict


class ZoneNote(TypedDict):
    """One zone of the tube, as an entry of the annotation `zones`."""

    kind: str
    """`"evaporator"`, `"condenser"` or `"adiabatic"`."""
    start: float
    """Where the zone begins along the tube, in metres."""
    end: float
    """Where the zone ends along the tube, in metres."""


class PlateNote(TypedDict):
    """The layout of a plate in metres, as the annotation `plate`.

    The group `plate` records `temperature` at the nodes, row by row.
    """

    x: list[float]
    """The x of each column of nodes."""
    y: list[float]
    """The y of each row of nodes."""
    channel: list[list[float]]
    """The x and y of each corner of the channel's centre line."""
    heaters: list[list[float]]
    """The left, right, low and high edge of each heater."""
    coolers: list[list[float]]
    """The left, right, low and high edge of each cooler."""
    thermocouples: dict[str, list[float]]
    """The x and y of each thermocouple, by its name."""


class Annotations(TypedDict, total=False):
    """The facts that a model can tell the framework about its device, as the type of `model.annotations`.

    Every key is optional, and values are in SI. They are stored with a result, as are keys of your own that
    JSON can hold. The manual's guide to writing a model explains each key.
    """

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
