"""The film model against SciPy's `solve_ivp` on its flat DAE."""

import time
from collections.abc import Iterator

import casadi
import numpy as np
from scipy.integrate import solve_ivp

from phpmodels.cases.building import build_model
from phpmodels.engine import Solver
from studies.benchmarks.measuring import template

WARM, SEARCHED, SLICE = 5.0, 3.0, 1e-3  # s
METHODS = ("RK23", "RK45", "BDF")
TIGHT = 1e-9  # the tolerance of the run that both are judged by


def quiet_stretch(solver: Solver) -> tuple[dict[str, np.ndarray], float]:
    """The longest time without any event: its first state and its length."""
    first, events = solver.snapshot(), solver.statistics["events"]
    best = first, 0.0
    for count in range(1, round(SEARCHED / SLICE)):
        solver.advance(WARM + count * SLICE)
        if solver.statistics["events"] > events:
            first, events = solver.snapshot(), solver.statistics["events"]
        elif (length := solver.time - first["time"][0]) > best[1]:
            best = first, length
    return best


def speed() -> Iterator[tuple[str, str]]:
    """The fastest of SciPy's methods over that stretch, at the same relative tolerance."""
    model = build_model(template("film"))
    solver = Solver(model)
    solver.advance(WARM)
    snapshot, length = quiet_stretch(solver)

    solver = Solver(model, snapshot=snapshot, like=solver)
    flat, started = solver.flat_dae(), time.perf_counter()
    solver.advance(flat.t0 + length)
    ours = (time.perf_counter() - started) / length

    rates, jacobian = (
        casadi.Function(name, [flat.t, flat.x], [casadi.substitute(value, flat.p, flat.p0)])
        for name, value in (("rates", flat.ode), ("jacobian", casadi.jacobian(flat.ode, flat.x)))
    )
    sizes, slugs = np.ones_like(flat.x0), flat.x_index["slug.position"]
    for at in flat.x_index.values():
        sizes[at] = np.abs(flat.x0[at]).max(initial=1e-30)

    def positions(method: str, tolerance: float) -> np.ndarray | None:
        extra = {"jac": lambda t, x: jacobian(t, x).sparse()} if method == "BDF" else {}
        found = solve_ivp(
            lambda t, x: rates(t, x).full().ravel(),
            (flat.t0, flat.t0 + length),
            flat.x0,
            method,
            rtol=tolerance,
            atol=tolerance * sizes,
            **extra,
        )
        return found.y[slugs, -1] if found.success else None

    runs = []
    for method in METHODS:
        started = time.perf_counter()
        if (last := positions(method, model.settings.tolerance)) is not None:
            runs.append(((time.perf_counter() - started) / length, method, last))
    theirs, method, last = min(runs, key=lambda run: run[0])
    yield f"film, 5 turns: speed over solve_ivp ({method}, {1e3 * length:.0f} ms)", f"{theirs / ours:.0f}"

    if (true := positions("RK45", TIGHT)) is None:
        raise RuntimeError("solve_ivp failed at the tight tolerance, so the errors cannot be measured.")
    for name, ends in ("phpmodels", solver.states()["slug.position"]), ("solve_ivp", last):
        error = np.abs(ends - true).max() / np.abs(true - flat.x0[slugs]).max()
        yield f"the same: error of {name} in the slugs' displacement, %", f"{100 * error:.2f}"
