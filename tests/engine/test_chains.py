"""Topology events: instances that merge, split, arrive and leave."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phpmodels.engine import Solver
from phpmodels.engine.compiler.banks import TILE
from phpmodels.equations import Event
from phpmodels.errors import ModelError
from tests.engine.chains import Particle, SlackParticle, particles, random_particles, trains
from tests.engine.systems import last_frame, run, series, times

either_chain = pytest.mark.parametrize("closed", [False, True], ids=["open", "closed"])


def collide(mass, momentum, gap, closed, until):
    """Free flight from one collision to the next: their times, and a row for each survivor."""
    rows, time, collisions = np.column_stack([np.arange(len(mass)), mass, momentum, gap]), 0.0, []
    while True:
        velocity = rows[:, 2] / rows[:, 1]
        closing = velocity - np.roll(velocity, -1)
        closing[-1] *= closed
        waits = np.divide(rows[:, 3], closing, out=np.full(len(rows), np.inf), where=closing > 0)
        behind, wait = waits.argmin(), min(waits.min(), until - time)
        rows[:, 3] -= closing * wait
        if wait < waits.min():
            return collisions, rows
        time += wait
        collisions.append(time)
        ahead = (behind + 1) % len(rows)
        rows[behind, 1:] += rows[ahead, 1:]
        rows = np.delete(rows, ahead, axis=0)


@either_chain
@pytest.mark.parametrize(("count", "until"), [(2, 1000.0), (7, 1000.0), (60, 8.0)])
def test_sticky_particles_merge_on_time_and_keep_their_ids(closed, count, until):
    start = random_particles(count, seed=1)
    solver = run(particles(count, closed, **start), until, output_interval=until / 10)
    collisions, survivors = collide(**start, closed=closed, until=until)
    assert times(solver, "particle.merge") == pytest.approx(collisions, abs=1e-8)
    ids = last_frame(solver, "particle")
    assert sorted(ids) == list(survivors[:, 0])
    for column, name in enumerate(["mass", "momentum", "gap"], start=1):
        assert_allclose(solver.values()[f"particle.{name}"][np.argsort(ids)], survivors[:, column], atol=1e-7)
    assert_allclose(series(solver, "stored_mass"), start["mass"].sum(), rtol=1e-14)


@either_chain
def test_particles_that_meet_at_one_instant_become_one(closed):
    model = particles(5, closed, momentum=[3.0, 2, 1, 0, -1], gap=[1.0, 1, 1, 1, 50])
    solver = run(model, 2.0)
    assert times(solver, "particle.merge") == pytest.approx([1] * 4, abs=1e-8)
    assert list(last_frame(solver, "particle")) == [0]
    assert (solver.values()["particle.mass"], solver.values()["particle.momentum"]) == (5, 5)


@either_chain
def test_a_split_shares_what_is_extensive_and_copies_the_rest(closed):
    model = particles(2, closed, mass=[1.0, 4], momentum=[0.5, 2], colour=[7, 9], limit=3.5, share=0.25)
    solver = run(model, 0.1)
    values = solver.values()
    assert list(last_frame(solver, "particle")) == [0, 1, 2]
    assert list(values["particle.mass"]) == [1, 3, 1]
    assert list(values["particle.momentum"]) == [0.5, 1.5, 0.5]
    assert list(values["particle.colour"]) == [7, 9, 9]
    assert list(values["particle->next"]) == [1, 2, 0 if closed else -1]


@either_chain
def test_a_chain_grows_far_beyond_its_first_size(closed):
    model = particles(2, closed, mass=[1.0, 1.2], momentum=[1.0, 1.2], growth=np.log(2), limit=2.0)
    solver = run(model, 9.5, tolerance=1e-10, output_interval=0.5)
    values, records = solver.values(), solver.history().groups["particle"]
    assert solver.counts()["particle"] == 1024
    assert list(records.count[1::2]) == list(2 * 2 ** np.arange(10))
    assert_allclose(values["particle.mass"], np.repeat([1, 1.2], 512) * np.sqrt(2), rtol=1e-7)
    assert values["particle.momentum"].sum() == pytest.approx(2.2, rel=1e-12)
    assert_allclose(series(solver, "stored_mass") - series(solver, "mass_growth"), 2.2, rtol=0, atol=1e-10)
    ids = last_frame(solver, "particle")
    assert (len(set(ids)), ids[0], ids[512]) == (1024, 0, 1)


class WatchedParticle(Particle):
    def events(self):
        yield from super().events()
        yield Event("ripe", self.mass - 1.5, "rising")


@either_chain
def test_an_event_with_a_direction_fires_once_while_its_instance_is_moved(closed):
    mass = np.random.default_rng(0).uniform(1.05, 1.95, 21)
    model = particles(21, closed, WatchedParticle, mass=mass, growth=np.log(2), limit=2.0)
    solver = run(model, 1.0, tolerance=1e-10)
    first = np.log2(1.5 / mass)
    expected = [*first[first > 0], *np.repeat(1 + first[first < 0], 2)]
    assert times(solver, "particle.ripe") == pytest.approx(sorted(expected), abs=1e-7)


def test_one_instant_can_multiply_the_chain():
    solver = run(particles(1, True, mass=1000.0, limit=1.0), 0.01)
    assert list(solver.values()["particle.mass"]) == [1000 / 1024] * 1024


@either_chain
@pytest.mark.parametrize("slack", [0.0, 0.02, 0.3])
def test_merging_and_splitting_together_conserve(closed, slack):
    start = random_particles(40)
    start["momentum"] *= 3
    model = particles(40, closed, SlackParticle, stiffness=0.3, limit=2.5, share=0.4, slack=slack, **start)
    solver = run(model, 10.0, tolerance=1e-4, output_interval=0.5)
    values, records = solver.values(), solver.history().groups["particle"]
    assert solver.statistics["events"] > 30
    for name in ["mass", "momentum", "gap"] if closed else ["mass", "momentum"]:
        assert values[f"particle.{name}"].sum() == pytest.approx(start[name].sum(), abs=3e-13)
    assert values["particle.gap"].min() >= 0
    assert values["particle.mass"].max() <= 2.5

    # An id that has gone never comes back.
    frames = [set(ids) for ids in np.split(records.id, np.cumsum(records.count)[:-1])]
    assert [len(frame) for frame in frames] == list(records.count)
    for k in range(1, len(frames)):
        assert not (frames[k] - frames[k - 1]) & set().union(*frames[:k])


@pytest.mark.parametrize(("closed", "first", "loads"), [(True, 11, [9, 0, 12]), (False, 0, [9, 0, 11])])
def test_links_follow_the_chain_and_respect_their_stops(closed, first, loads):
    solver = Solver(trains("wEwwwEEww", closed))
    rates, by_length = solver.rates(), np.argsort(solver.values()["wagon.length"])
    assert list(rates["wagon.moment"][by_length]) == [first, 0, 2, 5, 0, 5]
    assert list(rates["engine.work"]) == loads


@pytest.mark.parametrize("closed", [True, False])
def test_the_links_of_long_trains_are_those_of_a_plain_search(closed):
    """The trains end at every place within a block, and reach across the tiles of their group."""
    sizes = [*range(20), TILE + 3, *range(20, 0, -1)]
    layout = "".join("E" + "w" * size for size in sizes)
    model = trains(layout, closed)
    model.groups["wagon"].record_every = 2
    links = Solver(model).values()
    engines = np.repeat(np.arange(len(sizes)), sizes)
    leading = np.diff(engines, prepend=-1) > 0
    assert links["wagon->engine"].tolist() == engines.tolist()
    assert links["wagon->previous"].tolist() == np.where(leading, -1, np.arange(len(engines)) - 1).tolist()
    assert links["engine->first"].tolist() == [-1, *np.flatnonzero(leading)]
    assert links["engine->next"].tolist() == [*range(1, len(sizes)), 0 if closed else -1]


def test_a_sum_over_a_run_without_a_beginning_is_refused():
    with pytest.raises(ModelError, match=r"preceding.*wagon->previous"):
        Solver(trains("www"))


def test_an_inserted_instance_takes_its_values_and_its_place():
    solver = run(trains("EwwE", couple_at=[1.0, 2.0]), 3.0)
    assert_allclose(solver.values()["wagon.length"], [10, 1, 2, 20], atol=1e-7)
    assert_allclose(solver.values()["wagon.moment"], [0, 20, 23, 0], atol=1e-7)
    assert_allclose(solver.values()["engine.work"], [29, 20], atol=1e-7)


def test_a_group_can_start_empty_and_end_empty():
    solver = run(trains("EE", couple_at=[1.0, 1e9], leave_at=[2.0, 1e9]), 1.5)
    assert solver.counts()["wagon"] == 1
    solver.advance(3.0)
    assert (solver.counts()["engine"], solver.counts()["wagon"]) == (1, 0)
    assert_allclose(solver.values()["engine.scrap"], [10], atol=1e-7)


@pytest.mark.parametrize(
    ("leave_at", "lengths", "scrap"), [([1, 9, 9], [1, 4, 5], [5, 0]), ([9, 9, 1], [2, 3, 4], [6, 0])]
)
def test_a_stretch_of_chain_is_removed_also_across_the_seam(leave_at, lengths, scrap):
    values = run(trains("wEwwEwEw", leave_at=leave_at), 2.0).values()
    assert sorted(values["wagon.length"]) == lengths
    assert_allclose(values["engine.scrap"], scrap, atol=1e-7)
