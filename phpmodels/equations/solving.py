"""Solve linear blocks symbolically, and leave the rest as algebraic equations."""

from dataclasses import dataclass, field

import casadi

from phpmodels.equations.declarations import Expression
from phpmodels.equations.structure import Block, cycles
from phpmodels.equations.symbols import Symbol, SymbolTable
from phpmodels.errors import ModelError

_SUMS = (casadi.OP_ADD, casadi.OP_SUB, casadi.OP_NEG, casadi.OP_TWICE)
_CONSTANT, _LINEAR, _NONLINEAR = range(3)


@dataclass(eq=False)
class Solution:
    """`explicit` gives an unknown in terms of other symbols. The others have a residual, and the
    correction that one step of Newton's method within their block subtracts from them.
    `looped` lists those that depend on themselves through other instances."""

    explicit: dict[Symbol, Expression] = field(default_factory=dict)
    residuals: dict[Symbol, Expression] = field(default_factory=dict)
    corrections: dict[Symbol, Expression] = field(default_factory=dict)
    looped: list[Symbol] = field(default_factory=list)


def solve_blocks(blocks: list[Block], table: SymbolTable) -> Solution:
    """Solve the blocks of all groups."""
    solution = Solution()
    looped = _looped_blocks(blocks, table)
    for block in blocks:
        formula = None if block in looped else _rearranged(block)
        if formula is not None:
            solution.explicit[block.unknowns[0]] = formula
            continue
        unknowns = casadi.vertcat(*(symbol.sx for symbol in block.unknowns))
        residual = casadi.vertcat(*(equation.lhs - equation.rhs for equation in block.equations))
        if block in looped:
            solution.looped += block.unknowns
        elif _is_linear(residual, block.unknowns):
            offset = casadi.substitute(residual, unknowns, casadi.SX.zeros(unknowns.shape))
            solution.explicit.update(_solved(block, casadi.jacobian(residual, unknowns), -offset))
            continue
        else:
            solution.corrections.update(_solved(block, casadi.jacobian(residual, unknowns), residual))
        solution.residuals.update(zip(block.unknowns, casadi.vertsplit(residual), strict=True))
    return solution


def _rearranged(block: Block) -> Expression | None:
    """The other side of a lone equation that has its unknown by itself on one side."""
    if len(block.unknowns) == 1:
        equation, unknown = block.equations[0], block.unknowns[0].sx
        for side, other in (equation.lhs, equation.rhs), (equation.rhs, equation.lhs):
            if casadi.is_equal(side, unknown) and not casadi.depends_on(other, unknown):
                return other
    return None


def _solved(block: Block, matrix: Expression, vector: Expression) -> dict[Symbol, Expression]:
    size = len(block.unknowns)
    if casadi.sprank(casadi.sparsify(matrix)) < size or (
        matrix.is_constant() and casadi.det(matrix).is_zero()
    ):
        listing = "".join(f"\n    in {equation.owner}: {equation}" for equation in block.equations)
        raise ModelError(f"These equations are singular in {block.unknowns}. Make them independent:{listing}")
    result = casadi.densify(vector / matrix if size == 1 else casadi.solve(matrix, vector))
    return dict(zip(block.unknowns, casadi.vertsplit(result), strict=True))


def _is_linear(residual: Expression, unknowns: list[Symbol]) -> bool:
    """Decided from the operations used: a Jacobian would take floor(x) + x for linear."""
    degrees = {symbol.sx.element_hash(): _LINEAR for symbol in unknowns}
    rows = casadi.vertsplit(residual)
    pending = list(rows)  # No recursion: a sum built in a loop can be thousands of operations deep.
    while pending:
        node = pending.pop()
        if node.element_hash() in degrees:
            continue
        operands = [node.dep(k) for k in range(node.n_dep())]
        if fresh := [operand for operand in operands if operand.element_hash() not in degrees]:
            pending += [node, *fresh]
        else:
            degrees[node.element_hash()] = _degree(node.op(), [degrees[o.element_hash()] for o in operands])
    return all(degrees[row.element_hash()] < _NONLINEAR for row in rows)


def _degree(op: int, parts: list[int]) -> int:
    if not any(parts) or op in _SUMS:
        return max(parts, default=_CONSTANT)
    if op == casadi.OP_MUL:
        return min(sum(parts), _NONLINEAR)
    if (op == casadi.OP_DIV and not parts[1]) or (op == casadi.OP_IF_ELSE_ZERO and not parts[0]):
        return max(parts)
    return _NONLINEAR


def _looped_blocks(blocks: list[Block], table: SymbolTable) -> set[Block]:
    """The blocks on a cycle that passes through a coupling or through another group."""
    items: list[Block | Symbol] = list(blocks)
    position: dict[Symbol, int] = {symbol: k for k, block in enumerate(blocks) for symbol in block.unknowns}
    needs = []
    for item in items:
        if isinstance(item, Block):
            expressions = [side for equation in item.equations for side in (equation.lhs, equation.rhs)]
        else:
            expressions = list(item.coupling.arguments if item.coupling else ())
        symbols = [symbol for expression in expressions for symbol in table.within(expression)]
        for symbol in symbols:
            if symbol.coupling and symbol not in position:
                position[symbol] = len(items)
                items.append(symbol)
        needs.append([position[symbol] for symbol in symbols if symbol in position])
    labels = cycles(needs)
    return {block for block, label in zip(blocks, labels, strict=False) if labels.count(label) > 1}
