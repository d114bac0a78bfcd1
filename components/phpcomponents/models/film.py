"""The dynamic film model of Nikolayev 2011."""

from importlib.resources import files
from typing import Annotated, Literal

import numpy as np

from phpcomponents.film.dry_spots import DrySpot, DryWallHeating
from phpcomponents.film.drying_in_evaporators import EvaporatorExtent, EvaporatorFilms, FilmRupture
from phpcomponents.film.layer import ConstantFilm, FilmExchange, MeniscusExchange
from phpcomponents.liquid_slug.cells import LiquidConduction, MeniscusTemperature
from phpcomponents.liquid_slug.convection import LiquidConvection, SlugNusselt
from phpcomponents.liquid_slug.forces import WallFriction
from phpcomponents.models.parts.pipe import (
    check_film,
    fill,
    imposed_mesh,
    imposed_temperatures,
    imposed_wall,
    pipe,
    pipe_size,
)
from phpcomponents.models.parts.start import Piece, starting_pieces
from phpcomponents.tube.geometry import Geometry, serpentine
from phpcomponents.vapor_plug.vapor import ConstantLatentHeat, IdealGas
from phpmodels import Case, ModelDefinition
from phpmodels.cases import Size, Table, quantity
from phpmodels.equations import Mesh, Model, Settings

SETTINGS = Settings(tolerance=1e-4, output_interval=5e-3, hold_interval=5e-3)


class FilmParameters(Table):
    """The keys of [model].

    The defaults are those of the paper's Table 1 and Fig. 6. By default `run.tolerance` is 10⁻⁴ and
    `run.output_interval` is 5 ms. Without `[initial]`, there are 2 × turns − 1 vapor plugs at the start.
    """

    film_thickness: Annotated[float, quantity("m", minimum=1e-7, below=0.01, example="40 um")] = 40e-6
    """The thickness δ of the film. The result depends strongly on it."""
    shape_factor: Annotated[float, quantity("1", above=0, maximum=10)] = 0.47
    """The factor γ in the film's heat transfer coefficient U = γλ/δ, where λ is the liquid's conductivity."""
    meniscus_length: Annotated[float, quantity("m", minimum=0, below=0.01, example="0.2 mm")] = 2e-4
    """The length of wall over which a meniscus exchanges heat, the paper's `L_m`."""
    meniscus_factor: Annotated[float, quantity("1", minimum=0, maximum=10)] = 0.3
    """The heat transfer coefficient of a meniscus over that of the film, the paper's `U_m/U`."""
    creeping_friction: bool = False
    """Whether the friction factor stays at 16 below Re = 1, as the paper prints it. Otherwise 16/Re holds
    down to rest."""
    wall_profile: Literal["step", "linear"] = "step"
    """How the imposed wall temperature changes between the evaporator and the condenser. `"linear"` joins
    the two temperatures along the adiabatic section, and with `"step"` that section passes no heat."""
    cell_length: Annotated[float, quantity("m", minimum=5e-4, below=1, example="2 mm")] = 2e-3
    """The length of the cells that carry the liquid's temperature."""

    def size(self, case: Case) -> Size:
        """What `build` will make."""
        return pipe_size(case, SETTINGS.output_interval, 2 * case.tube.turns - 1, self.cell_length)


def build(case: Case) -> Model:
    """The model of a case, filled and ready to run."""
    given, fluid, geometry = case.model, case.load_fluid(), serpentine(case)
    mean = sum(imposed_temperatures(case)) / 2
    start = (case.initial and case.initial.temperature) or mean
    model = pipe(
        case,
        geometry,
        imposed_mesh(case, geometry),
        SETTINGS,
        temperature=start,
        cell_length=given.cell_length,
    )
    model.groups["zones"] = Mesh("zones", geometry.edges)
    extents = np.array([zone[1:] if zone.kind == "evaporator" else (0, 0) for zone in geometry.zones])
    model.add(
        *imposed_wall(case, geometry),
        IdealGas(gas_constant=fluid.gas_constant),
        ConstantLatentHeat(),
        ConstantFilm(film_thickness=check_film(case, "film_thickness"), shape_factor=given.shape_factor),
        FilmExchange(),
        MeniscusExchange(meniscus_length=given.meniscus_length, meniscus_factor=given.meniscus_factor),
        DrySpot(),
        DryWallHeating(),
        EvaporatorExtent(start=extents[:, 0], end=extents[:, 1]),
        EvaporatorFilms(),
        FilmRupture(),
        WallFriction(creeping_reynolds=float(given.creeping_friction)),
        SlugNusselt(),
        LiquidConvection(),
        LiquidConduction(),
        MeniscusTemperature(),
    )
    # The paper starts its five turns with nine plugs: only collapse changes their number.
    pieces = starting_pieces(case, default_plugs=2 * case.tube.turns - 1)
    spots = {piece: _unbroken_films(piece, geometry) for piece in pieces if piece.kind == "plug"}
    line_density = fluid.liquid_density(mean) * case.tube.area
    fill(model, pieces, line_density, given.cell_length, lambda plug: len(spots[plug]))
    starts, ends, marks = np.concatenate(list(spots.values())).T
    model.initial |= {
        "home.start": starts,
        "home.end": ends,
        "dry_spot.left_mark": marks,
        "dry_spot.right_mark": marks,
    }
    return model


def _unbroken_films(plug: Piece, geometry: Geometry) -> np.ndarray:
    """For each evaporator that a plug touches: its ends, and the place nearest its middle, which ruptures."""
    heated = geometry.extents("evaporator")
    zones = np.concatenate(
        [heated + lap * geometry.length for lap in (range(-1, 3) if geometry.closed else [0])]
    )
    zones = zones[(zones[:, 0] < plug.right) & (plug.left < zones[:, 1])]
    return np.column_stack([zones, np.clip(zones.mean(axis=1), plug.left, plug.right)])


FILM = ModelDefinition(
    "film",
    "Nikolayev's dynamic film model: imposed wall temperatures, films that dry and rewet, no boiling.",
    FilmParameters,
    build,
    files(__package__).joinpath("film.toml").read_text(encoding="utf-8"),
)
