"""Seeded networks of a given size and width."""

import math
import random

from .due import centre, good_allocation
from .model import Activity, Law, Link, Model, Option, Resource

SHAPES = ((12, 3), (30, 2), (30, 6), (60, 2), (60, 6), (120, 2), (120, 12))
"""Each network's number of activities, and how many of them run side by side."""
BUDGET_SHARE = 0.3
"""How far the budget lies from the least spend towards the greatest."""


def name(size: int, width: int) -> str:
    return f"n{size:03}w{width:02}"


def network(size: int, width: int) -> Model:
    """Layers of `width` activities, each after one or two of the layer before."""
    dice = random.Random(name(size, width))
    activities: list[Activity] = []
    for first in range(0, size, width):
        layer = range(max(0, first - width), first)
        for index in range(first, min(size, first + width)):
            # The link within a column leaves no activity without a successor.
            before = {index - width, dice.choice(layer)} if layer else set()
            links = tuple(map(Link, sorted(before)))
            activities.append(Activity(f"a{index + 1}", _options(dice), links))
    least = sum(activity.options[0].spend[0] for activity in activities)
    most = sum(activity.options[-1].spend[0] for activity in activities)
    budget = Resource("units", least + round(BUDGET_SHARE * (most - least)))
    draft = Model(tuple(activities), tuple(range(size)), (budget,), None)
    return centre(draft, good_allocation(draft))


def _options(dice: random.Random) -> tuple[Option, ...]:
    """Three options, each shorter and dearer than the last."""
    lengths = sorted(dice.sample(range(2, 12), 3), reverse=True)
    spends = sorted(dice.sample(range(1, 11), 3))
    return tuple(Option((s,), _spread(d)) for s, d in zip(spends, lengths, strict=True))


def _spread(likely: int) -> Law:
    """A triangle with the longer side towards overruns."""
    early, late = math.ceil(likely / 6), math.ceil(likely / 3)
    weights = {
        likely + by: (early + 1 + by) * (late + 1) if by < 0 else (late + 1 - by) * (early + 1)
        for by in range(-early, late + 1)
    }
    return tuple((value, weight / sum(weights.values())) for value, weight in weights.items())
