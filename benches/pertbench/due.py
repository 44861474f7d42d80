"""Moves a model's due date until the best chance of meeting it is near a target."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from .model import Allocation, Goal, Model
from .pertc import Pertc
from .schedule import simulate
from .source import source

USUAL_CHANCE = 0.8
ROUNDS = 3
SCENARIOS = 40_000


@dataclass(frozen=True)
class Centring:
    pertc: Pertc
    limit: float
    """Seconds for each search."""

    def good_allocation(self, model: Model) -> Allocation:
        found = self.pertc.good_allocation(source(model, "A draft."), self.limit)
        return [0] * len(model.decisions) if found is None else found

    def centre(self, model: Model, start: Allocation, chance: float = USUAL_CHANCE) -> Model:
        """Alternates between the due date that suits an allocation and the reverse."""
        model = replace(model, goal=Goal(), due=_due(model, start, chance))
        for _ in range(ROUNDS):
            due = _due(model, self.good_allocation(model), chance)
            # The earlier allocation still reaches the target, so a later date is no gain.
            if model.due is not None and due >= model.due:
                break
            model = replace(model, due=due)
        return model


def _due(model: Model, allocation: Allocation, chance: float) -> Fraction:
    """The time by which the odds of finishing are nearest to those of `chance`."""
    times, counts = np.unique(simulate(model, allocation, SCENARIOS, seed=1), return_counts=True)
    met = counts.cumsum()
    log_odds = np.log((met + 0.5) / (SCENARIOS - met + 0.5))
    return Fraction(int(times[np.abs(log_odds - np.log(chance / (1 - chance))).argmin()]))
