"""What assembly makes of models that are sound."""

import math

import casadi
import numpy as np
import pytest

from phpmodels.equations import (
    Averaged,
    Curve,
    CurveData,
    Event,
    Model,
    Stored,
    Supplied,
    Variable,
    der,
    inflow,
)
from phpmodels.equations.assembly import System
from tests.equations.textbook import Bead, Capacitor, Resistor, part, series, string_of, value, values


def recorded(system, name):
    return value(system, system.outputs["device", name].value)


def test_an_rc_circuit_reduces_to_one_differential_equation():
    system = System(series(Resistor(resistance=4), Capacitor(voltage=2)))
    assert values(system, system.rates) == {"capacitor.voltage": pytest.approx((12 - 2) / (4 * 0.5))}
    assert not system.residuals
    assert recorded(system, "ground.leak") == 0


@pytest.mark.parametrize("count", [2, 12])
def test_a_linear_block_is_solved_symbolically(count):
    system = System(series(*(Resistor(f"r{k}", resistance=k) for k in range(1, count + 1))))
    assert not system.residuals
    assert recorded(system, "r2.voltage") == pytest.approx(12 * 2 / sum(range(count + 1)))


def test_a_linear_block_is_solved_where_a_diagonal_entry_vanishes():
    rotation = part(lambda s: [(s.time * s.x + s.y, 1), (s.x - s.time * s.y, 2)])
    system = System(Model(rotation))
    assert (recorded(system, "part.x"), recorded(system, "part.y")) == pytest.approx((2, 1))


def test_a_component_can_be_replaced():
    first, load = Resistor("first", resistance=1), Resistor("load", resistance=3)
    model = series(first, shunt := Resistor("shunt", resistance=1))
    model.add(load)
    model.connect(shunt.p, load.p)
    model.connect(shunt.n, load.n)
    model.remove("shunt")
    assert recorded(System(model), "load.voltage") == pytest.approx(9)


def test_a_pendulum_with_derivatives_on_either_side():
    pendulum = part(lambda s: [(s.y, der(s.x)), (2 * der(s.y) + 9.81 * casadi.sin(s.x), 0)])
    system = System(Model(pendulum))
    rates = values(system, system.rates, {"part.x": 0.5, "part.y": 3})
    assert rates == pytest.approx({"part.x": 3, "part.y": -9.81 * math.sin(0.5) / 2})


def test_der_follows_the_chain_rule_through_time():
    system = System(Model(part(lambda s: [(der(s.x**2 * s.time), s.y), (s.y, 21)])))
    assert values(system, system.rates, {"part.x": 3, "time": 2}) == {"part.x": pytest.approx(1)}


@pytest.mark.parametrize("bend", [casadi.exp, casadi.floor, casadi.fabs, lambda y: 1 / y])
def test_a_nonlinear_equation_stays_algebraic(bend):
    system = System(Model(part(lambda s: [(der(s.x), s.y), (s.y + bend(s.y), s.x)])))
    residuals = values(system, system.residuals, {"part.x": 1, "part.y": 2.5})
    assert residuals == {"part.y": pytest.approx(1.5 + float(bend(2.5)))}
    assert not system.looped


def test_the_corrections_of_a_block_are_newtons():
    system = System(Model(part(lambda s: [(s.x**2 + s.y**2, 25), (s.x * s.y, 12)])))
    point = {"part.x": 4.5, "part.y": 2.5}
    for _ in range(5):
        point = {name: point[name] - step for name, step in values(system, system.corrections, point).items()}
    assert point == pytest.approx({"part.x": 4, "part.y": 3}, abs=1e-12)


def test_a_sum_of_thousands_of_terms():
    system = System(Model(part(lambda s: [(sum(k * s.x for k in range(2000)), s.y), (s.y, 1999)])))
    assert recorded(system, "part.x") == pytest.approx(1e-3)


def test_a_loop_through_other_instances_is_detected():
    ports = {"own": Bead(), "ahead": Bead(via="next")}

    def equations(s):
        return [(der(s.x), 1), (s.y, s.own.position), (2 * s.own.position, s.ahead.position + s.x)]

    system = System(string_of(part(equations, **ports)))
    assert [symbol.name for symbol in system.looped] == ["bead.position"]
    assert list(system.residuals) == system.looped


def test_a_coupling_through_states_is_not_a_loop():
    def equations(s):
        yield s.own.position, s.x
        yield s.y, der(s.x)
        yield s.ahead.force, s.own.position - s.ahead.position
        yield der(s.y), inflow(s.own.force)

    system = System(string_of(part(equations, own=Bead(), ahead=Bead(via="next"))))
    assert not system.looped
    assert not system.residuals
    assert {state.name: rate.group for state, rate in system.rates.items()} == {
        "part.x": "bead",
        "part.y": "bead",
    }


def test_the_numbers_of_a_curve_are_parameters():
    model = Model(part(lambda s: [(der(s.x), s.line(s.y) + s.line(s.y)), (s.y, 2)], line=Curve()))
    model.curves["line"] = CurveData(lambda x, data: data[0] + data[1] * x, np.array([1.0, 10.0]))
    system = System(model)
    assert values(system, system.rates) == {"part.x": 42}
    assert values(system, system.rates, {"line[0]": 0}) == {"part.x": 40}


def test_a_given_initial_value_overrides_the_components_own():
    model = Model(part(lambda s: [(der(s.x), 1), (der(s.y), 1)], initial=lambda s: {s.x: 3, s.y: 4}))
    model.initial["part.y"] = 7
    system = System(model)
    assert values(system, system.initial) == {"part.x": 3}
    assert system.start(system.table.by_name["part.y"]) == [7]


def test_guards_are_negative_once_crossed_and_positive_while_inactive():
    def events(s):
        yield Event("pass", s.x - 1, "either", active=s.time > 1, reset={s.y: 2 * s.x})

    system = System(
        Model(part(lambda s: [(der(s.x), 1), (s.y, s.z), (der(s.z), 0)], z=Variable(), events=events))
    )
    for time, guards in (2, [2, -2]), (0, [1, 1]):
        assert [value(system, t.guard, {"part.x": 3, "time": time}) for t in system.transitions] == guards
    (change,) = system.transitions[0].changes
    assert (change.target.name, value(system, change.value, {"part.x": 3})) == ("part.z", 6)


def test_reports_of_one_name_add_up():
    def reports(s):
        for amount in s.x, s.y:
            yield from (
                Stored("mass", amount),
                Supplied("energy", "heat", 2 * amount),
                Averaged("mean", amount),
            )

    system = System(Model(part(lambda s: [(s.x, 1), (s.y, 2)], reports=reports)))
    assert recorded(system, "stored_mass") == 3
    assert values(system, system.rates) == {"integral.energy_heat": 6, "integral.mean": 3}
