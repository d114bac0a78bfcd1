"""What a physics library declares for `estimate`, and how it is found."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any

from phpmodels.errors import InputError

Value = Any
"""What a correlation takes and returns: a number, an array or a CasADi expression."""

LIMITS = "limits."  # begins the name of each key under `limits`, where keys are not nested
ENTRY_POINT_GROUP, ENTRY_POINT_NAME = "phpmodels.correlations", "standard"


@dataclass(frozen=True)
class Range:
    """The span of one quantity in the data to which a correlation was fitted.

    `quantity` is the quantity's name, such as "tube.inner_diameter". `lower` and `upper` are in SI. `unit`
    only says how warnings show the values: "", "mm", "%", "deg", or "degC" for a temperature, which is shown
    in °C, or in K for a cryogenic pipe.
    """

    quantity: str
    lower: float
    upper: float
    unit: str = ""


@dataclass(frozen=True)
class Correlation:
    """A correlation for the heat flux through the condenser's inner surface, and the data behind it.

    - `name` is what warnings and the JSON call it.
    - `flux` is a function that returns the flux in W/m². Its arguments are the case, its fluid, and the wall
      temperatures of the evaporator and the condenser, in K.
    - `scatter` is the scatter of the data about the correlation, as a share of the flux.
    - `source` is the literature to cite.
    - `ranges` and `fluids` describe the pipes to which the correlation was fitted. `estimate` warns of a case
      outside them.
    - `needs_closed_loop` says that those pipes were all closed loops.
    """

    name: str
    flux: Callable[..., Value]
    scatter: float
    source: str
    ranges: tuple[Range, ...]
    fluids: tuple[str, ...]
    needs_closed_loop: bool = True


@dataclass(frozen=True)
class Correlations:
    """The set of correlations that `estimate` evaluates.

    - `heat_flux` gives the flux that the pipe carries.
    - `max_heat_flux` gives the flux at which a horizontal pipe dries out.
    - `bond_number` is a function of the bore, the fluid and its temperature.
    - `critical_diameter` is a function of the fluid and its temperature.
    - `hardware` takes the same arguments as `Correlation.flux`, and returns a dictionary of further keys,
      such as the mass. A key is None if the case lacks what it needs.
    - `limits` takes those arguments too. It returns the operating limits, whose keys end in "_W", and
      "largest_diameter_m".
    """

    heat_flux: Correlation
    max_heat_flux: Correlation
    bond_number: Callable[..., Value]  # of the bore
    critical_diameter: Callable[..., Value]
    hardware: Callable[..., dict[str, Value | None]]
    limits: Callable[..., dict[str, Value]] | None = None
    sink: Callable[..., Any] = lambda case: None
    """A function that takes a case and returns what cools the condenser's wall, or None for an imposed wall.

    What it returns has the methods `heat(wall)` and `wall_temperature(heat)`.
    """


def limit_label(key: str) -> str:
    """A limit's key in words.

    >>> limit_label("vapor_inertia_W")
    'vapor inertia'
    """
    return key.removesuffix("_W").replace("_", " ")


@cache
def installed_correlations() -> Correlations:
    """The correlations of the physics library."""
    for entry in entry_points(group=ENTRY_POINT_GROUP, name=ENTRY_POINT_NAME):
        return entry.load()
    raise InputError(f"no correlations are installed under {ENTRY_POINT_GROUP}. Reinstall phpmodels.")
