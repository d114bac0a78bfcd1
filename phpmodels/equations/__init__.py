"""Everything needed to write a component, and to put components together as a model."""

from phpmodels.equations.component import Component
from phpmodels.equations.declarations import Curve, Discrete, Expression, Parameter, Profile, Variable
from phpmodels.equations.events import Absorb, Add, Event, Insert, Remove, TopologyEvent
from phpmodels.equations.model import After, Before, CurveData, Group, Indexed, Mesh, Model, Settings
from phpmodels.equations.ports import FieldPort, Flow, Port, Potential, inflow
from phpmodels.equations.statements import Averaged, Deposit, Eq, Recorded, Report, Stored, Supplied
from phpmodels.equations.symbols import der, hold

__all__ = [
    "Absorb",
    "Add",
    "After",
    "Averaged",
    "Before",
    "Component",
    "Curve",
    "CurveData",
    "Deposit",
    "Discrete",
    "Eq",
    "Event",
    "Expression",
    "FieldPort",
    "Flow",
    "Group",
    "Indexed",
    "Insert",
    "Mesh",
    "Model",
    "Parameter",
    "Port",
    "Potential",
    "Profile",
    "Recorded",
    "Remove",
    "Report",
    "Settings",
    "Stored",
    "Supplied",
    "TopologyEvent",
    "Variable",
    "der",
    "hold",
    "inflow",
]
