"""The single-branch pipe: one plug at a sealed end, and one slug towards an open one."""

from importlib.resources import files
from typing import Annotated

import numpy as np

from phpcomponents.condenser import Condenser
from phpcomponents.evaporator import Evaporator
from phpcomponents.liquid_slug.forces import WallFriction
from phpcomponents.models.parts.pipe import fill, imposed_temperatures, pipe, pipe_size
from phpcomponents.models.parts.start import Piece
from phpcomponents.oscillators.open_branch import IsothermalVapor, MeniscusEvaporation, OpenEnd
from phpcomponents.tube.channel import ConstantProperties
from phpcomponents.tube.geometry import Geometry, Zone, serpentine
from phpcomponents.vapor_plug.vapor import ConstantLatentHeat
from phpcomponents.wall.imposed import AdiabaticSection
from phpmodels import Case, InputError, ModelDefinition
from phpmodels.cases import Annotations, Size, Table, quantity
from phpmodels.equations import Mesh, Model, Settings

SETTINGS = Settings(tolerance=1e-6, output_interval=1e-3)
NUDGE = 0.01  # of the adiabatic section; the meniscus starts this far from its place of rest


class SingleBranchParameters(Table):
    """The keys of [model].

    By default `run.tolerance` is 10⁻⁶ and `run.output_interval` is 1 ms.
    """

    pressure: Annotated[float, quantity("Pa", above=0, example="101325 Pa")] = 101325.0
    """The constant pressure at the open end."""
    meniscus_resistance: Annotated[float, quantity("K/W", above=0, maximum=1e9, example="900 K/W")] = 900.0
    """The thermal resistance from the wall to the meniscus."""

    def size(self, case: Case) -> Size:
        """What `build` will make."""
        return pipe_size(case, SETTINGS.output_interval, 1, cell_length=case.tube_length)


def build(case: Case) -> Model:
    """The model of a case, with its meniscus beside the place where the wall is at saturation."""
    _check(case)
    fluid, given, geometry = case.load_fluid(), case.model, _geometry(case)
    (hot, cold), boiling = imposed_temperatures(case), _boiling_point(case)
    wall = Mesh("wall", geometry.edges, "linear")
    model = pipe(case, geometry, wall, SETTINGS, temperature=boiling, cell_length=geometry.length)
    model.remove("sealed_ends")
    hot_nodes = np.arange(len(geometry.zones)) < 2
    model.add(
        Evaporator(temperature=hot, share=hot_nodes / hot_nodes.sum()),
        Condenser(temperature=cold, share=~hot_nodes / (~hot_nodes).sum()),
        AdiabaticSection(),
        ConstantProperties(temperature=boiling),
        OpenEnd(pressure=given.pressure),
        IsothermalVapor(gas_constant=fluid.gas_constant),
        MeniscusEvaporation(resistance=given.meniscus_resistance),
        ConstantLatentHeat(),
        WallFriction(),
    )
    meniscus = case.evaporator.length + case.adiabatic.length * ((hot - boiling) / (hot - cold) - NUDGE)
    end = meniscus + case.tube.fill_ratio * geometry.length
    if end > geometry.length:
        most = 1 - meniscus / geometry.length
        raise InputError(
            f"tube.fill_ratio: the slug would reach past the open end. Make it under {most:.0%}."
        )
    pieces = [Piece("plug", 0.0, meniscus), Piece("slug", meniscus, end)]
    fill(model, pieces, fluid.liquid_density(boiling) * case.tube.area, geometry.length)
    model.annotations |= Annotations(open_end=True)
    return model


def _check(case: Case) -> None:
    model = 'the model "single-branch"'
    if case.tube.turns != 1 or case.tube.closed_loop:
        key = "tube.closed_loop" if case.tube.closed_loop else "tube.turns"
        raise InputError(f"{key}: {model} is one open tube. Give turns = 1 and closed_loop = false.")
    if case.adiabatic.length == 0:
        raise InputError(
            f'adiabatic.length: in {model}, the meniscus rests there. Give one, such as "10 mm".'
        )
    if case.initial is not None:
        raise InputError(f"initial: {model} starts beside its state of rest. Remove this table.")


def _boiling_point(case: Case) -> float:
    fluid, pressure, (hot, cold) = case.load_fluid(), case.model.pressure, imposed_temperatures(case)
    lowest, highest = fluid.pressure_range
    if not lowest <= pressure <= highest:
        raise InputError(f"model.pressure: give one from {lowest:.4g} to {highest:.4g} Pa, for {case.fluid}.")
    boiling = float(fluid.saturation_temperature(pressure))
    if not cold < boiling < hot:
        raise InputError(
            f"model.pressure: {case.fluid} boils there at {case.show_temperature(boiling)}. Put that between "
            "condenser.temperature and evaporator.temperature, or the meniscus has no place of rest."
        )
    return boiling


def _geometry(case: Case) -> Geometry:
    """One turn, whose second leg is all condenser."""
    turn, heated = serpentine(case), case.evaporator.length
    cooled = heated + case.adiabatic.length
    # The mesh is a ring, whose last zone leads back to the evaporator's temperature.
    last = turn.length - case.adiabatic.length * NUDGE
    zones = [("evaporator", 0.0, heated), ("adiabatic", heated, cooled), ("condenser", cooled, last)]
    zones.append(("adiabatic", last, turn.length))
    return Geometry([Zone(*zone) for zone in zones], turn.corners, turn.along, turn.across, closed=False)


SINGLE_BRANCH = ModelDefinition(
    "single-branch",
    "One plug and one slug in an open tube, with evaporation at the meniscus on a wall of given gradient.",
    SingleBranchParameters,
    build,
    files(__package__).joinpath("single_branch.toml").read_text(encoding="utf-8"),
)
