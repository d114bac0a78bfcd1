"""The conducting wall of a tube, with its heaters, coolers and gauges, as a case describes it."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from phpcomponents.gauges import CondenserGauge, EvaporatorGauge, PeakTemperature, PeakWeights
from phpcomponents.geometry import Geometry, serpentine
from phpcomponents.heating import (
    QUICKEST_RESPONSE,
    ConstantPower,
    Coolant,
    CoolingThermostat,
    Heater,
    HeatingThermostat,
)
from phpcomponents.wall import AxialConduction, Overheating, WallNode
from phpmodels import Case, InputError
from phpmodels.equations import Component, Group, Mesh
from phpmodels.files.quantities import Table, Temperature, quantity

WALL_FRAMES = 20  # the wall's temperature is slow and bulky, so only every such frame has it


class WallParameters(Table):
    """The keys of [model] that belong to the wall."""

    wall_cell_length: Annotated[float, quantity("m", minimum=1e-4, below=1, example="4 mm")] = 4e-3
    temperature_limit: Temperature | None = None


@dataclass(frozen=True, eq=False)
class Wall:
    """All that a model needs of a wall. Its components own the `WallPort` on `mesh`."""

    geometry: Geometry
    mesh: Mesh
    """In an unlooped tube, it has one idle segment past the end, so that the two ends are separate nodes."""
    groups: list[Group]
    components: list[Component]
    longest_hold: float
    """In seconds: half the explicit stability limit of conduction and cooling."""
    capacity: float
    """The smallest heat capacity per length, in J/(m K)."""
    temperature: float
    """At the start, in kelvin."""
    annotations: dict[str, Any]


def tube_wall(case: Case) -> Wall:
    """The wall of a case whose model has `WallParameters`."""
    geometry, tube, hot, cold = serpentine(case), case.tube, case.evaporator, case.condenser
    if tube.outer_diameter is None or tube.material != "copper":
        raise InputError('tube: the wall needs outer_diameter, and material = "copper".')
    area = math.pi / 4 * (tube.outer_diameter**2 - tube.inner_diameter**2)
    cells = [math.ceil((z.end - z.start) / case.model.wall_cell_length - 1e-9) for z in geometry.zones]
    edges = np.interp(np.arange(sum(cells) + 1), np.cumsum([0, *cells]), geometry.edges)
    widths, kinds = np.diff(edges), np.repeat([z.kind for z in geometry.zones], cells)
    conductance = 401 * area / widths
    if not geometry.closed:
        edges, kinds = np.append(edges, edges[-1] + widths[-1]), np.append(kinds, "")
        widths, conductance = np.append(widths, 0), np.append(conductance, 0)
    length, heated, cooled = (
        (w + np.roll(w, 1)) / 2
        for w in (widths, widths * (kinds == "evaporator"), widths * (kinds == "condenser"))
    )
    sink = cold.temperature or cold.coolant_temperature or 0.0
    start = (case.initial and case.initial.temperature) or sink
    capacity = 8933 * 385 * area
    components: list[Component] = [
        WallNode(capacity=capacity * length, position=edges[:-1], initial_temperature=start),
        AxialConduction(conductance=conductance),
        Overheating(temperature_limit=case.model.temperature_limit or case.load_fluid().temperature_range[1]),
        EvaporatorGauge(share=heated / heated.sum(), cover=heated / length),
        CondenserGauge(share=cooled / cooled.sum(), cover=cooled / length),
        PeakWeights(),
        PeakTemperature(reference=start),
    ]
    if hot.temperature is None:
        components += [ConstantPower(power=hot.power), Heater(share=heated / heated.sum())]
    else:
        components.append(HeatingThermostat(inside=heated > 0, temperature=hot.temperature))
    if cold.heat_transfer_coefficient is None:
        components.append(CoolingThermostat(inside=cooled > 0, temperature=sink))
    else:
        film = cold.heat_transfer_coefficient * math.pi * tube.outer_diameter
        components.append(Coolant(conductance=film * cooled, temperature=sink))
    rate = 2 * (conductance + np.roll(conductance, 1)) / (capacity * length) + 1 / QUICKEST_RESPONSE
    mesh = Mesh("wall", edges, "linear")
    mesh.record_every = WALL_FRAMES
    return Wall(geometry, mesh, [], components, float(1 / rate.max()), capacity, start, {})
