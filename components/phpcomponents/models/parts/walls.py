"""What the wall of a tube and that of a plate share: their keys, their start and their supply of power."""

from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal

import numpy as np

from phpcomponents.condenser import Coolant, Radiator
from phpcomponents.correlations.charge import fill_temperature
from phpcomponents.correlations.cooling import cooling_warnings
from phpcomponents.evaporator import ConstantPower, PowerTable, ScheduledPower
from phpcomponents.tube.geometry import Geometry
from phpcomponents.wall.conduction import SolidNode
from phpmodels import Case, InputError
from phpmodels.cases import Annotations, Cells, PowerSchedule, Size, Table, Temperature, quantity
from phpmodels.equations import Component, CurveData, Group, Mesh

WALL_FRAMES = 20  # the wall's temperature is slow and bulky, so only every such frame has it
MOST_PLATE_NODES = 1_000_000
NODE_NUMBERS = 4  # that such a frame holds of each node


class WallParameters(Table):
    """The keys of [model] that belong to the wall."""

    conducting_wall: ClassVar[bool] = True
    """Lets a case have [plate], [ambient], [zones], [thermocouples] and a power that changes in time."""

    wall_cell_length: Annotated[float, quantity("m", minimum=1e-4, below=1, example="4 mm")] = 4e-3
    """The length of the longest cell of the wall, and of a plate. Cells end where zones do, and a poor
    conductor needs shorter ones."""
    temperature_limit: Temperature | None = None
    """The wall temperature above which a run ends as `dry-out`. By default it is the top of the fluid's
    range."""
    wall_properties: Literal["constant", "varying"] | None = None
    """Whether the wall's conductivity and heat capacity follow its temperature, or keep their values of
    room temperature. By default they vary if the sink or the start is below 250 K."""


@dataclass(frozen=True, eq=False)
class Wall:
    """All that a model needs of a wall. Its components own the `WallPort` on `mesh`."""

    geometry: Geometry
    mesh: Mesh
    """In an unlooped tube, it has one idle segment past the end, so that the two ends are separate nodes."""
    groups: list[Group]
    components: list[Component]
    temperature: float
    """At the start, in kelvin."""
    annotations: Annotations
    curves: dict[str, CurveData] = field(default_factory=dict)
    """For the model, if the wall's properties vary."""


def with_wall(size: Size, case: Case) -> Size:
    """A size, with the nodes of the case's tube or plate added."""
    key, cell = "wall_cell_length", case.model.wall_cell_length
    # Cells end where zones do, so each zone can add one at either end.
    zone_ends = 2 * sum(len(zone.legs or range(2 * case.tube.turns)) for zone in case.zones.values())
    meshes = [Cells(key, "cells of wall", case.tube_length / cell + zone_ends)]
    if plate := case.plate:
        nodes = (plate.length / cell + 1) * (plate.width / cell + 1)
        meshes.append(Cells(key, "nodes of the plate", nodes, MOST_PLATE_NODES))
    numbers = NODE_NUMBERS * sum(mesh.number for mesh in meshes) / WALL_FRAMES + len(case.thermocouples)
    return Size(size.output_interval, size.frame + numbers, [*meshes, *size.meshes])


def power_supply(power: float | PowerSchedule | None) -> tuple[list[Component], list[Group]]:
    """What gives `evaporator.power` to a heater."""
    if not isinstance(power, PowerSchedule):
        return [ConstantPower(power=power or 0.0)], []
    times, powers = np.array(power.rows).T
    slopes = np.append(np.diff(powers) / np.diff(times) * (power.steps is None), 0.0)
    end = 2 * times[-1] or 1.0  # the last row needs a length, which changes nothing
    table = PowerTable(offset=powers - slopes * times, slope=slopes)
    return [table, ScheduledPower(end=(times[-1] + end) / 2)], [Mesh("schedule", np.append(times, end))]


def starting_temperature(case: Case) -> float:
    """Of the nodes that have none imposed: `initial.temperature`, or else that of the sink.

    A radiator whose sink would freeze the fluid starts as it was filled, or in the middle of its range.
    """
    start, fluid = (
        (case.initial and case.initial.temperature) or case.condenser.sink_temperature,
        case.load_fluid(),
    )
    if start < fluid.temperature_range[0]:
        return fill_temperature(case, fluid, sum(fluid.temperature_range) / 2)
    return start


def temperature_limit(case: Case, hottest: float) -> float:
    """The temperature that ends a run. A wall whose `hottest` node starts above it is refused."""
    limit = case.model.temperature_limit or case.load_fluid().temperature_range[1]
    if hottest > limit:
        raise InputError(
            f"model.temperature_limit: the wall starts above {case.show_temperature(limit)}. Raise the limit."
        )
    return limit


def wall_notes(case: Case, warnings: list[str]) -> Annotations:
    """When a table of powers last changes, if there is one, and any warnings about the wall."""
    power, warnings = case.evaporator.power, [*warnings, *cooling_warnings(case), *case.bend_warnings]
    notes = (
        Annotations(conditions_since=power.rows[-1][0]) if isinstance(power, PowerSchedule) else Annotations()
    )
    if case.model.temperature_limit is None:
        notes["halts_at_top_of_range"] = ["wall_too_hot"]
    return notes | Annotations(warnings=warnings) if warnings else notes


def warming_time(wall: Wall) -> float:
    """The wall's heat capacity over its conductance to coolants and radiators, in s. Zero without any."""
    capacity, conductance, convection, radiation = (
        sum(float(np.sum(one.values[key])) for one in wall.components if isinstance(one, kind))
        for kind, key in (
            (SolidNode, "capacity"),
            (Coolant, "conductance"),
            (Radiator, "convection"),
            (Radiator, "radiation"),
        )
    )
    conductance += convection + 4 * radiation * wall.temperature**3
    return capacity / conductance if conductance else 0.0
