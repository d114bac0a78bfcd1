"""The claims of the paper's text, each against our runs."""

from collections.abc import Iterable, Iterator

import numpy as np

from studies.papers.ma_2007.runs import LOADED_TEMPERATURES, SWINGS, TEMPERATURES, Curves, Runs
from studies.papers.report import Claim, markdown_table

# Frequencies are measured to about a tenth of this.
SAME_FREQUENCY = 0.005
REST_SPEED = 1e-3  # m/s


def _listed(values: Iterable[float], form: str) -> str:
    return ", ".join(format(value, form) for value in values)


def _ends(values: np.ndarray, form: str = ".2f") -> str:
    return f"{values[0]:{form}} to {values[-1]:{form}}"


def _micro_over_macro(curves: Curves) -> np.ndarray:
    return curves["micro_coefficient_W_per_m2_per_K"] / curves["macro_coefficient_W_per_m2_per_K"]


def _evaporator_share(curves: Curves) -> np.ndarray:
    return curves["evaporator_drop_K"] / curves["total_drop_K"]


def _motion_claims(runs: Runs) -> Iterator[Claim]:
    pairs = [(runs.springs[t, "linear"], runs.springs[t, "nonlinear"]) for t in TEMPERATURES]
    amplitude = np.array([new.amplitude / old.amplitude for old, new in pairs])
    frequency = np.array([new.frequency / old.frequency for old, new in pairs])
    yield Claim(
        "Figs. 4-8: the nonlinear spring slightly lowers the amplitude",
        f"nonlinear over linear at {_listed(TEMPERATURES, 'd')} °C: {_listed(amplitude, '.3f')}",
        "all between 0.8 and 1",
        bool(np.all((amplitude > 0.8) & (amplitude < 1))),
    )
    yield Claim(
        "It slightly lowers the frequency",
        f"the same ratio: {_listed(frequency, '.3f')}",
        "all lower by 0.5 %",
        bool(np.all(frequency < 1 - SAME_FREQUENCY)),
    )
    yield Claim(
        "Its effect on the frequency grows with temperature",
        f"{abs(frequency[0] - 1):.1%} at 20 °C, {abs(frequency[-1] - 1):.1%} at 300 °C",
        "grows by 0.5 %",
        bool(abs(frequency[-1] - 1) > abs(frequency[0] - 1) + SAME_FREQUENCY),
    )
    hertz = np.array([motion.frequency for motion in runs.swings.values()])
    sizes = np.array([1e3 * motion.amplitude for motion in runs.swings.values()])
    yield Claim(
        "Fig. 9: the temperature drop does not change the frequency",
        f"{_listed(hertz, '.3f')} Hz at {_listed(SWINGS, 'g')} K",
        "within 0.5 %",
        bool(np.ptp(hertz) < SAME_FREQUENCY * hertz.mean()),
    )
    yield Claim(
        "It greatly raises the amplitude",
        f"{_listed(sizes, '.0f')} mm",
        "rises throughout, and doubles",
        bool(np.all(np.diff(sizes) > 0) and sizes[-1] > 2 * sizes[0]),
    )


def _heat_claims(runs: Runs) -> Iterator[Claim]:
    for number, t in enumerate(LOADED_TEMPERATURES):
        curves = runs.loads["default", t]
        ratio, share = _micro_over_macro(curves), _evaporator_share(curves)
        span = f"from {_ends(curves['heat_in_W'], '.0f')} W"
        yield Claim(
            f"Fig. {10 + number}: micro is much less than macro at {t} °C",
            f"micro over macro: {_ends(ratio)} {span}",
            "below 0.5 at every load",
            bool(np.all(ratio < 0.5)),
        )
        yield Claim(
            f"Fig. {12 + number}: the evaporator's drop exceeds the condenser's at {t} °C",
            f"its share of the total: {_ends(share)} {span}",
            "above 0.5 at every load",
            bool(np.all(share > 0.5)),
        )
    both = [runs.loads["default", t] for t in LOADED_TEMPERATURES]
    at_onset = np.array([np.interp(30, one["heat_in_W"], one["total_drop_K"]) for one in both])
    below = (at_onset - [one["total_drop_K"][0] for one in both]) / (30 - both[0]["heat_in_W"][0])
    above = ([one["total_drop_K"][-1] for one in both] - at_onset) / (both[0]["heat_in_W"][-1] - 30)
    yield Claim(
        "Measured: above 30 W the drop rises more slowly",
        f"at 20 and 60 °C: {_listed(below, '.3f')} K/W below, {_listed(above, '.3f')} above",
        "smaller mean slope",
        bool(np.all(above < below)),
    )
    slowest = min(one["mean_oscillation_speed_m_per_s"][0] for one in both)
    yield Claim(
        "Measured: oscillation starts at 30 W",
        f"at least {slowest:.3f} m/s at {both[0]['heat_in_W'][0]:.0f} W",
        "under 1 mm/s at the lowest load",
        bool(slowest < REST_SPEED),
    )
    yield Claim(
        "Fig. 14: theory agrees with the measurements",
        f"{_listed((one['total_drop_K'][-1] for one in both), '.1f')} K at 350 W and 20, 60 °C",
        "the text gives no measured values",
        None,
    )


def claims(runs: Runs) -> list[Claim]:
    """Every claim, with its verdict."""
    return [*_motion_claims(runs), *_heat_claims(runs)]


def closure_table(runs: Runs) -> str:
    """How the highest load depends on the closures that the paper leaves open."""
    rows = [
        (
            name,
            str(t),
            f"{curves['total_drop_K'][-1]:.1f}",
            f"{_evaporator_share(curves)[-1]:.2f}",
            f"{_micro_over_macro(curves)[-1]:.2f}",
        )
        for (name, t), curves in runs.loads.items()
    ]
    return markdown_table(("Closure", "°C", "Drop at 350 W (K)", "Evaporator's share", "Micro / macro"), rows)
