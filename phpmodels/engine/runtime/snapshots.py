"""The state of a run as named arrays, from which another process can go on."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache

import numpy as np

from phpmodels.engine.compiler.kernels import Kernels
from phpmodels.engine.driver import memory
from phpmodels.engine.runtime.store import Store, room_for
from phpmodels.engine.runtime.tables import Encoding
from phpmodels.equations.symbols import Role
from phpmodels.errors import InputError, ModelError

Snapshot = dict[str, np.ndarray]

FIRST_STEP = 1e-6  # s; error control corrects it within a few steps


@cache
def _safe(name: str) -> str:
    """A name that NetCDF accepts."""
    return re.sub(r"\W", "_", name.replace(".", "__"), flags=re.ASCII)


def _entries(kernels: Kernels) -> Iterator[tuple[str, Hashable, str, int]]:
    """The name, column key, group and row of everything that an instance carries."""
    system = kernels.system
    for group in system.model.groups:
        yield _safe(f"id.{group}"), ("id", group), group, memory.STATE
    for symbol in [*system.rates, *system.symbols(Role.DISCRETE), *system.residuals]:
        yield _safe(symbol.name), symbol, symbol.group, memory.STATE
    seen: Counter[str] = Counter()
    for transition in system.transitions:
        seen[transition.name] += 1
        yield (
            _safe(f"threshold.{transition.name}.{seen[transition.name]}"),
            transition,
            transition.group,
            memory.THRESHOLD,
        )


def first_snapshot(kernels: Kernels) -> Snapshot:
    """The start as declared, before initial equations are applied. Thresholds are left to their defaults."""
    system, model = kernels.system, kernels.system.model
    for name in set(model.chain):
        if name not in model.groups or model.groups[name].count is not None:
            raise ModelError(f"The chain names '{name}', which is not a group without a count.")
    snapshot = {"time": np.zeros(1), "step": np.full(1, FIRST_STEP)}
    snapshot["next_id"] = np.array([max(map(model.count, model.groups))])
    chain = np.array(model.chain, dtype=str)
    for name, group in model.groups.items():
        snapshot[_safe(f"id.{name}")] = np.arange(model.count(name))
        if group.count is None:
            snapshot[_safe(f"position.{name}")] = np.flatnonzero(chain == name)
    for symbol in [*system.rates, *system.symbols(Role.DISCRETE), *system.residuals]:
        snapshot[_safe(symbol.name)] = system.start(symbol)
    return snapshot


def take_snapshot(kernels: Kernels, store: Store) -> Snapshot:
    """Everything that is not a parameter."""
    snapshot = {name: store.memory.run[name].copy() for name in ("time", "step", "next_id")}
    snapshot |= {name: store.read(key, row) for name, key, _, row in _entries(kernels)}
    pieces = store.chain.pieces[: store.run["pieces"]]
    members = np.repeat(pieces["group"], pieces["count"])
    for number, name in enumerate(kernels.groups):
        if store.group(name)["chained"]:
            snapshot[_safe(f"position.{name}")] = np.flatnonzero(members == number)
            snapshot[_safe(f"capacity.{name}")] = np.array([store.group(name)["capacity"]])
    return snapshot


def restore(kernels: Kernels, encoding: Encoding, snapshot: Snapshot, *, grow: bool = False) -> Store:
    """New memory that holds a snapshot. Its links and parameters are still to be filled in."""
    groups = kernels.system.model.groups
    counts = {symbol.group: len(symbol.value) for symbol in kernels.constants}
    capacities, positions = dict(counts), {}
    for name, group in groups.items():
        if group.count is not None:
            counts[name] = capacities[name] = group.count
            continue
        positions[name] = _entry(snapshot, _safe(f"position.{name}")).astype(np.int64)
        counts[name] = len(positions[name])
        saved = int(snapshot.get(_safe(f"capacity.{name}"), [0])[0])
        capacities[name] = (
            max(saved, room_for(counts[name])) if grow or saved < max(counts[name], 1) else saved
        )
    everywhere = np.sort(np.concatenate([np.zeros(0, np.int64), *positions.values()]))
    if not np.array_equal(everywhere, np.arange(len(everywhere))):
        raise InputError("The saved state is damaged: its instances do not form a chain. Start a new run.")
    store = Store(kernels, encoding, counts, capacities)
    store.run["length"] = store.run["pieces"] = len(everywhere)
    for name in "time", "step", "next_id":
        store.run[name] = _entry(snapshot, name, 1)[0]
    pieces = store.chain.pieces  # one for each instance, which the driver joins when it makes the links
    for name, places in positions.items():
        pieces["group"][places], pieces["first"][places] = kernels.groups.index(name), np.arange(len(places))
        pieces["count"][places], pieces["position"][places] = 1, places
    for name, key, home, row in _entries(kernels):
        if row == memory.THRESHOLD and name not in snapshot:
            default = encoding.tables.default_thresholds[kernels.groups.index(home)]
            store.write(key, default[kernels.columns.slots[key].column], row)
        elif not (key in kernels.system.integrals and name not in snapshot):
            store.write(key, _entry(snapshot, name, counts[home]), row)
    return store


def _entry(snapshot: Snapshot, name: str, count: int | None = None) -> np.ndarray:
    if name not in snapshot or count not in (None, len(snapshot[name])):
        raise InputError(
            f"The saved state does not fit this model: '{name}' is missing or of another size. "
            "Go on with the model and the geometry that it was saved with, or start a new run."
        )
    return np.asarray(snapshot[name])
