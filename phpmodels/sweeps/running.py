"""Running many cases, each at most once, wherever there are processors."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from phpmodels.cases.case import Case
from phpmodels.cases.registry import all_installed
from phpmodels.errors import InputError, WriteError
from phpmodels.simulation.identity import code_digest, point_key
from phpmodels.sweeps.points import Point, Task, check_options, evaluate, warm_driver
from phpmodels.sweeps.store import Store

if TYPE_CHECKING:
    from phpmodels.sweeps.cluster import Cluster

__all__ = ["Point", "Runner"]


class Runner:
    """Runs lists of cases in parallel. Use it in a `with` statement, and call `run`.

    The workers start when they are first needed, and last until the `with` block ends.

    - `workers` is the number of local processes. By default there is one for each processor. With 1, the
      cases run in this process, without Dask. That is also the default if a case needs a plug-in that only
      this process has registered.
    - `scheduler` is the address of an existing Dask cluster, to use instead of local processes.
    - `store` is a folder to which each point is saved as it finishes. A point that is found there is not run
      again.
    - `progress` is called with the number of points done and their total.
    - `status` is called with a sentence before a wait.
    """

    def __init__(
        self,
        workers: int | None = None,
        scheduler: str | None = None,
        store: str | PathLike[str] | None = None,
        *,
        progress: Callable[[int, int], None] | None = None,
        status: Callable[[str], None] | None = None,
    ) -> None:
        if workers is not None and scheduler is not None:
            raise InputError("A scheduler has its own workers. Give --workers or --scheduler, not both.")
        if workers is not None and workers < 1:
            raise InputError(f"workers: {workers} is too few. Give 1 or more.")
        self.workers, self.scheduler = workers, scheduler
        self.store = None if store is None else Store(store)
        self.cluster: Cluster | None = None
        self._store_failed = False
        self._progress = progress or (lambda done, total: None)
        self._status = status or (lambda sentence: None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.cluster is not None:
            self.cluster.close()
            self.cluster = None

    def run(self, cases: Sequence[Case], using: str = "simulate", **options: Any) -> list[Point]:
        """Run each of `cases`, and return a point for each, in the same order.

        `using` names the analysis: "simulate", "estimate" or "onset". `options` are passed to it.

        A point has the analysis's JSON keys as its `summary`. If a case fails, its point has an `error`
        instead, and the other cases go on.
        """
        options = check_options(using, options)
        keys = [point_key(case, using, options) for case in cases]
        points: dict[str, Point] = {}
        tasks: dict[str, Task] = {}
        for key, case in dict(zip(keys, cases, strict=True)).items():
            if self.store and (saved := self.store.read(key)):
                points[key] = saved
            else:
                tasks[key] = Task(case.to_toml(), using, options, self.scheduler and code_digest(case))
        copies = Counter(keys)
        done = sum(copies[key] for key in points)
        self._progress(done, len(keys))
        for key, point, lasting in self._compute(tasks, using, cases) if tasks else ():
            if self.store and lasting:
                self._save(self.store, key, point, tasks[key])
            points[key] = point
            done += copies[key]
            self._progress(done, len(keys))
        return [points[key] for key in keys]

    def _save(self, store: Store, key: str, point: Point, task: Task) -> None:
        """A store that fails must not cost the points, which are all still in memory."""
        try:
            store.write(key, point, task.case_toml)
        except WriteError as error:
            if not self._store_failed:
                message = f"{error} The runs go on, but one that is not stored cannot be reused later."
                warnings.warn(message, stacklevel=3)
            self._store_failed = True

    def _compute(
        self, tasks: dict[str, Task], using: str, cases: Sequence[Case]
    ) -> Iterator[tuple[str, Point, bool]]:
        solves = using != "estimate"  # An estimate takes less time than sending it anywhere.
        count = min(self.workers or (_processors() if solves and all_installed(cases) else 1), len(tasks))
        if self.scheduler is None and count == 1:
            return ((key, *evaluate(task)) for key, task in tasks.items())

        from phpmodels.sweeps.cluster import Cluster

        self.cluster = self.cluster or Cluster(self.scheduler, self._status)
        if self.scheduler is None:
            if solves:
                warm_driver(list(tasks.values()), self._status)
            self.cluster.grow(count)
        elif solves:
            self.cluster.warm(list(tasks.values()))
        return self.cluster.compute(tasks)


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
