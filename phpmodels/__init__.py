"""Pulsating heat pipes from symbolic components.

Each name is imported on first use, so that the command line starts at once.
Authors of components import from `phpmodels.equations`.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from phpmodels.errors import InputError, ModelError, PhpmodelsError, SolverError, WriteError
from phpmodels.version import __version__

__all__ = [
    "Case",
    "InputError",
    "ModelDefinition",
    "ModelError",
    "PhpmodelsError",
    "Result",
    "SolverError",
    "WriteError",
    "__version__",
    "build_model",
    "calibrate",
    "case_schema",
    "check_model",
    "curve",
    "describe",
    "estimate",
    "load_case",
    "load_fluid",
    "load_result",
    "load_sweep",
    "new",
    "onset",
    "onset_map",
    "optimize",
    "orbit_branch",
    "periodic_orbit",
    "read_log",
    "reduce",
    "register_component",
    "register_model",
    "simulate",
    "sweep",
    "view",
]

__path__.append(os.path.join(__path__[0], "_moved"))  # so that the paths of earlier releases import

_HOMES = {
    "Case": "cases.case",
    "ModelDefinition": "cases.registry",
    "Result": "results.result",
    "build_model": "cases.building",
    "calibrate": "measurements.calibration.calibrating",
    "case_schema": "cases.schema.assembling",
    "check_model": "simulation.checklist",
    "curve": "curves.tracing",
    "describe": "description",
    "estimate": "estimation",
    "load_case": "cases.case",
    "load_fluid": "fluids",
    "load_result": "results.result",
    "load_sweep": "sweeps.results",
    "new": "cases.templates",
    "onset": "stability.onset.finding",
    "onset_map": "stability.onset.maps",
    "optimize": "optimization.optimizing",
    "orbit_branch": "stability.orbits.branches",
    "periodic_orbit": "stability.orbits.finding",
    "read_log": "measurements.logs",
    "reduce": "measurements.reduction.reducing",
    "register_component": "cases.registry",
    "register_model": "cases.registry",
    "simulate": "simulation.running",
    "sweep": "sweeps.sweeping",
    "view": "viewer",
}

if TYPE_CHECKING:
    from phpmodels.cases.building import build_model
    from phpmodels.cases.case import Case, load_case
    from phpmodels.cases.registry import ModelDefinition, register_component, register_model
    from phpmodels.cases.schema.assembling import case_schema
    from phpmodels.cases.templates import new
    from phpmodels.curves.tracing import curve
    from phpmodels.description import describe
    from phpmodels.estimation import estimate
    from phpmodels.fluids import load_fluid
    from phpmodels.measurements.calibration.calibrating import calibrate
    from phpmodels.measurements.logs import read_log
    from phpmodels.measurements.reduction.reducing import reduce
    from phpmodels.optimization.optimizing import optimize
    from phpmodels.results.result import Result, load_result
    from phpmodels.simulation.checklist import check_model
    from phpmodels.simulation.running import simulate
    from phpmodels.stability.onset.finding import onset
    from phpmodels.stability.onset.maps import onset_map
    from phpmodels.stability.orbits.branches import orbit_branch
    from phpmodels.stability.orbits.finding import periodic_orbit
    from phpmodels.sweeps.results import load_sweep
    from phpmodels.sweeps.sweeping import sweep
    from phpmodels.viewer import view
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'phpmodels' has no attribute {name!r}")
        return getattr(import_module(f"phpmodels.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
