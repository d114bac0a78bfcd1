"""The [optimize] table, as written. `phpmodels.optimization.problem` gives it its meaning."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from phpmodels.cases.quantities import Integer, KeyProblem, Table

Source = Literal["estimate", "onset", "orbit", "simulate"]
MOST_FRONT_POINTS = 200
LARGEST_BUDGET = 100_000


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _dotted(given: Any) -> Any:
    """TOML reads an unquoted `tube.turns` as a table within a table. Both spellings mean the same here."""
    if not isinstance(given, Mapping):
        return given
    flat: dict[str, Any] = {}
    for name, value in given.items():
        if isinstance(value, Mapping):
            flat |= {f"{name}.{key}": inner for key, inner in _dotted(value).items()}
        else:
            flat[name] = value
    return {key: value for key, value in flat.items() if value is not None}


Texts = Annotated[tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=str | tuple[str, ...])]
Ranges = Annotated[
    dict[str, tuple[Any, ...]],
    BeforeValidator(_dotted, json_schema_input_type=dict[str, tuple[Any, ...] | dict[str, Any]]),
]


class Optimize(Table):
    maximize: Texts = ()
    """The key of a result to make as large as possible, such as `"heat_out_W"`, or a list of such keys.
    Together, `maximize` and `minimize` must name one objective, or two for a front of compromises."""
    minimize: Texts = ()
    """The key of a result to make as small as possible, such as `"thermal_resistance_K_per_W"`, or a list
    of such keys."""
    using: Source = "estimate"
    """The calculation that gives the results. A key that only `estimate` has is taken from there, and a
    prefix names the source of any one key, as in `"onset.onset_margin"`."""
    constraints: Texts = ()
    """Bounds on results, each a key, `<=` or `>=`, and a value with its unit, with no arithmetic:
    `"evaporator_temperature_K <= 80 degC"`. A key of the case is bounded in `vary` instead."""
    vary: Ranges = Field(default_factory=dict)
    """The keys of the case to vary, of which there must be at least one: `[lowest, highest]` for a
    quantity or a whole number, and a list of choices for a name such as `fluid`. The case must give each
    key a value, and be valid over all the ranges."""
    conditions: tuple[Annotated[dict[str, Any], BeforeValidator(_dotted)], ...] = ()
    """Changes to the case under which a design must work, as in `[{ "tube.inclination" = "0 deg" }, {}]`,
    where `{}` is the case itself and the default. Each objective and constraint counts at its own worst
    condition."""
    budget: Annotated[Integer, Field(ge=1, le=LARGEST_BUDGET)] = 60
    """The number of runs for a search over chaotic simulations."""
    front_points: Annotated[Integer, Field(ge=2, le=MOST_FRONT_POINTS)] = 9
    """The largest number of points on a front of two objectives."""

    @model_validator(mode="after")
    def _check_goal(self) -> Self:
        count = len(self.maximize) + len(self.minimize)
        if count == 0:
            raise KeyProblem("maximize", 'missing. Give maximize or minimize, as in maximize = "heat_out_W".')
        if count > 2:
            raise KeyProblem(
                "maximize" if self.maximize else "minimize",
                f"there are {count} objectives. Give one, or two for a front, and make the rest constraints.",
            )
        if not self.vary:
            raise KeyProblem("vary", 'missing. Add [optimize.vary], with a line like "tube.turns" = [5, 30].')
        return self
