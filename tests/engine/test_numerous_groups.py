"""Groups that are stored in tiles, whose loops run in strips and whose sparse sums are packed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phpmodels.engine import Solver
from phpmodels.engine.compiler.banks import LANES, TILE
from phpmodels.engine.compiler.packing import find_packs
from phpmodels.engine.runtime.store import FEWEST_SHARING
from phpmodels.equations import Component, Eq, Mesh, Model, Profile, TopologyEvent, Variable, der
from tests.engine.chains import Particle, particles
from tests.engine.fields import Rod, RodPort, rod, sample

SIZES = [1, 8, 131, TILE, 2 * TILE + 5]


def numerous(model):
    model.groups["rod"].record_every = 2
    return model


def uneven(size):
    random = np.random.default_rng(size)
    return np.append(0, np.cumsum(random.uniform(0.5, 1.5, size))), random.normal(size=size), random


@pytest.mark.parametrize("probes", [3, 3000])
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("shape", ["step", "linear"])
def test_packed_deposits_are_those_of_a_plain_mesh(shape, size, probes):
    """The probes move, so that each evaluation finds the directory of the last one."""
    edges, levels, random = uneven(size)
    starts = random.uniform(-1, 2, probes) * edges[-1]
    ends = starts + random.uniform(-5, 40, probes)
    given = {"edges": edges, "levels": levels, "density": random.normal(size=probes), "uptake": 0.1}
    models = [rod(shape, starts, ends, **given) for _ in range(2)]
    for model in models:
        model.remove("lamp")
    packed, plain = Solver(numerous(models[0])), Solver(models[1])
    assert find_packs(packed.kernels.programs["rates"], packed.kernels.columns)
    assert not find_packs(plain.kernels.programs["rates"], plain.kernels.columns)
    for shift in 0, 0.37 * edges[-1], 9.1:
        for solver in packed, plain:
            solver.set_values({"probe.start": starts + shift, "probe.end": ends + shift})
        found, expected = packed.rates(), plain.rates()
        for name in expected:
            assert_allclose(found[name], expected[name], rtol=1e-9, atol=1e-8)
        assert_allclose(found["probe.exposure"], sample(shape, levels, starts + shift, edges), atol=1e-9)


class Ring(Component):
    """Reads and feeds both neighbours, and reads the mesh itself, which cuts its loop in several."""

    rod = RodPort()
    next = RodPort(via="next")
    previous = RodPort(via="previous")
    place = Profile()
    echo = Variable()

    def equations(self):
        here = self.rod.level
        yield Eq(self.next.supply, 2 * here * self.next.level)
        yield Eq(self.previous.supply, 3 * here**2 - self.previous.level)
        yield Eq(der(self.echo), self.rod.at("level", self.place + here) * self.previous.level)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("prepare", [numerous, lambda model: model], ids=["tiles", "blocks"])
def test_neighbours_are_found_around_the_ring(prepare, size):
    edges, levels, random = uneven(size)
    places = random.uniform(0, edges[-1], size)
    model = Model(Rod(), Ring(place=places), groups=[Mesh("rod", edges, "linear")])
    model.initial["rod.level"] = levels
    rates = Solver(prepare(model)).rates()
    before, after = np.roll(levels, 1), np.roll(levels, -1)
    assert_allclose(rates["rod.level"], 2 * before * levels + 3 * after**2 - levels, atol=1e-12)
    assert_allclose(rates["ring.echo"], sample("linear", levels, places + levels, edges) * before, atol=1e-9)


class Graded(Component):
    """Reads constants of its own, of its neighbour, and one that is worked out from them."""

    rod = RodPort()
    next = RodPort(via="next")
    gain = Profile()
    bias = Profile()

    def equations(self):
        yield Eq(self.rod.supply, self.rod.level / self.gain)
        yield Eq(self.next.supply, self.bias)


def graded(gain, bias):
    edges, levels, _ = uneven(len(gain))
    model = Model(Rod(), Graded(gain=gain, bias=bias), groups=[Mesh("rod", edges, "linear")])
    model.initial["rod.level"] = levels
    return Solver(numerous(model)), levels


@pytest.mark.parametrize("period", [1, 7, 90, TILE + 1])
def test_constants_that_repeat_give_the_same_rates_also_after_a_change(period):
    size = FEWEST_SHARING + TILE + 3
    gain, bias = (np.resize(np.random.default_rng(seed).uniform(1, 2, period), size) for seed in (0, 1))
    bias[[TILE, size - 12, size - 1]] *= 1 + 1e-7
    solver, levels = graded(gain, bias)
    assert_allclose(solver.rates()["rod.level"], levels / gain + np.roll(bias, 1), atol=1e-14, rtol=0)
    gain = np.append(gain[: 3 * TILE], np.linspace(1, 2, size - 3 * TILE))
    solver.set_values({"graded.gain": gain})
    assert_allclose(solver.rates()["rod.level"], levels / gain + np.roll(bias, 1), atol=1e-14, rtol=0)


@pytest.mark.parametrize(("size", "shared"), [(FEWEST_SHARING, True), (FEWEST_SHARING - LANES, False)])
def test_only_a_large_group_takes_constants_that_differ_by_rounding_as_one(size, shared):
    gain = np.append(np.ones(LANES), np.full(size - LANES, 1 + 1e-11))
    solver, levels = graded(gain, np.zeros(size))
    assert_allclose(solver.rates()["rod.level"], levels / (1 if shared else gain), rtol=1e-14)
    assert (solver.values()["graded.gain"] == gain).all()


class Splitter(Particle):
    def events(self):
        yield TopologyEvent("split", self.limit - self.mass, actions=self.splitting())


def test_the_resets_of_a_few_instances_are_worked_out_in_their_own_blocks():
    count = 2 * TILE + 3
    mass = np.linspace(1, 2, count)
    heavy = [0, 13, TILE - 1, TILE, count - 1]
    mass[heavy] += 3
    model = particles(count, True, kind=Splitter, mass=mass, limit=3.9, share=0.25)
    model.groups["particle"].record_every = 2
    solver = Solver(model)
    assert solver.kernels.programs["resets_1"].is_local("particle")
    solver.advance(1e-3)
    expected = [part for one in mass for part in ([0.75 * one, 0.25 * one] if one > 3.9 else [one])]
    assert_allclose(solver.values()["particle.mass"], expected)
