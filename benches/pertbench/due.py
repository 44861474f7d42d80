"""Moves a model's due date until the best chance of meeting it is near a target.

The search here does a fixed amount of work, so the date depends on neither the machine nor pertc.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .model import Allocation, Goal, Model
from .schedule import Times, durations, heads, project_finish, quantiles, simulate

USUAL_CHANCE = 0.8
GENERATIONS = 120
POPULATION = 160
ELITE = 20
SEARCH_SCENARIOS = 24
SCENARIOS = 40_000


def centre(model: Model, allocation: Allocation, chance: float = USUAL_CHANCE) -> Model:
    """Due when the allocation's odds of having finished are nearest to those of `chance`."""
    times, counts = np.unique(simulate(model, allocation, SCENARIOS, seed=1), return_counts=True)
    met = counts.cumsum()
    log_odds = np.log((met + 0.5) / (SCENARIOS - met + 0.5))
    due = times[np.abs(log_odds - np.log(chance / (1 - chance))).argmin()]
    return replace(model, goal=Goal(), due=Fraction(int(due)))


def good_allocation(model: Model) -> Allocation:
    """One within the budgets that has a low mean finish, by the cross-entropy method."""
    random = np.random.default_rng(0)
    spends = [np.array([option.spend for option in it.options]) for it in model.decisions]
    limits = np.array([np.inf if it.budget is None else it.budget for it in model.resources])
    spans = np.maximum(1, sum(np.ptp(spend, axis=0) for spend in spends))
    shares = [np.full(len(spend), 1 / len(spend)) for spend in spends]
    leaders = [[int(np.lexsort(spend.T[::-1])[0]) for spend in spends]]
    price = 1.0
    for _ in range(GENERATIONS):
        picks = np.array([random.choice(len(it), POPULATION, p=it) for it in shares])
        total = sum(spend[pick] for spend, pick in zip(spends, picks, strict=True))
        excess = (np.maximum(0, total - limits) / spans).sum(axis=1)
        means = _mean_finishes(model, picks, SEARCH_SCENARIOS, random)
        ranking = np.argsort(means * (1 + price * excess), kind="stable")
        elite = ranking[:ELITE]
        # The price of overspending keeps the search at the edge of the budgets.
        price *= 1.2 if (excess[elite] > 0).mean() > 0.5 else 1 / 1.2
        leaders += picks.T[ranking[excess[ranking] == 0][:1]].tolist()
        for share, pick in zip(shares, picks, strict=True):
            counts = np.bincount(pick[elite], minlength=len(share)) + 0.2
            share += 0.25 * (counts / counts.sum() - share)
    finalists = leaders[-ELITE * 2 :]
    return finalists[_mean_finishes(model, np.array(finalists).T, 500, random).argmin()]


def _mean_finishes(
    model: Model, picks: Times, count: int, random: np.random.Generator
) -> NDArray[np.float64]:
    """Compares the allocations in the columns of `picks` on `count` common scenarios."""
    draws = []
    for decision, pick in zip(model.decisions, picks, strict=True):
        levels = (random.permutation(count) + 0.5) / count
        draws.append(np.array([quantiles(it.law, levels) for it in decision.options])[pick])
    lengths = durations(model, draws)
    return np.asarray(project_finish(heads(model, lengths, lengths)).mean(axis=1))
