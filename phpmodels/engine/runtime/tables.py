"""Write a system's events, links and outputs as the tables that the driver reads."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np

from phpmodels.engine.compiler.banks import GROUP, lanes
from phpmodels.engine.compiler.kernels import NEWTON_COLUMNS, Kernels
from phpmodels.engine.driver import memory
from phpmodels.engine.driver.firing import OPERATIONS
from phpmodels.engine.driver.memory import NONE, Tables
from phpmodels.equations.declarations import DEVICE
from phpmodels.equations.graph import needed
from phpmodels.equations.model import After, Before
from phpmodels.equations.symbols import Role, Symbol
from phpmodels.equations.transitions import Change, Transition
from phpmodels.errors import ModelError

Row = dict[str, Any]


def _array(layout: np.dtype, rows: Iterable[Row]) -> np.ndarray:
    return np.array([tuple(row.get(name, 0) for name in layout.names or ()) for row in rows], dtype=layout)


class Encoding:
    """`groups` still lacks the counts and starts, which depend on the size of the run."""

    def __init__(
        self, kernels: Kernels, address: Callable[[str], int], *, record_instances: Collection[str]
    ) -> None:
        self._kernels, self._system = kernels, kernels.system
        self._address = address
        self._number = {group: number for number, group in enumerate(kernels.groups)}
        self.transitions = sorted(self._system.transitions, key=lambda t: self._number[t.group])
        self.outputs = {g: [o for o in self._system.outputs.values() if o.group == g] for g in kernels.groups}
        self._rows: dict[str, list[Any]] = {
            name: [] for name in ("transition", "change", "touch", "link", "output")
        }
        self.groups = _array(GROUP, [self._group(name, name in record_instances) for name in kernels.groups])
        self.algebraic = _array(memory.ALGEBRAIC, map(self._algebraic, self._system.residuals))
        self.algebraic.sort(order="rank", kind="stable")
        self.tables = Tables(
            _array(memory.TRANSITION, self._rows["transition"]),
            _array(memory.CHANGE, self._rows["change"]),
            _array(memory.TOUCH, self._rows["touch"]),
            _array(memory.LINK, self._rows["link"]),
            np.array(self._rows["output"], dtype=np.int64),
            *self._defaults(),
        )

    def _column(self, key: Any) -> int:
        return NONE if key is None else self._kernels.columns.slots[key].column

    def _append(self, table: str, rows: list[Any]) -> Row:
        first = len(self._rows[table])
        self._rows[table] += rows
        return {f"first_{table}": first, f"end_{table}": first + len(rows)}

    def _group(self, name: str, record_instances: bool) -> Row:
        kernels, group = self._kernels, self._system.model.groups.get(name)
        recorded = name == DEVICE or (record_instances and self.outputs[name])
        hold = "longest_hold", name
        links = [s for s in self._system.symbols(Role.LINK, name) if isinstance(s.value, Before | After)]
        return {
            "lanes": lanes(name),
            "state_columns": kernels.columns.width("states", name),
            "guard_columns": kernels.columns.width("guards", name),
            **{f"work_{key}": size for key, size in kernels.columns.tiling("work", name)._asdict().items()},
            "stiff_columns": sum(state.group == name for state in kernels.stiff),
            "kept_columns": kernels.kept[name],
            "staged": kernels.is_staged(name),
            "checked": kernels.is_checked(name),
            "chained": group is not None and group.count is None,
            "longest_hold": self._column(hold if hold in kernels.columns.slots else None),
            "record_every": group.record_every if group and recorded else 0,
            **self._append("transition", [self._transition(t) for t in self.transitions if t.group == name]),
            **self._append("link", [self._link(symbol) for symbol in links]),
            **self._append("output", [self._column(output) for output in self.outputs[name]]),
        }

    def _link(self, symbol: Symbol) -> Row:
        link, groups = symbol.value, self._system.model.groups
        for name in symbol.group, link.group, link.stop or link.group:
            if name not in groups or groups[name].count is not None:
                raise ModelError(
                    f"Link '{symbol.name}' follows the chain, in which there is no group '{name}'."
                )
        return {
            "column": self._column(symbol),
            "target": self._number[link.group],
            "stop": self._number.get(link.stop, NONE),
            "forward": isinstance(link, After),
        }

    def _transition(self, transition: Transition) -> Row:
        changes, event = transition.changes, transition.event
        links = dict.fromkeys([None, *transition.reads, *(link for c in changes for link in (c.link, c.end))])
        touches = [{"link": self._column(link), "group": self._end(link, transition.group)} for link in links]
        return {
            "column": self._column(transition),
            "resets": self._address(self._kernels.resets(transition)),
            "local": self._kernels.programs[self._kernels.resets(transition)].is_local(transition.group),
            "directional": event.direction != "negative",
            "halts": event.halt is not None,
            "timed": transition.timed,
            "logged": transition.slack.op == "number" and transition.slack.data == 0,
            "inserts": sum(change.group is not None for change in changes),
            **self._append("change", [self._change(change, transition.group) for change in changes]),
            **self._append("touch", touches),
        }

    def _end(self, link: Symbol | None, home: str) -> int:
        return self._number[home if link is None else link.value.group]

    def _change(self, change: Change, home: str) -> Row:
        return {
            "op": OPERATIONS.index(change.op),
            "link": self._column(change.link),
            "group": self._end(change.link, change.target.group if change.target else home),
            "end_link": self._column(change.end),
            "end_group": self._end(change.end, home),
            "new_group": self._number.get(change.group or "", NONE),
            "in_states": change.target is not None and change.target.role is Role.STATE,
            "column": self._column(change.target),
            "value": self._column(change if change.value else None),
        }

    def _algebraic(self, symbol: Symbol) -> Row:
        columns = {use: self._column((use, symbol)) for use in NEWTON_COLUMNS}
        return {
            "rank": self._rank(symbol),
            "group": self._number[symbol.group],
            "column": self._column(symbol),
            **columns,
        }

    def _rank(self, symbol: Symbol) -> int:
        """How many algebraic variables one depends on, which is more than for any block that feeds it."""
        corrections, reached = self._system.corrections, [symbol]
        for variable in reached if not self._system.looped else ():
            leaves = {node.data for node in needed([corrections[variable]]) if node.op == "symbol"}
            reached += leaves & corrections.keys() - set(reached)
        return len(reached)

    def _defaults(self) -> list[np.ndarray]:
        system = self._system
        states, thresholds, kept = (
            np.zeros((len(self.groups), self.groups[width].max()))
            for width in ("state_columns", "guard_columns", "kept_columns")
        )
        for symbol in [*system.rates, *system.symbols(Role.DISCRETE), *system.residuals]:
            table = states if symbol.role is Role.STATE else kept
            table[self._number[symbol.group], self._column(symbol)] = system.default(symbol)
        for transition in self.transitions:
            armed = memory.ARMED if transition.event.direction == "negative" else memory.DISARMED
            thresholds[self._number[transition.group], self._column(transition)] = armed
        return [states, thresholds, kept]
