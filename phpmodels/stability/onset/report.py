"""The answer of `onset` as JSON keys, and as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from phpmodels.cases.keys import continuous_keys
from phpmodels.support.readable import Page, Rows
from phpmodels.support.temperatures import difference_unit

if TYPE_CHECKING:
    from phpmodels.cases.keys import Key
    from phpmodels.stability.linearisation.modes import Mode
    from phpmodels.stability.onset.answer import Onset
    from phpmodels.stability.onset.assessment import Assessment
    from phpmodels.stability.onset.linear import LinearOnset
    from phpmodels.stability.onset.simulated import SimulatedOnset
    from phpmodels.stability.onset.threshold import Search
    from phpmodels.stability.startup.loss import FastMode

LISTED_MODES = 5
# Of those that feed a mode, and of those that damp it. Under this share of the largest, one is left out.
LISTED_COMPONENTS, SMALLEST_SHARE = 2, 0.01
ROUNDING = 1e-9  # per second; a smaller contribution is not listed
# A key is said to have no effect if doubling it would move the threshold by under this share of the range.
NO_EFFECT = 1e-7
# Of a threshold that is computed, and of one that is simulated.
DIGITS, ROUGH_DIGITS = 5, 3
_MOTION = "threshold_kind", "threshold_frequency_Hz"


def summarise(answer: LinearOnset) -> dict[str, Any]:
    """The JSON keys, in SI."""
    own, search, crossing = answer.assessment, answer.search, answer.crossing
    summary: dict[str, Any] = {
        "stable": own and own.stable,
        "growth_rate_per_s": own and own.growth_rate,
        "growth_rate_uncertainty_per_s": own and own.uncertainty,
        "frequency_Hz": own and own.frequency,
        "method": own and own.method,
        "switching_surfaces": own.surfaces if own else [],
        "modes": listed_modes(own.modes if own else []),
        "key": search and search.key.name,
        "range": search and [search.low, search.high],
        "threshold": answer.threshold,
        "onset_margin": answer.margin,
        "threshold_kind": crossing and _kind(crossing.frequency),
        "threshold_frequency_Hz": crossing and crossing.frequency,
        "threshold_method": crossing and crossing.assessment.method,
        "unstable_above": crossing and crossing.unstable_above,
        "events_due": answer.events_due,
    }
    if answer.sensitivities is not None:
        summary |= {"sensitivity": answer.sensitivities, "differenced": list(answer.differenced)}
    if kicked := answer.kicked:
        summary["finite_amplitude"] = {
            "start": kicked.start and kicked.start.value,
            "start_uncertainty": kicked.start and kicked.start.error,
            "stop": kicked.stop and kicked.stop.value,
            "stop_uncertainty": kicked.stop and kicked.stop.error,
            "hysteresis": kicked.hysteresis,
            "notes": list(kicked.notes),
        }
    return summary | {"warnings": list(_warnings(answer))}


def report(answer: LinearOnset) -> Page:
    """The same for a reader."""
    rows = [("At rest", _verdict(answer.assessment))]
    if answer.search:
        rows.append(("Threshold", f"{answer.search.key.name}: {threshold_text(answer)}"))
    parts: list[str | Rows] = [Rows(rows, form="{:<12}{}")]
    if answer.kicked:
        parts += ["", str(answer.kicked)]
    if answer.assessment and answer.assessment.modes:
        parts += ["", _mode_table(answer.assessment.modes)]
    return Page([*parts, *_sensitivities(answer)], answer["warnings"])


def listed_modes(modes: Sequence[Mode | FastMode]) -> list[dict[str, Any]]:
    """The least stable modes, as JSON."""
    return [
        {
            "growth_rate_per_s": mode.growth_rate,
            "frequency_Hz": mode.frequency,
            "contributions_per_s": dict(mode.contributions),
        }
        for mode in modes[:LISTED_MODES]
    ]


def simulated_report(answer: SimulatedOnset) -> Page:
    """The page of an answer that was found by simulation."""
    verdicts = {True: "stays at rest", False: "starts", None: "not shown to rest or to start"}
    rows, lost = [("This case", verdicts[answer["stable"]])], answer.loss
    if key := answer.key:
        rows.append(("Threshold", f"{key.name}: {threshold_text(answer)}"))
        if (spread := answer.spread) is not None:
            low, high = (key.show(value, ROUGH_DIGITS) for value in spread)
            starts = (
                f"{answer.starts} starts of the liquid" if answer.starts > 1 else "one start of the liquid"
            )
            rows.append(("Spread", f"{low} to {high}, over {starts}"))
    elif lost:
        rows.append(("Rest ends", _motion(lost.kind, lost.frequency)))
    rows.append(("Method", lost.method if lost else answer["method"]))
    parts: list[str | Rows] = [Rows(rows, form="{:<12}{}")]
    if answer.modes:
        parts += [
            "",
            f"The plugs and slugs {'as rest ends' if lost else 'at rest'}:",
            _mode_table(answer.modes),
        ]
    if key and answer.slopes:
        keys, slopes = continuous_keys(answer.case), []
        for name, slope in answer.slopes.items():
            factor, units = _slope_units(key, keys[name])
            slopes.append(
                (f"{slope[0] * factor:+.2g} ± {slope[1] * factor:.2g}" if slope else "unknown", units)
            )
        parts += ["", "The threshold moves by", Rows(slopes, form="{:>18} {}")]
    return Page(parts, answer["warnings"])


def threshold_text(answer: Onset) -> str:
    """The threshold in a few words, or that there is none."""
    key, regions = answer.key, answer.regions
    if key is None:
        return "no key was varied"
    digits = ROUGH_DIGITS if "threshold_spread" in answer else DIGITS
    if answer.threshold is not None:
        side, motion = "above" if regions[0].stable else "below", _motion(*(answer[name] for name in _MOTION))
        return f"unstable {side} {key.show(answer.threshold, digits)}, {motion}"
    if not regions:
        return "none, since no case in the range could be assessed"
    low, high, stable = regions[0]
    return (
        f"none, {'stable' if stable else 'unstable'} from {key.show(low, digits)} to {key.show(high, digits)}"
    )


def _motion(kind: str, frequency: float) -> str:
    return {"boiling": "by boiling", "divergence": "a divergence"}.get(
        kind, f"oscillatory at {frequency:.4g} Hz"
    )


def _kind(frequency: float) -> str:
    return "oscillatory" if frequency > 0 else "divergence"


def _verdict(point: Assessment | None) -> str:
    if point is None:
        return "no equilibrium was found"
    rate = f"{point.growth_rate:.4g}" + (f" +/- {point.uncertainty:.2g}" if point.uncertainty else "")
    motion = f"at {point.frequency:.4g} Hz" if point.frequency else "without oscillation"
    return f"{'stable' if point.stable else 'unstable'}: growth rate {rate} 1/s {motion} ({point.method})"


def _mode_table(modes: Sequence[Mode | FastMode]) -> Rows:
    rows = [("Growth, 1/s", "Hz", "Who feeds (+) and damps (-) it, 1/s")]
    for mode in modes[:LISTED_MODES]:
        parts = sorted(mode.contributions.items(), key=lambda part: -part[1])
        least = SMALLEST_SHARE * max((abs(rate) for _, rate in parts), default=0) + ROUNDING
        feeding = [part for part in parts if part[1] > least][:LISTED_COMPONENTS]
        damping = [part for part in reversed(parts) if part[1] < -least][:LISTED_COMPONENTS]
        shares = ", ".join(f"{name} {rate:+.3g}" for name, rate in feeding + damping)
        rows.append((f"{mode.growth_rate:.4g}", f"{mode.frequency:.4g}", shares))
    return Rows(rows, headed=True, form="{:>11}{:>9}   {}")


def _slope_units(varied: Key, other: Key) -> tuple[float, str]:
    """The factor from SI to the units in which people read a slope, and those units."""
    (unit, factor, _), (per, scale, _) = varied.display, other.display
    return factor / scale, difference_unit(f"{unit} per {per or 'unit'}").strip() + f" of {other.name}"


def _sensitivities(answer: LinearOnset) -> Iterator[str | Rows]:
    if answer.sensitivities is None or answer.search is None:
        return
    search, keys, idle = answer.search, continuous_keys(answer.case), []
    rows = []
    for name, slope in answer.sensitivities.items():
        if abs(slope) * (abs(keys[name].value) or 1) < NO_EFFECT * (search.high - search.low):
            idle.append(name)
            continue
        factor, units = _slope_units(search.key, keys[name])
        mark = " (differenced)" if name in answer.differenced else ""
        rows.append((f"{slope * factor:+.4g}", f"{units}{mark}"))
    yield from ("", "The threshold moves by", Rows(rows, form="{:>11} {}"))
    if idle:
        yield f"It does not move with {', '.join(idle)}."


def _warnings(answer: LinearOnset) -> Iterator[str]:
    yield from answer.events_due
    if answer.crossing and answer.crossing.jump:
        yield (
            "The growth rate jumps across zero at the threshold, as when a meniscus crosses the edge of a "
            "zone. It has no sensitivities."
        )
    own = answer.assessment
    if own and own.uncertainty and abs(own.growth_rate) <= own.uncertainty:
        yield "The growth rate is within its uncertainty of zero, which is counted as stable."
    if answer.search:
        yield from _failures(answer.search)


def _failures(search: Search) -> Iterator[str]:
    if search.failures:
        values = ", ".join(map(search.key.show, sorted(search.failures)))
        yield f"Not assessed at {search.key.name} = {values}. {next(iter(search.failures.values()))}"
