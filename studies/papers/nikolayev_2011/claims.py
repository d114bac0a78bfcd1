"""The numbers and claims of the paper's section 4, each with its test."""

from collections.abc import Iterator

import pandas as pd

from studies.papers.nikolayev_2011.runs import TURNS, UNPAID, Runs
from studies.papers.report import Claim, markdown_table, mean_and_error

PAPER_SHARES = {"evaporator": 0.18, "condenser": 0.29}
SHARE_TOLERANCE = 0.06


def claims(runs: Runs) -> list[Claim]:
    """Every claim, grouped by subject."""
    return [
        *_start(runs.nominal),
        *_motion(runs.nominal),
        *_heat(runs.nominal),
        *_temperatures(runs.nominal),
        *_differences(runs.by_difference),
        *_equilibrium(runs.equilibrium, runs.plan.differences[0]),
        *_thicknesses(runs.by_thickness),
        Claim(
            "Thermal layers at the menisci are √(Dτ) thick", "About 0.3 mm: within one 2 mm cell", "", None
        ),
        Claim(
            "Slugs too short to fill the condensers never reach equilibrium",
            "Only 55 % fill is run",
            "",
            None,
        ),
    ]


def regime_table(table: pd.DataFrame, key: str, label: str) -> str:
    """A sweep, one row for each point."""
    rows = [
        (
            f"{value:g}",
            _tally(starts.regime),
            ", ".join(map(str, starts.vapor_plugs)),
            mean_and_error(starts.early_heat_in_W, 2),
            mean_and_error(starts.heat_in_W.round(3) + 0.0, 2),
            mean_and_error(starts.rms_slug_speed_m_per_s, 3),
        )
        for value, starts in table.groupby(key)
    ]
    return markdown_table(
        (label, "Regimes", "Plugs left", "Early heat in (W)", "Heat in (W)", "Rms speed (m/s)"), rows
    )


def _start(runs: pd.DataFrame) -> Iterator[Claim]:
    yield Claim(
        "Plugs collapse until one per evaporator (5) is left",
        f"5 in {(runs.vapor_plugs == TURNS).sum()} of {len(runs)} starts; mean "
        f"{mean_and_error(runs.vapor_plugs, 2)}",
        "every start",
        bool((runs.vapor_plugs == TURNS).all()),
    )
    yield Claim(
        "Some collapse before 0.2 s",
        f"Medians: the first at {runs.first_collapse_s.median():.3f} s, the last at "
        f"{runs.last_collapse_s.median():.2f} s",
        "median of the first",
        bool(runs.first_collapse_s.median() < 0.2),
    )
    inside, total = runs.collapses_in_condenser.sum(), runs.collapses.sum()
    yield Claim(
        "They collapse in the condenser", f"{inside} of {total}", "over 90 %", bool(inside > 0.9 * total)
    )


def _motion(runs: pd.DataFrame) -> Iterator[Claim]:
    mean = runs.mean(numeric_only=True)
    yield Claim(
        "The motion at ΔT = 20 K is chaotic",
        _tally(runs.regime),
        "most starts",
        bool((runs.regime == "chaotic").mean() > 0.5),
    )
    yield Claim(
        "Menisci enter both the evaporator and the condenser",
        f"For {mean.menisci_in_evaporator:.0%} and {mean.menisci_in_condenser:.0%} of the time",
        "each over 1 %",
        bool(min(mean.menisci_in_evaporator, mean.menisci_in_condenser) > 0.01),
    )
    yield Claim(
        "Films persist in the evaporator",
        f"They cover {mean.evaporator_film:.0%} of it",
        "over 5 %",
        bool(mean.evaporator_film > 0.05),
    )
    yield Claim(
        "Both ends of a slug move together",
        f"Its length varies by {mean.length_over_stroke:.1%} of its stroke",
        "under 10 %",
        bool(mean.length_over_stroke < 0.1),
    )
    yield Claim(
        "Slugs seem to move independently",
        f"Their velocities correlate at {mean_and_error(runs.velocity_correlation, 3)} in magnitude",
        "under 0.5",
        bool(mean.velocity_correlation < 0.5),
    )
    yield Claim(
        "Their amplitudes may differ",
        f"Largest over smallest: {mean_and_error(runs.stroke_ratio, 2)}",
        "over 1.1",
        bool(mean.stroke_ratio > 1.1),
    )
    yield Claim(
        "The condenser is mostly liquid",
        f"{mean.condenser_liquid:.0%}",
        "over 50 %",
        bool(mean.condenser_liquid > 0.5),
    )


def _heat(runs: pd.DataFrame) -> Iterator[Claim]:
    for wall, printed in PAPER_SHARES.items():
        share = runs[f"sensible_share_{wall}"]
        yield Claim(
            f"Sensible share in the {wall}: {printed}",
            f"{mean_and_error(share, 4)}; starts span {share.min():.2f} to {share.max():.2f}",
            f"mean within {SHARE_TOLERANCE}",
            bool(abs(share.mean() - printed) <= SHARE_TOLERANCE),
        )
    gap = runs.sensible_share_condenser - runs.sensible_share_evaporator
    yield Claim(
        "The condenser's share is the larger",
        f"By {mean_and_error(gap, 3)}",
        "over 2 standard errors",
        bool(gap.mean() > 2 * gap.sem()),
    )
    excess = runs.heat_out_W - runs.heat_in_W
    conduction, vapor = (runs[f"{name}_W"] for name in UNPAID)
    relative = excess.mean() / runs.heat_in_W.mean()
    yield Claim(
        "Heat in equals heat out within a few per cent (eq. 37)",
        f"In {mean_and_error(runs.heat_in_W, 1)} W, out {mean_and_error(runs.heat_out_W, 1)} W: "
        f"{relative:+.1%}. Of the {mean_and_error(excess, 2)} W, no wall pays for "
        f"{mean_and_error(conduction, 2)} W at the menisci (eqs. 29-30) and {mean_and_error(vapor, 3)} W "
        "in new vapor (eq. 15); the rest is stored heat and work. "
        f"The ledger closes to {runs.energy_error.abs().max():.0e}",
        "within 5 %",
        bool(abs(relative) <= 0.05),
    )


def _temperatures(runs: pd.DataFrame) -> Iterator[Claim]:
    peaks = runs.saturation_peak_K
    yield Claim(
        "Saturation is sometimes 40-50 K above the evaporator",
        f"A run's peak is {mean_and_error(peaks, 1)} K above, and the highest {peaks.max():.0f} K",
        "some start reaches 40 K",
        bool(peaks.max() >= 40),
    )
    yield Claim(
        "Compressed vapor gets much hotter than the evaporator",
        f"A run's peak is {mean_and_error(runs.vapor_peak_K, 0)} K above",
        "over 20 K",
        bool(runs.vapor_peak_K.mean() > 20),
    )
    yield Claim(
        "The vapor's mean superheat is 10-20 K",
        f"{mean_and_error(runs.vapor_superheat_K, 2)} K",
        "mean in the range",
        bool(10 <= runs.vapor_superheat_K.mean() <= 20),
    )


def _differences(table: pd.DataFrame) -> Iterator[Claim]:
    moving, broken = _moving(table), _broken(table)
    lowest = moving.difference_K.min()
    below = table.difference_K[table.difference_K < lowest]
    yield Claim(
        "Oscillation has a lower threshold in ΔT",
        f"No start moves at {below.max():g} K; some do at {lowest:g} K" if len(below) else "None found",
        "all stop below some ΔT",
        len(below) > 0,
    )
    speeds = moving.groupby("difference_K").rms_slug_speed_m_per_s.mean()
    yield Claim(
        "The amplitude is very small near it",
        f"Rms speed {speeds.iloc[0]:.3f} m/s at {lowest:g} K, against up to {speeds.max():.2f} m/s",
        "under a tenth",
        bool(speeds.iloc[0] < 0.1 * speeds.max()),
    )
    shares = pd.crosstab(table.difference_K, table.regime, normalize="index")
    usual = shares.reindex(columns=["intermittent", "chaotic"], fill_value=0) > 0.5
    intermittent, chaotic = (usual.index[usual[name]] for name in usual)
    yield Claim(
        "Intermittent motion gives way to chaotic as ΔT grows",
        _spans(moving, "difference_K", "K"),
        "each holds most starts at some ΔT, in that order",
        bool(intermittent.min() < chaotic.max()),
    )
    nominal = table[table.difference_K == 20]
    yield Claim(
        "The motion at ΔT = 20 K sustains itself",
        f"In the sweep's longer runs: {_tally(nominal.regime)}",
        "most starts move",
        len(_moving(nominal)) > len(nominal) / 2,
    )
    rank = moving.rms_slug_speed_m_per_s.rank().corr(moving.sensible_share_evaporator.rank())
    yield Claim(
        "The sensible share grows with the amplitude",
        f"Rank correlation of the evaporator's share with rms speed: {rank:.2f}",
        "over 0.5",
        bool(rank > 0.5),
    )
    highest = table.difference_K.max()
    yield Claim(
        "Above an upper threshold, plugs collapse in a chain and the motion stops",
        f"First at {broken.difference_K.min():g} K; {(broken.difference_K == highest).sum()} of "
        f"{(table.difference_K == highest).sum()} starts at {highest:g} K"
        if len(broken)
        else f"Never, up to {highest:g} K",
        "all starts at the highest ΔT",
        bool(table.index[table.difference_K == highest].isin(broken.index).all()),
    )
    single = int((broken.vapor_plugs == 1).sum())
    yield Claim(
        "That mostly leaves a single plug",
        f"In {single} of {len(broken)} such runs",
        "most",
        single > len(broken) / 2 if len(broken) else None,
    )


def _equilibrium(runs: pd.DataFrame, difference: float) -> Iterator[Claim]:
    gap, liquid = runs.saturation_gap_K.max(), runs.condenser_liquid.min()
    change = runs.dry_length_change_m.max()
    yield Claim(
        "Below the threshold, every plug saturates at the evaporator's temperature",
        f"Within {gap:.2g} K, after {runs.duration_s.max():g} s at ΔT = {difference:g} K",
        "within 5 % of ΔT",
        bool(gap < 0.05 * difference),
    )
    yield Claim("The condensers are then full of liquid", f"{liquid:.1%}", "over 99 %", bool(liquid > 0.99))
    yield Claim(
        "The films then stay as they are",
        f"Their total length changes by {change * 1e3:.2g} mm in the run's last tenth",
        "under 1 mm",
        bool(change < 1e-3),
    )


def _thicknesses(table: pd.DataFrame) -> Iterator[Claim]:
    moving, broken = _moving(table), _broken(table)
    thickest = moving.thickness_um.max()
    above = table.thickness_um[table.thickness_um > thickest]
    yield Claim(
        "At ΔT = 10 K, films above 90 µm give no oscillation",
        f"Some starts move at {thickest:g} µm" + (f"; none at {above.min():g} µm" if len(above) else ""),
        "the two bracket 90 µm",
        bool(thickest <= 90 <= above.min()),
    )
    edge = moving.regime[moving.thickness_um == thickest]
    yield Claim(
        "Thinner films first give intermittent motion",
        _spans(moving, "thickness_um", "µm"),
        "most, at the thickest that moves",
        bool((edge == "intermittent").mean() > 0.5),
    )
    rank = moving.thickness_um.rank().corr(moving.rms_slug_speed_m_per_s.rank())
    yield Claim(
        "The amplitude grows as the film thins",
        f"Rank correlation of thickness with rms speed: {rank:.2f}",
        "under −0.5",
        bool(rank < -0.5),
    )
    yield Claim(
        "Collapse ends the motion at about 5 µm",
        f"In {len(broken)} of {len(table)} runs, the thickest with {broken.thickness_um.max():g} µm"
        if len(broken)
        else f"Never, down to {table.thickness_um.min():g} µm",
        "within a factor of 2",
        bool(2.5 <= broken.thickness_um.max() <= 10),
    )


def _moving(table: pd.DataFrame) -> pd.DataFrame:
    return table[table.regime != "stopped"]


def _broken(table: pd.DataFrame) -> pd.DataFrame:
    """The runs that stopped with fewer plugs than evaporators."""
    return table[(table.regime == "stopped") & (table.vapor_plugs < TURNS)]


def _tally(regimes: pd.Series) -> str:
    return ", ".join(f"{count} {name}" for name, count in regimes.value_counts().items())


def _spans(table: pd.DataFrame, key: str, unit: str) -> str:
    return "; ".join(
        f"{name} at {', '.join(f'{value:g}' for value in values.unique())} {unit}"
        for name, values in table.groupby("regime")[key]
    )
