"""The physics "local-film": each piece of wall has its own film, which boils, and which corners hold."""

from typing import Any

import numpy as np

from phpcomponents.film.coefficients import FilmBoiling, FilmConduction
from phpcomponents.film.contact_line import EdgeEvaporation
from phpcomponents.film.drainage import FilmDrainage
from phpcomponents.film.layer import THICKEST_FILM
from phpcomponents.film.laying import FilmLaw, FilmLaying
from phpcomponents.film.lining import LONGEST_HOLD, WallLining
from phpcomponents.film.plug_lining import DryWall, PlugLining, RimExchange, VaporHeating
from phpcomponents.film.spreading import CornerWicking, HoleGrowth, corner_resistance, corner_shape
from phpcomponents.liquid_slug.capillary import ContactAngleHysteresis
from phpcomponents.liquid_slug.convection import StirredNusselt
from phpcomponents.liquid_slug.forces import MeniscusDrag
from phpcomponents.liquid_slug.sticking import GradualSticking
from phpcomponents.models.parts.fitted import Fitted
from phpcomponents.models.parts.options import bend_loss
from phpcomponents.models.parts.physics import Physics, barrier, slow_film
from phpcomponents.models.parts.pipe import check_film
from phpcomponents.models.parts.surface import Surface, surface
from phpcomponents.models.parts.walls import Wall
from phpcomponents.vapor_plug.boiling import Births, BoilingCriterion, SitePressure
from phpcomponents.vapor_plug.collapse import Overtaking
from phpcomponents.vapor_plug.gas import MOLAR_GAS_CONSTANT
from phpcomponents.vapor_plug.vapor import InterfaceLoss
from phpmodels import Case
from phpmodels.equations import Component

FIRST_SHARE = 0.5  # of the charge; the films take no more at the start
STRIDE = 3  # cells of the wall; slugs under about 4 m/s do not shorten the hold
SMOOTHEST = 1e-6  # m; a bare wall conducts no better than through this much liquid


def local_film(case: Case, wall: Wall, births: dict[str, Any], fitted: Fitted) -> Physics:
    """`births` are the parameters that any kind of nucleation takes."""
    given, face = case.model, surface(case, wall.temperature, fitted)
    thinnest, store = check_film(case, "thinnest_film"), face.corners + face.roughness
    first = max(store + slow_film(case, wall.temperature, 0), thinnest)
    first = min(first, FIRST_SHARE * case.tube.fill_ratio * case.tube.area / case.tube.perimeter)
    depth, gaps = max(face.roughness, SMOOTHEST), np.diff(wall.mesh.edges)
    if not wall.geometry.closed:
        gaps[-1] = 0
    film = [
        InterfaceLoss(),
        EdgeEvaporation(gas_constant=case.load_fluid().gas_constant),
        FilmLaw(),
        FilmLaying(
            corners=face.corners,
            roughness=face.roughness,
            thinnest_film=thinnest,
            stride=STRIDE * case.model.wall_cell_length,
            receding_angle=face.receding_angle,
        ),
        WallLining(
            length=(gaps + np.roll(gaps, 1)) / 2,
            roughness=depth,
            thickest=store + THICKEST_FILM * case.tube.inner_diameter,
            initial_thickness=first,
            hold_interval=local_hold(case),
        ),
        FilmConduction(shape_factor=given.film_factor, evaporation_factor=fitted.evaporation_factor),
        PlugLining(),
        Overtaking(),
        RimExchange(shape_factor=given.film_factor, roughness=depth),
        DryWall(),
        VaporHeating(),
        *_spreading(case, face, wall, gaps, fitted),
    ]
    slug = [
        MeniscusDrag(),
        *bend_loss(case, by_default=True),
        ContactAngleHysteresis(advancing=face.advancing_angle, receding=face.receding_angle),
        GradualSticking(),
        StirredNusselt(),
    ]
    return Physics(
        film, slug, _boiling(case, face, births, fitted), first, local_hold(case), ("plug", "slug")
    )


def local_hold(case: Case) -> float:
    """The longest hold interval of a run."""
    return min(case.model.longest_hold, LONGEST_HOLD)


def _spreading(case: Case, face: Surface, wall: Wall, gaps: np.ndarray, fitted: Fitted) -> list[Component]:
    angle, reach = face.receding_angle, 1 / np.where(gaps > 0, gaps, np.inf)
    found: list[Component] = [
        FilmDrainage(
            position=wall.mesh.edges[:-1],
            gap=gaps,
            reach=reach,
            store=face.corners + face.roughness,
            hold_interval=local_hold(case),
        ),
        HoleGrowth(
            open_behind=np.roll(gaps, 1) > 0,
            open_ahead=gaps > 0,
            corners=face.corners,
            receding_angle=angle,
            hold_interval=local_hold(case),
        ),
    ]
    if face.corners > 0:
        wicking = CornerWicking(
            reach=reach,
            corners=face.corners,
            shape=corner_shape(angle),
            resistance=corner_resistance(angle) / fitted.wicking_factor,
        )
        found.append(wicking)
    return found


def _boiling(case: Case, face: Surface, births: dict[str, Any], fitted: Fitted) -> list[Component]:
    fluid = case.load_fluid()
    lowest, highest = fluid.pressure_range
    return [
        FilmBoiling(
            boiling_factor=fitted.boiling_factor,
            roughness=face.roughness,
            critical_pressure=fluid.critical_pressure,
            highest_pressure=highest,
            molar_mass=MOLAR_GAS_CONSTANT / fluid.gas_constant,
            **barrier(case, face.cavity_radius, fitted.film_barrier_share),
        ),
        SitePressure(),
        BoilingCriterion(
            lowest_pressure=lowest, highest_pressure=highest, **barrier(case, face.cavity_radius)
        ),
        Births(**births),
    ]
