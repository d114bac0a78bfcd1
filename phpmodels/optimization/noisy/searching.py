"""The course of a search, and how its budget is spent."""

from collections.abc import Sequence

from phpmodels.errors import InputError
from phpmodels.optimization.noisy.choosing import best_guesses, next_batch, ranked, spread_out
from phpmodels.optimization.noisy.evidence import Candidate, Evidence
from phpmodels.optimization.noisy.limits import infeasible
from phpmodels.optimization.noisy.space import Space
from phpmodels.optimization.noisy.surrogate import Surrogate
from phpmodels.optimization.noisy.verdict import is_feasible, judge
from phpmodels.optimization.outcome import Optimum
from phpmodels.optimization.problem import Design, Problem
from phpmodels.sweeps.running import Runner

SEEDS = 2  # for each visit to a design: the fewest that show its noise
BATCH = 2  # designs in a round. It is fixed, so that the number of workers cannot change the result.
FINALISTS = 3
FRESH_SEEDS = 3  # the fewest for a finalist; with two, Student's interval is of no use
CONFIRMING_SHARE = 1 / 3  # of the budget
OPENING_SHARE = 1 / 3  # of the rest, spent before the surrogate has a say
LEAST_BUDGET = 12  # for each condition: three visits and two finalists
POOL, LARGEST_POOL = 256, 2048  # candidates; the pool grows while too few meet the cheap constraints
NEIGHBOURS = 12  # candidates added around a promising design


def search(problem: Problem, runner: Runner, start: Sequence[Design] = ()) -> Optimum:
    """The best design in at most `problem.budget` simulations, confirmation included.

    `start` has designs to try first, best first. Raises `Infeasible` if no design is confirmed.
    """
    from threadpoolctl import threadpool_limits

    _check(problem)
    space, evidence = Space(problem), Evidence(problem, runner)
    seeds = problem.budget // len(problem.conditions)
    visits = (seeds - max(int(CONFIRMING_SHARE * seeds), 2 * FRESH_SEEDS)) // SEEDS
    opening = _opening(space, evidence, start, max(round(OPENING_SHARE * visits), BATCH))
    evidence.run(opening, SEEDS)
    # With one thread, linear algebra sums in the same order whatever the machine's size.
    with threadpool_limits(1):
        for done in range(len(opening), visits, BATCH):
            evidence.run(_next(space, evidence, min(BATCH, visits - done)), SEEDS)
        if not evidence.working:
            raise infeasible(evidence, None)
        surrogate = Surrogate(evidence, space)
        left = seeds - evidence.runs // len(problem.conditions)
        wanted = FINALISTS if evidence.objectives == 1 else problem.front_points
        finalists = best_guesses(surrogate, min(wanted, left // FRESH_SEEDS))
        evidence.run(finalists, left // len(finalists), fresh=True)
        if not any(is_feasible(evidence, candidate) for candidate in finalists):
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
    """Up to half from `start`, and the rest as far from these and from each other as can be."""
    given = evidence.consider([{name: design[name] for name in space.names} for design in start])
    given = [candidate for candidate in given if evidence.allows(candidate)][: count // 2]
    for _ in range(LARGEST_POOL // POOL):
        evidence.consider(space.sample(POOL))
        if len(_pool(evidence)) >= count:
            break
    if not _pool(evidence):
        raise infeasible(evidence, None)
    return given + _unexplored(space, evidence, given, count - len(given))


def _next(space: Space, evidence: Evidence, count: int) -> list[Candidate]:
    if not evidence.working:
        return _unexplored(space, evidence, evidence.visited, count)
    surrogate = Surrogate(evidence, space)
    leaders = ranked(surrogate)[:1] if evidence.objectives == 1 else best_guesses(surrogate, FINALISTS)
    for leader in leaders:
        evidence.consider(space.neighbours(leader.design, NEIGHBOURS))
    return next_batch(surrogate, _pool(evidence), count)


def _unexplored(space: Space, evidence: Evidence, taken: list[Candidate], count: int) -> list[Candidate]:
    pool = taken + [candidate for candidate in _pool(evidence) if candidate not in taken]
    places = space.encode([candidate.design for candidate in pool])
    return [pool[row] for row in spread_out(places, range(len(taken)), count)]


def _pool(evidence: Evidence) -> list[Candidate]:
    return [candidate for candidate in evidence.candidates if evidence.allows(candidate)]
