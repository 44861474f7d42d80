"""The timing of a model, on many scenarios at once."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .model import Allocation, Law, Model

Times = NDArray[np.int64]
"""One value for each scenario."""


def quantiles(law: Law, levels: NDArray[np.float64]) -> Times:
    """The law's value at each level in [0, 1): equal levels give options common random numbers."""
    values = np.array([value for value, _ in law], dtype=np.int64)
    cumulative = np.cumsum([chance for _, chance in law])[:-1]
    return values[np.searchsorted(cumulative, levels, side="right")]


def scaled(model: Model, activity: int, own: Times, draws: Sequence[Times]) -> Times:
    """An activity's own draw times its factors, given a draw for each decision."""
    factors = [(at, it.denominator) for at, it in model.hits(activity) if it.denominator]
    if not factors:
        return own
    # Python's integers are slow, but a product of many factors would overflow any others.
    most = math.prod(max(int(draws[at].max()), denominator) for at, denominator in factors)
    fits = most * (int(own.max()) + model.step) < 2**61
    above, below = own.astype(np.int64 if fits else object), model.step
    for decision, denominator in factors:
        above, below = above * draws[decision], below * denominator
    return ((2 * above + below) // (2 * below) * model.step).astype(np.int64)


def durations(model: Model, draws: Sequence[Times]) -> list[Times]:
    """Each activity's duration, given a draw for each decision."""
    return [
        scaled(model, activity, draws[activity], draws)
        + sum(draws[at] for at, risk in model.hits(activity) if not risk.denominator)
        for activity in range(len(model.activities))
    ]


def heads(model: Model, own: Sequence[Times], other: Sequence[Times]) -> list[tuple[Times, Times]]:
    """Each activity's start and finish.

    With one list of durations given twice they are exact. With the least and then the greatest
    durations they are lower bounds, and the other way round upper bounds.
    """
    times: dict[int, tuple[Times, Times]] = {}
    for at in model.order:
        activity = model.activities[at]
        start = np.full_like(own[at], activity.not_before)
        finish = start + own[at]
        for link in activity.links:
            bound = times[link.predecessor][link.source == "finish"] + link.lag
            if link.target == "start":
                start, finish = np.maximum(start, bound), np.maximum(finish, bound + own[at])
            else:
                start, finish = np.maximum(start, bound - other[at]), np.maximum(finish, bound)
        times[at] = start, finish
    return [times[at] for at in range(len(model.activities))]


def tails(model: Model, own: Sequence[Times], other: Sequence[Times]) -> list[tuple[Times, Times]]:
    """The longest path to the project's finish from a bound on each activity's start and finish.

    The durations are read as in `heads`.
    """
    # At first only the links that leave each end are counted.
    far = np.full_like(own[0], -(2**60))
    times = [[far, np.zeros_like(far)] for _ in model.activities]
    for at in reversed(model.order):
        start, finish = times[at]
        times[at] = [np.maximum(start, finish + own[at]), np.maximum(finish, start - other[at])]
        for link in model.activities[at].links:
            ends, end = times[link.predecessor], link.source == "finish"
            ends[end] = np.maximum(ends[end], times[at][link.target == "finish"] + link.lag)
    return [(start, finish) for start, finish in times]


def project_finish(times: Sequence[tuple[Times, Times]]) -> Times:
    latest: Times = np.max([finish for _, finish in times], axis=0)
    return latest


def simulate(model: Model, allocation: Allocation, count: int, seed: int) -> Times:
    """The project's finish in `count` independent scenarios."""
    random = np.random.default_rng(seed)
    laws = [it.options[at].law for it, at in zip(model.decisions, allocation, strict=True)]
    batches = []
    for size in np.diff([*range(0, count, 20_000), count]):
        lengths = durations(model, [quantiles(law, random.random(size)) for law in laws])
        batches.append(project_finish(heads(model, lengths, lengths)))
    return np.concatenate(batches)
