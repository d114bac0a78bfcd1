"""The device that an engineer has: a conducting wall with a heater and a cooler, and a fluid that boils."""

from importlib.resources import files
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from phpcomponents.correlations.charge import charge_density, fill_temperature
from phpcomponents.film.layer import InterfaceConduction
from phpcomponents.film.lining import LONGEST_HOLD
from phpcomponents.liquid_slug.cells import LiquidConduction
from phpcomponents.liquid_slug.convection import LiquidConvection
from phpcomponents.liquid_slug.forces import FilmDrag, WallFriction
from phpcomponents.models.parts.compared import expected_error
from phpcomponents.models.parts.fitted import FITTED, Fitted
from phpcomponents.models.parts.local_film import local_film, local_hold
from phpcomponents.models.parts.pipe import fill, pipe, pipe_size
from phpcomponents.models.parts.plate_wall import plate_wall
from phpcomponents.models.parts.solid import CONSTANT, VARYING
from phpcomponents.models.parts.start import starting_pieces
from phpcomponents.models.parts.tube_wall import tube_wall
from phpcomponents.models.parts.uniform_film import uniform_film
from phpcomponents.models.parts.walls import WallParameters, warming_time, with_wall
from phpcomponents.tube.operating_temperature import LiquidInventory, OperatingTemperature
from phpcomponents.vapor_plug.boiling import BubbleCore, BubbleSize, LiquidPressure
from phpcomponents.vapor_plug.vapor import PhaseChange, RealGas, SaturatedVapor
from phpcomponents.wall.conduction import SolidNode
from phpmodels import Case, InputError, ModelDefinition
from phpmodels.cases import Annotations, KeyProblem, Size, Temperature, TemperatureDifference, quantity
from phpmodels.equations import Model, Settings

TOLERANCE = 1e-3
OUTPUT_INTERVAL = 5e-3
BUBBLE_LENGTH = 2 / 3  # diameters; the volume of a sphere that just touches the wall
SHORTEST_SLUG = 1.0  # diameters; the two hemispherical menisci of a shorter one nearly touch
BUBBLE_SPACING = 10.0  # diameters; bubbles born closer together are taken as one
LOCAL, UNIFORM = "local-film", "uniform-film"

Thickness = Annotated[float, quantity("m", minimum=1e-7, below=0.01, example="40 um")]


class ConjugateParameters(WallParameters):
    """The keys of [model].

    By default `run.tolerance` is 10⁻³ and `run.output_interval` is 5 ms. Without `[initial]`, there are 2 ×
    turns vapor plugs at the start.
    """

    earlier_defaults: ClassVar[dict[str, str]] = {
        "physics": UNIFORM,
        "longest_hold": "1 ms",
        "wall_properties": CONSTANT,
    }
    """For stored runs and plug-ins that date from before these keys."""

    physics: Literal["local-film", "uniform-film"] | None = None
    """`"local-film"`, the default physics, gives each node of the wall its own film, and `"uniform-film"`
    gives each plug one film of one thickness. The uniform film is also chosen if `film_thickness` is
    given, if a run continues one that had it, or if the case's components fit only that physics."""
    cavity_radius: Annotated[float, quantity("m", minimum=1e-9, below=0.01, example="5 um")] | None = None
    """The radius of the wall's cavities, which sets the superheat that boiling needs. By default it is
    linear in the cosine of the receding angle, from 1.71 µm at 0 to 7.39 µm at 40°; the uniform film takes
    25 µm above a surface tension of 40 mN/m, and otherwise 5 µm."""
    nucleation_barrier: TemperatureDifference | None = None
    """The superheat that boiling needs, in place of `cavity_radius`."""
    boiling: bool = True
    """Whether bubbles are born in the slugs, and films boil."""
    bubble_length: Annotated[float, quantity("m", minimum=1e-5, below=0.1, example="1 mm")] | None = None
    """The volume of a new bubble, as a length of tube. By default it is ⅔ of the inner diameter."""
    bubble_spacing: Annotated[float, quantity("m", minimum=1e-4, below=10, example="20 mm")] | None = None
    """The least distance from a meniscus at which a bubble is born. It must be at least one inner
    diameter, and by default is 10 diameters."""
    film_thickness: Thickness | None = None
    """A constant thickness of the film, in place of the law by which slugs lay it. Giving it selects the
    uniform film."""
    thinnest_film: Thickness = 5e-6
    """The thickness of the thinnest film that a slug lays."""
    film_factor: Annotated[float, quantity("1", above=0, maximum=10)] = 1.0
    """The factor γ on the conduction through the film. With 1, it is plain conduction."""
    vapor: Literal["superheated", "saturated"] = "superheated"
    """`"superheated"` lets the vapor's energy balance decide its temperature, and `"saturated"` holds the
    vapor at saturation."""
    fill_temperature: Temperature | None = None
    """The temperature at which `tube.fill_ratio` holds. By default it is 20 °C, or the temperature at the
    start if 20 °C is outside the fluid's range."""
    cell_length: Annotated[float, quantity("m", minimum=5e-4, below=1, example="4 mm")] = 4e-3
    """The length of the cells that carry the liquid's temperature."""
    longest_hold: Annotated[float, quantity("s", minimum=1e-6, maximum=0.1, example="1 ms")] = LONGEST_HOLD
    """The longest time between updates of the wall and its film, and between births of bubbles; a light
    wall or a fast slug shortens it. The local film takes at most 2.5 ms, and the uniform film reads the
    default as 1 ms."""

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        if self.cavity_radius is not None and self.nucleation_barrier is not None:
            raise KeyProblem("nucleation_barrier", "give either this or cavity_radius, not both.")
        if self.physics == LOCAL and self.film_thickness is not None:
            raise KeyProblem(
                "film_thickness", f'a film of one thickness needs physics = "{UNIFORM}". Remove either key.'
            )
        return self

    def size(self, case: Case) -> Size:
        """What `build` will make."""
        return with_wall(pipe_size(case, OUTPUT_INTERVAL, 2 * case.tube.turns, self.cell_length), case)


def build(case: Case, fitted: Fitted = FITTED) -> Model:
    """The model of a case, filled and ready to run."""
    given, fluid = case.model, case.load_fluid()
    choice = given.physics or (LOCAL if given.film_thickness is None else UNIFORM)
    wall = plate_wall(case, local_hold(case) if choice == LOCAL else None) if case.plate else tube_wall(case)
    births = _births(case)
    physics = local_film(case, wall, births, fitted) if choice == LOCAL else uniform_film(case, wall, births)
    settings = Settings(
        TOLERANCE, OUTPUT_INTERVAL, hold_interval=physics.hold_interval, implicit=physics.implicit
    )
    model = pipe(
        case,
        wall.geometry,
        wall.mesh,
        settings,
        temperature=wall.temperature,
        cell_length=given.cell_length,
        spots=choice == UNIFORM,
    )
    model.groups |= {group.name: group for group in wall.groups}
    stores = [one.name for one in wall.components if isinstance(one, SolidNode)]
    model.annotations |= wall.annotations | Annotations(
        heat_stores=stores,
        lightenings=["liquid_convection.lightening"],
        warming_time=warming_time(wall),
        chosen={"physics": choice, "wall_properties": VARYING if wall.curves else CONSTANT},
    )
    error = expected_error(case, validated=choice == LOCAL)
    model.annotations |= error
    if "warnings" in wall.annotations:
        model.annotations["warnings"] = [*error.get("warnings", ()), *wall.annotations["warnings"]]
    model.curves |= wall.curves
    lowest, highest = fluid.curves["dew_pressure"].range
    model["slug_loss"].values["shortest_slug"] = SHORTEST_SLUG * case.tube.inner_diameter
    model.add(
        *wall.components,
        OperatingTemperature(highest_enthalpy=fluid.curves["liquid_temperature"].range[1]),
        LiquidInventory(),
        RealGas(lowest_density=lowest, highest_density=highest),
        SaturatedVapor() if given.vapor == "saturated" else InterfaceConduction(),
        PhaseChange(),
        *physics.film,
        WallFriction(),
        FilmDrag(),
        *physics.slug,
        LiquidConvection(),
        LiquidConduction(),
    )
    if given.boiling:
        core = given.bubble_length or BUBBLE_LENGTH * case.tube.inner_diameter
        model["plug_collapse"].values["overshoot"] = core / 2
        model.add(BubbleSize(bubble_length=core), BubbleCore(), LiquidPressure(), *physics.boiling)
    _charge(model, case, wall.temperature, physics.first_film)
    return model


def _births(case: Case) -> dict[str, float]:
    spacing = case.model.bubble_spacing or BUBBLE_SPACING * case.tube.inner_diameter
    if case.model.boiling and spacing < (shortest := SHORTEST_SLUG * case.tube.inner_diameter):
        raise InputError(
            f"model.bubble_spacing: {spacing * 1e3:g} mm would cut off slugs that burst at once. "
            f"Make it at least {shortest * 1e3:g} mm."
        )
    return {"spacing": spacing, "highest_temperature": case.load_fluid().temperature_range[1]}


def _charge(model: Model, case: Case, start: float, thickness: float) -> None:
    """Fill the tube with the mass that makes `fill_ratio` of it liquid at the fill temperature."""
    fluid = case.load_fluid()
    filled_at = fill_temperature(case, fluid, start)
    ratio, liquid, vapor = case.tube.fill_ratio, fluid.liquid_density(start), fluid.vapor_density(start)
    mean_density = charge_density(fluid, ratio, filled_at)
    # The plugs start lined with film, which is part of the charge.
    plug_density = vapor + (liquid - vapor) * thickness * case.tube.perimeter / case.tube.area
    share = (mean_density - plug_density) / (liquid - plug_density)
    if not 0 < share < 1:
        raise InputError(
            f"tube.fill_ratio: {ratio:.0%} at {case.show_temperature(filled_at)} leaves no "
            f"{'vapor' if share > 0 else 'slugs'} at the start, at {case.show_temperature(start)}. "
            "Change it, or model.fill_temperature."
        )
    pieces = starting_pieces(case, default_plugs=2 * case.tube.turns, fill=share)
    fill(model, pieces, liquid * case.tube.area, case.model.cell_length)


CONJUGATE = ModelDefinition(
    "conjugate",
    "A conducting wall with heaters and coolers, boiling, and films laid by the moving slugs.",
    ConjugateParameters,
    build,
    files(__package__).joinpath("device.toml").read_text(encoding="utf-8"),
)
