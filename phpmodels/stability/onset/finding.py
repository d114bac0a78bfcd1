"""Whether a case starts to oscillate, and at what value of a key."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case, load_case
from phpmodels.cases.keys import find_key, search_range, split_vary
from phpmodels.cases.quantities import quantity
from phpmodels.cases.settings import Settings
from phpmodels.cases.tables.device import PowerSchedule
from phpmodels.errors import InputError, SolverError
from phpmodels.stability.finite_amplitude import finite_amplitude
from phpmodels.stability.onset.answer import Onset
from phpmodels.stability.onset.assessment import assess
from phpmodels.stability.onset.linear import LinearOnset
from phpmodels.stability.onset.simulated import MOST_STARTS, STARTS, SimulatedOnset, Teller
from phpmodels.stability.onset.threshold import Search
from phpmodels.stability.startup.walk import Ladder

CaseSource = Case | str | PathLike[str] | Mapping[str, Any]


def onset(
    case: CaseSource,
    vary: str | None = None,
    between: Sequence[object] = (),
    *,
    set: Settings = (),
    start: Onset | None = None,
    tolerance: float | None = None,
    sensitivity: bool = False,
    kick: float | str | None = None,
    starts: int | None = None,
    progress: Callable[[float, float | None], None] | None = None,
    status: Callable[[str], None] | None = None,
    interim: Callable[[str], None] | None = None,
) -> Onset:
    """Find out whether a pipe at rest starts to oscillate, and at what value of one key it does.

    A model with an exact equilibrium is linearised about that equilibrium. Any other model, such as the
    default one, is simulated from several starting arrangements of the liquid.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `vary` is the key in which to find the threshold, such as "evaporator.power". Write "KEY=LOW,HIGH" to
      give the range to search as well. Without `vary`, only the case itself is judged.
    - `between` is another way to give the range, as in `("25 °C", "60 °C")`. If neither gives one, a default
      range is searched.
    - `set` changes the case first, as in `load_case`.
    - `start` is the answer for a similar case. The search goes on from there, which saves time.
    - `tolerance` is how closely to find the threshold, as a share of the range.
    - `sensitivity` adds the threshold's derivatives by the other keys to the summary.
    - `kick` is a speed, such as "0.5 m/s". It adds the thresholds that simulations find after one slug is
      given that speed. It needs a model with an equilibrium.
    - `starts` is the number of starting arrangements for a model that is simulated. The default is 3.
    - `progress`, `status` and `interim` follow a model that is simulated. `progress` is called with the
      number of parts done and their count, `status` with a sentence before each part, and `interim` with the
      value that is being tried.

    Returns an `Onset`, which has the `threshold` in SI and can be read like a dictionary of the JSON keys.
    """
    case = load_case(case, set)
    simulated = _simulated(case, starts, kick, Teller(progress, status, interim), start)
    seed = start.assessment if isinstance(start, LinearOnset) else None
    if vary is None:
        if len(between) or sensitivity or kick is not None:
            raise InputError("A range, sensitivities and a kick all belong to a threshold. Add --vary KEY.")
        if simulated is None:
            return LinearOnset(case, assess(case, seed))
        simulated.hold()
        return simulated
    if tolerance is not None and not 1e-14 <= tolerance < 1:
        raise InputError(f"tolerance: {tolerance:g} is a share of the range. Give one such as 1e-5.")
    name, ends = split_vary(vary)
    key = find_key(case, name)
    if ends and len(between):
        raise InputError(f"{name}: the range is given twice. Leave out between=.")
    span = search_range(case, key, ends or between)
    guess = start.threshold if start is not None and start.key and start.key.name == name else None
    if simulated is None:
        return _linear(Search(case, key, *span, seed=seed), guess, tolerance, sensitivity, kick)
    simulated.search(key, Ladder.over(case, key, span, bool(ends or len(between)), tolerance), guess)
    if sensitivity and simulated.threshold is not None:
        simulated.gradient()
    return simulated


def needs_simulation(case: Case) -> bool:
    """Whether a component of the case's model rules out an exact equilibrium."""
    return any(component.restless for component in build_model(case).components)


def _simulated(
    case: Case, starts: int | None, kick: object, teller: Teller, start: Onset | None
) -> SimulatedOnset | None:
    """The answer, still empty, if the case needs simulation."""
    if not needs_simulation(case):
        if starts is not None:
            raise InputError("starts: this model is linearised about one equilibrium. Leave it out.")
        return None
    if isinstance(case.evaporator.power, PowerSchedule):
        raise InputError(
            'evaporator.power: a table in time has no threshold. Give one value, such as "80 W".'
        )
    if kick is not None:
        raise InputError(
            "kick: this model has no equilibrium to kick. For where a running pipe stops again, "
            "use phpmodels curve --down."
        )
    if starts is not None and not (isinstance(starts, int) and 1 <= starts <= MOST_STARTS):
        raise InputError(f"starts: give a count from 1 to {MOST_STARTS}, not {starts}.")
    if isinstance(start, SimulatedOnset):
        return SimulatedOnset(case, starts or STARTS, teller, start.bench)
    return SimulatedOnset(case, starts or STARTS, teller)


def _linear(
    search: Search, guess: float | None, tolerance: float | None, sensitivity: bool, kick: float | str | None
) -> LinearOnset:
    case, key = search.case, search.key
    try:
        speed = None if kick is None else quantity("m/s", above=0, example="0.5 m/s").read(kick)
    except InputError as error:
        raise InputError(f"kick: {error}") from None
    answer = LinearOnset(case, search.attempt(key.value), search)
    answer.crossing = search.find(guess, tolerance)
    if not search.points:
        raise SolverError(
            f"No value of {key.name} in the range could be assessed. {search.failures[key.value]}"
        )
    if sensitivity and answer.crossing and not answer.crossing.jump:
        answer.sensitivities = answer.gradient()
    if speed is not None:
        answer.kicked = finite_amplitude(case, key.name, search.low, search.high, kick=speed)
    return answer
