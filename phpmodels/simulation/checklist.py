"""The conservation-and-bounds checklist, which every built-in model passes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case, load_case
from phpmodels.cases.settings import Settings
from phpmodels.engine import Solver
from phpmodels.engine.history import History, Series
from phpmodels.equations import Component, Model
from phpmodels.errors import InputError, SolverError
from phpmodels.results.statistics.ledgers import ledgers

__all__ = ["Check", "Checklist", "check_model"]

# Mass is a sum of states, which time stepping keeps almost exactly. Energy has the stepping's error.
LEDGER_LIMITS = {"mass": 1e-6, "energy": 1e-3}
# What rounding may leave between two ways to compute one number, after cancellation.
ROUNDING = 1e-7
# States are moved by up to this share: far above rounding, and too little to push slugs into each other.
PERTURBATION = 1e-4
PERTURBED_STATES = 3
# In SI. A state that is always zero has rates of this size from the rounding of others.
NEGLIGIBLE_RATE = 1e-18
# The last word of the names of quantities that cannot be negative, with their units.
POSITIVE = {"mass": "kg", "pressure": "Pa", "temperature": "K"}


@dataclass(frozen=True)
class Check:
    """One check: its `name`, whether it `passed`, and a `detail` that says what was found."""

    name: str
    passed: bool
    detail: str


@dataclass(frozen=True, repr=False)
class Checklist:
    """The answer of `check_model`. It is true if every check has passed, and prints a line for each.

    `checks` holds the checks that apply to the model, each with its `name`, `passed` and `detail`.
    """

    checks: tuple[Check, ...]

    @property
    def failed(self) -> list[str]:
        """The names of the checks that did not pass."""
        return [check.name for check in self.checks if not check.passed]

    def __bool__(self) -> bool:
        return not self.failed

    def __repr__(self) -> str:
        return "\n".join(f"{'ok  ' if c.passed else 'FAIL'}  {c.name}: {c.detail}" for c in self.checks)


def check_model(
    case: Case | Model | str | PathLike[str] | Mapping[str, Any],
    *,
    set: Settings = (),
    components: Sequence[Component] = (),
    remove: Sequence[str] = (),
    duration: float = 2.0,
) -> Checklist:
    """Run a model briefly, and check what must hold whatever its physics.

    The checks are that the run does not fail, that all values are finite, that masses, pressures and
    temperatures are positive, that mass and energy are conserved, that plugs and slugs fill the tube in
    order, and that the compiled code gives the same rates as the declared equations. A check that does not
    apply to the model is left out.

    - `case` is a case, as `load_case` takes it, or a `Model`.
    - `set`, `components` and `remove` change the case and its model, as in `build_model`. They cannot be
      given with a `Model`.
    - `duration` is the time to simulate, in seconds.

    Returns a `Checklist`, which prints one line for each check and is true if all have passed. In a test,
    write `assert check_model(...)`.
    """
    if not 0 < duration < np.inf:
        raise InputError(f"duration = {duration} cannot be run. Give a positive number of seconds.")
    if isinstance(case, Model):
        if set or components or remove:
            raise InputError("set=, components= and remove= change a case, and this is a Model. Edit it.")
        model, solver = case, Solver(case)
    else:
        checked = load_case(case, set)
        model, run = build_model(checked, components=components, remove=remove), checked.run
        solver = Solver(model, run.tolerance, run.output_interval, run.exact_events)
    try:
        solver.advance(duration)
    except SolverError as error:
        ran = Check("run", False, str(error))
    else:
        ran = Check(
            "run", True, f"reached {solver.time:g} s. {solver.halt.reason if solver.halt else ''}".strip()
        )
    history = solver.history()
    checks = [ran, *_bounds(history), *_ledgers(history), *_tiling(history, model.annotations)]
    return Checklist((*checks, _same_rates(solver)) if ran.passed else tuple(checks))


def _none_of(name: str, culprits: list[str], claim: str) -> Check:
    return Check(name, not culprits, f"not so for {', '.join(culprits)}" if culprits else claim)


def _at_most(name: str, error: float, limit: float, what: str) -> Check:
    return Check(name, bool(error <= limit), f"{what} {error:.1e}, limit {limit:.0e}")


def _bounds(history: History) -> Iterator[Check]:
    series = dict(history.series)
    for group, records in history.groups.items():
        series |= {f"{group}.{name}": one for name, one in records.series.items()}
    infinite = [name for name, one in series.items() if not np.isfinite(one.values).all()]
    yield _none_of("finite", infinite, "every recorded value")
    negative = [name for name, one in series.items() if _is_absolute(name, one) and (one.values <= 0).any()]
    yield _none_of("positive", negative, "every recorded mass, pressure and temperature")


def _is_absolute(name: str, series: Series) -> bool:
    return series.role == "value" and POSITIVE.get(name.replace(".", "_").split("_")[-1]) == series.unit


def _ledgers(history: History) -> Iterator[Check]:
    for name, book in ledgers(history).items():
        miss = book["largest_unexplained"]
        error = miss / book["scale"] if book["scale"] else np.inf if miss else 0.0
        check = _at_most(name, error, LEDGER_LIMITS[name], f"unexplained over {book['scale_name']}")
        fix = f'. Report what a component brings in as Supplied("{name}", ...), and what it holds as Stored.'
        yield check if check.passed else Check(name, False, check.detail + fix)


def _tiling(history: History, annotations: Mapping[str, Any]) -> Iterator[Check]:
    """For a model that records the ends of its plugs and slugs."""
    groups = {name: history.groups[name] for name in ("plug", "slug") if name in history.groups}
    has_ends = all({"left", "right"} <= records.series.keys() for records in groups.values())
    if len(groups) < 2 or not has_ends or "tube_length" not in annotations:
        return
    lengths = {name: g.series["right"].values - g.series["left"].values for name, g in groups.items()}
    inverted: list[str] = [name for name, length in lengths.items() if (length <= 0).any()]
    yield _none_of("order", inverted, "every plug and slug has a positive length")
    filled = sum(
        np.bincount(np.repeat(np.arange(len(g.count)), g.count), lengths[name], len(g.count))
        for name, g in groups.items()
    )
    excess = filled / annotations["tube_length"] - 1
    error = float((excess.clip(0) if annotations.get("open_end") else np.abs(excess)).max())
    yield _at_most("volume", error, ROUNDING, "plugs and slugs miss the tube's length by")


def _same_rates(solver: Solver) -> Check:
    """The flat DAE against the kernels, around the state that the run reached."""
    random, reached = np.random.default_rng(0), solver.values()
    states = [state.name for state in solver.system.rates if state not in solver.system.integrals]
    errors = [0.0]
    for _ in range(PERTURBED_STATES):
        factors = {name: 1 + PERTURBATION * random.uniform(-1, 1, len(reached[name])) for name in states}
        try:
            solver.set_values({name: reached[name] * factors[name] for name in states})
        except SolverError as error:
            return Check("flat DAE", False, f"a state near the last cannot be evaluated: {error}")
        rates, flat = solver.rates(), solver.flat_dae()
        numbers = flat.evaluate(flat.ode).ravel()
        for name, where in flat.x_index.items():
            if (miss := np.abs(numbers[where] - rates[name]).max(initial=0.0)) > NEGLIGIBLE_RATE:
                # A rate that cancels to zero is judged against a perturbation of its state in a second.
                errors.append(
                    miss / max(np.abs(rates[name]).max(), PERTURBATION * np.abs(reached[name]).max())
                )
    return _at_most("flat DAE", float(np.max(errors)), ROUNDING, "its rates differ from the kernels' by")
