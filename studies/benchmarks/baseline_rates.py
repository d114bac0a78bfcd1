"""Right-hand sides of the dynamic film model, written by hand for `baseline.py`.

Equation numbers are those of Nikolayev 2011, J. Heat Transfer 133, 081504. The tube is unrolled onto
an endless axis whose origin is the start of an evaporator. Slug i lies to the right of plug i.

The paper's film lengths (eqs. 1, 2) are carried as the film edges of eqs. 5, 6: each plug has one dry
spot in every evaporator it touches, and a spot of zero length is where an unbroken film will rupture.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

# Sums may be reordered so that the mesh loops vectorize; NaN keeps its meaning, so a blow-up shows.
# Without Numba's runtime (`_nrt`) nothing can allocate, and passing arrays costs no reference counting.
compiled = njit(
    cache=True, error_model="numpy", fastmath={"reassoc", "contract", "arcp"}, forceinline=True, _nrt=False
)

MENISCUS_LENGTH = 0.2e-3  # L_m of Table 1
MENISCUS_FACTOR = 0.3  # U_m / U of Table 1
FRICTION_TRANSITION = 1180.0  # Reynolds number of eq. 22
NUSSELT_TRANSITION = 2300.0

Record = Any  # one element of an array with one of the layouts below


def _layout(floats: str, integers: str = "") -> np.dtype:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()])


PLUG = _layout("left right mass temperature slug_momentum")
SPOT = _layout("left right")
TOTALS = _layout("latent_in sensible_in latent_out sensible_out speed_squared superheat")
# What is known of a plug and its slug besides their state. `first` and `last` number the evaporators
# that the plug touches; a feed is the liquid it hands to a slug, in kg/s; `wet` is 1 or 0.
NOTES = _layout(
    "pressure saturation wall_heat left_feed right_feed left_wet right_wet slug_length slug_speed",
    integers="first last nodes",
)


class State(NamedTuple):
    """The unknowns, or their rates of change."""

    plugs: np.ndarray
    spots: np.ndarray  # by plug, and by evaporator number modulo the width of the array
    totals: np.ndarray  # one record of time integrals
    scalars: np.ndarray  # the memory of the three above, as plain floats
    liquid: np.ndarray  # temperature by slug and node; a meniscus comes before and after the nodes


class Pipe(NamedTuple):
    """Constants in SI units. Section lengths are unrolled, as in the paper."""

    diameter: float
    area: float
    evaporator: float
    condenser: float
    condenser_start: float
    period: float
    loop: float
    gravity: float  # along the leg that runs from an evaporator to the next condenser
    hot: float
    cold: float
    slug_density: float  # kg per metre of tube
    film_density: float  # kg per metre of tube
    film_evaporation: float  # kg/s per metre of film and kelvin, eqs. 3, 4
    dry_conductance: float  # W per metre of dry wall and kelvin, eq. 16
    latent_heat: float
    gas_constant: float
    vapor_heat_capacity: float
    conductivity: float
    diffusivity: float
    kinematic_viscosity: float
    saturation_fit: tuple[float, ...]  # polynomial in log P, highest power first


@compiled
def following(index: int, count: int) -> int:
    return index + 1 if index + 1 < count else 0


@compiled
def slug_length(pipe: Pipe, plugs: np.ndarray, index: int, count: int) -> float:
    head = plugs[index + 1].left if index + 1 < count else plugs[0].left + pipe.loop
    return head - plugs[index].right


@compiled
def dry_spot(spots: np.ndarray, index: int, evaporator: int) -> Record:
    return spots[index, evaporator % spots.shape[1]]


@compiled
def heated_span(pipe: Pipe, plug: Record, evaporator: int) -> tuple[float, float]:
    """The ends of the part of a plug that lies in one evaporator (eq. 7)."""
    start = evaporator * pipe.period
    return max(plug.left, start), min(plug.right, start + pipe.evaporator)


@compiled
def _locate(pipe: Pipe, x: float) -> tuple[float, float]:
    """The number of whole periods before x, and the distance into the next."""
    periods = np.floor(x / pipe.period)
    return periods, x - periods * pipe.period


@compiled
def _condenser_before(pipe: Pipe, x: float) -> float:
    periods, phase = _locate(pipe, x)
    return periods * pipe.condenser + min(max(phase - pipe.condenser_start, 0.0), pipe.condenser)


@compiled
def _depth(pipe: Pipe, x: float) -> float:
    """Distance along the legs from the bends in the evaporator; eq. 26 is its change along a slug."""
    _, phase = _locate(pipe, x - 0.5 * pipe.evaporator)
    return min(phase, pipe.period - phase)


@compiled
def _saturation_temperature(pipe: Pipe, pressure: float) -> float:
    log_pressure = math.log(pressure)
    temperature = 0.0
    for coefficient in pipe.saturation_fit:
        temperature = temperature * log_pressure + coefficient
    return temperature


@compiled
def _friction(pipe: Pipe, speed: float) -> float:
    """Signed wall friction per unit mass, eq. 22.

    The printed K = 16 below Re = 1 leaves no linear damping at rest, so 16/Re holds down to zero.
    """
    reynolds = abs(speed) * pipe.diameter / pipe.kinematic_viscosity
    if reynolds < FRICTION_TRANSITION:
        return 32.0 * pipe.kinematic_viscosity * speed / pipe.diameter**2
    return 2.0 * 0.078 / math.sqrt(math.sqrt(reynolds)) * speed * abs(speed) / pipe.diameter


@compiled
def _nusselt(pipe: Pipe, speed: float, length: float) -> float:
    """Hausen's laminar mean over the slug, or Gnielinski's value with Petukhov's friction factor."""
    reynolds = abs(speed) * pipe.diameter / pipe.kinematic_viscosity
    prandtl = pipe.kinematic_viscosity / pipe.diffusivity
    if reynolds < NUSSELT_TRANSITION:
        graetz = reynolds * prandtl * pipe.diameter / length
        return 3.66 + 0.0668 * graetz / (1.0 + 0.04 * graetz ** (2 / 3))
    f8 = 0.125 / (0.79 * math.log(reynolds) - 1.64) ** 2
    return f8 * (reynolds - 1000.0) * prandtl / (1.0 + 12.7 * math.sqrt(f8) * (prandtl ** (2 / 3) - 1.0))


@compiled
def _meniscus_evaporation(pipe: Pipe, x: float, saturation: float, totals: Record) -> float:
    """Mass that leaves the slug at one meniscus, eqs. 9-12. Its heat counts too, unlike in eqs. 33, 34."""
    _, phase = _locate(pipe, x)
    per_kelvin = MENISCUS_FACTOR * MENISCUS_LENGTH * pipe.film_evaporation
    flow = 0.0
    if phase <= pipe.evaporator:
        flow = per_kelvin * (pipe.hot - saturation)
        totals.latent_in += pipe.latent_heat * flow
    elif 0.0 <= phase - pipe.condenser_start <= pipe.condenser:
        flow = per_kelvin * (pipe.cold - saturation)
        totals.latent_out -= pipe.latent_heat * flow
    return flow


@compiled
def _condense(pipe: Pipe, plug: Record, note: Record, totals: Record) -> float:
    """Net vapor lost to the menisci and to the condenser film (eq. 8), all of which the slugs gain.

    Eq. 24 as printed drops the film condensate and has the meniscus terms with the wrong sign.
    """
    cooled = _condenser_before(pipe, plug.right) - _condenser_before(pipe, plug.left)
    condensate = pipe.film_evaporation * cooled * (note.saturation - pipe.cold)
    totals.latent_out += pipe.latent_heat * condensate
    note.left_feed = 0.5 * condensate - _meniscus_evaporation(pipe, plug.left, note.saturation, totals)
    note.right_feed = 0.5 * condensate - _meniscus_evaporation(pipe, plug.right, note.saturation, totals)
    return note.left_feed + note.right_feed


@compiled
def _evaporate(
    pipe: Pipe, plug: Record, note: Record, evaporator: int, spot: Record, spot_rate: Record
) -> float:
    """Vapor made by the two films in one evaporator (eqs. 1-3), and heat from the dry wall (eq. 16).

    An unbroken film cannot lengthen, so what condenses on it goes to the slugs.
    """
    start, end = heated_span(pipe, plug, evaporator)
    dry_start, dry_end = min(max(spot.left, start), end), min(max(spot.right, start), end)
    per_metre = pipe.film_evaporation * (pipe.hot - note.saturation)
    from_left, from_right = per_metre * max(dry_start - start, 0.0), per_metre * (end - dry_end)
    if spot.right <= spot.left and per_metre < 0.0:
        note.left_feed -= 0.5 * (from_left + from_right)
        note.right_feed -= 0.5 * (from_left + from_right)
    else:
        spot_rate.left = -from_left / pipe.film_density
        spot_rate.right = from_right / pipe.film_density
        note.wall_heat += pipe.dry_conductance * (dry_end - dry_start) * (pipe.hot - plug.temperature)
    return from_left + from_right


@compiled
def _exchange_mass(pipe: Pipe, state: State, rate: State, notes: np.ndarray, index: int, count: int) -> None:
    """Eq. 14, and the choices in the braces of eq. 24."""
    plug, note, totals = state.plugs[index], notes[index], rate.totals[0]
    left_speed = notes[index - 1 if index else count - 1].slug_speed
    condensed = _condense(pipe, plug, note, totals)
    evaporated = note.wall_heat = 0.0
    note.left_wet = note.right_wet = 1.0
    for evaporator in range(note.first, note.last + 1):
        spot = dry_spot(state.spots, index, evaporator)
        evaporated += _evaporate(pipe, plug, note, evaporator, spot, dry_spot(rate.spots, index, evaporator))
        if left_speed > 0.0 and spot.left <= plug.left < spot.right:
            note.left_wet = 0.0
        if note.slug_speed < 0.0 and spot.left < plug.right <= spot.right:
            note.right_wet = 0.0
    rate.plugs[index].mass = evaporated - condensed
    totals.latent_in += pipe.latent_heat * evaporated
    totals.sensible_in += note.wall_heat


@compiled
def _move_slug(pipe: Pipe, tail: float, behind: Record, ahead: Record) -> tuple[float, float, float]:
    """The force on a slug (eqs. 21, 26) and the speeds of its tail and head (eqs. 19, 20, 24)."""
    length, speed = behind.slug_length, behind.slug_speed
    weight = pipe.gravity * (_depth(pipe, tail + length) - _depth(pipe, tail))
    force = (behind.pressure - ahead.pressure) * pipe.area
    force += pipe.slug_density * (weight - length * _friction(pipe, speed))
    laid, eaten = pipe.film_density * behind.right_wet, pipe.film_density * ahead.left_wet
    gain = behind.right_feed + ahead.left_feed + (eaten - laid) * speed
    growth = gain / (pipe.slug_density - 0.5 * (eaten + laid))
    return force, speed - 0.5 * growth, speed + 0.5 * growth


@compiled
def _heat_vapor(pipe: Pipe, plug: Record, rate: Record, note: Record) -> None:
    """Eq. 15."""
    work = note.pressure * pipe.area * (rate.right - rate.left)
    power = rate.mass * pipe.gas_constant * plug.temperature + note.wall_heat - work
    rate.temperature = power / (plug.mass * pipe.vapor_heat_capacity)


@compiled
def _relax(liquid: np.ndarray, rate: np.ndarray, start: float, end: float, wall: float, gain: float) -> float:
    """Draw the nodes numbered in (start, end] to the wall temperature; return their summed lag."""
    lag = 0.0
    # Unsigned indices spare Numba's test for negative ones, which would stop vectorization.
    for node in range(np.uint64(int(max(start, 0.0)) + 1), np.uint64(int(max(end, 0.0)) + 1)):
        lag += wall - liquid[node]
        rate[node] += gain * (wall - liquid[node])
    return lag


@compiled
def _heat_slug(
    pipe: Pipe, liquid: np.ndarray, rate: np.ndarray, tail: float, note: Record, totals: Record
) -> None:
    """Eq. 38 with its two differences subtracted, and eqs. 31, 32 with π λ Nu, as eq. 28 implies."""
    spacing = note.slug_length / (note.nodes + 1)
    diffusion = pipe.diffusivity / spacing**2
    for k in range(note.nodes):
        rate[k + 1] = diffusion * (liquid[k] - 2.0 * liquid[k + 1] + liquid[k + 2])
    nusselt = _nusselt(pipe, note.slug_speed, note.slug_length)
    gain = 4.0 * nusselt * pipe.diffusivity / pipe.diameter**2
    conductance = math.pi * pipe.conductivity * nusselt * spacing
    origin = -_locate(pipe, tail)[1]  # of each period that the slug touches, measured from its tail
    while origin < note.slug_length:
        start, end = origin / spacing, min((origin + pipe.evaporator) / spacing, note.nodes)
        totals.sensible_in += conductance * _relax(liquid, rate, start, end, pipe.hot, gain)
        start = (origin + pipe.condenser_start) / spacing
        end = min(start + pipe.condenser / spacing, note.nodes)
        totals.sensible_out -= conductance * _relax(liquid, rate, start, end, pipe.cold, gain)
        origin += pipe.period


@compiled
def _observe(pipe: Pipe, plug: Record, length: float, note: Record) -> bool:
    """Eqs. 18, 19 for a plug and its slug of the given length. False if they no longer make sense."""
    volume = pipe.area * (plug.right - plug.left)
    note.pressure = plug.mass * pipe.gas_constant * plug.temperature / volume
    note.saturation = _saturation_temperature(pipe, note.pressure)
    note.slug_length = length
    note.slug_speed = plug.slug_momentum / (pipe.slug_density * length)
    return volume > 0.0 and note.pressure > 0.0 and 0.0 < length < pipe.loop


@compiled
def evaluate_rates(pipe: Pipe, state: State, rate: State, notes: np.ndarray, count: int) -> bool:
    """Fill `rate` for the first `count` plugs and slugs. False if the state has blown up."""
    for k in range(rate.scalars.size):
        rate.scalars[k] = 0.0
    totals = rate.totals[0]
    for i in range(count):
        if not _observe(pipe, state.plugs[i], slug_length(pipe, state.plugs, i, count), notes[i]):
            return False
        totals.speed_squared += notes[i].slug_speed ** 2 / count
        totals.superheat += (state.plugs[i].temperature - notes[i].saturation) / count
    for i in range(count):
        _exchange_mass(pipe, state, rate, notes, i, count)
    for i in range(count):
        j, tail, note = following(i, count), state.plugs[i].right, notes[i]
        behind, ahead = rate.plugs[i], rate.plugs[j]
        behind.slug_momentum, behind.right, ahead.left = _move_slug(pipe, tail, note, notes[j])
        state.liquid[i, 0] = note.saturation  # eq. 29
        state.liquid[i, note.nodes + 1] = notes[j].saturation  # eq. 30
        _heat_slug(pipe, state.liquid[i], rate.liquid[i], tail, note, totals)
    for i in range(count):
        _heat_vapor(pipe, state.plugs[i], rate.plugs[i], notes[i])
        if not notes[i].left_wet:  # first case of eq. 1: the dry spot ends at the meniscus
            dry_spot(rate.spots, i, notes[i].first).left = rate.plugs[i].left
        if not notes[i].right_wet:  # first case of eq. 2
            dry_spot(rate.spots, i, notes[i].last).right = rate.plugs[i].right
    return True
