"""One case of many: how it is computed, in whichever process, and what comes back."""

import inspect
import json
import math
import threading
import tomllib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from phpmodels.cases.building import build_model
from phpmodels.cases.case import load_case
from phpmodels.errors import InputError, PhpmodelsError, WriteError
from phpmodels.results.statistics.blocks import block_means
from phpmodels.simulation.identity import code_digest

# Each with its home, which is imported on first use: a sweep of estimates does not wait for the solver.
ANALYSES = {"simulate": "simulation.running", "estimate": "estimation", "onset": "stability.onset.finding"}
# The same for the runs of a search, which no sweep offers.
_HOMES = ANALYSES | {"trial": "simulation.trial"}
# These name files or objects of one process, or would change the case after it has been identified.
UNSHARED_OPTIONS = ("case", "set", "out", "restart", "start", "components", "progress", "status", "interim")
# An option of simulate here only: times, between which the means are added to the summary under this key.
BLOCKS = "blocks"
# CasADi's symbols are not safe in threads, and a cluster's worker may have several.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Point:
    """The JSON keys of one case, or why there are none. `reused` if it was read from the store."""

    summary: dict[str, Any] | None
    error: str | None = None
    reused: bool = False


@dataclass(frozen=True)
class Task:
    """All that a worker needs. `code` is the digest that the worker's own code must have, if any."""

    case_toml: str
    using: str
    options: dict[str, Any]
    code: str | None = None


def _analysis(using: str) -> Callable[..., Any]:
    return getattr(import_module(f"phpmodels.{_HOMES[using]}"), using)


def check_options(
    using: str, options: Mapping[str, Any], offered: Collection[str] = _HOMES
) -> dict[str, Any]:
    """The options as plain data, if that analysis takes them."""
    if using not in offered:
        raise InputError(f'using: "{using}" is not an analysis. Choose from {", ".join(ANALYSES)}.')
    parameters = inspect.signature(_analysis(using)).parameters
    known = [name for name in parameters if name not in UNSHARED_OPTIONS]
    known += [BLOCKS] if using == "simulate" else []
    if unknown := [name for name in options if name not in known]:
        raise InputError(
            f"In a sweep, {using} has no option {unknown[0]}. It has: {', '.join(known) or 'none'}."
        )
    try:
        return json.loads(json.dumps(plain(options)))
    except TypeError as error:
        raise InputError(f"The options of a sweep are numbers, text and lists: {error}.") from None


def evaluate(task: Task) -> tuple[Point, bool]:
    """The point, and whether it follows from the case alone, so that trying again would be no use."""
    import scipy.linalg  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    # With one thread, linear algebra sums in the same order in every process.
    with _ONE_AT_A_TIME, threadpool_limits(1):
        try:
            case = load_case(tomllib.loads(task.case_toml))
        except InputError as error:
            return Point(None, f"{error} A worker sees only installed plug-ins: try one worker."), False
        if task.code not in (None, code_digest(case)):
            return Point(
                None, "The worker has another phpmodels or plug-in. Install the same on both."
            ), False
        options = {name: value for name, value in task.options.items() if name != BLOCKS}
        try:
            answer = _analysis(task.using)(case, **options)
        except PhpmodelsError as error:
            return Point(None, str(error)), not isinstance(error.__cause__, WriteError)
        except Exception as error:  # A plug-in's fault, or a lack of memory, must not end the other points.
            return Point(None, f"unexpected {type(error).__name__}: {error}"), False
    summary = plain(answer if isinstance(answer, Mapping) else answer.summary)
    if summary.get("outcome") == "interrupted":
        raise KeyboardInterrupt
    if BLOCKS in task.options:
        summary[BLOCKS] = plain(block_means(answer.history, task.options[BLOCKS]))
    return Point(summary), True


def warm_driver(tasks: list[Task], status: Callable[[str], None] | None = None) -> None:
    """Compile the solver's driver if it is not cached, so that workers only ever read that cache."""
    from phpmodels.engine import Solver
    from phpmodels.engine.driver import chain_loop, compilation, loop

    for task in tasks:
        with _ONE_AT_A_TIME, suppress(Exception):  # The point itself will report it.
            model = build_model(load_case(tomllib.loads(task.case_toml)))
            if not compilation.is_cached(chain_loop.drive_chain if model.settings.implicit else loop.drive):
                Solver(model, status=status)
            return


def plain(value: Any) -> Any:
    """What JSON would give back: built-in types, and None for a number that is not finite."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
