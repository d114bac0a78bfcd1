"""The separated-flow model of Kim, Im and Bui 2005."""

from importlib.resources import files
from typing import Annotated, Literal

from phpcomponents.film.always_wet import (
    ConstantCondensation,
    ConstantEvaporation,
    CubicBoiling,
    MeanWall,
    NusseltCondensation,
    Sections,
    SlugsFeedVapor,
    WettedWallExchange,
)
from phpcomponents.liquid_slug.capillary import CapillaryPull, CapillaryResistance
from phpcomponents.liquid_slug.forces import WallFriction
from phpcomponents.liquid_slug.sticking import Sticking
from phpcomponents.models.parts.pipe import (
    fill,
    imposed_mesh,
    imposed_shares,
    imposed_temperatures,
    imposed_wall,
    pipe,
    pipe_size,
)
from phpcomponents.models.parts.start import starting_pieces
from phpcomponents.tube.geometry import serpentine
from phpcomponents.vapor_plug.vapor import ConstantLatentHeat, IdealGas
from phpmodels import Case, InputError, ModelDefinition
from phpmodels.cases import Size, Table, quantity
from phpmodels.equations import Component, Model, Settings

# The paper's pipe swings at about 20 Hz.
SETTINGS = Settings(tolerance=1e-6, output_interval=1e-3)
NEVER_TURBULENT = 1e12  # a Reynolds number; eq. 11 is Poiseuille's law at any speed

Coefficient = Annotated[float, quantity("W/m^2/K", minimum=0, maximum=1e6, example="3000 W/m^2/K")]
BoilingConstant = Annotated[float, quantity("W/m^2/K^3", minimum=0, maximum=1e6, example="120 W/m^2/K^3")]


class SeparatedFlowParameters(Table):
    """The keys of [model].

    The paper gives none of the three numbers, and their defaults are not measured. By default `run.tolerance`
    is 10⁻⁶ and `run.output_interval` is 1 ms. Without `[initial]`, there are as many vapor plugs as turns at
    the start.
    """

    evaporation: Literal["constant", "cubic"] = "constant"
    """`"constant"` is the paper's eq. 3a, a constant coefficient against the vapor's temperature.
    `"cubic"` is eq. 12, a heat flux of C times the cube of the wall's superheat, and zero below
    saturation."""
    evaporation_coefficient: Coefficient = 3000.0
    """The heat transfer coefficient of `"constant"` evaporation, the paper's `h_evp`."""
    boiling_constant: BoilingConstant = 120.0
    """The constant C of `"cubic"` evaporation. The default matches the default `evaporation_coefficient`
    at a superheat of 5 K."""
    condensation: Literal["constant", "nusselt"] = "constant"
    """`"constant"` is the paper's eq. 3b, a constant coefficient. `"nusselt"` is eq. 13, Nusselt's film
    condensation."""
    condensation_coefficient: Coefficient = 10000.0
    """The heat transfer coefficient of `"constant"` condensation, the paper's `h_cond`."""
    capillary_force: Literal["printed", "opposing", "none"] = "printed"
    """`"printed"` is the paper's force πdσ on each slug, which always acts towards smaller positions along
    the tube. `"opposing"` makes it a dry friction, and `"none"` leaves it out."""
    wall_profile: Literal["step", "linear"] = "step"
    """How the imposed wall temperature changes between the evaporator and the condenser. `"linear"` joins
    the two temperatures along the adiabatic section, and with `"step"` that section passes no heat."""

    def size(self, case: Case) -> Size:
        """What `build` will make."""
        return pipe_size(case, SETTINGS.output_interval, case.tube.turns, cell_length=case.tube_length)


def build(case: Case) -> Model:
    """The model of a case, filled and ready to run."""
    fluid, geometry = case.load_fluid(), serpentine(case)
    mean = sum(imposed_temperatures(case)) / 2
    start = (case.initial and case.initial.temperature) or mean
    # The liquid has no temperature field. A cell as long as the tube keeps each slug in one.
    cell_length, wall = geometry.length, imposed_mesh(case, geometry)
    model = pipe(case, geometry, wall, SETTINGS, temperature=start, cell_length=cell_length)
    model.add(
        *imposed_wall(case, geometry),
        IdealGas(gas_constant=fluid.gas_constant),
        ConstantLatentHeat(),
        Sections(
            heated_share=imposed_shares(case, geometry, "evaporator"),
            cooled_share=imposed_shares(case, geometry, "condenser"),
        ),
        MeanWall(),
        WettedWallExchange(),
        SlugsFeedVapor(),
        WallFriction(transition_reynolds=NEVER_TURBULENT),
        *_closures(case),
    )
    line_density = fluid.liquid_density(mean) * case.tube.area
    fill(model, starting_pieces(case, default_plugs=case.tube.turns), line_density, cell_length)
    return model


def _closures(case: Case) -> list[Component]:
    given = case.model
    if given.capillary_force == "opposing" and case.contact_angle is not None:
        raise InputError(
            'model.capillary_force: "opposing" and [contact_angle] are the same force. Set it to "none".'
        )
    evaporation: dict[str, Component] = {
        "constant": ConstantEvaporation(coefficient=given.evaporation_coefficient),
        "cubic": CubicBoiling(constant=given.boiling_constant),
    }
    condensation: dict[str, Component] = {
        "constant": ConstantCondensation(coefficient=given.condensation_coefficient),
        "nusselt": NusseltCondensation(inclination=case.tube.inclination, length=case.condenser.length),
    }
    capillary: dict[str, list[Component]] = {
        "printed": [CapillaryPull()],
        "opposing": [CapillaryResistance(), Sticking()],
        "none": [],
    }
    return [
        evaporation[given.evaporation],
        condensation[given.condensation],
        *capillary[given.capillary_force],
    ]


SEPARATED_FLOW = ModelDefinition(
    "separated-flow",
    "Kim, Im and Bui's separated-flow model: imposed wall temperatures, and a wall that is always wet.",
    SeparatedFlowParameters,
    build,
    files(__package__).joinpath("separated_flow.toml").read_text(encoding="utf-8"),
)
