"""The commented cases that are not named after a model."""

from importlib.resources import files

DEVICE = files(__package__).joinpath("device.toml").read_text(encoding="utf-8")
ONSET = files(__package__).joinpath("onset.toml").read_text(encoding="utf-8")
OPTIMIZE = files(__package__).joinpath("optimize.toml").read_text(encoding="utf-8")
PLATE = files(__package__).joinpath("plate.toml").read_text(encoding="utf-8")
