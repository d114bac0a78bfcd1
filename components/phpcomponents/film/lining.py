"""The liquid on each piece of wall, which slugs lay down, and which evaporates and condenses in place."""

from collections.abc import Iterator

import casadi

from phpcomponents.film.drying_on_hot_wall import RESTLESS
from phpcomponents.ports import FluidPort, TubePort, WallPort
from phpcomponents.wall.conduction import SolidPort
from phpmodels.equations import (
    Component,
    Eq,
    Expression,
    FieldPort,
    Flow,
    Parameter,
    Potential,
    Profile,
    Recorded,
    Report,
    Variable,
    der,
    hold,
    inflow,
)

SLIVER = 1e-9  # m; of bare wall, which keeps the means of a covered node finite
FULLEST = 0.2  # diameters; no film is reckoned thicker, so a meniscus never outruns its slug fivefold
SPILL_TIME = 0.01  # s; short against a period
LONGEST_HOLD = 2.5e-3  # s; in this time, a fast meniscus passes a whole node
DRYING_HOLDS = 3  # no film evaporates in fewer hold intervals, so a held coefficient does not overdraw it


class LiningPort(FieldPort):
    """The film at a node of the wall. Its thickness is its volume over the channel's perimeter."""

    home, node = "wall", "lining"
    thickness = Potential(unit="m")
    roughness = Potential(unit="m", doc="depth of the liquid that just covers the wall")
    wet = Potential(doc="the share of the perimeter that the liquid covers")
    superheat = Potential(unit="K", doc="of the wall over the saturation temperature of the plug on it")
    length = Potential(unit="m", doc="of tube that belongs to the node")
    bare = Potential(doc="the share of that length that is not under a slug")
    conductance = Potential(unit="W/(m*K)", doc="from the wall to the interface, per length")
    drive = Potential(unit="W/m", doc="the heat per length, plus that times the interface's temperature")
    coefficient = Flow(unit="W/(m^2*K)", doc="of heat transfer between the wall and the interface")
    steepening = Flow(
        unit="W/(m^2*K)", doc="its slope by the superheat, times the superheat; may be left out"
    )
    gain = Flow(unit="m/s", doc="of thickness, by flow along the wall")
    stiffness = Flow(unit="1/s", doc="by how much that gain falls with the thickness")
    exposure = Flow(unit="m", doc="length within a plug")
    saturation = Flow(unit="K*m", doc="that length times the plug's saturation temperature")
    sweep = Flow(unit="m/s", doc="length that menisci uncover in a second")
    laid = Flow(unit="m^2/s", doc="that times the thickness that they leave")


class LiningComponent(Component):
    """A component of which each node of the wall has a copy, and which acts on its film."""

    lining = LiningPort()
    tube = TubePort()
    fluid = FluidPort()


class WallLining(LiningComponent):
    """The balance of the film at a node. It thins as it evaporates, and condensate stays where it forms.

    What a meniscus leaves mixes with the film already there, by length. A film thinner than the roughness
    wets only a part of the wall, until a slug covers the node. What exceeds the thickest film drains to the
    plug's slugs.
    """

    restless = RESTLESS
    wall = WallPort()
    solid = SolidPort()
    length = Profile(unit="m", doc="of tube that belongs to the node")
    roughness = Parameter(unit="m")
    thickest = Parameter(unit="m")
    initial_thickness = Parameter(unit="m")
    hold_interval = Parameter(unit="s", doc="the longest of the run")
    thickness = Variable(unit="m")

    def equations(self) -> Iterator[Eq]:
        lining, wall, fluid = self.lining, self.wall, self.fluid
        thickness, temperature = hold(self.thickness), hold(wall.temperature)
        exposure, saturation = inflow(lining.exposure), inflow(lining.saturation)
        bare, sweep = casadi.fmax(hold(exposure), 0), casadi.fmax(inflow(lining.sweep), 0)
        yield Eq(lining.thickness, casadi.fmin(casadi.fmax(thickness, 0), FULLEST * self.tube.diameter))
        yield Eq(lining.roughness, self.roughness)
        yield Eq(lining.wet, casadi.fmin(lining.thickness / self.roughness, 1))
        yield Eq(lining.length, self.length)
        yield Eq(lining.bare, bare / self.length)
        yield Eq(lining.superheat, hold((temperature * exposure - saturation) / (bare + SLIVER)))

        heat_of_metre = fluid.density * fluid.latent_heat
        coefficient, steepening = self._exchange()
        offset = hold(steepening * lining.superheat * self.tube.perimeter)
        yield Eq(lining.conductance, hold((coefficient + steepening) * self.tube.perimeter))
        yield Eq(lining.drive, lining.conductance * temperature - offset)
        yield Eq(wall.latent_conductance, lining.conductance * exposure)
        yield Eq(wall.latent_drive, lining.conductance * saturation + offset * exposure)

        renewal = (inflow(lining.laid) - sweep * thickness) / (bare + sweep * self.hold_interval + SLIVER)
        # The film pays for the heat that flows during the hold, as the plug's pressure moves.
        rise = ((temperature - lining.superheat) * exposure - saturation) / casadi.fmax(bare, self.length / 2)
        flux = coefficient * lining.superheat, coefficient + steepening
        evaporation = hold(flux[0] / heat_of_metre) + hold(flux[1] / heat_of_metre) * rise
        allowed = casadi.fmin(casadi.fmax(thickness, 0), self.thickest)
        spill = (thickness - allowed) / SPILL_TIME
        # Without this, a bubble born where the wall had dried would not grow until it has laid a film.
        wetting = (bare < SLIVER) * casadi.fmax(self.roughness - allowed, 0) / self.hold_interval
        yield Eq(der(self.thickness), hold(renewal + wetting - spill + inflow(lining.gain)) - evaporation)

    def _exchange(self) -> tuple[Expression, Expression]:
        """The coefficient that the film can afford, and by how much the flux's slope exceeds it in a hold.

        The flux follows its tangent. With the coefficient held, a plug's pressure would overshoot its balance
        by more in each hold. A tangent that is flatter than the coefficient, as at the critical flux, is not
        followed: the film would go on boiling into a plug that has become hotter than the wall.
        """
        lining, fluid = self.lining, self.fluid
        most = fluid.density * fluid.latent_heat * lining.thickness / (DRYING_HOLDS * self.hold_interval)
        asked, steepening = inflow(lining.coefficient), casadi.fmax(inflow(lining.steepening), 0)
        limited = asked * lining.superheat > most
        return casadi.if_else(limited, most / lining.superheat, asked), casadi.if_else(limited, 0, steepening)

    def initial(self) -> dict[Expression, Expression]:
        return {self.thickness: self.initial_thickness}

    def scales(self) -> dict[Expression, Expression]:
        return {self.thickness: casadi.inf}  # its error is set by the hold interval, not by the step

    def longest_hold(self) -> Expression:
        """Flow along the wall is stepped explicitly, and so is the wall.

        On a steep tangent, the wall follows any jump of the saturation temperature. In a hold longer than its
        time constant, it would move further than that jump.
        """
        lining, (_, steepening) = self.lining, self._exchange()
        following = steepening * self.tube.perimeter * lining.bare * self.length / self.solid.capacity
        return 1 / casadi.fmax(casadi.fabs(inflow(lining.stiffness)), following)

    def reports(self) -> Iterator[Report]:
        yield Recorded("film_thickness", self.lining.thickness, "m", "as last seen, where a slug covers it")
