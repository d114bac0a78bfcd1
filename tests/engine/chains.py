"""Chains whose instances come and go: sticky particles, and trains of wagons."""

import numpy as np

from phpmodels.equations import (
    Absorb,
    Add,
    After,
    Before,
    Component,
    Discrete,
    Eq,
    Flow,
    Group,
    Insert,
    Model,
    Parameter,
    Port,
    Potential,
    Recorded,
    Remove,
    Stored,
    Supplied,
    TopologyEvent,
    Variable,
    der,
    inflow,
)


class BodyPort(Port):
    home = "particle"
    velocity = Potential()
    reach = Potential()
    force = Flow()


class Particle(Component):
    """It sticks to the one ahead on contact, and splits when it outgrows `limit`, sharing its gap too."""

    body = BodyPort()
    ahead = BodyPort(via="next")
    growth = Parameter(0.0)
    limit = Parameter(1e9)
    share = Parameter(0.5)
    slack = Parameter(0.0)
    mass = Variable(1.0, extensive=True)
    momentum = Variable(0.0, extensive=True)
    gap = Variable(1.0, extensive=True, doc="distance to the particle ahead")
    colour = Discrete()

    def equations(self):
        yield Eq(self.body.velocity * self.mass, self.momentum)
        yield Eq(self.body.reach, self.gap)
        yield Eq(der(self.mass), self.growth * self.mass)
        yield Eq(der(self.momentum), inflow(self.body.force))
        yield Eq(der(self.gap), self.ahead.connected * (self.ahead.velocity - self.body.velocity))

    def events(self):
        yield TopologyEvent("merge", self.gap, actions=self.merging())
        yield TopologyEvent("split", self.limit - self.mass, actions=self.splitting())

    def merging(self):
        return [Absorb(self.body, self.ahead), Remove(self.ahead)]

    def splitting(self):
        return [Insert("particle", after=self.body, split=self.body, share=self.share)]

    def reports(self):
        yield Recorded("mass", self.mass)
        yield Stored("mass", self.mass)
        yield Supplied("mass", "growth", self.growth * self.mass)


class SlackParticle(Particle):
    """Its events wait for the end of a step, so that neighbours often fire together."""

    def events(self):
        yield TopologyEvent("merge", self.gap, actions=self.merging(), slack=self.slack)
        yield TopologyEvent("split", self.limit - self.mass, actions=self.splitting(), slack=self.slack)


class Spring(Component):
    """A spring of unit length to the particle ahead."""

    body = BodyPort()
    ahead = BodyPort(via="next")
    stiffness = Parameter(0.0)

    def equations(self):
        yield Eq(self.body.force, self.ahead.connected * self.stiffness * (self.body.reach - 1))
        yield Eq(self.ahead.force, -self.body.force)


def particles(count, closed, kind=Particle, stiffness=0.0, **values):
    """A chain of particles."""
    return Model(
        kind("particle", **values),
        Spring(stiffness=stiffness),
        groups=[Group("particle", links={"next": After("particle")})],
        chain=["particle"] * count,
        closed=closed,
    )


def random_particles(count, seed=0):
    """Initial values for `particles`."""
    random = np.random.default_rng(seed)
    mass, gap = random.uniform(0.5, 2, (2, count))
    return {"mass": mass, "momentum": mass * random.normal(size=count), "gap": gap}


class EnginePort(Port):
    home = "engine"
    load = Flow()
    heap = Potential()


class WagonPort(Port):
    home = "wagon"
    size = Potential()


class Engine(Component):
    """It takes on a wagon at `couple_at`, and leaves with all its wagons at `leave_at`."""

    engine = EnginePort()
    following = EnginePort(via="next")
    couple_at = Discrete(1e9)
    leave_at = Discrete(1e9)
    scrap = Variable()
    work = Variable()
    first = WagonPort(via="first")

    def equations(self):
        yield Eq(self.engine.heap, self.scrap)
        yield Eq(der(self.scrap), 0)
        yield Eq(der(self.work), inflow(self.engine.load))

    def events(self):
        wagon = Insert("wagon", after=self.engine, values={self.first.size: 10 * self.time})
        yield TopologyEvent(
            "couple", self.couple_at - self.time, actions=[wagon], reset={self.couple_at: 1e9}
        )
        leaving = [Add(self.following.heap, self.work), Remove(self.engine, until=self.following)]
        yield TopologyEvent("leave", self.leave_at - self.time, actions=leaving)


class Wagon(Component):
    """It loads its engine with its length, and knows how much of its train is in front of it."""

    wagon = WagonPort()
    previous = WagonPort(via="previous")
    engine = EnginePort(via="engine")
    length = Variable()
    moment = Variable()

    def equations(self):
        yield Eq(self.wagon.size, self.length)
        yield Eq(self.engine.load, self.length)
        yield Eq(der(self.length), 0)
        yield Eq(der(self.moment), self.previous.preceding(self.length))


def trains(layout, closed=True, **engine):
    """A chain such as "EwwEw" of engines and of wagons, whose lengths are 1, 2, 3 and so on."""
    engine_links = {"next": After("engine"), "first": After("wagon", stop="engine")}
    wagon_links = {"previous": Before("wagon", stop="engine"), "engine": Before("engine")}
    return Model(
        Engine(**engine),
        Wagon(length=1 + np.arange(layout.count("w"))),
        groups=[Group("engine", links=engine_links), Group("wagon", links=wagon_links)],
        chain=[{"E": "engine", "w": "wagon"}[letter] for letter in layout],
        closed=closed,
    )
