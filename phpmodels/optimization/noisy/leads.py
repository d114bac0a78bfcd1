"""Leads: designs that were clearly better than any that lasts, until they failed.

One failure makes the forecast gloomy about all designs like it. The expected improvement then favours small,
safe gains elsewhere, and nothing corrects the forecast. So a lead gets one design of each round regardless.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from phpmodels.optimization.noisy.choosing import NO_GAIN, SPACING, UNLIKE, apart, incumbents
from phpmodels.optimization.noisy.evidence import Candidate, Lesson
from phpmodels.optimization.noisy.surrogate import Surrogate

# A lead beats the incumbents by this share of their first cost, which counts from its floor if it has one.
# A design that follows it must be expected to keep half of that.
CLEARLY = 0.1


def best_lead(surrogate: Surrogate) -> Lesson | None:
    """Of the leads that had met the constraints, the one that came through most of its runs."""
    evidence = surrogate.evidence
    limits = np.array([_target(surrogate, CLEARLY), *evidence.limits[1:]])
    judged = ~evidence.cheap | (np.arange(len(limits)) == 0)
    leads = [one for one in evidence.lessons if one.candidate.failure and (one.costs <= limits)[judged].all()]
    return max(leads, key=lambda one: one.candidate.health, default=None)


def follower(surrogate: Surrogate, lead: Lesson, pool: Sequence[Candidate]) -> list[Candidate]:
    """Of the designs near the lead that keep its gain, the likeliest to be feasible, if there is any.

    The forecast gives little weight to a failed run, so only its slopes count, from the lead's own cost.
    """
    failed = [one for one in surrogate.evidence.visited if one.failure]
    places, spoilt, origin = (
        surrogate.space.encode([one.design for one in some]) for some in (pool, failed, [lead.candidate])
    )
    forecast = surrogate(pool)
    costs = forecast.mean[:, 0] - surrogate([lead.candidate]).mean[0, 0] + lead.costs[0]
    fit = np.flatnonzero((costs < _target(surrogate, CLEARLY / 2)) & (cdist(places, origin)[:, 0] < UNLIKE))
    score = forecast.log_chance + np.log(apart(places, spoilt, SPACING) + NO_GAIN)
    return [pool[fit[np.argmax(score[fit])]]] if len(fit) else []


def _target(surrogate: Surrogate, share: float) -> float:
    if surrogate.evidence.objectives > 1 or not (passed := incumbents(surrogate)):
        return -np.inf
    best, floor = surrogate(passed).mean[:, 0].min(), surrogate.evidence.gauge.floors[0]
    return float(best - share * abs(best - floor if np.isfinite(floor) else best))
