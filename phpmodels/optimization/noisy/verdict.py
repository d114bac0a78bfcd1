"""The winner, judged on the fresh seeds alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from phpmodels.optimization.comparing import rivals, row
from phpmodels.optimization.noisy.choosing import risks, undominated
from phpmodels.optimization.noisy.evidence import Candidate, Ensemble, Evidence
from phpmodels.optimization.noisy.limits import failures, history_row, prices
from phpmodels.optimization.noisy.surrogate import Surrogate
from phpmodels.optimization.outcome import Optimum

RISK = 0.05
FULL = 0.99  # of a confirming run's length
NOISE = "Not shown to be steady"  # the interval over the seeds says more than this warning of one run


def judge(surrogate: Surrogate, finalists: Sequence[Candidate]) -> Optimum:
    """The best of the finalists, of which one must be feasible."""
    evidence, problem = surrogate.evidence, surrogate.evidence.problem
    passed = [candidate for candidate in finalists if evidence.is_feasible(candidate)]
    added = dict(zip(passed, risks(surrogate, passed) * (evidence.objectives == 1), strict=True))
    passed.sort(key=lambda one: (one.fresh.mean[: evidence.objectives] + added[one]).tolist())
    winner = passed[0]
    # The best of several means is biased. Intervals that hold for all at once hold for the one chosen.
    risk = RISK / len(finalists)
    front = []
    if evidence.objectives > 1:
        kept = undominated(np.array([each.fresh.mean[: evidence.objectives] for each in passed]))
        passed = [each for each, keep in zip(passed, kept, strict=True) if keep]
        front = [_front_row(evidence, each, risk) for each in passed]
    active = prices(surrogate)
    history = [history_row(evidence, candidate) for candidate in evidence.visited]
    notes = [*_doubts(evidence, winner, risk), *_ties(evidence, passed, risk)]
    errors: list[Any] = [summary.get("model_error") for summary in winner.summaries.values()]
    comparisons = _comparisons(surrogate, winner)
    if active:
        notes.append("Prices are rough: they are slopes of the surrogate, and were not confirmed by runs.")
    values = evidence.values(winner)[evidence.objectives :]
    ranges = problem.continuous | problem.integers
    return Optimum(
        best=winner.design,
        objective=evidence.values(winner)[0],
        interval=_intervals(evidence, winner, risk)[0],
        constraints={each.text: value for each, value in zip(problem.constraints, values, strict=True)},
        active=active,
        warnings=list(dict.fromkeys(notes)),
        evaluations=evidence.runs,
        history=history,
        front=front,
        bounds={name: None for name, ends in ranges.items() if winner.design[name] in ends},
        method=f"Gaussian-process search, confirmed on {len(winner.fresh)} fresh seeds",
        comparisons=comparisons,
        model_error=None if None in errors else max(errors),
        problem=problem,
    )


def _comparisons(surrogate: Surrogate, winner: Candidate) -> list[dict[str, Any]]:
    """What is left of the budget gives each a run in the hardest condition. The others are forecast."""
    evidence, rows = surrogate.evidence, []
    designs = rivals(evidence.problem, winner.design)
    others = {name: evidence.consider([design])[0] for name, design in designs.items()}
    unknown = [one for one in dict.fromkeys(others.values()) if evidence.allows(one) and not one.latest]
    evidence.visit(unknown[: evidence.left], evidence.costs(winner)[0], conditions=1)
    for name, one in others.items():
        costs, basis = evidence.costs(one), "run" if one in evidence.visited else "estimate"
        if not (one.failure or one.latest) and evidence.problem.contains(one.design):
            costs, basis = surrogate([one]).mean[0], "forecast"
        rows.append(row(evidence.problem, name, one.design, list(costs), one.failure, basis))
    return rows


def differs(first: Ensemble, second: Ensemble, goal: int, risk: float) -> bool:
    """Welch's test. Values without any noise differ unless they are equal."""
    if first.variance[goal] + second.variance[goal] == 0:
        return bool(first.mean[goal] != second.mean[goal])
    one, two = ((each.mean[goal], np.sqrt(each.variance[goal]), len(each)) for each in (first, second))
    return bool(stats.ttest_ind_from_stats(*one, *two, equal_var=False).pvalue < risk)


def _ties(evidence: Evidence, passed: Sequence[Candidate], risk: float) -> list[str]:
    """The winner against each rival, or each design of a front against the next."""
    leaders = passed[:-1] if evidence.objectives > 1 else [passed[0]] * (len(passed) - 1)
    return [
        f"{_name(evidence, leader)} and {_name(evidence, rival)} cannot be told apart in {objective.key} "
        f"on {len(rival.fresh)} seeds each. Raise optimize.budget or run.duration to separate them."
        for leader, rival in zip(leaders, passed[1:], strict=True)
        for goal, objective in enumerate(evidence.problem.objectives)
        if objective.source in evidence.seeded and not differs(leader.fresh, rival.fresh, goal, risk)
    ]


def _doubts(evidence: Evidence, winner: Candidate, risk: float) -> list[str]:
    worst = winner.fresh.interval(risk)[1]
    notes = [
        f'"{constraint.text}" is met by the mean, but its bound lies within the mean\'s interval.'
        for goal, constraint in enumerate(evidence.problem.constraints, evidence.objectives)
        if constraint.source in evidence.seeded and worst[goal] > evidence.limits[goal]
    ]
    if any(candidate.failure for candidate in evidence.visited):
        notes.append(failures(evidence).rstrip(".") + ".")
    if evidence.is_chancy:
        lives = evidence.lives[evidence.hardest_first[0]]
        passes = max(sum(one.candidate is winner and one.share > FULL for one in lives), len(winner.fresh))
        notes.append(
            f"Some designs failed after they had passed a run. The winner passed {passes} long runs in the "
            f"hardest condition, which leaves room for up to {1 - RISK ** (1 / passes):.0%} of its starts to "
            "fail. Sweep it over more values of run.seed before you build it."
        )
    warnings = [text for summary in winner.summaries.values() for text in summary.get("warnings", [])]
    return notes + [text for text in warnings if not text.startswith(NOISE)]


def _name(evidence: Evidence, candidate: Candidate) -> str:
    values = (f"{name} = {evidence.problem.show(name, value)}" for name, value in candidate.design.items())
    return f"({', '.join(values)})"


def _intervals(evidence: Evidence, candidate: Candidate, risk: float) -> list[tuple[float, float] | None]:
    """For each objective; None if it is not simulated."""
    ends = np.sort(np.array(candidate.fresh.interval(risk)) * [goal.sign for goal in evidence.goals], axis=0)
    return [
        (float(ends[0, goal]), float(ends[1, goal])) if objective.source in evidence.seeded else None
        for goal, objective in enumerate(evidence.problem.objectives)
    ]


def _front_row(evidence: Evidence, candidate: Candidate, risk: float) -> dict[str, Any]:
    return history_row(evidence, candidate) | {
        "objectives": evidence.values(candidate)[: evidence.objectives],
        "intervals": _intervals(evidence, candidate, risk),
    }
