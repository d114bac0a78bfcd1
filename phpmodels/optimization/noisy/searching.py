"""The course of a search, and how its budget is spent."""

from collections.abc import Sequence

from phpmodels.errors import InputError
from phpmodels.optimization.comparing import rivals
from phpmodels.optimization.noisy.choosing import (
    bar,
    best_guesses,
    most_promising,
    next_batch,
    ranked,
    replacement,
    spread_out,
)
from phpmodels.optimization.noisy.evidence import FRESH_SEEDS, Candidate, Evidence
from phpmodels.optimization.noisy.leads import best_lead, follower
from phpmodels.optimization.noisy.limits import infeasible
from phpmodels.optimization.noisy.space import Space
from phpmodels.optimization.noisy.surrogate import Surrogate
from phpmodels.optimization.noisy.verdict import judge
from phpmodels.optimization.outcome import Optimum
from phpmodels.optimization.problem import Design, Problem
from phpmodels.sweeps.running import Runner

# A round has one design for so many runs of the budget, and at least two. The workers cannot change that.
ROUNDS = 40
FINALISTS = 3
# Of the budget. It grows from the first to the second, if the conditions leave too little for all finalists.
CONFIRMING_SHARES = 0.25, 0.4
OPENING_SHARE = 0.08  # of the budget, as designs that are tried before the surrogate has a say
COMPARING_SHARE = 0.1  # of the budget, at most, for the neighbours of the winner
LEAST_BUDGET = 12  # for each condition
POOL, LARGEST_POOL = 256, 2048  # candidates; the pool grows while too few meet the cheap constraints
NEIGHBOURS = 12  # candidates added around a promising design


def search(problem: Problem, runner: Runner, start: Sequence[Design] = ()) -> Optimum:
    """The best design in at most `problem.budget` simulations, confirmation included.

    `start` has designs to try first, best first. Raises `Infeasible` if no design is confirmed.
    """
    from threadpoolctl import threadpool_limits

    _check(problem)
    space, evidence = Space(problem), Evidence(problem, runner)
    one = FRESH_SEEDS * len(problem.conditions)
    spare = min(len(rivals(problem, problem.given)) - 1, int(COMPARING_SHARE * problem.budget))
    wanted = FINALISTS if evidence.objectives == 1 else problem.front_points
    least, most = (int(share * problem.budget) for share in CONFIRMING_SHARES)
    reserve = max(least * evidence.objectives, min(FINALISTS * one, most), one) + spare
    evidence.visit(_opening(space, evidence, start, max(round(OPENING_SHARE * problem.budget), 2)))
    finalists: list[Candidate] = []
    # With one thread, linear algebra sums in the same order whatever the machine's size.
    with threadpool_limits(1):
        while evidence.left and not any(map(evidence.is_feasible, finalists)):
            if not _explore(space, evidence, reserve) or evidence.left < one:
                break
            finalists += _confirm(Surrogate(evidence, space), wanted, spare)
            reserve = one + spare
        surrogate = Surrogate(evidence, space)
        if not any(map(evidence.is_feasible, finalists)):
            raise infeasible(evidence, surrogate)
        return judge(surrogate, finalists)


def _check(problem: Problem) -> None:
    if problem.budget < (least := LEAST_BUDGET * len(problem.conditions)):
        raise InputError(
            f"optimize.budget: {problem.budget} runs are too few to search and confirm. Give {least} or more."
        )
    if keys := problem.keys_of("orbit"):
        raise InputError(f"optimize: orbit.{keys[0]} cannot be mixed with simulate. Use a key of simulate.")


def _opening(space: Space, evidence: Evidence, start: Sequence[Design], count: int) -> list[Candidate]:
    """The best of `start` for each choice, the case itself, and then those far from all these."""
    problem = space.problem
    given = evidence.consider([{name: design[name] for name in space.names} for design in start])
    for _ in range(LARGEST_POOL // POOL):
        evidence.consider(space.sample(POOL))
        if len(_pool(evidence)) >= count:
            break
    if not (pool := _pool(evidence)):
        raise infeasible(evidence, None)
    chosen = [one for one in given if one in pool][:1]
    for name, options in problem.choices.items():
        for option in options:
            if not any(one.design[name] == option for one in chosen):
                chosen += [one for one in pool if one.design[name] == option][:1]
    if problem.contains(problem.given):
        chosen += [
            one for one in evidence.consider([problem.given]) if evidence.allows(one) and one not in chosen
        ]
    chosen = chosen[: problem.budget // (2 * len(problem.conditions))]
    return chosen + _unexplored(space, evidence, chosen, count - len(chosen))


def _explore(space: Space, evidence: Evidence, reserve: int) -> bool:
    """Run rounds until only the reserve is left, or the budget if nothing is worth confirming by then."""
    size = max(space.problem.budget // ROUNDS, 2)
    while evidence.left > (reserve if any(map(evidence.is_feasible, evidence.working)) else 0):
        surrogate = Surrogate(evidence, space)
        leaders = ranked(surrogate)[:2] if evidence.objectives == 1 else best_guesses(surrogate, FINALISTS)
        for leader in leaders or [max(evidence.visited, key=lambda candidate: candidate.health)]:
            evidence.consider(space.neighbours(leader.design, NEIGHBOURS))
        for promising in [*leaders[:1], most_promising(surrogate)]:
            evidence.consider(space.variants(promising.design))
        if pool := _pool(evidence):
            evidence.consider(space.neighbours(next_batch(surrogate, pool, 1)[0].design, NEIGHBOURS))
        if not (pool := _pool(evidence)):
            break
        bold = _following(surrogate)
        others = next_batch(surrogate, [one for one in pool if one not in bold] or pool, size - len(bold))
        evidence.visit(bold + others, bar(surrogate))
    return any(map(evidence.is_feasible, evidence.working))


def _following(surrogate: Surrogate) -> list[Candidate]:
    """The design that follows the best lead, if any. It is sought around the lead, and then refined."""
    if (lead := best_lead(surrogate)) is None:
        return []
    evidence, space = surrogate.evidence, surrogate.space

    def around(centre: Candidate) -> list[Candidate]:
        evidence.consider(space.neighbours(centre.design, NEIGHBOURS) + space.variants(centre.design))
        return follower(surrogate, lead, _pool(evidence))

    first = around(lead.candidate)
    return around(first[0]) if first else []


def _confirm(surrogate: Surrogate, wanted: int, spare: int) -> list[Candidate]:
    """The best guesses, one after another. After a failure, the next is chosen in the light of it."""
    evidence, conditions = surrogate.evidence, len(surrogate.evidence.problem.conditions)
    count = max(min(wanted, (evidence.left - spare) // (FRESH_SEEDS * conditions)), 1)
    seeds = max((evidence.left - spare) // (count * conditions), FRESH_SEEDS)
    guesses = list(dict.fromkeys([*best_guesses(surrogate, count), *ranked(surrogate)]))
    done: list[Candidate] = []
    while (passed := sum(map(evidence.is_feasible, done))) < count:
        affordable = (evidence.left - spare * bool(passed)) // conditions
        if affordable < (seeds if passed else FRESH_SEEDS):
            break
        if evidence.objectives == 1 and any(one.failure for one in done):
            last = not passed and affordable < 2 * FRESH_SEEDS
            candidate = replacement(Surrogate(evidence, surrogate.space), done, last)
        else:
            candidate = next((one for one in guesses if one not in done and evidence.is_feasible(one)), None)
        if candidate is None:
            break
        evidence.confirm(candidate, min(seeds, affordable))
        done.append(candidate)
    return done


def _unexplored(space: Space, evidence: Evidence, taken: list[Candidate], count: int) -> list[Candidate]:
    pool = taken + [candidate for candidate in _pool(evidence) if candidate not in taken]
    places = space.encode([candidate.design for candidate in pool])
    return [pool[row] for row in spread_out(places, range(len(taken)), count)]


def _pool(evidence: Evidence) -> list[Candidate]:
    return [
        candidate for candidate in evidence.candidates if evidence.allows(candidate) and not candidate.fresh
    ]
