"""The goal's value for an allocation, on scenarios that played no part in choosing it."""

import math
from dataclasses import dataclass

import numpy as np

from .model import Allocation, Model
from .schedule import Times, simulate

Z = 1.959964


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval, in the model's own units."""

    value: float
    low: float
    high: float
    short_chance: float | None = None
    """For the least spend: the allocation's chance, where that clearly misses the confidence."""


def score(model: Model, allocation: Allocation, count: int = 200_000, seed: int = 2) -> Estimate:
    finish, goal = simulate(model, allocation, count, seed), model.goal
    spend = float(model.spend(allocation)[0] * model.resources[0].grain)
    tick = float(model.tick)
    match goal.kind:
        case "probability":
            return _chance(model, finish)
        case "spend":
            chance = _chance(model, finish)
            short = chance.value if chance.high < goal.confidence else None
            return Estimate(spend, spend, spend, short)
        case "finish":
            level = float(goal.confidence)
            margin = Z * math.sqrt(level * (1 - level) / count)
            levels = np.clip([level, level - margin, level + margin], 0, 1)
            return Estimate(*(np.quantile(finish, levels, method="inverted_cdf") * tick).tolist())
        case "mean":
            values = finish * tick
        case _:
            late = finish - float(model.due or 0)
            rate = np.where(late > 0, float(goal.penalty), float(goal.reward))
            values = spend + (float(goal.overhead) * finish + rate * late) * tick
    mean, margin = float(values.mean()), Z * float(values.std()) / math.sqrt(count)
    return Estimate(mean, mean - margin, mean + margin)


def _chance(model: Model, finish: Times) -> Estimate:
    """With Wilson's interval, which stays true near 0 and 1."""
    share = float((finish <= math.floor(model.due or 0)).mean())
    weight = Z * Z / len(finish)
    centre = (share + weight / 2) / (1 + weight)
    margin = math.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return Estimate(share, centre - margin, centre + margin)
