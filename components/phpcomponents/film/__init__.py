"""The liquid on the wall: how it is laid, how it dries, and what it exchanges."""

from phpcomponents.film.always_wet import (
    ConstantCondensation,
    ConstantEvaporation,
    CubicBoiling,
    LawPort,
    MeanWall,
    MeanWallPort,
    NusseltCondensation,
    SectionPort,
    Sections,
    SlugsFeedVapor,
    WettedWallExchange,
)
from phpcomponents.film.coefficients import FilmBoiling, FilmConduction
from phpcomponents.film.contact_line import EdgeEvaporation, EdgePort
from phpcomponents.film.dewetting import Dewetting, DropCondensation
from phpcomponents.film.drainage import FilmDrainage
from phpcomponents.film.dry_spots import DrySpot, DryWallHeating, SpotComponent, SpotPort
from phpcomponents.film.drying_in_evaporators import (
    EvaporatorExtent,
    EvaporatorFilms,
    ExtentPort,
    FilmRupture,
    HomePort,
    TendedPort,
)
from phpcomponents.film.drying_on_hot_wall import HotFilms, HotRupture, ReachPort
from phpcomponents.film.layer import (
    ConstantFilm,
    DepositedFilm,
    FilmExchange,
    FilmPort,
    InterfaceConduction,
    MeniscusExchange,
)
from phpcomponents.film.laying import FilmLaw, FilmLaying, LayingPort
from phpcomponents.film.lining import LiningComponent, LiningPort, WallLining
from phpcomponents.film.plug_lining import DryPort, DryWall, PlugLining, RimExchange, VaporHeating
from phpcomponents.film.spreading import CornerWicking, HoleGrowth

__all__ = [
    "ConstantCondensation",
    "ConstantEvaporation",
    "ConstantFilm",
    "CornerWicking",
    "CubicBoiling",
    "DepositedFilm",
    "Dewetting",
    "DropCondensation",
    "DryPort",
    "DrySpot",
    "DryWall",
    "DryWallHeating",
    "EdgeEvaporation",
    "EdgePort",
    "EvaporatorExtent",
    "EvaporatorFilms",
    "ExtentPort",
    "FilmBoiling",
    "FilmConduction",
    "FilmDrainage",
    "FilmExchange",
    "FilmLaw",
    "FilmLaying",
    "FilmPort",
    "FilmRupture",
    "HoleGrowth",
    "HomePort",
    "HotFilms",
    "HotRupture",
    "InterfaceConduction",
    "LawPort",
    "LayingPort",
    "LiningComponent",
    "LiningPort",
    "MeanWall",
    "MeanWallPort",
    "MeniscusExchange",
    "NusseltCondensation",
    "PlugLining",
    "ReachPort",
    "RimExchange",
    "SectionPort",
    "Sections",
    "SlugsFeedVapor",
    "SpotComponent",
    "SpotPort",
    "TendedPort",
    "VaporHeating",
    "WallLining",
    "WettedWallExchange",
]
