"""The spring-mass model of Ma, Borgmeyer, Cheng and Zhang 2007."""

from importlib.resources import files
from typing import Annotated, Literal, Self

from pydantic import model_validator

from phpcomponents.models.parts.pipe import FluidCurves
from phpcomponents.oscillators.spring_mass import (
    FluidColumn,
    ImposedSwing,
    LaminarDamping,
    LinearSpring,
    MeanSpeed,
    NonlinearSpring,
    ProportionalSwing,
    Serpentine,
    ThermalDrive,
)
from phpcomponents.oscillators.temperature_drops import (
    ChenBoiling,
    ColdWall,
    CoolingBath,
    HeatLoad,
    HotWall,
    ThinFilmCondensation,
    TotalDrop,
)
from phpcomponents.tube.channel import WorkingFluid
from phpmodels import Case, InputError, ModelDefinition
from phpmodels.cases import Annotations, KeyProblem, Size, Table, TemperatureDifference, quantity
from phpmodels.equations import Component, Model, Settings

# The interval gives a dozen frames in a period at 40 Hz, the paper's fastest case.
SETTINGS = Settings(tolerance=1e-8, output_interval=2e-3)
FRAME_NUMBERS = 37  # the time, and the series of the device

Factor = Annotated[float, quantity("1", minimum=1e-4, maximum=100)]


class SpringMassParameters(Table):
    """The keys of [model].

    By default `run.tolerance` is 10⁻⁸ and `run.output_interval` is 2 ms.
    """

    spring: Literal["linear", "nonlinear"] = "nonlinear"
    """`"nonlinear"` is the paper's eq. 24, summed, which ends a run at the critical pressure, and
    `"linear"` is eq. 21. The choice changes the motion, but not the heat transfer."""
    frequency_ratio: Factor = 1.0
    """The driving frequency over the natural one. The paper's eq. 14 holds only for 1."""
    swing_ratio: Factor = 1.0
    """The swing of the driving temperature difference, from its least to its greatest, over the total
    temperature drop."""
    temperature_swing: TemperatureDifference | None = None
    """The swing of the driving temperature difference itself, in place of `swing_ratio`."""
    plugs_per_leg: Factor = 1.0
    """The number of vapor plugs in the condenser of each leg. A value of 1 / (2 × turns) makes one plug of
    them all."""
    film_poiseuille_number: Factor = 6.0
    """The product f Re for the film of condensate. The default is that of a laminar film with a free
    surface."""

    @model_validator(mode="after")
    def _check_swing(self) -> Self:
        if self.temperature_swing is not None and self.temperature_swing <= 0:
            raise KeyProblem("temperature_swing", 'must be above zero, such as "5 K".')
        if self.temperature_swing is not None and self.swing_ratio != 1:
            raise KeyProblem("swing_ratio", "has no effect with temperature_swing. Remove one of them.")
        return self

    def size(self, case: Case) -> Size:
        """What `build` will make, which is the same for any device."""
        return Size(SETTINGS.output_interval, FRAME_NUMBERS)


def build(case: Case) -> Model:
    """The model of a case, at rest."""
    if case.initial is not None:
        raise InputError('initial: the model "spring-mass" has no plugs to place. Remove the table.')
    if case.options:
        raise InputError(f'{case.options[0]}: the model "spring-mass" has no slugs to act on. Remove it.')
    if case.tube.rectangular:
        raise InputError('tube.width: the model "spring-mass" is for round tubes. Give tube.inner_diameter.')
    given, fluid, condenser = case.model, case.load_fluid(), _condenser(case)
    operating, highest = condenser.values["temperature"], fluid.temperature_range[1]
    model = Model(
        Serpentine(
            inner_diameter=case.tube.inner_diameter,
            turns=case.tube.turns,
            evaporator_length=case.evaporator.length,
            adiabatic_length=case.adiabatic.length,
            condenser_length=case.condenser.length,
            fill_ratio=case.tube.fill_ratio,
        ),
        WorkingFluid(initial_temperature=operating),
        FluidColumn(),
        LaminarDamping(),
        LinearSpring("spring", gas_constant=fluid.gas_constant)
        if given.spring == "linear"
        else NonlinearSpring(
            "spring", gas_constant=fluid.gas_constant, critical_pressure=fluid.critical_pressure
        ),
        ThermalDrive(frequency_ratio=given.frequency_ratio),
        ProportionalSwing("swing", ratio=given.swing_ratio)
        if given.temperature_swing is None
        else ImposedSwing("swing", swing=given.temperature_swing),
        MeanSpeed(),
        ChenBoiling(highest_temperature=highest),
        ThinFilmCondensation(
            plugs_per_leg=given.plugs_per_leg, poiseuille_number=given.film_poiseuille_number
        ),
        TotalDrop(highest_temperature=highest),
        _evaporator(case, operating),
        condenser,
        settings=SETTINGS,
    )
    model.curves = FluidCurves(fluid)
    model.annotations |= Annotations(tube_length=case.tube_length, inner_diameter=case.tube.inner_diameter)
    return model


def _evaporator(case: Case, cold: float) -> Component:
    power, hot = case.evaporator.constant_power, case.evaporator.temperature
    if power:
        return HeatLoad("evaporator", power=power)
    if hot is not None and hot > cold:
        return HotWall("evaporator", temperature=hot)
    sink = f"the condenser's {case.show_temperature(cold)}"
    key, floor = ("power", "zero") if hot is None else ("temperature", sink)
    raise InputError(
        f'evaporator.{key}: the model "spring-mass" has no state of rest. Raise it above {floor}.'
    )


def _condenser(case: Case) -> Component:
    if case.condenser.temperature is not None:
        return ColdWall("condenser", temperature=case.condenser.temperature)
    if case.tube.outer_diameter is None:
        raise InputError('tube.outer_diameter: missing. A coolant acts on the outer surface: try "3 mm".')
    return CoolingBath(
        "condenser",
        temperature=case.condenser.coolant_temperature,
        heat_transfer_coefficient=case.condenser.heat_transfer_coefficient,
        outer_diameter=case.tube.outer_diameter,
    )


SPRING_MASS = ModelDefinition(
    "spring-mass",
    "Ma's lumped model: a driven mass on a vapor spring, Chen's boiling and thin-film condensation.",
    SpringMassParameters,
    build,
    files(__package__).joinpath("spring_mass.toml").read_text(encoding="utf-8"),
)
