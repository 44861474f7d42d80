"""Simulation in NumPy, as fast as it can be made."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model import Allocation, Law, Model
from .schedule import Times, durations, heads, project_finish, scaled

BATCH = 32_768
"""Enough to hide the cost of each call, and few enough to stay in the cache."""
FEW_VALUES = 100
"""Up to this many, a comparison with each step of the CDF is faster than a search."""

Row = NDArray[np.signedinteger[Any]]


class Sampler:
    """Draws from one law, given uniform numbers of 32 bits."""

    def __init__(self, law: Law, kind: np.dtype[Any]) -> None:
        self.values = np.array([value for value, _ in law], dtype=kind)
        cumulative = np.cumsum([chance for _, chance in law])[:-1]
        self.cuts = np.minimum(cumulative * 2**32, 2**32 - 1).astype(np.uint32)
        self.is_run = law[-1][0] - law[0][0] == len(law) - 1

    def draw(self, numbers: NDArray[np.uint32]) -> Row:
        drawn: Row
        if len(self.values) > FEW_VALUES:
            drawn = self.values[np.searchsorted(self.cuts, numbers, side="right")]
            return drawn
        counts = np.zeros(len(numbers), dtype=np.int8)
        for cut in self.cuts:
            counts += (numbers >= cut).view(np.int8)
        drawn = counts + self.values[0] if self.is_run else self.values.take(counts)
        return drawn


def simulate(model: Model, allocation: Allocation, count: int, seed: int) -> Times:
    """The project's finish in `count` independent scenarios."""
    laws = [it.options[at].law for it, at in zip(model.decisions, allocation, strict=True)]
    kind = _narrowest(model, laws)
    samplers = [Sampler(law, kind) for law in laws]
    hits = [list(model.hits(at)) for at in range(len(model.activities))]
    bits = np.random.SFC64(seed)
    starts = np.empty((len(model.activities), BATCH), dtype=kind)
    finishes = np.empty_like(starts)
    batches = []
    for _ in range(0, count, BATCH):
        draws: list[Any] = [it.draw(bits.random_raw(BATCH // 2).view(np.uint32)) for it in samplers]
        for at in model.order:
            duration, start = draws[at], starts[at]
            if any(risk.denominator for _, risk in hits[at]):
                duration = scaled(model, at, duration, draws).astype(kind)
            for decision, risk in hits[at]:
                if not risk.denominator:
                    duration += draws[decision]
            start.fill(model.activities[at].not_before)
            for link in model.activities[at].links:
                bound = (finishes if link.source == "finish" else starts)[link.predecessor]
                bound = bound + link.lag if link.lag else bound
                np.maximum(start, bound if link.target == "start" else bound - duration, out=start)
            np.add(start, duration, out=finishes[at])
        batches.append(finishes.max(axis=0))
    return np.concatenate(batches)[:count].astype(np.int64)


def _narrowest(model: Model, laws: list[Law]) -> np.dtype[Any]:
    """The type that holds every draw, and the latest finish with any lag."""
    least, most = ([np.array([law[end][0]]) for law in laws] for end in (0, -1))
    latest = project_finish(heads(model, durations(model, most), durations(model, least)))
    lag = max((abs(link.lag) for it in model.activities for link in it.links), default=0)
    return np.min_scalar_type(-max(2**14, int(latest[0]) + lag + 1, int(np.max(most)) + 1))
