"""Reading the files that data loggers and spreadsheets write."""

from phpmodels.logs.log import Log
from phpmodels.logs.reading import read_log

__all__ = ["Log", "read_log"]
