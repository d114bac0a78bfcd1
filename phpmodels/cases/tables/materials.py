"""What a wall is made of: a name from the table here, or the user's own properties."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, SerializationInfo

from phpmodels.cases.quantities import Table, quantity, show
from phpmodels.errors import InputError


class Material(Table):
    """A solid with constant properties."""

    conductivity: Annotated[float, quantity("W/m/K", above=0, maximum=1e4, example="401 W/m/K")]
    """The thermal conductivity of the solid."""
    density: Annotated[float, quantity("kg/m^3", minimum=100, maximum=3e4, example="8.9 g/cm^3")]
    """The density of the solid."""
    heat_capacity: Annotated[float, quantity("J/kg/K", minimum=1e-3, maximum=1e4, example="0.385 kJ/kg/K")]
    """The specific heat capacity of the solid."""


# At 300 K, from Tables A.1 to A.3 of Incropera et al., Fundamentals of Heat and Mass Transfer, as
# reproduced in public property tables. Those tables add 6061, Ti-6Al-4V and PTFE from other data.
MATERIALS = {
    name: Material(conductivity=conductivity, density=density, heat_capacity=heat_capacity)
    for name, (conductivity, density, heat_capacity) in {
        "copper": (401, 8933, 385),
        "aluminum": (237, 2702, 903),
        "aluminum 6061": (167, 2700, 896),
        "brass": (110, 8530, 380),
        "carbon steel": (60.5, 7854, 434),
        "stainless steel": (14.9, 7900, 477),
        "stainless steel 316": (13.4, 8238, 468),
        "nickel": (90.7, 8900, 444),
        "titanium": (21.9, 4500, 522),
        "Ti-6Al-4V": (6.7, 4430, 526),
        "silicon": (148, 2330, 712),
        "glass": (1.4, 2500, 750),
        "pyrex": (1.4, 2225, 835),
        "fused silica": (1.38, 2220, 745),
        "PTFE": (0.35, 2200, 1050),
    }.items()
}
_OTHER_NAMES = {
    "copper": ["Cu"],
    "aluminum": ["aluminium", "Al"],
    "aluminum 6061": ["aluminium 6061", "Al 6061"],
    "stainless steel": ["stainless", "stainless steel 304", "SS304"],
    "stainless steel 316": ["SS316"],
    "PTFE": ["Teflon"],
    "pyrex": ["borosilicate", "borosilicate glass"],
    "fused silica": ["quartz glass", "fused quartz"],
}


def find_material(material: str | Material | None, key: str = "tube.material") -> Material:
    """Return the `conductivity`, `density` and `heat_capacity` of a material, as attributes in SI.

    `material` is the value of a key such as `tube.material`: a name, or a table of those properties. Letter
    case, spaces and hyphens in a name do not matter. An unknown or missing material raises an `InputError`
    that blames `key`.

    >>> find_material("Stainless-Steel").conductivity
    14.9
    """
    if isinstance(material, Material):
        return material
    if name := material_name(material):
        return MATERIALS[name]
    known = material_spellings()
    close = get_close_matches(_plain(material or ""), known, n=1)
    problem = "missing." if material is None else f"{show(material)} is not known."
    guess = "".join(f' Did you mean "{known[name]}"?' for name in close)
    raise InputError(
        f"{key}: {problem}{guess} Choose from {', '.join(MATERIALS)}; "
        "or make it a table with conductivity, density and heat_capacity."
    )


def material_name(material: str | Material | None) -> str | None:
    """Return the standard name of a material in any spelling, or None if it is not a named material."""
    return material_spellings().get(_plain(material)) if isinstance(material, str) else None


def material_spellings() -> dict[str, str]:
    """The name in the table for each spelling, which is in lower case and has no spaces or hyphens."""
    return {_plain(other): name for name in MATERIALS for other in [name, *_OTHER_NAMES.get(name, [])]}


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).lower()


def _read(given: Any) -> str | Material:
    if not isinstance(given, str | Mapping | Material):
        raise InputError(f'{show(given)} is neither a name, such as "copper", nor a table of properties.')
    return given if isinstance(given, str) else Material.model_validate(given)


def _write(material: str | Material, info: SerializationInfo) -> Any:
    return material.model_dump(mode=info.mode) if isinstance(material, Material) else material


MaterialChoice = Annotated[str | Material, PlainValidator(_read), PlainSerializer(_write)]
