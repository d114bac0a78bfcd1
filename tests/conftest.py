"""Set-up shared by all tests."""

import gc
import os
from pathlib import Path
from typing import Annotated

import pytest

from phpmodels import ModelDefinition, register_model
from phpmodels.cases import registry
from phpmodels.cases.quantities import Length, Table, TemperatureDifference, quantity

# Apart from the user's cache, and kept between runs so that kernels compile once. Subprocesses inherit it.
os.environ["PHPMODELS_CACHE"] = str(Path(__file__).parents[1] / ".cache")
# A test process holds millions of objects, which the default thresholds would scan again and again.
gc.set_threshold(50_000, 20, 20)

TOY_CASE = """\
# A model with no physics, for testing how cases are read.
title = "Rig at 45 °C"
fluid = "water"

[tube]
turns = 5
inner_diameter = "5 mm"
fill_ratio = 0.55
inclination = "-90 deg"

[evaporator]
length = "50 mm"
temperature = "45 °C"

[adiabatic]
length = "50 mm"

[condenser]
length = "50 mm"
temperature = "25 degC"

[model]
name = "toy"
roughness = "40 µm"
"""


class ToyParameters(Table):
    roughness: Length = "1 um"
    superheat: TemperatureDifference = 2.0
    coefficient: Annotated[float, quantity("W/m^2/K", above=0)] | None = None


@pytest.fixture
def toy_model(monkeypatch):
    """A model named "toy", registered for one test."""
    monkeypatch.setattr(registry, "_definitions", {})
    definition = ModelDefinition("toy", "No physics.", ToyParameters, lambda case: None, TOY_CASE)
    register_model(definition)
    return definition


@pytest.fixture
def toy_file(toy_model, tmp_path):
    """The toy model's template, on disk."""
    path = tmp_path / "toy.toml"
    path.write_text(toy_model.template, encoding="utf-8")
    return path
