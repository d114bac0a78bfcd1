"""The spring-mass model against closed forms, and against its equations written out in plain numbers."""

import csv
import json
import math
import tomllib
from pathlib import Path
from typing import Any

import casadi
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from phpcomponents.models.spring_mass import SPRING_MASS, build
from phpmodels import Case, InputError, load_case, simulate
from phpmodels.engine import Solver
from phpmodels.results.statistics.summary import STANDARD_MEANS

SHORT = {"run.duration": 0.1, "run.discard": 0}
HOT_WALL = {"evaporator.power": None, "evaporator.temperature": "75 degC"}
BATH = {
    "condenser.temperature": None,
    "condenser.coolant_temperature": "60 degC",
    "condenser.heat_transfer_coefficient": 5000,
}


def case(changes: dict[str, Any]) -> Case:
    return load_case(tomllib.loads(SPRING_MASS.template), changes)


def constants(given: Case) -> tuple[float, float, float, float]:
    """m, c, k and B of eqs. 15-18."""
    fluid, t, d = given.load_fluid(), given.condenser.temperature, given.tube.inner_diameter
    area, liquid = math.pi / 4 * d**2, given.tube.fill_ratio * given.tube_length
    vapor, rho = given.tube_length - liquid, fluid.vapor_density(t)
    return (
        area * (fluid.liquid_density(t) * liquid + rho * vapor),
        area * 32 * (fluid.liquid_viscosity(t) * liquid + fluid.vapor_viscosity(t) * vapor) / d**2,
        area * rho * fluid.gas_constant * t / vapor,
        area * fluid.latent_heat(t) * rho / t * given.model.temperature_swing / 2,
    )


def equation_14(zeta: float, phase: np.ndarray) -> np.ndarray:
    """x k / B, with the misprinted arguments corrected."""
    root = np.emath.sqrt(zeta**2 - 1)
    sinh = phase if zeta == 1 else np.sinh(root * phase) / root
    decay = np.exp(-zeta * phase)
    return np.real(
        (np.sin(phase) - decay * sinh) / (2 * zeta) + 1 - decay * (np.cosh(root * phase) + zeta * sinh)
    )


def test_template_has_the_independently_checked_damping_and_frequency() -> None:
    summary = simulate(case({})).summary
    assert summary["damping_ratio"] == pytest.approx(0.32, abs=0.005)
    assert 2 * math.pi * summary["frequency_Hz"] == pytest.approx(9.03, abs=0.005)


@pytest.mark.parametrize("zeta", [0.3, 1, 3], ids=["underdamped", "critical", "overdamped"])
def test_linear_spring_follows_the_closed_form(zeta: float) -> None:
    given = case({"model.spring": "linear", "model.temperature_swing": 5, "tube.fill_ratio": 0.4})
    m, c, k, _ = constants(given)
    bore = given.tube.inner_diameter * math.sqrt(c / (2 * math.sqrt(k * m)) / zeta)
    given = given.with_values({"tube.inner_diameter": bore})
    m, _, k, b = constants(given)
    result = simulate(given)
    assert result.summary["damping_ratio"] == pytest.approx(zeta, rel=1e-9)
    exact = equation_14(zeta, math.sqrt(k / m) * result.history.time)
    assert result.history.series["displacement"].values * k / b == pytest.approx(exact, abs=1e-5)


def test_nonlinear_spring_follows_the_series_of_equation_25() -> None:
    given = case({"model.temperature_swing": 10, "run.duration": 5})
    m, c, k, b = constants(given)

    def rates(t: float, y: np.ndarray) -> list[float]:
        spring = k * sum(y[0] ** n / 0.5 ** (n - 1) for n in range(1, 40))
        return [y[1], (b * (1 + math.cos(math.sqrt(k / m) * t)) - c * y[1] - spring) / m]

    history = simulate(given).history
    exact = solve_ivp(rates, (0, 5), [0, 0], "DOP853", history.time, rtol=1e-10, atol=1e-12).y[0]
    assert history.series["displacement"].values == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("spring", ["linear", "nonlinear"])
def test_work_of_the_drive_is_stored_or_lost_to_friction(spring: str) -> None:
    ledger = simulate(case(SHORT | {"model.spring": spring, "run.duration": 1})).summary["ledgers"]["energy"]
    assert ledger["change"] == pytest.approx(
        ledger["terms"]["energy_drive"] + ledger["terms"]["energy_friction"], rel=1e-5
    )


@pytest.mark.parametrize("ratio", [0.5, 1, 2])
def test_mean_speed_is_that_of_the_settled_motion(ratio: float) -> None:
    result = simulate(case({"model.spring": "linear", "model.frequency_ratio": ratio}))
    settled = result.history.time > 20 - 10 / result.summary["driving_frequency_Hz"]
    speed = np.abs(result.history.series["probe_velocity"].values[settled]).mean()
    assert speed == pytest.approx(result.summary["mean_oscillation_speed_m_per_s"], rel=2e-3)


@pytest.mark.parametrize(
    ("name", "t", "power", "fill"),
    [
        ("water", 293.15, 350, 0.5),
        ("water", 333.15, 5, 0.7),
        ("ethanol", 303.15, 80, 0.5),
        ("R134a", 293.15, 30, 0.3),
    ],
)
def test_operating_point_satisfies_the_printed_equations(
    name: str, t: float, power: float, fill: float
) -> None:
    changes = {"fluid": name, "condenser.temperature": t, "evaporator.power": power, "tube.fill_ratio": fill}
    given = case(SHORT | changes | {"model.swing_ratio": 0.5})
    got, fluid, d = simulate(given).summary, given.load_fluid(), 1.65e-3
    rho, mu, k = fluid.liquid_density(t), fluid.liquid_viscosity(t), fluid.liquid_conductivity(t)
    cp, latent, sigma = fluid.liquid_heat_capacity(t), fluid.latent_heat(t), fluid.surface_tension(t)
    vapor, hot, delta = fluid.vapor_density(t), got["evaporator_drop_K"], got["condensate_thickness_m"]

    x = (1 - fill) * vapor / (fill * rho + (1 - fill) * vapor)
    reynolds = got["mean_oscillation_speed_m_per_s"] / (x / vapor + (1 - x) / rho) * (1 - x) * d / mu
    inverse = (x / (1 - x)) ** 0.9 * (rho / vapor) ** 0.5 * (fluid.vapor_viscosity(t) / mu) ** 0.1
    f = 1 if inverse <= 0.1 else 2.35 * (0.213 + inverse) ** 0.736
    macro = f * 0.023 * k / d * reynolds**0.8 * (mu * cp / k) ** 0.4
    group = k**0.79 * cp**0.45 * rho**0.49 / (sigma**0.5 * mu**0.29 * latent**0.24 * vapor**0.24)
    rise = fluid.saturation_pressure(t + hot) - fluid.saturation_pressure(t)
    micro = 0.00122 * group * hot**0.24 * rise**0.75 / (1 + 2.56e-6 * (reynolds * f**1.25) ** 1.17)
    assert got["macro_coefficient_W_per_m2_per_K"] == pytest.approx(macro, rel=1e-4)
    assert got["micro_coefficient_W_per_m2_per_K"] == pytest.approx(micro, rel=1e-3)
    assert (micro + macro) * hot * math.pi * d * 0.3 == pytest.approx(power, rel=1e-3)

    flux, half = power / (math.pi * d * 0.4), 0.04 * (1 - fill) / 2
    friction = 6 * mu * flux / (2 * delta**3 * rho * latent) * half**2 / 2
    assert friction == pytest.approx(sigma * (2 - 1) / (d / 2 - delta))
    assert got["evaporator_temperature_K"] - t == pytest.approx(hot + flux * delta / k)
    assert got["temperature_swing_K"] == pytest.approx(0.5 * got["total_drop_K"])


@pytest.mark.parametrize("cooling", [{}, BATH], ids=["wall", "bath"])
def test_imposed_temperature_is_the_inverse_of_imposed_power(cooling: dict[str, Any]) -> None:
    heat = simulate(case(SHORT | cooling | HOT_WALL)).summary["heat_in_W"]
    back = simulate(case(SHORT | cooling | {"evaporator.power": heat})).summary
    assert back["evaporator_temperature_K"] == pytest.approx(348.15)
    rise = heat / (5000 * math.pi * 3.175e-3 * 0.4) if cooling else 0
    assert back["condenser_temperature_K"] == pytest.approx(333.15 + rise)


@pytest.mark.parametrize(
    ("key", "parameter"),
    [
        ("tube.inner_diameter", "serpentine.inner_diameter"),
        ("tube.fill_ratio", "serpentine.fill_ratio"),
        ("evaporator.length", "serpentine.evaporator_length"),
        ("adiabatic.length", "serpentine.adiabatic_length"),
        ("condenser.length", "serpentine.condenser_length"),
        ("condenser.temperature", "condenser.temperature"),
        ("evaporator.power", "evaporator.power"),
    ],
)
def test_flat_dae_has_the_derivatives_of_rebuilt_cases(key: str, parameter: str) -> None:
    given = case(SHORT)
    dae = Solver(build(given)).flat_dae()
    hot, p = dae["walls.evaporator_temperature"], dae[parameter]
    assert not casadi.depends_on(casadi.vertcat(dae.alg, hot), casadi.vertcat(dae.x, dae.t))
    by_z, by_p = (dae.evaluate(casadi.jacobian(casadi.vertcat(hot, dae.alg), v)) for v in (dae.z, p))
    exact = (by_p[0] - by_z[0] @ np.linalg.solve(by_z[1:], by_p[1:])).item()
    value = dae.evaluate(p).item()
    below, above = (
        simulate(given.with_values({key: value * factor})).summary["evaporator_temperature_K"]
        for factor in (0.9999, 1.0001)
    )
    assert exact == pytest.approx((above - below) / (2e-4 * value), rel=1e-4)


def test_template_gives_the_standard_keys_a_plot_and_a_table(tmp_path: Path) -> None:
    result = simulate(case({}))
    summary = json.loads(json.dumps(result.summary, allow_nan=False))
    assert all(summary[key] is not None for key in (*STANDARD_MEANS, "vapor_plugs", "mass_error"))
    assert (summary["regime"], summary["stationary"], summary["warnings"]) == ("periodic", True, [])
    assert all(axes.lines for axes in result.plot(tmp_path / "run.png").axes)
    result.to_csv(tmp_path / "run.csv")
    with (tmp_path / "run.csv").open() as file:
        last = list(csv.DictReader(file))[-1]
    assert float(last["heat_out [W]"]) == pytest.approx(100)


def test_load_beyond_the_fluid_ends_the_run_with_a_reason() -> None:
    summary = simulate(case({"fluid": "R134a", "evaporator.power": 350})).summary
    assert "Lower evaporator.power" in summary["halt"]
    assert summary["regime"] == "near-critical"
    assert summary["heat_in_W"] is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"evaporator.power": 0}, "evaporator.power.*above zero"),
        (HOT_WALL | {"condenser.temperature": "80 degC"}, "evaporator.temperature.*80 °C"),
        (BATH | {"tube.outer_diameter": None}, "tube.outer_diameter"),
        ({"initial.vapor_plugs": 3}, "initial"),
        ({"model.temperature_swing": 0}, "temperature_swing.*above zero"),
        ({"model.temperature_swing": 5, "model.swing_ratio": 2}, "swing_ratio.*no effect"),
    ],
)
def test_unusable_cases_name_their_key(changes: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        simulate(case(changes))
