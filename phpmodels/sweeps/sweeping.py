"""One case at many values of its keys."""

import json
from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

from phpmodels.cases.case import Case, load_case
from phpmodels.cases.settings import Settings
from phpmodels.errors import InputError
from phpmodels.results.result import library_versions
from phpmodels.results.store.netcdf_paths import check_suffix
from phpmodels.support.rescue import save_or_rescue
from phpmodels.support.storage import check_writable, user_path
from phpmodels.sweeps.dataset import build_dataset, label_axes
from phpmodels.sweeps.grid import MOST_POINTS, Vary, grid_settings, read_axes
from phpmodels.sweeps.points import ANALYSES, Point, check_options
from phpmodels.sweeps.results import Sweep
from phpmodels.sweeps.running import Runner


def sweep(
    case: Case | str | PathLike[str] | Mapping[str, Any],
    vary: Vary = (),
    *,
    using: str = "simulate",
    seeds: int | None = None,
    set: Settings = (),
    options: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | PathLike[str] | None = None,
    out: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    status: Callable[[str], None] | None = None,
) -> Sweep:
    """Run `simulate`, `estimate` or `onset` at every combination of some values of a case's keys.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `vary` gives the keys and their values, as `{"tube.turns": [4, 8]}`, or as `["tube.turns=4,8"]` like the
      command line. For keys that change together, map a tuple of keys to rows of values.
    - `using` names the analysis: "simulate", "estimate" or "onset".
    - `seeds` repeats each point with that many seeds, counting up from the case's `run.seed`.
    - `set` changes the case first, as in `load_case`.
    - `options` are passed to the analysis, as in `{"vary": "evaporator.power"}` for `onset`.
    - `out` is a NetCDF file to which the sweep is saved.
    - `store` is a folder to which each point is saved as it finishes, so that a repeated call does not run
      the point again. By default it is `out` with ".points" added.
    - `workers`, `scheduler`, `progress` and `status` are as in `Runner`.

    Returns a `Sweep`. A point that fails keeps its error message, and the other points go on. If `out` cannot
    be written at the end, a `WriteError` has the sweep as `result`, and names the file to which it went
    instead.
    """
    base = load_case(case, set)
    options = check_options(using, options or {}, ANALYSES)
    if seeds is not None and not 1 <= seeds <= MOST_POINTS:
        raise InputError(f"seeds: give a count from 1 to {MOST_POINTS:,}, not {seeds}.")
    if seeds is not None and using == "estimate":
        raise InputError("An estimate does not depend on the seed. Leave out --seeds.")
    axes = read_axes(vary, range(base.run.seed, base.run.seed + (seeds or 0)))
    if out is not None:
        check_suffix(user_path(out))
        check_writable(user_path(out))
        store = store or f"{out}.points"
    runner = Runner(workers, scheduler, store, progress=progress, status=status)

    checked = [_case_or_reason(base, settings) for settings in grid_settings(axes)]
    cases = [each for each in checked if isinstance(each, Case)]
    if not cases:
        raise InputError(f"No point of the sweep is a valid case. The first: {checked[0]}")
    sizes, coordinates = label_axes(axes, cases[0])
    with runner:
        computed = iter(runner.run(cases, using, **options))
    points = [next(computed) if isinstance(each, Case) else Point(None, each) for each in checked]

    data = build_dataset(sizes, coordinates, points).assign_attrs(
        using=using,
        varied=",".join(coordinates),
        options=json.dumps(options),
        case=base.to_toml(),
        versions=json.dumps(library_versions()),
    )
    result = Sweep(data, reused=sum(point.reused for point in points))
    if out is not None:
        save_or_rescue(result, result.save, user_path(out))
    return result


def _case_or_reason(base: Case, settings: Settings) -> Case | str:
    try:
        return base.with_values(settings)
    except InputError as error:
        return str(error)
