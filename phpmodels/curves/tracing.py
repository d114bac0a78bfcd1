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
    """Simulate a pipe at one heat load after another, to find its thermal resistance against the load.

    As on a test rig, each load starts from the state that the previous load has left.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `loads` are held in the order given. Write them as `["10 W", "20 W"]` or as `"10 W,20 W"`. Without them,
      loads are chosen that lead from rest to dry-out.
    - `down` holds the loads below the last one again, from the highest down, to show where the pipe stops.
    - `measured` are points to compare with: the answer of `reduce`, or its JSON or CSV file.
    - `set` changes the case first, as in `load_case`.
    - `store` is a folder in which finished loads are kept, so that they are not run again.
    - `progress`, `status` and `interim` are called as in `simulate`.

    Returns a `Curve`, which has the means at each load, and the loads between which the pipe starts and dries
    out.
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
