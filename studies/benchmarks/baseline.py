"""The film model solved the paper's own way: a speed baseline, and an independent check of the framework.

Nikolayev 2011, J. Heat Transfer 133, 081504: fourth-order Runge-Kutta at a fixed step, the liquid mesh
advanced with everything else, events handled between steps. It shares no code with the framework.
The equations are in `baseline_rates.py`. Numba's cache of this file does not notice edits to that one:
delete `__pycache__` after making any.
"""

import math
import time

import numpy as np
from CoolProp.CoolProp import PropsSI

from studies.benchmarks.baseline_rates import (
    NOTES,
    PLUG,
    SPOT,
    TOTALS,
    Pipe,
    Record,
    State,
    compiled,
    dry_spot,
    evaluate_rates,
    following,
    heated_span,
    slug_length,
)

TIME_STEP = 1e-4  # Table 1
FILM_SHAPE_FACTOR = 0.47  # γ of Table 1
GRAVITY = 9.80665
NODE_SPACING = 2e-3
MESH_DRIFT = 0.1  # share by which a slug may grow or shrink before it is meshed anew
# Keep this small: in the default case plugs are squeezed to 0.3 mm or less and then spring back.
# At 0.2 mm they were lost instead, and five runs of eight ended with fewer plugs than evaporators.
COLLAPSE_LENGTH = 2e-5
# The saturation fit reaches this far past the wall temperatures: the paper sees peaks of 40-50 K.
FIT_MARGIN = 60.0
FIT_DEGREE = 5


@compiled
def _stop_at_dry_wall(pipe: Pipe, plug: Record, spot: Record) -> None:
    """Take back the film that a meniscus ate, within one step, past the edge of a dry spot."""
    share = pipe.film_density / pipe.slug_density
    if spot.left < plug.left < spot.right:
        plug.left -= share * (plug.left - spot.left)
        spot.left = plug.left
    if spot.left < plug.right < spot.right:
        plug.right += share * (spot.right - plug.right)
        spot.right = plug.right


@compiled
def _confine_spot(pipe: Pipe, plug: Record, evaporator: int, spot: Record) -> None:
    """Keep a dry spot inside its plug and join films that overlap (section 2.1), at the slugs' expense."""
    start, end = heated_span(pipe, plug, evaporator)
    before = spot.right - spot.left
    if before < 0.0:
        spot.left = spot.right = 0.5 * (spot.left + spot.right)
    spot.left, spot.right = min(max(spot.left, start), end), min(max(spot.right, start), end)
    freed = pipe.film_density * (spot.right - spot.left - before)
    growth = 0.5 * freed / (pipe.slug_density - pipe.film_density)
    plug.left += growth
    plug.right -= growth


@compiled
def _settle_films(pipe: Pipe, plug: Record, note: Record, spots: np.ndarray, index: int) -> None:
    """Film events. In an evaporator that a plug has just entered, the film ruptures at the entrance."""
    for evaporator in range(note.first, note.last + 1):
        spot = dry_spot(spots, index, evaporator)
        _stop_at_dry_wall(pipe, plug, spot)
        _confine_spot(pipe, plug, evaporator, spot)
    first = math.floor((plug.left - pipe.evaporator) / pipe.period) + 1
    last = math.floor(plug.right / pipe.period)
    if first < note.first:
        spot = dry_spot(spots, index, first)
        spot.left = spot.right = first * pipe.period + pipe.evaporator
    if last > note.last:
        spot = dry_spot(spots, index, last)
        spot.left = spot.right = last * pipe.period
    note.first, note.last = first, last


@compiled
def _plug_content(pipe: Pipe, state: State, note: Record, index: int) -> float:
    """The mass of a plug's vapor and films."""
    plug = state.plugs[index]
    wetted = plug.right - plug.left
    for evaporator in range(note.first, note.last + 1):
        spot = dry_spot(state.spots, index, evaporator)
        wetted -= spot.right - spot.left
    return plug.mass + pipe.film_density * wetted


@compiled
def _node_count(length: float) -> int:
    return max(round(length / NODE_SPACING) - 1, 1)


@compiled
def _interpolate(liquid: np.ndarray, nodes: int, fraction: float) -> float:
    """The temperature at a fraction of a slug's length, from the nodes between its menisci."""
    place = min(max(fraction * (nodes + 1), 1.0), nodes)
    below = int(place)
    return liquid[below] + (place - below) * (liquid[min(below + 1, nodes)] - liquid[below])


@compiled
def _remesh(
    liquid: np.ndarray, notes: np.ndarray, spare: np.ndarray, rear: int, front: int, seam: float, nodes: int
) -> None:
    """Give slug `rear` a new mesh: its own profile up to the fraction `seam`, then that of slug `front`."""
    for node in range(1, nodes + 1):
        fraction = node / (nodes + 1)
        if fraction < seam:
            spare[node] = _interpolate(liquid[rear], notes[rear].nodes, fraction / seam)
        else:
            spare[node] = _interpolate(liquid[front], notes[front].nodes, (fraction - seam) / (1.0 - seam))
    for node in range(1, nodes + 1):
        liquid[rear, node] = spare[node]
    notes[rear].nodes = nodes


@compiled
def _remove(state: State, notes: np.ndarray, index: int, count: int) -> None:
    for i in range(index, count - 1):
        state.plugs[i] = state.plugs[i + 1]
        notes[i] = notes[i + 1]
        for slot in range(state.spots.shape[1]):
            state.spots[i, slot] = state.spots[i + 1, slot]
        for node in range(1, notes[i].nodes + 1):
            state.liquid[i, node] = state.liquid[i + 1, node]


@compiled
def _collapse(pipe: Pipe, state: State, notes: np.ndarray, spare: np.ndarray, index: int, count: int) -> None:
    """Merge the slugs on either side of a plug, keeping mass and momentum (section 2.5)."""
    plugs, rear = state.plugs, (index - 1) % count
    rear_length = slug_length(pipe, plugs, rear, count)
    length = rear_length + slug_length(pipe, plugs, index, count)
    _remesh(state.liquid, notes, spare, rear, index, rear_length / length, _node_count(length))
    gap = pipe.slug_density * (plugs[index].right - plugs[index].left)
    missing = gap - _plug_content(pipe, state, notes[index], index)
    retreat = 0.5 * missing / (pipe.slug_density - pipe.film_density)
    plugs[rear].right += retreat
    plugs[following(index, count)].left -= retreat
    plugs[rear].slug_momentum += plugs[index].slug_momentum
    _remove(state, notes, index, count)


@compiled
def _handle_events(pipe: Pipe, state: State, notes: np.ndarray, spare: np.ndarray, count: int) -> int:
    """Return the number of plugs left. One collapses early if it would be too short after the next step."""
    for i in range(count - 1, -1, -1):
        plug, note = state.plugs[i], notes[i]
        _settle_films(pipe, plug, note, state.spots, i)
        nodes = _node_count(note.slug_length)
        if abs(nodes - note.nodes) > 1 + MESH_DRIFT * note.nodes:
            _remesh(state.liquid, notes, spare, i, i, 1.0, nodes)
        closing = notes[i - 1 if i else count - 1].slug_speed - note.slug_speed
        if count > 1 and plug.right - plug.left - closing * TIME_STEP < COLLAPSE_LENGTH:
            _collapse(pipe, state, notes, spare, i, count)
            count -= 1
    return count


@compiled
def _add(target: State, base: State, rate: State, step: float, notes: np.ndarray, count: int) -> None:
    for k in range(base.scalars.size):
        target.scalars[k] = base.scalars[k] + step * rate.scalars[k]
    for i in range(count):
        for k in range(notes[i].nodes):
            target.liquid[i, k + 1] = base.liquid[i, k + 1] + step * rate.liquid[i, k + 1]


@compiled
def _combine(state: State, a: State, b: State, c: State, d: State, notes: np.ndarray, count: int) -> None:
    """Finish a Runge-Kutta step from its four rates."""
    for k in range(state.scalars.size):
        middle = b.scalars[k] + c.scalars[k]
        state.scalars[k] += TIME_STEP / 6 * (a.scalars[k] + 2 * middle + d.scalars[k])
    for i in range(count):
        for k in range(notes[i].nodes):
            middle = b.liquid[i, k + 1] + c.liquid[i, k + 1]
            state.liquid[i, k + 1] += TIME_STEP / 6 * (a.liquid[i, k + 1] + 2 * middle + d.liquid[i, k + 1])


@compiled
def _advance(
    pipe: Pipe, state: State, work: tuple[State, ...], notes: np.ndarray, count: int, steps: int
) -> tuple[int, bool]:
    """Take Runge-Kutta steps; return the number of plugs left and whether all steps were taken."""
    trial, a, b, c, d = work
    spare = trial.liquid[0]
    for _ in range(steps):
        sound = evaluate_rates(pipe, state, a, notes, count)
        _add(trial, state, a, 0.5 * TIME_STEP, notes, count)
        sound &= evaluate_rates(pipe, trial, b, notes, count)
        _add(trial, state, b, 0.5 * TIME_STEP, notes, count)
        sound &= evaluate_rates(pipe, trial, c, notes, count)
        _add(trial, state, c, TIME_STEP, notes, count)
        if not (sound and evaluate_rates(pipe, trial, d, notes, count)):
            return count, False
        _combine(state, a, b, c, d, notes, count)
        count = _handle_events(pipe, state, notes, spare, count)
    return count, True


def _fit_saturation(fluid: str, cold: float, hot: float) -> tuple[float, ...]:
    lowest = max(cold - FIT_MARGIN, PropsSI("Tmin", fluid))
    highest = min(hot + FIT_MARGIN, PropsSI("Tcrit", fluid))
    temperatures = np.linspace(lowest, highest, endpoint=False)
    log_pressures = np.log(PropsSI("P", "T", temperatures, "Q", 1, fluid))
    return tuple(np.polyfit(log_pressures, temperatures, FIT_DEGREE).tolist())


def _properties(fluid: str, cold: float, hot: float, diameter: float, film_thickness: float) -> dict:
    """The fields of `Pipe` that depend on the fluid, saturated at the mean wall temperature."""
    mean = 0.5 * (cold + hot)
    liquid = {key: PropsSI(key, "T", mean, "Q", 0, fluid) for key in ("D", "H", "L", "V", "C")}
    vapor = {key: PropsSI(key, "T", mean, "Q", 1, fluid) for key in ("H", "L", "CP0MASS")}
    gas_constant = PropsSI("GAS_CONSTANT", fluid) / PropsSI("M", fluid)
    latent_heat, perimeter = vapor["H"] - liquid["H"], math.pi * diameter
    return {
        "slug_density": liquid["D"] * perimeter * diameter / 4,
        "film_density": liquid["D"] * perimeter * film_thickness,
        "film_evaporation": FILM_SHAPE_FACTOR * liquid["L"] / film_thickness * perimeter / latent_heat,
        "dry_conductance": 2 * vapor["L"] / diameter * perimeter,
        "latent_heat": latent_heat,
        "gas_constant": gas_constant,
        "vapor_heat_capacity": vapor["CP0MASS"] - gas_constant,
        "conductivity": liquid["L"],
        "diffusivity": liquid["L"] / (liquid["D"] * liquid["C"]),
        "kinematic_viscosity": liquid["V"] / liquid["D"],
        "saturation_fit": _fit_saturation(fluid, cold, hot),
    }


def _allocate(pipe: Pipe, plugs: int) -> State:
    slots = round(pipe.loop / pipe.period) + 1  # a long plug can have both its ends in one evaporator
    sizes = np.cumsum([plugs * len(PLUG), plugs * slots * len(SPOT), len(TOTALS)])
    scalars = np.zeros(sizes[-1])
    of_plugs, of_spots, of_totals = np.split(scalars, sizes[:-1])
    spots = of_spots.view(SPOT).reshape(plugs, slots)
    liquid = np.zeros((plugs, _node_count(pipe.loop) + 2))
    return State(of_plugs.view(PLUG), spots, of_totals.view(TOTALS), scalars, liquid)


def _start(pipe: Pipe, fluid: str, count: int, fill_ratio: float, offset: float) -> tuple[State, np.ndarray]:
    """Equal saturated plugs at rest, with unbroken films that rupture as near mid-evaporator as they can."""
    state, notes = _allocate(pipe, count), np.zeros(count, NOTES)
    plugs, pitch, mean = state.plugs, pipe.loop / count, 0.5 * (pipe.hot + pipe.cold)
    plugs["left"] = offset + pitch * np.arange(count)
    plugs["right"] = plugs["left"] + (1 - fill_ratio) * pitch
    plugs["temperature"] = state.liquid[:] = mean
    density = PropsSI("P", "T", mean, "Q", 1, fluid) / (pipe.gas_constant * mean)
    plugs["mass"] = density * pipe.area * (1 - fill_ratio) * pitch
    notes["first"] = np.floor((plugs["left"] - pipe.evaporator) / pipe.period) + 1
    notes["last"] = np.floor(plugs["right"] / pipe.period)
    notes["nodes"] = _node_count(fill_ratio * pitch)
    for plug, note, spots in zip(plugs, notes, state.spots, strict=True):
        for evaporator in range(note["first"], note["last"] + 1):
            middle = evaporator * pipe.period + 0.5 * pipe.evaporator
            spots[evaporator % len(spots)] = np.clip(middle, plug["left"], plug["right"])
    return state, notes


def _fluid_mass(pipe: Pipe, state: State, notes: np.ndarray, count: int) -> float:
    slugs = sum(slug_length(pipe, state.plugs, i, count) for i in range(count))
    return pipe.slug_density * slugs + sum(_plug_content(pipe, state, notes[i], i) for i in range(count))


def _summarize(totals: Record, span: float) -> dict[str, float]:
    mean = {name: float(totals[name]) / span for name in TOTALS.fields or ()}
    heat_in, heat_out = mean["latent_in"] + mean["sensible_in"], mean["latent_out"] + mean["sensible_out"]
    return {
        "heat_in_W": heat_in,
        "heat_out_W": heat_out,
        "latent_heat_in_W": mean["latent_in"],
        "sensible_share_evaporator": mean["sensible_in"] / heat_in if heat_in else math.nan,
        "sensible_share_condenser": mean["sensible_out"] / heat_out if heat_out else math.nan,
        "rms_slug_speed_m_per_s": math.sqrt(mean["speed_squared"]),
        "vapor_superheat_K": mean["superheat"],
    }


def _solve(pipe: Pipe, state: State, notes: np.ndarray, discarded: int, kept: int) -> dict:
    count = len(notes)
    work = tuple(_allocate(pipe, count) for _ in range(5))  # a trial state and four rates
    initial_mass = _fluid_mass(pipe, state, notes, count)
    _advance(pipe, state, work, notes, count, 0)  # compile before the clock starts
    started = time.perf_counter()
    count, finished = _advance(pipe, state, work, notes, count, discarded)
    state.totals[0] = 0.0
    if finished:
        count, finished = _advance(pipe, state, work, notes, count, kept)
    elapsed = time.perf_counter() - started
    return _summarize(state.totals[0], kept * TIME_STEP if finished else math.nan) | {
        "vapor_plugs": count,
        "mass_error": abs(_fluid_mass(pipe, state, notes, count) / initial_mass - 1),
        "finished": finished,
        "solve_s": elapsed,
    }


def run_baseline(
    *,
    fluid: str = "Water",
    turns: int = 5,
    diameter: float = 5e-3,
    evaporator_length: float = 0.05,
    adiabatic_length: float = 0.05,
    condenser_length: float = 0.05,
    fill_ratio: float = 0.55,
    inclination: float = -math.pi / 2,
    evaporator_temperature: float = 318.15,
    condenser_temperature: float = 298.15,
    film_thickness: float = 40e-6,
    plugs: int = 9,
    offset: float = 0.013,
    duration: float = 60.0,
    discard: float = 20.0,
) -> dict:
    """Run a closed loop and return its means from `discard` to `duration`. Defaults are Fig. 6b's case.

    Units are SI and section lengths are per leg. `inclination` is from the horizontal: -π/2 puts the
    evaporator on top. The first plug begins `offset` past the start of an evaporator.

    Speed and superheat weigh all slugs or plugs alike, and `mass_error` is relative. If the run blows up
    or a slug is used up, which the paper does not treat, `finished` is False and the means are NaN.
    """
    discarded, steps = round(discard / TIME_STEP), round(duration / TIME_STEP)
    if not 0 <= discarded < steps:
        raise ValueError(f"discard = {discard} s must be at least 0 and less than duration = {duration} s.")
    if turns < 1 or plugs < 1 or not 0 < fill_ratio < 1:
        raise ValueError("turns and plugs must be at least 1, and fill_ratio between 0 and 1.")
    period = 2.0 * (evaporator_length + adiabatic_length + condenser_length)
    pipe = Pipe(
        diameter=diameter,
        area=math.pi * diameter**2 / 4,
        evaporator=2.0 * evaporator_length,
        condenser=2.0 * condenser_length,
        condenser_start=2.0 * evaporator_length + adiabatic_length,
        period=period,
        loop=turns * period,
        gravity=-GRAVITY * math.sin(inclination),
        hot=float(evaporator_temperature),
        cold=float(condenser_temperature),
        **_properties(fluid, condenser_temperature, evaporator_temperature, diameter, film_thickness),
    )
    state, notes = _start(pipe, fluid, plugs, fill_ratio, offset)
    return _solve(pipe, state, notes, discarded, steps - discarded)
