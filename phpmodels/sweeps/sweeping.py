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
    """Run `simulate`, `estimate` or `onset` at every combination of the values in `vary`.

    `vary` is `{"tube.turns": [4, 8]}`, or `["tube.turns=4,8"]` as on the command line. A tuple of keys takes
    rows of values. `seeds` repeats each point with that many seeds, counting from the case's. `options` go
    to the analysis. The dataset is saved to `out`, and each point as it finishes to the folder `store`,
    by default `out` with ".points" added. The other arguments are those of `Runner`. If `out` cannot be
    written at the end, a `WriteError` has the sweep as `.result`, and names the file that it went to instead.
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
