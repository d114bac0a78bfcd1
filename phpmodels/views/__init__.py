"""Plots and reports of results. Matplotlib is imported only when something is drawn."""

from phpmodels.views.charts import (
    plot_displacement,
    plot_heat,
    plot_pressure,
    plot_spectrum,
    plot_temperatures,
)
from phpmodels.views.overview import plot_overview
from phpmodels.views.plate import plot_plate
from phpmodels.views.space_time import plot_space_time

__all__ = [
    "plot_displacement",
    "plot_heat",
    "plot_overview",
    "plot_plate",
    "plot_pressure",
    "plot_space_time",
    "plot_spectrum",
    "plot_temperatures",
]
