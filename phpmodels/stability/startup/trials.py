"""Holding a pipe under fixed conditions, until it has either come to rest or plainly started.

A pipe at rest only warms, so its wall and liquid are lightened for that. Motion depends on their heat
capacity, so they are true again as soon as the slugs stir, and for a last look before rest is believed.
At an imposed temperature they are always true, since it is the cold start that sets such a pipe going.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from phpmodels.cases.building import build_model
from phpmodels.constants import STANDARD_GRAVITY
from phpmodels.engine import Solver
from phpmodels.errors import InputError
from phpmodels.simulation.data_end import explained
from phpmodels.simulation.warm_up import MOST_LIGHTENING

if TYPE_CHECKING:
    from phpmodels.cases.case import Case
    from phpmodels.cases.tables.run import Run
    from phpmodels.engine.runtime.snapshots import Snapshot
    from phpmodels.equations import Model

Outcome = Literal["rests", "moves", "halts"]

SAMPLING = 0.1  # s
# Rms speeds in m/s. Slugs that creep as their films dry stay under the first, and a burst passes the second.
STIRRING, BURSTING = 0.03, 0.1
# The rest are counts of samples. Bursts count as two if they are this far apart.
APART = 15
# A pipe has started after this many bursts, since it often finds a new rest after one or two...
BURSTS = 3
# ...or after bursting for this long in all, or after stirring for the share of this long.
LONG_BURST, LONG_STIR, STIRRING_SHARE = 40, 100, 0.8
FALLING = 30  # a new charge first falls into place, which is no burst
CALM, LAST_LOOK = 5, 10  # with the true capacities: after stirring, and after settling
# Temperatures have settled when their change over a window is this share of its largest, or of their spread.
WINDOW, SHORTEST, DECAYED, NEGLIGIBLE = 5, 20, 0.1, 1e-3
# A pipe that only stirs now and then counts as at rest after the first. None is held past the second.
PATIENCE, LONGEST = 600, 6000

# Unless gravity returns it, the liquid may burst for minutes merely in gathering in the condenser.
# Such a pipe has only started if it finds no rest for this long. The second is the least help, in g.
PROOF, LEAST_HELP = 2400, 0.49

_SPEED = "integral__mean_square_speed"
_WATCHED = tuple(
    f"integral__{name}" for name in ("evaporator_temperature", "condenser_temperature", "heat_in")
)


@dataclass(frozen=True)
class Departure:
    """The last sample before a burst, the rms speed until then, and whether a plug was born since."""

    state: Snapshot
    speed: float
    born: bool


@dataclass(frozen=True, eq=False)
class Trial:
    """How a hold ended, in which `state`, and the highest rms `speed` of its slugs, in m/s.

    `departure` is its first from rest, and `halt` the reason for which the model ended it.
    """

    model: Model
    outcome: Outcome
    state: Snapshot
    speed: float
    seconds: float
    departure: Departure | None
    halt: str | None


class Bench:
    """Runs trials of models that are mostly alike, and so assembles their equations only once."""

    def __init__(self) -> None:
        self._latest: Solver | None = None

    def solver(self, model: Model, state: Snapshot | None, settings: Run) -> Solver:
        """One with the true capacities, in a state or at the model's own start."""
        self._latest = Solver(
            model,
            settings.tolerance,
            output_interval=SAMPLING,
            record_instances=False,
            snapshot=state,
            like=self._latest,
        )
        return self._latest

    def hold(self, case: Case, state: Snapshot | None) -> Trial:
        """Go on from the state of an earlier trial, or begin with a new charge."""
        model = build_model(case)
        solver = self.solver(model, state, case.run)
        before, origin = solver.snapshot(), solver.time
        if _SPEED not in before:
            raise InputError(
                "This model has no equilibrium, and no liquid slugs whose start could be watched."
            )
        masses, judge = _ThermalMass(solver), _Judge(0 if state else FALLING, 0 if drains(case) else PROOF)
        departure, outcome = None, None
        while outcome is None:
            masses.lighten(judge.may_hurry and case.evaporator.temperature is None)
            solver.advance(origin + SAMPLING * (len(judge.speeds) + 1))
            now = solver.snapshot()
            means = np.array(
                [(now[name] - before[name])[0] if name in now else 0.0 for name in (_SPEED, *_WATCHED)]
            )
            outcome = judge.note(float(np.sqrt(abs(means[0]) / SAMPLING)), means[1:] / SAMPLING)
            if departure is None and (judge.bursts or judge.started):
                born = now["id__plug"].max(initial=-1) >= before["next_id"][0]
                departure = Departure(before, [0.0, *judge.speeds][-2], bool(born))
            if solver.halt and outcome != "moves":
                outcome = "halts"
            before = now
        halt = explained(solver.halt, case, model.annotations).reason if solver.halt else None
        return Trial(model, outcome, before, judge.peak, solver.time - origin, departure, halt)


def drains(case: Case) -> bool:
    """Whether gravity pulls the liquid towards the evaporator."""
    return -case.gravity.in_plane(case.tube.inclination, case.tube.roll)[0] >= LEAST_HELP * STANDARD_GRAVITY


class _ThermalMass:
    """The heat capacities of the annotations "heat_stores" and "lightenings"."""

    def __init__(self, solver: Solver) -> None:
        notes, values = solver.system.model.annotations, solver.values()
        self._solver, self._light = solver, False
        self._capacities = {
            key: values[key] for name in notes.get("heat_stores", ()) for key in [f"{name}.capacity"]
        }
        self._factors = [name for name in notes.get("lightenings", ()) if name in values]

    def lighten(self, light: bool) -> None:
        """Make them light or true. A wall so light that it shortened the hold would settle no sooner."""
        if light == self._light:
            return
        solver, self._light = self._solver, light
        wall = liquid = MOST_LIGHTENING if light else 1.0
        while True:
            lighter = {name: capacity / wall for name, capacity in self._capacities.items()}
            solver.set_values(lighter | dict.fromkeys(self._factors, liquid))
            if wall <= 1 or solver.bearable_hold >= solver.system.model.settings.hold_interval:
                return
            wall /= 2


class _Judge:
    """Follows the samples of a trial, of which the first `ignored` count as no motion.

    Once the pipe has `started`, it must go on for the samples of the `proof`.
    """

    def __init__(self, ignored: int, proof: int) -> None:
        self.started, self._proof = False, proof
        self.speeds: list[float] = []
        self.bursts = 0
        self._ignored, self._last_burst, self._last_stir = ignored, -APART, -CALM
        self._warming: deque[np.ndarray] = deque(maxlen=2 * WINDOW)
        self._largest, self._hurried, self._looked = np.zeros(2), 0, -1

    @property
    def peak(self) -> float:
        return max(self.speeds[self._ignored :], default=0.0)

    @property
    def may_hurry(self) -> bool:
        return len(self.speeds) - self._last_stir >= CALM and self._looked < 0

    def note(self, speed: float, thermal: np.ndarray) -> Outcome | None:
        """Take the next sample. Returns the outcome, once it is known."""
        self._hurried = self._hurried + 1 if self.may_hurry else 0
        self.speeds.append(speed)
        self._warming.append(thermal)
        now, counted = len(self.speeds), np.array(self.speeds[self._ignored :])
        if speed >= BURSTING and len(counted):
            self.bursts += now - self._last_burst > APART
            self._last_burst, self._largest = now, np.zeros(2)
        if speed >= STIRRING:
            self._last_stir, self._looked = now, -1
        elif self._looked >= 0 or self._has_settled():
            self._looked += 1
        stirred = np.count_nonzero(counted[-LONG_STIR:] >= STIRRING) >= STIRRING_SHARE * LONG_STIR
        self.started |= bool(self.bursts >= BURSTS or (counted >= BURSTING).sum() >= LONG_BURST or stirred)
        self._proof -= self.started
        if self.started and self._proof < 0 and speed >= STIRRING:
            return "moves"
        tired = now >= LONGEST or (not self.started and self._last_stir >= PATIENCE and speed < STIRRING)
        return "rests" if self._looked >= LAST_LOOK or tired else None

    def _has_settled(self) -> bool:
        """Of the evaporator's temperature and the heat, since either may be imposed."""
        if self._hurried < 2 * WINDOW:
            return False
        (old_hot, _, old_heat), (hot, cold, heat) = np.reshape(self._warming, (2, WINDOW, -1)).mean(axis=1)
        change = np.abs([hot - old_hot, heat - old_heat])
        self._largest = np.maximum(self._largest, change)
        allowed = np.maximum(DECAYED * self._largest, NEGLIGIBLE * np.abs([hot - cold, heat]))
        return self._hurried >= SHORTEST and bool((change <= allowed).all())
