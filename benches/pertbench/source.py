"""Writes a model as `.pert` text."""

from fractions import Fraction

from .model import Activity, Goal, Law, Link, Model, Option, Risk, exact

PARTS = 10**15
"""Probabilities that are not simple fractions are written as multiples of one over this."""


def source(model: Model, comment: str) -> str:
    lines = [f"# {comment}", f"goal {_goal(model.goal)}"]
    if budgets := _amounts(model, [it.budget for it in model.resources]):
        lines.append(f"budget {budgets}")
    if model.due is not None:
        lines.append(f"due {model.due * model.tick}")
    if any(risk.denominator for risk in model.risks):
        lines.append(f"step {model.step * model.tick}")
    lines += [_activity(model, activity) for activity in model.activities]
    lines += [_risk(model, risk) for risk in model.risks]
    return "\n".join(lines) + "\n"


def _goal(goal: Goal) -> str:
    rates = {"overhead": goal.overhead, "penalty": goal.penalty, "reward": goal.reward}
    match goal.kind:
        case "probability":
            return "maximize probability"
        case "mean":
            return "minimize mean"
        case "cost":
            return "minimize cost with " + ", ".join(f"{k} {v}" for k, v in rates.items() if v)
        case _:
            return f"minimize {goal.kind} at {goal.confidence}"


def _activity(model: Model, activity: Activity) -> str:
    words = [f"\nactivity {_name(activity.name)}"]
    for end, keyword in ("start", "after"), ("finish", "finish after"):
        if links := [_link(model, link) for link in activity.links if link.target == end]:
            words.append(f"{keyword} {', '.join(links)}")
    if activity.not_before:
        words.append(f"not before {activity.not_before * model.tick}")
    return " ".join(words) + _options(model, activity.options, model.tick)


def _link(model: Model, link: Link) -> str:
    name = _name(model.activities[link.predecessor].name)
    end = f"start({name})" if link.source == "start" else name
    sign = "+" if link.lag > 0 else "-"
    return f"{end} {sign} {abs(link.lag) * model.tick}" if link.lag else end


def _risk(model: Model, risk: Risk) -> str:
    names = ", ".join(_name(model.activities[at].name) for at in risk.activities)
    effect = "scales" if risk.denominator else "delays"
    unit = Fraction(1, risk.denominator) if risk.denominator else model.tick
    return f"\nrisk {_name(risk.name)} {effect} {names}" + _options(model, risk.options, unit)


def _options(model: Model, options: tuple[Option, ...], unit: Fraction) -> str:
    lines = (f"  spend {_amounts(model, list(it.spend))}: {_law(it.law, unit)}\n" for it in options)
    return " {\n" + "".join(lines) + "}"


def _amounts(model: Model, amounts: list[int | None]) -> str:
    named = len(model.resources) > 1
    return ", ".join(
        f"{amount * resource.grain}" + (f" {_name(resource.name)}" if named else "")
        for amount, resource in zip(amounts, model.resources, strict=True)
        if amount is not None
    )


def _law(law: Law, unit: Fraction) -> str:
    if len(law) == 1:
        return str(law[0][0] * unit)
    chances = [exact(chance) for _, chance in law]
    if sum(chances) != 1 or not all(chances):
        chances = [Fraction(max(1, round(chance * PARTS)), PARTS) for _, chance in law]
        chances[chances.index(max(chances))] += 1 - sum(chances)
    points = zip(law, chances, strict=True)
    return "{ " + ", ".join(f"{value * unit}: {chance}" for (value, _), chance in points) + " }"


def _name(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else f"`{name}`"
