"""Where a finite kick starts a lasting oscillation, and where a running one stops, by simulation."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case, load_case
from phpmodels.cases.keys import Key, find_key, search_range
from phpmodels.engine import Solver
from phpmodels.engine.runtime.snapshots import Snapshot
from phpmodels.errors import InputError
from phpmodels.stability.equilibrium.finding import Equilibrium, find_equilibrium
from phpmodels.stability.equilibrium.relaxation import below_zero
from phpmodels.support.temperatures import difference_unit

Kick = float | Callable[[Equilibrium], Mapping[str, ArrayLike]]
"""A speed in m/s for the first slug that can move, or a function that gives the states after the kick."""

# In m/s. Slugs slower than this are at rest: far below any working pipe, and far above the solver's noise.
REST_SPEED = 1e-3
# Motion is judged in this last share of a trial, from this many samples.
LAST_SHARE, SAMPLES = 0.1, 37
# A running oscillation is carried across the range in at least this many steps, since a jump may end it.
STEPS = 8
# The state of a run holds its charge and its place in the tube, so it cannot be carried over these keys.
FIXED_BY_STATE = "tube.", "initial.", "gas.", "model.fill_temperature"
TILTS = "tube.inclination", "tube.roll"


@dataclass(frozen=True)
class Bracket:
    """Two SI values of the key: motion dies out at `resting`, and lasts at `oscillating`."""

    resting: float
    oscillating: float

    @property
    def value(self) -> float:
        """The middle of the bracket, in SI."""
        return (self.resting + self.oscillating) / 2

    @property
    def error(self) -> float:
        """Half the width of the bracket, in SI."""
        return abs(self.oscillating - self.resting) / 2


@dataclass(frozen=True)
class FiniteAmplitude:
    """The answer of `finite_amplitude`. It prints as a few sentences.

    `key` is the key that was varied. `start` brackets the value at which a kick starts the pipe, and `stop`
    the value at which the running pipe stops again. Either may be None, and `notes` then say why.
    """

    key: Key
    start: Bracket | None
    stop: Bracket | None
    notes: tuple[str, ...]

    @property
    def hysteresis(self) -> float | None:
        """How far back from the start a running oscillation survives, in SI."""
        return abs(self.start.value - self.stop.value) if self.start and self.stop else None

    @property
    def hysteresis_error(self) -> float | None:
        """The uncertainty of the hysteresis, in SI: the sum of the two brackets' half widths."""
        return self.start.error + self.stop.error if self.start and self.stop else None

    def __str__(self) -> str:
        lines = [
            f"{what} between {self.key.name} = {self.key.show(found.resting)} and "
            f"{self.key.show(found.oscillating)}."
            for what, found in (("The kick starts it", self.start), ("Once running, it stops", self.stop))
            if found
        ]
        if self.hysteresis is not None and self.hysteresis_error is not None:
            unit, factor, _ = self.key.display
            size = f"{self.hysteresis * factor:.3g} ± {self.hysteresis_error * factor:.2g}"
            lines.append(f"The hysteresis is {size} {difference_unit(unit)}".rstrip() + ".")
        return "\n".join([*lines, *self.notes])


def finite_amplitude(
    case: Case | str | PathLike[str] | Mapping[str, Any],
    key: str,
    low: float | str,
    high: float | str,
    kick: Kick = 1.0,
    *,
    duration: float = 10.0,
    resolution: float = 0.02,
) -> FiniteAmplitude:
    """Find by simulation the value of a key at which a kick starts a pipe, and where the pipe stops again.

    The range is bisected for the start from a kicked equilibrium. The running pipe is then stepped back from
    there until its motion stops.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `key` is the continuous key to vary.
    - `low` and `high` are the ends of its range, as numbers in SI or as strings with a unit. Either end may
      be the one that oscillates.
    - `kick` is the speed that one slug is given, in m/s. It may also be a function that takes the
      `Equilibrium` and returns new values of states by name.
    - `duration` is the length of each trial, in seconds. Motion counts as lasting if slugs still move at the
      end, and no event has ended the run.
    - `resolution` is the greatest width of a bracket, as a share of the range.

    Returns a `FiniteAmplitude`, with a bracket for the start and another for the stop.
    """
    checked = load_case(case)
    varied = find_key(checked, key)
    ends = search_range(checked, varied, (low, high))
    if not callable(kick) and not REST_SPEED < abs(kick) < math.inf:
        raise InputError(f"kick: give a finite speed of more than {REST_SPEED:g} m/s, not {kick:g}.")
    if not 0 < duration < math.inf:
        raise InputError(f"duration: give a positive number of seconds, not {duration:g}.")
    if not 1e-9 <= resolution < 1:
        raise InputError(f"resolution: give a share of the range from 1e-9 to below 1, not {resolution:g}.")
    trials, span = _Trials(checked, varied, kick, duration), ends[1] - ends[0]

    lasting = [end for end in ends if trials.kicked(end)]
    if not lasting:
        note = "The kick starts no lasting oscillation at either end of the range. Try a harder one."
        return FiniteAmplitude(varied, None, None, (note, *trials.halts))
    if len(lasting) == 2:
        note = "The kick starts a lasting oscillation at both ends of the range. Widen it."
        return FiniteAmplitude(varied, None, None, (note, *trials.halts))
    quiet = ends[ends[0] == lasting[0]]
    start = _bisect(trials.kicked, Bracket(quiet, lasting[0]), resolution * span)

    stop, notes = None, []
    if (key.startswith(FIXED_BY_STATE) and key not in TILTS) or _is_size(key):
        notes.append(f"{key} cannot change while the pipe runs, so there is no value at which it stops.")
    elif bracket := _step_back(trials.carried, start.oscillating, quiet, span / STEPS):
        stop = _bisect(trials.carried, bracket, resolution * span)
    else:
        notes.append(f"Once running, it still oscillates at {varied.show(quiet)}. Widen the range.")
    return FiniteAmplitude(varied, start, stop, (*notes, *trials.halts))


def events_due(equilibrium: Equilibrium) -> list[str]:
    """A sentence for each event that would fire at an equilibrium, and for boiling on the way to it."""
    equations, sentences = equilibrium.equations, []
    below = below_zero(equations, *equations.pack(equilibrium.values))
    due = Counter(equations.guard_names[k].rpartition("[")[0] for k in np.flatnonzero(below))
    for transition in equations.flat.guards:
        event = transition.event
        boils = any(
            change.op.startswith("insert") and change.group == "plug" for change in transition.changes
        )
        # A crossing does not fire merely because its guard is on the far side.
        if event.direction == "negative" and (count := due[transition.name]):
            where = f"the event {transition.name} is due in {count} place{'s' * (count > 1)}"
        elif boils and transition.name in (name.partition("[")[0] for name in equilibrium.events):
            where = f"the event {transition.name} fires on the way to rest"
        else:
            continue
        if event.halt:
            sentences.append(f"A run would end before it came to rest: {where}. {event.halt}")
        elif boils:
            sentences.append(
                f"Boiling would begin first: {where}. New bubbles may start the pipe before "
                "the linear threshold is reached."
            )
        else:
            sentences.append(f"At rest, {where}. The linear analysis leaves it out.")
    return sentences


class _Trials:
    """Runs of one case. `carried` goes on from the latest one whose motion lasted."""

    def __init__(self, case: Case, key: Key, kick: Kick, duration: float) -> None:
        self._case, self._key, self._kick, self._duration = case, key, kick, duration
        self._running: Snapshot = {}
        self.halts: list[str] = []

    def kicked(self, value: float) -> bool:
        rest = find_equilibrium(build_model(self._key.set(self._case, value)))
        solver = Solver(rest.model, record_instances=False, snapshot=rest.solver.snapshot())
        solver.set_values(self._kick(rest) if callable(self._kick) else _push(rest, self._kick))
        return self._lasts(solver, value)

    def carried(self, value: float) -> bool:
        model = build_model(self._key.set(self._case, value))
        return self._lasts(Solver(model, record_instances=False, snapshot=self._running), value)

    def _lasts(self, solver: Solver, value: float) -> bool:
        fastest = 0.0
        for time in solver.time + self._duration * np.linspace(1 - LAST_SHARE, 1, SAMPLES):
            solver.advance(time)
            if solver.halt:
                self.halts.append(
                    f"The run at {self._key.show(value)} ended, and counts as resting. {solver.halt.reason}"
                )
                return False
            values = solver.values()
            _require_slugs(values)
            fastest = max(fastest, np.abs(values["slug.momentum"] / values["slug.mass"]).max())
        if fastest > REST_SPEED:
            self._running = solver.snapshot()
        return bool(fastest > REST_SPEED)


def _require_slugs(values: Mapping[str, np.ndarray]) -> None:
    if "slug.momentum" not in values:
        raise InputError("A finite-amplitude threshold needs a model with liquid slugs to kick and to watch.")


def _push(rest: Equilibrium, speed: float) -> dict[str, np.ndarray]:
    """One slug alone, so that the kick has no symmetry and reaches every mode."""
    values = rest.solver.values()
    _require_slugs(values)
    free = np.flatnonzero(rest.flat.evaluate(rest.flat["slug.free"]))
    if not free.size:
        raise InputError("No slug lies between two plugs, so none can be kicked. Change [initial].")
    momentum = values["slug.momentum"].copy()
    momentum[free[0]] += speed * values["slug.mass"][free[0]]
    return {"slug.momentum": momentum}


def _is_size(key: str) -> bool:
    """Whether a key moves a zone or changes a mesh."""
    return key.endswith("cell_length") or key.rpartition(".")[2] in ("length", "start", "end")


def _bisect(lasts: Callable[[float], bool], bracket: Bracket, width: float) -> Bracket:
    while 2 * bracket.error > width:
        middle = bracket.value
        bracket = Bracket(bracket.resting, middle) if lasts(middle) else Bracket(middle, bracket.oscillating)
    return bracket


def _step_back(lasts: Callable[[float], bool], running: float, end: float, step: float) -> Bracket | None:
    """The first step towards `end` that the motion does not survive."""
    for value in np.linspace(running, end, math.ceil(abs(end - running) / step) + 1)[1:].tolist():
        if not lasts(value):
            return Bracket(value, running)
        running = value
    return None
