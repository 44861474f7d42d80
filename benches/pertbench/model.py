"""A model in whole ticks and grains, read from `pertc export`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

End = Literal["start", "finish"]
Law = tuple[tuple[int, float], ...]
"""Each value with its probability, smallest value first."""
Allocation = Sequence[int]
"""The index, from 0, of the option of each activity and then of each risk."""


@dataclass(frozen=True)
class Option:
    spend: tuple[int, ...]
    law: Law


@dataclass(frozen=True)
class Link:
    """The activity's `target` end is at least `lag` after the `source` end of `predecessor`."""

    predecessor: int
    source: End = "finish"
    target: End = "start"
    lag: int = 0


@dataclass(frozen=True)
class Activity:
    name: str
    options: tuple[Option, ...]
    links: tuple[Link, ...] = ()
    not_before: int = 0


@dataclass(frozen=True)
class Risk:
    """Adds its draw to each duration or, given a denominator, multiplies by draw / denominator."""

    name: str
    options: tuple[Option, ...]
    activities: tuple[int, ...]
    denominator: int | None = None


@dataclass(frozen=True)
class Resource:
    name: str
    budget: int | None
    grain: Fraction = Fraction(1)


@dataclass(frozen=True)
class Goal:
    """The rates are in the model's own units of money and time."""

    kind: str = "probability"
    confidence: Fraction = Fraction(0)
    overhead: Fraction = Fraction(0)
    penalty: Fraction = Fraction(0)
    reward: Fraction = Fraction(0)


@dataclass(frozen=True)
class Model:
    activities: tuple[Activity, ...]
    order: tuple[int, ...]
    resources: tuple[Resource, ...]
    due: Fraction | None
    """In ticks, of which it need not be a whole number."""
    risks: tuple[Risk, ...] = ()
    goal: Goal = Goal()
    tick: Fraction = Fraction(1)
    step: int = 1

    @property
    def decisions(self) -> tuple[Activity | Risk, ...]:
        return self.activities + self.risks

    def hits(self, activity: int) -> Iterator[tuple[int, Risk]]:
        """The risks that hit an activity, each with its index among the decisions."""
        for decision, risk in enumerate(self.risks, len(self.activities)):
            if activity in risk.activities:
                yield decision, risk

    def spend(self, allocation: Allocation) -> list[int]:
        picks = [it.options[at].spend for it, at in zip(self.decisions, allocation, strict=True)]
        return [sum(amounts) for amounts in zip(*picks, strict=True)]


def exact(number: float) -> Fraction:
    """The simple fraction that a number in JSON stands for."""
    return Fraction(number).limit_denominator(10**7)


def from_export(document: dict[str, Any]) -> Model:
    tick = exact(document["tick"])
    index = {activity["name"]: at for at, activity in enumerate(document["activities"])}
    resources = tuple(
        Resource(it["name"], it["budget_grains"], exact(it["grain"]))
        for it in document["resources"]
    )

    def options(decision: dict[str, Any], unit: Fraction) -> tuple[Option, ...]:
        return tuple(
            Option(
                tuple(round(a / it.grain) for a, it in zip(one["spend"], resources, strict=True)),
                tuple((round(value / unit), chance) for value, chance in one["distribution"]),
            )
            for one in decision["options"]
        )

    def activity(it: dict[str, Any]) -> Activity:
        links = tuple(
            Link(index[link["predecessor"]], link["from"], link["to"], round(link["lag"] / tick))
            for link in it["links"]
        )
        return Activity(it["name"], options(it, tick), links, round(it["not_before"] / tick))

    def risk(it: dict[str, Any]) -> Risk:
        denominator = it.get("denominator")
        unit = Fraction(1, denominator) if denominator else tick
        hit = tuple(index[name] for name in it["activities"])
        return Risk(it["name"], options(it, unit), hit, denominator)

    rates = {key: exact(value) for key, value in document["goal"].items() if key != "kind"}
    return Model(
        activities=tuple(map(activity, document["activities"])),
        order=tuple(index[name] for name in document["order"]),
        resources=resources,
        due=None if document["due"] is None else exact(document["due"]) / tick,
        risks=tuple(map(risk, document["risks"])),
        goal=Goal(document["goal"]["kind"], **rates),
        tick=tick,
        step=round(document["step"] / tick) if document["step"] else 1,
    )
