"""The summary of a history: plain numbers and words, ready for strict JSON."""

import math
import re
from typing import Any

import numpy as np

from phpmodels.engine.history import Halt, History
from phpmodels.results.statistics.histories import SAME_TIME
from phpmodels.results.statistics.hot_spots import hot_spot
from phpmodels.results.statistics.ledgers import ledgers
from phpmodels.results.statistics.means import Estimate, batch_means, mean, ratio, root_mean
from phpmodels.results.statistics.operation import operation
from phpmodels.results.statistics.regime import Regime, classify, stopovers
from phpmodels.results.statistics.settling import automatic_discard, drifting, negligible_heat
from phpmodels.results.statistics.spectrum import dominant_frequency, slug_motion
from phpmodels.results.statistics.verdict import Verdict, verdict

# Every summary has these, as None where the model or the run gives no value.
STANDARD_MEANS = (
    "heat_in_W",
    "heat_out_W",
    "latent_heat_in_W",
    "sensible_share_evaporator",
    "sensible_share_condenser",
    "evaporator_temperature_K",
    "condenser_temperature_K",
    "source_temperature_K",
    "thermal_resistance_K_per_W",
    "rms_slug_speed_m_per_s",
)
# A key, and the averaged reports a, b and c that make it (a - b) / c.
RATIOS = (
    ("sensible_share_evaporator", "heat_in", "latent_heat_in", "heat_in"),
    ("sensible_share_condenser", "heat_out", "latent_heat_out", "heat_out"),
    ("thermal_resistance_K_per_W", "evaporator_temperature", "condenser_temperature", "heat_in"),
)
# Ledger errors above these are a hundred and ten times what the solver is built to deliver.
SUSPECT_ERRORS = {"mass": 1e-4, "energy": 1e-2}
# With fewer samples in a period, the peak may be the alias of a faster motion.
FEWEST_SAMPLES_PER_PERIOD = 4
# In s. Pipes oscillate at up to about 20 Hz, which a longer output interval aliases unnoticed.
LONGEST_SAFE_INTERVAL = 0.025
# An averaged report whose name begins so is zero while its component is within its range.
BEYOND = "beyond_"
DATA_ENDED = "the fluid's data ended first"


def summarise(
    history: History,
    *,
    discard: float | None = None,
    earliest: float = 0.0,
    halt: Halt | None = None,
    empty_resistance: float | None = None,
) -> dict[str, Any]:
    """Means, regime and ledgers of a run.

    Means are taken after `discard` (None finds the end of the start-up), and never before `earliest`,
    the time since which the conditions have held. `empty_resistance` is that of the tube without fluid.
    """
    start, warnings = start_of_means(history, discard, earliest)
    estimates = _estimates(history, start)
    keys = dict.fromkeys([*STANDARD_MEANS, *estimates])

    motion = slug_motion(history, (start, None))
    frequency = dominant_frequency(motion) if motion else None
    regime = classify(history, start, motion, frequency)
    pauses, paused_share = stopovers(history, start, frequency)
    if regime.name == "stopped":
        frequency = None
    elif motion and (
        motion.interval > LONGEST_SAFE_INTERVAL + SAME_TIME
        or (frequency or 0) * motion.interval * FEWEST_SAMPLES_PER_PERIOD > 1
    ):
        warnings.append(
            f"Frames {motion.interval:g} s apart may be too few for the frequency and the regime. "
            "Lower run.output_interval. The means are not affected."
        )

    work = operation(history, empty_resistance)
    startup = work.startup_time if work else None
    regime = (work and work.dry_out(start)) or regime

    unsteady = drifting(history, start)
    stationary = bool(estimates) and not unsteady and not halt
    if halt and halt.beyond_data:
        warnings.append(halt.reason)
        works = Verdict(None, DATA_ENDED, Regime(None, halt.reason))
    elif halt:
        warnings.append(halt.reason)
        works = Verdict(
            False, "the run was ended", Regime(halt.regime, halt.reason) if halt.regime else regime
        )
    else:
        works = verdict(history, start, regime, stationary, work.empty_resistance if work else None)
    regime = works.regime
    if regime.name == "stopped" and not halt:
        frequency = None
        if work and startup is None:
            regime = Regime("stopped", f"{regime.reason}, and the pipe never started")
    if works.works and (spot := hot_spot(history)):
        warnings.append(f"{spot} The dry-out may spread, so run longer, or lower the load.")
    if unsteady and not halt:
        warnings.append(f"Not shown to be steady: {', '.join(unsteady)}. Run longer, or discard more.")

    warnings += _extrapolations(history)
    books = ledgers(history)
    errors = {name: books[name]["error"] if name in books else None for name in SUSPECT_ERRORS}
    warnings += [
        f"The {name} ledger is off by {error:.1e}. Lower run.tolerance, or look for a missing term."
        for name, error in errors.items()
        if error is not None and error > SUSPECT_ERRORS[name]
    ]
    return _without_nan(
        {key: estimates[key].value if key in estimates else None for key in keys}
        | {
            "empty_tube_resistance_K_per_W": empty_resistance,
            "peak_temperature_K": _peak_temperature(history),
            "startup_time_s": startup,
            "stopovers": pauses,
            "stopover_share": paused_share,
            "frequency_Hz": frequency,
            "spectrum_from_s": motion and motion.start,
            "vapor_plugs": _final_plug_count(history),
            "regime": regime.name,
            "regime_reason": regime.reason,
            "works": works.works,
            "works_reason": works.reason,
            "stationary": stationary,
            "mass_error": errors["mass"],
            "energy_error": errors["energy"],
            "simulated_s": float(history.time[-1]),
            "discard_s": start,
            "uncertainty": {key: estimates[key].error if key in estimates else None for key in keys},
            "ledgers": books,
            "warnings": warnings,
        }
    )


def start_of_means(history: History, discard: float | None, earliest: float) -> tuple[float, list[str]]:
    """The time from which means are taken, and a warning if that cannot be the `discard` asked for."""
    earliest, end = max(earliest, float(history.time[0])), float(history.time[-1])
    if discard is not None and earliest <= discard < end - SAME_TIME:
        return discard, []
    start = automatic_discard(history, earliest)
    if discard is None:
        return start, []
    cause = f"The case changed at {earliest:g} s" if discard < earliest else f"The run ended at {end:g} s"
    return start, [f"{cause}, so means are taken from {start:g} s and not from run.discard = {discard:g} s."]


def headline(history: History, discard: float | None, earliest: float) -> str:
    """The resistance so far, or else the heat, with its standard error. Empty while there is neither."""
    estimates = _estimates(history, start_of_means(history, discard, earliest)[0])
    for key, unit in ("thermal_resistance_K_per_W", "K/W"), ("heat_in_W", "W"):
        if key in estimates and estimates[key].error is not None:
            return f"{estimates[key].value:.3g} ± {estimates[key].error:.2g} {unit}"
    return ""


def summary_key(name: str, unit: str) -> str:
    """The name of a quantity with its unit spelled into it.

    >>> summary_key("flux", "W/m^2"), summary_key("rate", "1/s"), summary_key("share", "1")
    ('flux_W_per_m2', 'rate_per_s', 'share')
    """
    spelled = re.sub(r"\^|\*\*", "", unit).replace("/", " per ")
    return "_".join([name, *(word for word in re.findall(r"\w+", spelled) if word != "1")])


def _estimates(history: History, start: float) -> dict[str, Estimate]:
    if start >= history.time[-1]:
        return {}
    batches = {
        name: batch_means(history.time, series.values, start)
        for name, series in history.series.items()
        if series.role == "averaged"
    }
    estimates = {summary_key(name, history.series[name].unit): mean(one) for name, one in batches.items()}
    if "evaporator_temperature_K" in estimates:  # With no contact between them, the source is the wall.
        estimates.setdefault("source_temperature_K", estimates["evaporator_temperature_K"])
    if "mean_square_speed" in batches:
        estimates["rms_slug_speed_m_per_s"] = root_mean(batches["mean_square_speed"])

    negligible = negligible_heat(history)
    for key, minuend, subtrahend, heat in RATIOS:
        if {minuend, subtrahend, heat} <= batches.keys() and abs(batches[heat].mean()) > negligible:
            estimates[key] = ratio(batches[minuend] - batches[subtrahend], batches[heat])
    return estimates


def _extrapolations(history: History) -> list[str]:
    """A warning for each range that was left at any time, also during the start-up."""
    warnings = []
    for name, series in history.series.items():
        if name.startswith(BEYOND) and series.role == "averaged" and series.values.any():
            first = history.time[np.flatnonzero(series.values)[0]]
            average = series.values[-1] / max(history.time[-1] - history.time[0], SAME_TIME)
            size = f"{average:.2g} {series.unit}".removesuffix(" 1")
            warnings.append(f"The model extrapolated by {first:.3g} s: the {series.doc} averages {size}.")
    return warnings


def _peak_temperature(history: History) -> float | None:
    hottest = history.series.get("peak_wall_temperature")
    return float(np.fmax.reduce(hottest.values)) if hottest else None


def _final_plug_count(history: History) -> int | None:
    if "vapor_plugs" in history.series and np.isfinite(history.series["vapor_plugs"].values[-1]):
        return round(float(history.series["vapor_plugs"].values[-1]))
    if "plug" in history.groups and len(history.groups["plug"].count):
        return int(history.groups["plug"].count[-1])
    return None


def _without_nan(entries: dict[str, Any]) -> dict[str, Any]:
    def clean(value: Any) -> Any:
        if isinstance(value, dict):
            return _without_nan(value)
        if isinstance(value, float):
            return float(value) if math.isfinite(value) else None
        return value

    return {key: clean(value) for key, value in entries.items()}
