"""One allocation as a Markov chain in the PRISM language, which runs one activity at each step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .model import Allocation, Link, Model
from .schedule import durations, heads, tails

BEAM = 16
"""How many partial orders the search for a narrow one keeps."""

Place = tuple[int, bool]
"""An activity, and whether its finish is meant instead of its start."""


@dataclass(frozen=True)
class Window:
    """The values of a bound on one end of an activity that need telling apart."""

    floor: int
    """No lower value gives another result, so this is also the value of a dead variable."""
    cap: int
    """Any higher value is late for sure."""
    values: int
    """How many values can occur."""


class Chain:
    """The state holds the bounds that finished activities put on the rest, and the live risks."""

    def __init__(self, model: Model, allocation: Allocation) -> None:
        self.model, self.due = model, math.floor(model.due or 0)
        self.laws = [it.options[at].law for it, at in zip(model.decisions, allocation, strict=True)]
        least = durations(model, [np.array([law[0][0]]) for law in self.laws])
        most = durations(model, [np.array([law[-1][0]]) for law in self.laws])
        earliest, latest = heads(model, least, most), heads(model, most, least)
        shortest, longest = tails(model, least, most), tails(model, most, least)
        self.windows: dict[Place, Window] = {}
        for at, activity in enumerate(model.activities):
            for end in False, True:
                floor = max(activity.not_before, self.due - longest[at][end].item())
                cap = self.due - shortest[at][end].item()
                values = min(cap, latest[at][end].item()) - max(floor, earliest[at][end].item())
                self.windows[at, end] = Window(floor, cap, max(1, values + 1))
        # For each activity that can make the project late, the links by which it can.
        self.links: dict[int, list[tuple[Place, Link]]] = {}
        leaving: list[list[tuple[Place, Link]]] = [[] for _ in model.activities]
        for at in reversed(model.order):
            if leaving[at] or latest[at][1].item() > self.due:
                self.links[at] = leaving[at]
                for link in model.activities[at].links:
                    place = at, link.target == "finish"
                    bound = latest[link.predecessor][link.source == "finish"].item() + link.lag
                    if bound > self.windows[place].floor:
                        leaving[link.predecessor].append((place, link))
        self.sources: dict[Place, set[int]] = {}
        for at, links in self.links.items():
            for place, _ in links:
                self.sources.setdefault(place, set()).add(at)

    def program(self) -> str:
        """Its label `on_time` is reached with the chance of finishing by the due date."""
        order = self._order()
        risks = {at: dict(self.model.hits(at)) for at in order}
        first = {risk: at for at in reversed(order) for risk in risks[at]}
        last = {risk: at for at in order for risk in risks[at]}
        rest = {self._variable(place): self.windows[place].floor for place in self.sources}
        rest |= {f"r{risk}": 0 for risk in first}
        commands: list[str] = []
        live: set[str] = set()

        def add(outcomes: Iterator[tuple[float, dict[str, str]]]) -> None:
            branches = (
                f"{chance!r}: " + " & ".join(f"({name}'={to})" for name, to in update.items())
                for chance, update in outcomes
            )
            commands.append(f"[] step={len(commands)} -> {' + '.join(branches)};")

        for at in order:
            for risk in (risk for risk in risks[at] if first[risk] == at):
                live.add(f"r{risk}")
                after = {"step": str(len(commands) + 1)}
                add((p, after | {f"r{risk}": str(value)}) for value, p in self.laws[risk])
            dead = {self._variable((at, end)) for end in (False, True)}
            dead = live & (dead | {f"r{risk}" for risk in risks[at] if last[risk] == at})
            live = live - dead | {self._variable(place) for place, _ in self.links[at]}
            values = {name: rest[name] for name in sorted(live)}
            resets = {name: str(rest[name]) for name in sorted(dead)}
            step = len(commands) + 1
            add((p, self._update(at, own, step, values) | resets) for own, p in self.laws[at])
        tops = {self._variable(place): self.windows[place].cap for place in self.sources}
        tops |= {f"r{risk}": self.laws[risk][-1][0] for risk in first}
        end = len(commands)
        return "\n".join(
            [
                "dtmc\nmodule project",
                f"step: [-1..{end}] init 0;",
                *(f"{v}: [{low}..{max(low + 1, tops[v])}] init {low};" for v, low in rest.items()),
                *commands,
                f"[] step=-1 | step={end} -> true;",
                f'endmodule\nlabel "on_time" = step={end};\n',
            ]
        )

    def _update(self, at: int, own: int, step: int, live: dict[str, int]) -> dict[str, str]:
        """Runs an activity. Every run that is late for sure ends in the same state."""
        length = self._duration(at, own)
        start = self._variable((at, False)) if (at, False) in self.sources else None
        start = start or str(self.windows[at, False].floor)
        if (at, True) in self.sources:
            start = f"max({start}, {self._variable((at, True))}-{length})"
        times = start, f"{start}+{length}"
        caps = [self.due, self.due]
        bounds = {name: [name] for name in live}
        for place, link in self.links[at]:
            end = link.source == "finish"
            caps[end] = min(caps[end], self.windows[place].cap - link.lag)
            bounds[self._variable(place)].append(f"{times[end]}+({link.lag})")
        late = f"{times[1]}>{caps[1]}" + (f" | {start}>{caps[0]}" if caps[0] < caps[1] else "")
        update = {"step": f"({late}) ? -1 : {step}"}
        for name, terms in bounds.items():
            value = f"max({', '.join(terms)})" if terms[1:] else name
            update[name] = f"({late}) ? {live[name]} : {value}"
        return update

    def _duration(self, at: int, own: int) -> str:
        above, below, delays = "", self.model.step, ""
        for decision, risk in self.model.hits(at):
            if risk.denominator:
                above, below = f"{above}*r{decision}", below * risk.denominator
            else:
                delays += f"+r{decision}"
        scaled = f"floor(({2 * own}{above}+{below})/{2 * below})*{self.model.step}"
        return f"({scaled if above else own}{delays})"

    @staticmethod
    def _variable(place: Place) -> str:
        return f"{'f' if place[1] else 's'}{place[0]}"

    def _order(self) -> list[int]:
        """A topological order with few states in all, by beam search."""
        before = {
            at: {it for end in (False, True) for it in self.sources.get((at, end), ())}
            for at in sorted(self.links)
        }
        beam: dict[frozenset[int], tuple[int, list[int]]] = {frozenset(): (0, [])}
        for _ in before:
            longer: dict[frozenset[int], tuple[int, list[int]]] = {}
            for done, (states, order) in beam.items():
                for at, needed in before.items():
                    # The beam is sorted, so the first way to a set is the best.
                    if at not in done and needed <= done and (more := done | {at}) not in longer:
                        longer[more] = states + self._states(more), [*order, at]
            beam = dict(sorted(longer.items(), key=lambda item: item[1][0])[:BEAM])
        return next(iter(beam.values()))[1]

    def _states(self, done: frozenset[int]) -> int:
        """An estimate, in which bounds set by the same activities move together."""
        groups: dict[frozenset[int], int] = {}
        for place, sources in self.sources.items():
            if place[0] not in done and (key := done & sources):
                groups[key] = max(groups.get(key, 1), self.windows[place].values)
        risks = (
            len(self.laws[decision])
            for decision, risk in enumerate(self.model.risks, len(self.model.activities))
            if len({at in done for at in risk.activities if at in self.links}) == 2
        )
        return math.prod(groups.values()) * math.prod(risks)
