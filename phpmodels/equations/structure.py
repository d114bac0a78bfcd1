"""Match equations to unknowns, sort them into blocks, and explain it when that cannot be done."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from phpmodels.equations.binding import Equation
from phpmodels.equations.symbols import Role, Symbol, SymbolTable
from phpmodels.errors import ModelError

Incidence = Sequence[Sequence[int]]


@dataclass(eq=False)
class Block:
    """Equations that must be solved together, for as many unknowns."""

    equations: list[Equation]
    unknowns: list[Symbol]


def sort_into_blocks(equations: list[Equation], unknowns: list[Symbol], table: SymbolTable) -> list[Block]:
    """The irreducible blocks of one group. Raises `ModelError` unless it is an index-1 system."""
    column = {symbol: k for k, symbol in enumerate(unknowns)}
    mentioned = [table.within(equation.lhs) + table.within(equation.rhs) for equation in equations]
    incidence = [[column[symbol] for symbol in symbols if symbol in column] for symbols in mentioned]
    matched = _match(incidence, len(unknowns))
    if len(equations) != len(unknowns) or min(matched, default=0) < 0:
        raise ModelError(_diagnose(equations, unknowns, mentioned, incidence, matched, table))
    solver_of = np.argsort(matched)
    blocks: dict[int, Block] = {}
    for row, label in enumerate(cycles([[solver_of[k] for k in columns] for columns in incidence])):
        block = blocks.setdefault(label, Block([], []))
        block.equations.append(equations[row])
        block.unknowns.append(unknowns[matched[row]])
    return list(blocks.values())


def cycles(needs: Incidence) -> list[int]:
    """A label for each item, shared by the items that need each other."""
    if not needs:
        return []
    return list(connected_components(_matrix(needs, len(needs)), connection="strong")[1])


def _matrix(incidence: Incidence, columns: int) -> csr_array:
    rows = [sorted(set(row)) for row in incidence]
    indices = np.array([k for row in rows for k in row], dtype=np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return csr_array((np.ones(len(indices)), indices, starts), shape=(len(rows), columns))


def _match(incidence: Incidence, columns: int) -> list[int]:
    """For each equation the unknown that it determines, or -1."""
    if not incidence or not columns:
        return [-1] * len(incidence)
    return list(maximum_bipartite_matching(_matrix(incidence, columns), perm_type="column"))


def _alternating_reach(neighbours: Incidence, partner: dict[int, int]) -> list[int]:
    """A Dulmage-Mendelsohn part: the unmatched items, and all that could be unmatched in their place."""
    reached = [k for k in range(len(neighbours)) if k not in partner.values()]
    for item in reached:
        reached.extend({partner[other] for other in neighbours[item] if other in partner} - set(reached))
    return sorted(reached)


def _diagnose(
    equations: list[Equation],
    unknowns: list[Symbol],
    mentioned: list[list[Symbol]],
    incidence: Incidence,
    matched: list[int],
    table: SymbolTable,
) -> str:
    row_of = {column: row for row, column in enumerate(matched) if column >= 0}
    users = [[row for row, columns in enumerate(incidence) if k in columns] for k in range(len(unknowns))]
    surplus = _alternating_reach(incidence, row_of)
    free = _alternating_reach(users, {row: column for column, row in row_of.items()})
    listing = "".join(f"\n    in {equations[row].owner}: {equations[row]}" for row in surplus)
    variables = (Role.UNKNOWN, Role.STATE)
    involved = _names([symbol for row in surplus for symbol in mentioned[row] if symbol.role in variables])

    # If counting a state as its own derivative repairs the matching, some equations constrain states.
    column = {symbol: k for k, symbol in enumerate(unknowns)}
    column |= {state: column[rate] for state, rate in table.derivatives.items() if rate in column}
    merged = [[column[symbol] for symbol in symbols if symbol in column] for symbols in mentioned]
    if len(equations) == len(unknowns) and min(_match(merged, len(unknowns))) >= 0:
        return (
            f"The system has an index higher than 1: these equations constrain the states among {involved} "
            f"and leave {_names([unknowns[k] for k in free])} undetermined:{listing}\n"
            "Differentiate the constraint with der(), or drop one of the states that it ties together."
        )
    parts = []
    if free:
        owners = [equations[row].owner for k in free for row in users[k]]
        owners += [unknowns[k].name.partition(".")[0] for k in free if not users[k]]
        parts.append(
            f"{len(unknowns) - len(row_of)} equation(s) missing: nothing determines all of "
            f"{_names([unknowns[k] for k in free])}. "
            f"Add one in or beside: {', '.join(dict.fromkeys(owners))}."
        )
    if surplus:
        parts.append(
            f"{len(equations) - len(row_of)} equation(s) too many for {involved or 'no variable'}. "
            f"Remove one of:{listing}"
        )
    return "\n".join(parts)


def _names(symbols: list[Symbol]) -> str:
    return ", ".join(dict.fromkeys(symbol.name for symbol in symbols))
