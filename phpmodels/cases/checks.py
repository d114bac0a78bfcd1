"""The checks of a case that compare one table with another."""

from __future__ import annotations

from collections.abc import Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from phpmodels.cases.quantities import KeyProblem, Table
from phpmodels.cases.registry import DEFAULT_MODEL
from phpmodels.cases.tables.condenser import HARDWARE
from phpmodels.cases.tables.device import PowerSchedule, Tube
from phpmodels.cases.tables.plate import Plate
from phpmodels.cases.tables.plate_channel import check_channel
from phpmodels.constants import ZERO_CELSIUS
from phpmodels.errors import InputError
from phpmodels.support.temperatures import fluid_scale

if TYPE_CHECKING:
    from phpmodels.cases.case import Case
    from phpmodels.fluids import Fluid

# Explicit plugs fix the fill too. The two must agree as closely as a fill is usually quoted.
FILL_AGREEMENT = 0.01
# A position typed as the tube's length may differ from the computed length by rounding.
LENGTH_ROUNDING = 1e-12


def _check_plate(case: Case, plate: Plate) -> None:
    check_channel(plate, case.tube)
    sharing = [name for name, heater in plate.heaters.items() if heater.shares]
    for name, heater in plate.heaters.items():
        alone = sharing == [name] and case.evaporator.contact_resistance is None
        if heater.contact_resistance is not None and not alone:
            raise KeyProblem(
                f"plate.heaters.{name}.contact_resistance",
                "a contact for each heater is not modelled yet. Give evaporator.contact_resistance alone, "
                "for the heaters that share evaporator.power.",
            )
    if case.zones:
        raise KeyProblem("zones", "a plate has none. Use [plate.heaters] and [plate.coolers].")
    for name, sensor in case.thermocouples.items():
        if sensor.x is None or sensor.position is not None or sensor.leg != 1:
            raise KeyProblem(f"thermocouples.{name}", 'on a plate, write { x = "30 mm", y = "5 mm" }.')
        for axis, value in ("x", sensor.x), ("y", sensor.y or 0.0):
            plate.check_inside(f"thermocouples.{name}.{axis}", axis, value)


def check_wall(case: Case) -> None:
    """The model has a wall for the tables that need one, and zones and thermocouples lie on it."""
    used = [key for key in ("plate", "ambient", "zones", "thermocouples") if getattr(case, key)]
    if not getattr(case.model.parameters, "conducting_wall", False):
        lack = f'the model "{case.model.name}" has no conducting wall'
        fix = f'or use model.name = "{DEFAULT_MODEL}".'
        if used:
            raise KeyProblem(used[0], f"{lack}. Remove this table, {fix}")
        for key in "evaporator.contact_resistance", *(f"condenser.{name}" for name in HARDWARE):
            if attrgetter(key)(case) is not None:
                raise KeyProblem(key, f"{lack}. Remove this key, {fix}")
        if isinstance(case.evaporator.power, PowerSchedule):
            raise KeyProblem("evaporator.power", f"{lack} to follow a table. Give one value, {fix}")
    if case.plate is not None:
        _check_plate(case, case.plate)
        return
    count = 2 * case.tube.turns
    length = case.tube_length / count
    places = [(f"zones.{n}", "legs", max(z.legs or [1]), "end", z.end) for n, z in case.zones.items()]
    for name, sensor in case.thermocouples.items():
        if sensor.x is not None or sensor.y is not None:
            raise KeyProblem(f"thermocouples.{name}", "x and y need a [plate]. Give leg and position.")
        if sensor.position is None:
            raise KeyProblem(f"thermocouples.{name}.position", 'missing. Add it, like position = "30 mm".')
        places.append((f"thermocouples.{name}", "leg", sensor.leg, "position", sensor.position))
    for table, leg_key, leg, key, distance in places:
        if leg > count:
            raise KeyProblem(f"{table}.{leg_key}", f"there is no leg {leg}. They run from 1 to {count}.")
        if distance > length * (1 + LENGTH_ROUNDING):
            raise KeyProblem(
                f"{table}.{key}", f"{distance:g} m is past the end of a {length:g} m leg. Check its unit."
            )


def check_options(case: Case) -> None:
    """Valves lie in the tube, and gravity is given only one way."""
    for name, valve in case.valves.items():
        if valve.position >= case.tube_length:
            raise KeyProblem(
                f"valves.{name}.position",
                f"{valve.position:g} m is past the end of the {case.tube_length:g} m tube. "
                f'Did you mean "{valve.position:g} mm"?',
            )
    if case.gravity.vector is not None or case.gravity.table is not None:
        for key in "inclination", "roll":
            if getattr(case.tube, key) != Tube.model_fields[key].default:
                raise KeyProblem(
                    f"tube.{key}", "has no effect when [gravity] gives a vector or a table. Remove it."
                )


def check_start(case: Case) -> None:
    """The starting plugs fit the tube, and leave it the stated fill."""
    if case.initial is None:
        return
    length, plugs = case.tube_length, case.initial.plugs
    if case.initial.offset >= length:
        raise KeyProblem(
            "initial.offset",
            f"{case.initial.offset:g} m is past the end of the {length:g} m tube. "
            f'Did you mean "{case.initial.offset:g} mm"?',
        )
    if plugs is None:
        return
    first, (last_left, last_right) = plugs[0][0], plugs[-1]
    if last_left >= length or (not case.tube.closed_loop and last_right > length * (1 + LENGTH_ROUNDING)):
        raise KeyProblem(
            "initial.plugs",
            f"the plug from {last_left:g} m to {last_right:g} m is past the end of the "
            f"{length:g} m tube. Check its units.",
        )
    if case.tube.closed_loop and last_right - first >= length * (1 - LENGTH_ROUNDING):
        raise KeyProblem(
            "initial.plugs",
            f"the plug that ends at {last_right:g} m goes round the {length:g} m loop and overlaps "
            f"the one that begins at {first:g} m. Leave a liquid slug between them.",
        )
    fill = 1 - sum(right - left for left, right in plugs) / length
    if abs(fill - case.tube.fill_ratio) > FILL_AGREEMENT:
        raise KeyProblem(
            "initial.plugs",
            f"these leave {fill:.1%} of the tube to the liquid, but tube.fill_ratio is "
            f"{case.tube.fill_ratio:.1%}. Change the plugs, or set tube.fill_ratio = {fill:.3f}.",
        )


def check_fluid(case: Case, given: Any) -> None:
    """The fluid loads, and covers every temperature. `given` is the case as it was written."""
    try:
        fluid = case.load_fluid()
    except InputError as error:
        raise KeyProblem("fluid and properties" if case.properties else "fluid", str(error)) from None
    temperatures = {
        "evaporator.temperature": case.evaporator.temperature,
        "condenser.temperature": case.condenser.temperature,
        "condenser.coolant_temperature": case.condenser.coolant_temperature,
        "initial.temperature": case.initial.temperature if case.initial else None,
    }
    parts: dict[str, Table] = {f"zones.{name}": zone for name, zone in case.zones.items()}
    parts |= {f"plate.{name}": one for name, one in (case.plate.patches if case.plate else {}).items()}
    for name, part in parts.items():
        for key in "temperature", "coolant_temperature":
            temperatures[f"{name}.{key}"] = getattr(part, key, None)
    lowest, highest = fluid.temperature_range
    if case.ambient and case.ambient.temperature < lowest and _lacks_unit(given, "ambient.temperature"):
        temperatures["ambient.temperature"] = case.ambient.temperature  # with its unit, any is allowed
    sink = "condenser.coolant_temperature"
    if (
        case.condenser.emissivity
        and case.condenser.sink_temperature < lowest
        and not _lacks_unit(given, sink)
    ):
        del temperatures[sink]  # Space is colder than any fluid.
    for key, temperature in temperatures.items():
        if temperature is not None and not lowest <= temperature <= highest:
            raise KeyProblem(key, _outside_range(temperature, case.fluid, fluid, _lacks_unit(given, key)))


def _lacks_unit(given: Any, key: str) -> bool:
    for name in key.split("."):
        given = given.get(name) if isinstance(given, Mapping) else None
    return str(given).strip()[-1:].isdigit()


def _outside_range(temperature: float, name: str, fluid: Fluid, bare: bool) -> str:
    lowest, highest = fluid.temperature_range
    critical = fluid.critical_temperature

    def show(kelvin: float) -> str:
        return fluid_scale(critical).show(round(kelvin, 2), "g")

    if temperature >= critical:
        problem = f"is above the critical temperature of {name}, {show(critical)}"
    else:
        problem = f"is outside the range in which the properties of {name} are known"
    if bare and lowest <= temperature + ZERO_CELSIUS <= highest:
        fix = f'Did you mean "{temperature:g} degC"? A bare number is in kelvin.'
        return f"{temperature:g} K {problem}. {fix}"
    fix = f"Stay between {show(lowest)} and {show(highest)}, or change the fluid."
    return f"{show(temperature)} {problem}. {fix}"
