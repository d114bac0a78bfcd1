"""Which values one loop over a group should leave in memory for a later one.

In a large group, writing a column and reading it back costs as much as a dozen operations. It pays to finish
a formula early if that leaves fewer values to pass on, and to work out a cheap value again. The cheapest
choice is a minimum cut through the graph of what the later loop needs.
"""

from collections.abc import Callable, Container

import casadi
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from phpmodels.engine.compiler.values import Value
from phpmodels.equations.graph import needed

# Costs, in simple operations. A column that no earlier loop reads has to be read once in any case.
READ_AGAIN, WRITE_AND_READ, NEVER = 5, 15, 1 << 20
_SLOW = {casadi.OP_DIV: 15, casadi.OP_SQRT: 15, "scan": 15, "neighbour": 3, "fetch": 15, "address": NEVER}
_SOURCE, _SINK = 0, 1

Test = Callable[[Value], bool]


def handed_over(
    roots: list[Value], stored: Container[Value], earlier: Container[Value], at_hand: Test, ready: Test
) -> list[Value]:
    """What the earlier loops should keep for a loop that delivers `roots`.

    `stored` are written to memory in any case, and `earlier` are what the earlier loops read or compute.
    A value is `at_hand` if it is in memory already, and `ready` if an earlier loop could compute it.
    """
    if not roots:
        return []
    group = roots[0].group
    values = [v for v in needed(roots, stop=lambda v: at_hand(v) or v.group != group) if v.group == group]
    # Each value is an edge from the node that computes it to the node that uses it, which is the next one.
    node = {value: 2 * number + 2 for number, value in enumerate(values)}
    edges = [(node[root] + 1, _SINK, NEVER) for root in dict.fromkeys(roots)]
    for value, here in node.items():
        if at_hand(value):
            edges += (_SOURCE, here, NEVER), (here, here + 1, READ_AGAIN * (value in earlier))
            continue
        cost = NEVER if not ready(value) else 0 if value in stored else WRITE_AND_READ
        edges += (here, here + 1, cost), (_SOURCE, here, _SLOW.get(value.op, 1) * (value in earlier))
        edges += [(node[argument] + 1, here, NEVER) for argument in value.arguments if argument in node]
    early = _source_side(edges, 2 * len(values) + 2)
    cut = {value for value, here in node.items() if here in early and here + 1 not in early}
    late = needed(roots, stop=lambda v: v in cut or v not in node or at_hand(v))
    return [value for value in late if value in cut and not at_hand(value)]


def _source_side(edges: list[tuple[int, int, int]], size: int) -> set[int]:
    starts, ends, costs = np.array(edges, dtype=np.int32).T
    graph = csr_array((costs, (starts, ends)), shape=(size, size))
    spare = graph - maximum_flow(graph, _SOURCE, _SINK).flow
    return set(breadth_first_order(spare > 0, _SOURCE, return_predecessors=False).tolist())
