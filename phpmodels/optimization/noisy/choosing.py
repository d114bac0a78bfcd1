"""Which designs to run next, and which to confirm."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtri

from phpmodels.optimization.noisy.evidence import Candidate
from phpmodels.optimization.noisy.surrogate import Forecast, Surrogate

DRAWS = 256  # quantiles of a forecast, over which its improvement is averaged
SPACING = 0.1  # as a share of a range: designs of one batch that are closer tell much the same
UNLIKE = 0.5  # the same, for designs that may well fail for the same reason
TIE_BREAK = 0.05  # the weight of the sum in Chebyshev's norm, which rules out dominated designs
NO_GAIN = 1e-9  # stands in for no improvement at all, so that the chance of feasibility still ranks
LONG_SHOT = 0.05  # a design with less chance of being feasible waits, once another one is
RELIABLE = 0.7  # a design that is less likely to last sets no standard for the others
CAUTION = 0.3  # the price of a sure failure, in standard deviations of the first cost among the designs
SAFE = 0.95  # one finalist should be this likely to be feasible, in case the bolder ones are not


def spread_out(places: np.ndarray, taken: Sequence[int], count: int) -> list[int]:
    """Up to `count` more rows, each the farthest from all before it."""
    chosen = list(taken)
    while len(chosen) < min(len(taken) + count, len(places)):
        chosen.append(int(cdist(places, places[chosen]).min(axis=1).argmax()) if chosen else 0)
    return chosen[len(taken) :]


def incumbents(surrogate: Surrogate) -> list[Candidate]:
    """The designs to beat: those that have passed and are likely to last, or else the likeliest."""
    evidence = surrogate.evidence
    if not (passed := list(filter(evidence.is_feasible, evidence.working))):
        return []
    lasting = surrogate(passed).lasting
    return [passed[index] for index in np.flatnonzero(lasting >= min(RELIABLE, lasting.max()))]


def bar(surrogate: Surrogate) -> float:
    """The first cost beyond which a run is no rival of the best incumbent."""
    if surrogate.evidence.objectives > 1 or not (passed := incumbents(surrogate)):
        return np.inf
    forecast = surrogate(passed)
    return float(np.min(forecast.mean[:, 0] + np.sqrt(forecast.noise[:, 0])))


def next_batch(surrogate: Surrogate, pool: Sequence[Candidate], count: int) -> list[Candidate]:
    """The designs of most expected improvement, times their chance of being feasible.

    Improvement is over the best forecast of a design that has been run, not over a lucky run. It is
    discounted where the noise exceeds what is left to learn, so that a design is repeated only if that pays.
    """
    evidence, random = surrogate.evidence, surrogate.space.random
    objectives = evidence.objectives
    passed = incumbents(surrogate)
    forecast, feasible = surrogate(pool), surrogate(passed).mean[:, :objectives] if passed else np.empty(0)
    mean, deviation = forecast.mean[:, :objectives], forecast.deviation[:, :objectives]
    quantiles = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    normal = np.column_stack([random.permutation(quantiles) for _ in range(objectives)])
    draws = mean[:, None] + deviation[:, None] * normal
    ideal, extent = mean.min(axis=0), np.ptp(mean, axis=0) + deviation.mean(axis=0)
    extent[extent == 0] = 1.0
    places = surrogate.space.encode([candidate.design for candidate in pool])
    score = forecast.log_chance + (np.log(_discount(forecast) + NO_GAIN) if evidence.working else 0)
    if passed:  # Failures teach the costs' processes nothing, so their doubt there would look like promise.
        score += np.log(NO_GAIN) * (forecast.log_chance < np.log(LONG_SHOT))
    chosen: list[int] = []
    for _ in range(min(count, len(pool))):
        gain = np.zeros(len(pool))
        if len(feasible):
            weights = random.dirichlet(np.ones(objectives)) / extent
            best = _norm(weights * (feasible - ideal)).min()
            gain = np.maximum(best - _norm(weights * (draws - ideal)), 0).mean(axis=1)
        chosen.append(int(np.argmax(score + np.log(gain + NO_GAIN))))
        score = score + np.log(apart(places, places[chosen[-1:]], SPACING) + NO_GAIN)
        score[chosen] = -np.inf
    return [pool[index] for index in chosen]


def ranked(surrogate: Surrogate) -> list[Candidate]:
    """The working designs: those forecast to be feasible by their first cost, then the rest by chance.

    What a design gains over the best incumbent counts only by its chance of lasting, less its risk.
    """
    if not (working := surrogate.evidence.working):
        return []
    forecast = surrogate(working)
    feasible = (forecast.mean <= surrogate.evidence.limits).all(axis=1)
    feasible = np.logical_and(feasible, list(map(surrogate.evidence.is_feasible, working)))
    standard = min((forecast.mean[working.index(one), 0] for one in incumbents(surrogate)), default=0.0)
    excess = forecast.mean[:, 0] - standard
    cost = np.maximum(excess, forecast.lasting * excess) + risks(surrogate, working)
    order = np.lexsort((np.where(feasible, cost, -forecast.log_chance), ~feasible))
    return [working[index] for index in order]


def risks(surrogate: Surrogate, candidates: Sequence[Candidate]) -> np.ndarray:
    """What each first cost is raised by for the chance of not lasting. A small gain then takes no risk."""
    spread = surrogate(surrogate.evidence.working).mean[:, 0].std()
    return CAUTION * spread * (1 - surrogate(candidates).lasting)


def most_promising(surrogate: Surrogate) -> Candidate:
    """The design that was run with the least first cost in the forecast, even if it has failed."""
    visited = surrogate.evidence.visited
    return visited[int(np.argmin(surrogate(visited).mean[:, 0]))]


def best_guesses(surrogate: Surrogate, count: int) -> list[Candidate]:
    """The leader and its nearest rivals, or with two objectives designs spread along the front."""
    evidence = surrogate.evidence
    if not (order := list(filter(evidence.is_feasible, ranked(surrogate)))):
        return []
    forecast = surrogate(order)
    feasible = np.flatnonzero((forecast.mean <= evidence.limits).all(axis=1))
    if evidence.objectives > 1 and len(feasible):
        front = feasible[undominated(forecast.mean[feasible, : evidence.objectives])]
        costs = forecast.mean[front, : evidence.objectives]
        extent = np.ptp(costs, axis=0)
        return [order[front[row]] for row in spread_out(costs / np.where(extent, extent, 1), [], count)]
    safe = np.flatnonzero(forecast.log_chance >= min(np.log(SAFE), forecast.log_chance.max()))
    if len(safe) and safe[0] >= count > 1:
        return [*order[: count - 1], order[safe[0]]]
    return order[:count]


def replacement(surrogate: Surrogate, tried: Sequence[Candidate], last: bool) -> Candidate | None:
    """After the finalists `tried`: the most gain over the worst sound design, times its chance of passing.

    If it is the `last` that the budget allows, only that chance counts. The forecast has misled about the
    finalists that failed, so the last one is also to be unlike them.
    """
    evidence = surrogate.evidence
    if not (sound := [one for one in evidence.working if evidence.is_sound(one) and not one.fresh]):
        return None
    forecast = surrogate(sound)
    gain = forecast.mean[:, 0].max() - forecast.mean[:, 0]
    if last:
        places, failed = (surrogate.space.encode([one.design for one in some]) for some in (sound, tried))
        gain = apart(places, failed, UNLIKE)
    return sound[int(np.argmax(forecast.log_chance + np.log(gain + NO_GAIN)))]


def undominated(costs: np.ndarray) -> np.ndarray:
    """Whether no other row is as good in every column and better in one.

    >>> undominated(np.array([[1, 3], [2, 2], [2, 3]])).tolist()
    [True, True, False]
    """
    return np.array([not ((costs <= row).all(axis=1) & (costs < row).any(axis=1)).any() for row in costs])


def apart(places: np.ndarray, others: np.ndarray, distance: float) -> np.ndarray:
    """For each place, from 0 at one of the others to 1 well beyond this distance from them all."""
    return -np.expm1(-cdist(places, others, "sqeuclidean").min(axis=1) / (2 * distance**2))


def _norm(costs: np.ndarray) -> np.ndarray:
    return costs.max(axis=-1) + TIE_BREAK * costs.sum(axis=-1)


def _discount(forecast: Forecast) -> np.ndarray:
    """The share of its deviation that a run would remove, for the goal where that is largest."""
    total = forecast.deviation**2 + forecast.noise
    remaining = np.divide(forecast.noise, total, out=np.ones_like(total), where=total > 0)
    return 1 - np.sqrt(remaining.min(axis=1))
