"""Derives from a model the ones that use the rest of the language."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from statistics import median

from .due import centre, good_allocation
from .model import Activity, Goal, Link, Model, Option, Resource, Risk
from .schedule import simulate

NAMES = ("risks", "lags", "resources", "spend", "finish", "mean", "cost", "due30", "due99")
CONFIDENCE = Fraction(9, 10)


def variants(model: Model, seed: str) -> Iterator[tuple[str, Model]]:
    """Each of `NAMES` with its model."""
    start = good_allocation(model)
    if model.due is None:
        model = centre(model, start)
    changes: dict[str, Callable[[Model, random.Random], Model]] = {
        "risks": with_risks,
        "lags": with_lags,
        "resources": with_second_resource,
    }
    for name, change in changes.items():
        changed = change(model, random.Random(f"{seed} {name}"))
        yield name, centre(changed, good_allocation(changed))
    # These two goals put a price on the first resource, which a budget would only hide.
    unlimited = (replace(model.resources[0], budget=None), *model.resources[1:])
    yield "spend", replace(model, resources=unlimited, goal=Goal("spend", CONFIDENCE))
    yield "finish", replace(model, goal=Goal("finish", CONFIDENCE))
    yield "mean", replace(model, goal=Goal("mean"))
    yield "cost", replace(model, resources=unlimited, goal=_cost_goal(model))
    yield "due30", centre(model, start, 0.3)
    yield "due99", centre(model, start, 0.99)


def with_risks(model: Model, dice: random.Random) -> Model:
    """Three delays that can be mitigated, the budget to mitigate one, and a shared factor."""
    working = [at for at, activity in enumerate(model.activities) if _typical(activity)]
    length = median(_typical(model.activities[at]) for at in working)
    ranges = [most - least for least, most in _spend_ranges(model) if most > least]
    price = max(1, round(median(ranges or [1]) / 2))
    rest = (0,) * (len(model.resources) - 1)

    def some(count: int) -> tuple[int, ...]:
        return tuple(sorted(dice.sample(working, min(count, len(working)))))

    def delay(number: int) -> Risk:
        ticks = max(1, round(length * dice.uniform(0.4, 0.8)))
        percent = dice.choice([20, 30, 40])
        options = tuple(
            Option((spend, *rest), ((0, 1 - share / 100), (ticks, share / 100)))
            for spend, share in [(0, percent), (price, percent // 2), (2 * price, percent // 10)]
        )
        return Risk(f"shared_delay_{number}", options, some(3))

    factor = Option((0, *rest), ((18, 0.25), (20, 0.5), (25, 0.25)))
    risks = (delay(1), delay(2), delay(3), Risk("shared_factor", (factor,), some(6), 20))
    first, *others = model.resources
    if first.budget is not None:
        first = replace(first, budget=first.budget + 2 * price)
    return replace(model, risks=model.risks + risks, resources=(first, *others))


def with_lags(model: Model, dice: random.Random) -> Model:
    """A tenth of the links each get a lag, get a lead, join two starts and join two finishes."""

    def link(old: Link, activity: Activity) -> Link:
        before = _typical(model.activities[old.predecessor])
        match dice.randrange(10):
            case 0:
                return replace(old, lag=round(before / 3))
            case 1:
                return replace(old, lag=-round(before / 4))
            case 2:
                return Link(old.predecessor, "start", "start", round(before * 2 / 3))
            case 3:
                return Link(old.predecessor, "finish", "finish", round(_typical(activity) * 2 / 3))
            case _:
                return old

    activities = (replace(a, links=tuple(link(it, a) for it in a.links)) for a in model.activities)
    return replace(model, activities=tuple(activities))


def with_second_resource(model: Model, dice: random.Random) -> Model:
    """Dearer options also take more crew, in steps of their own, and crew is a little scarcer."""

    def options(old: tuple[Option, ...]) -> tuple[Option, ...]:
        crew, used = {}, dice.randint(0, 2)
        for spend in sorted({option.spend for option in old}):
            crew[spend] = used
            used += dice.randint(0, 4)
        return tuple(replace(it, spend=(*it.spend, crew[it.spend])) for it in old)

    wider = replace(
        model,
        activities=tuple(replace(it, options=options(it.options)) for it in model.activities),
        risks=tuple(replace(it, options=options(it.options)) for it in model.risks),
    )
    budget = model.resources[0].budget
    least, most = map(sum, zip(*_spend_ranges(model), strict=True))
    share = 0.5 if budget is None else min(1, (budget - least) / max(1, most - least))
    least, most = map(sum, zip(*_spend_ranges(wider, -1), strict=True))
    crew = Resource("extra_crew", least + round(0.9 * share * (most - least)))
    return replace(wider, resources=(*model.resources, crew))


def _cost_goal(model: Model) -> Goal:
    """Prices time at a third of what it costs to gain it by taking every dearest option."""
    ranked = [
        sorted(range(len(it.options)), key=[option.spend for option in it.options].__getitem__)
        for it in model.decisions
    ]
    cheap, dear = [ranks[0] for ranks in ranked], [ranks[-1] for ranks in ranked]
    gain = (simulate(model, cheap, 2000, 1) - simulate(model, dear, 2000, 1)).mean()
    extra = model.spend(dear)[0] - model.spend(cheap)[0]
    quarters = max(1, round(4 * extra / 3 / max(1.0, float(gain))))
    rate = Fraction(quarters, 4) * model.resources[0].grain / model.tick
    return Goal("cost", overhead=rate, penalty=rate, reward=rate / 4)


def _typical(activity: Activity) -> float:
    """The mean duration of the middle option."""
    return median(sum(value * chance for value, chance in it.law) for it in activity.options)


def _spend_ranges(model: Model, resource: int = 0) -> list[tuple[int, int]]:
    amounts = ([option.spend[resource] for option in it.options] for it in model.decisions)
    return [(min(spends), max(spends)) for spends in amounts]
