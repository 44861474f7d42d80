"""Sample-average approximation for OR-Tools CP-SAT."""

import math
import os
import time
from fractions import Fraction
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from .model import Allocation, Model
from .schedule import Times, durations, heads, project_finish, quantiles, scaled, tails
from .score import score

FIRST_SAMPLE = 32
LAST_SAMPLE = 2048
ROUND_SHARE = 0.4
"""How much of the limit one sample may take."""
VALIDATION = 10_000


def solve(model: Model, limit: float) -> dict[str, Any]:
    """Solves ever larger samples, and keeps the allocation that does best on a separate one.

    A small sample overfits and a large one isn't solved in time, so no one size suits every model.
    """
    started = time.perf_counter()
    fixed = all(len(option.law) == 1 for it in model.decisions for option in it.options)
    count, last = (1, 1) if fixed else (FIRST_SAMPLE, LAST_SAMPLE)
    best: dict[str, Any] = {"status": "unknown", "allocation": None}
    least_loss = math.inf, math.inf
    stuck = False
    while count <= last and time.perf_counter() - started < 0.9 * limit:
        program = Program(model, Sample(model, count))
        seconds = max(0.0, limit - (time.perf_counter() - started))
        if count < last and not stuck:
            seconds = min(seconds, ROUND_SHARE * limit)
        status, allocation = program.solve(seconds, best["allocation"])
        if allocation and (loss := _loss(model, allocation)) <= least_loss:
            best, least_loss = {"status": status, "size": count, "allocation": allocation}, loss
        elif not best["allocation"]:
            best["status"] = status
        # With no allocation at all, the same sample gets the rest of the time.
        stuck = best["status"] == "unknown"
        count *= 1 if stuck else 2
    return best | {"seconds": time.perf_counter() - started}


def _loss(model: Model, allocation: Allocation) -> tuple[float, float]:
    """By how much a confidence is missed, and then the goal's value with less as better."""
    estimate = score(model, allocation, VALIDATION, seed=3)
    chance = estimate.short_chance
    shortfall = 0 if chance is None else float(model.goal.confidence) - chance
    return shortfall, -estimate.value if model.goal.kind == "probability" else estimate.value


class Sample:
    """A Latin hypercube of scenarios, and the bounds on times that hold for every allocation."""

    def __init__(self, model: Model, count: int) -> None:
        random = np.random.default_rng(0)
        self.count = count
        self.draws: list[list[Times]] = []
        for decision in model.decisions:
            levels = (random.permutation(count) + random.random(count)) / count
            self.draws.append([quantiles(option.law, levels) for option in decision.options])
        least = durations(model, [np.min(draws, axis=0) for draws in self.draws])
        most = durations(model, [np.max(draws, axis=0) for draws in self.draws])
        self.earliest, self.latest = heads(model, least, most), heads(model, most, least)
        self.longest_tail = tails(model, most, least)
        self.soonest_end = project_finish(self.earliest).tolist()
        self.latest_end = project_finish(self.latest).tolist()
        # A factor has one option, so each of an activity's options has one scaled draw.
        factors = [draws[0] for draws in self.draws]
        for at in range(len(model.activities)):
            self.draws[at] = [scaled(model, at, own, factors) for own in self.draws[at]]


class Program:
    """One Boolean for each option, and a schedule for each scenario."""

    def __init__(self, model: Model, sample: Sample) -> None:
        self.model, self.sample = model, sample
        self.program = program = cp_model.CpModel()
        self.picks = [[program.new_bool_var("") for _ in it.options] for it in model.decisions]
        for picks in self.picks:
            program.add_exactly_one(picks)
        for at, resource in enumerate(model.resources):
            if resource.budget is not None:
                program.add(self._spend(at) <= resource.budget)
        needed = math.ceil(model.goal.confidence * sample.count)
        match model.goal.kind:
            case "probability":
                program.maximize(self._met(math.floor(model.due or 0)))
            case "spend":
                program.add(self._met(math.floor(model.due or 0)) >= needed)
                program.minimize(self._spend(0))
            case "finish":
                least = sorted(sample.soonest_end)[needed - 1]
                finish = program.new_int_var(least, sorted(sample.latest_end)[needed - 1], "")
                program.add(self._met(least, finish) >= needed)
                program.minimize(finish)
            case "mean":
                program.minimize(sum(map(self._finish, range(sample.count))))
            case _:
                program.minimize(self._cost())

    def solve(self, seconds: float, hint: Allocation | None) -> tuple[str, Allocation | None]:
        for picks, option in zip(self.picks, hint or (), strict=False):
            for at, pick in enumerate(picks):
                self.program.add_hint(pick, at == option)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = len(os.sched_getaffinity(0))
        solver.parameters.max_time_in_seconds = seconds
        status = solver.status_name(solver.solve(self.program)).lower()
        if status not in ("optimal", "feasible"):
            return status, None
        return status, [[solver.value(pick) for pick in picks].index(1) for picks in self.picks]

    def _spend(self, resource: int) -> Any:
        return sum(
            option.spend[resource] * pick
            for decision, picks in zip(self.model.decisions, self.picks, strict=True)
            for option, pick in zip(decision.options, picks, strict=True)
        )

    def _met(self, least: int, variable: Any = None) -> Any:
        """How many scenarios end by `least`, or by a `variable` time that is no earlier."""
        met: list[Any] = []
        for scenario in range(self.sample.count):
            if self.sample.latest_end[scenario] <= least:
                met.append(1)
            elif variable is not None or self.sample.soonest_end[scenario] <= least:
                met.append(self.program.new_bool_var(""))
                deadline = least if variable is None else variable
                for finish in self._schedule(scenario, least):
                    self.program.add(finish <= deadline).only_enforce_if(met[-1])
        return sum(met)

    def _finish(self, scenario: int) -> Any:
        least = self.sample.soonest_end[scenario]
        end = self.program.new_int_var(least, self.sample.latest_end[scenario], "")
        for finish in self._schedule(scenario, least):
            self.program.add(finish <= end)
        return end

    def _cost(self) -> Any:
        """Time early is time late less (finish - due), which leaves one maximum to model."""
        model, goal, due = self.model, self.model.goal, self.model.due or Fraction(0)
        share = model.tick / self.sample.count
        cost = float(model.resources[0].grain) * self._spend(0)
        for scenario in range(self.sample.count):
            finish = self._finish(scenario)
            cost += float((goal.overhead + goal.reward) * share) * finish
            if goal.penalty != goal.reward:
                most = max(0, self.sample.latest_end[scenario] * due.denominator - due.numerator)
                late = self.program.new_int_var(0, most, "")
                self.program.add_max_equality(late, [0, finish * due.denominator - due.numerator])
                cost += float((goal.penalty - goal.reward) * share / due.denominator) * late
        return cost

    def _schedule(self, scenario: int, harmless: int) -> list[Any]:
        """Links the activities that can make a scenario end after `harmless`.

        Returns the finishes that no link to a later start already bounds.
        """
        model, sample = self.model, self.sample
        ends: dict[int, tuple[Any, Any]] = {}

        def times(at: int) -> tuple[Any, Any]:
            if at not in ends:
                most = int(sample.latest[at][0][scenario])
                least = int(sample.earliest[at][0][scenario])
                # With a link onto its finish, a raised start could pass the latest finish.
                if all(link.target == "start" for link in model.activities[at].links):
                    free = harmless - int(sample.longest_tail[at][0][scenario])
                    least = max(least, min(most, free))
                start = least if least == most else self.program.new_int_var(least, most, "")
                ends[at] = start, start + self._duration(at, scenario)
            return ends[at]

        last = {at for at in model.order if sample.latest[at][1][scenario] > harmless}
        for at, activity in enumerate(model.activities):
            for link in activity.links:
                source, target = link.source == "finish", link.target == "finish"
                head = sample.latest[link.predecessor][source][scenario]
                if head + link.lag + sample.longest_tail[at][target][scenario] > harmless:
                    self.program.add(
                        times(at)[target] >= times(link.predecessor)[source] + link.lag
                    )
                    if source and link.lag >= 0:
                        last.discard(link.predecessor)
        return [times(at)[1] for at in sorted(last)]

    def _duration(self, activity: int, scenario: int) -> Any:
        delays = [at for at, risk in self.model.hits(activity) if not risk.denominator]
        picks = [pick for at in [activity, *delays] for pick in self.picks[at]]
        draws = [
            int(draw[scenario]) for at in [activity, *delays] for draw in self.sample.draws[at]
        ]
        return cp_model.LinearExpr.weighted_sum(picks, draws)
