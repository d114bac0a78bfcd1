"""The `curve` of a case."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case, load_case
from phpmodels.cases.settings import Settings
from phpmodels.curves.loads import in_order, read_loads, rising
from phpmodels.curves.measured import read_measured
from phpmodels.curves.outcome import Curve
from phpmodels.curves.rig import Rig
from phpmodels.errors import SolverError
from phpmodels.measurements.calibration.reading import Data
from phpmodels.support.storage import check_writable, user_path


def curve(
    case: Case | str | PathLike[str] | Mapping[str, Any],
    loads: str | Sequence[object] | None = None,
    *,
    down: bool = False,
    measured: Data | None = None,
    set: Settings = (),
    store: str | PathLike[str] | None = None,
    progress: Callable[[float, float | None], None] | None = None,
    status: Callable[[str], None] | None = None,
    interim: Callable[[str], None] | None = None,
) -> Curve:
    """The thermal resistance at one load after another, each from the state that the last has left.

    `loads` are in the order given, as `["10 W", "20 W"]` or `"10 W,20 W"`. Without them, they are chosen
    from rest to dry-out. With `down`, the loads below the last are then held again, from the highest down.
    `measured` are points to compare with: the answer of `reduce`, or its JSON or CSV file.
    Finished loads are kept in the folder `store`, and not run again. The callbacks are those of `simulate`.
    """
    rig = Rig(load_case(case, set), None if store is None else user_path(store), progress, status, interim)
    powers = None if loads is None else read_loads(loads)
    build_model(rig.case_at(1.0))  # It refuses a model that takes no load.
    points, notes = ([], []) if measured is None else read_measured(rig.case, measured)
    if rig.store:
        check_writable(rig.store / "load.nc")
    try:
        held = rising(rig) if powers is None else in_order(rig, powers)
        if down and (top := next((one for one in reversed(held) if not one.halted), None)):
            lower = sorted({one.power for one in held if one.power < top.power}, reverse=True)
            held += in_order(rig, lower, top)
    except SolverError as error:
        kept = " The finished loads are kept: leave this one out of --loads." if rig.store else ""
        raise SolverError(f"{error}{kept}") from error
    return Curve(rig.case, held, points, notes, rig.reused)
