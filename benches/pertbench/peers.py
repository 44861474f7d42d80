"""Runs a peer in a child process, which is this module as a program."""

import json
import pickle
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from . import process
from .model import Allocation, Model
from .score import Estimate, score

MEMORY = 4 * 10**9
"""Twice pertc's default limit."""
START_UP = 3.0
"""Seconds beyond the limit for starting Python and importing the peer, which aren't timed."""


@dataclass(frozen=True)
class Outcome:
    status: str
    seconds: float | None = None
    size: int | None = None
    """CP-SAT's scenarios, or Storm's states."""
    value: float | None = None
    """Storm's probability."""
    allocation: Allocation | None = None
    estimate: Estimate | None = None
    """The goal's value for CP-SAT's allocation, on fresh scenarios."""
    error: str | None = None


def cpsat(model: Model, limit: float) -> Outcome:
    if any(risk.denominator and len(risk.options) > 1 for risk in model.risks):
        return Outcome("n/a")
    # CP-SAT stops by itself, but only once its program is built, and not to the second.
    outcome = _call(model, None, limit, 2 * limit + START_UP)
    if outcome.allocation is None:
        return outcome
    return replace(outcome, estimate=score(model, outcome.allocation))


def storm(model: Model, allocation: Allocation, limit: float) -> Outcome:
    outcome = _call(model, allocation, limit, limit + START_UP)
    return Outcome("timeout") if (outcome.seconds or 0) > limit else outcome


def _call(model: Model, allocation: Allocation | None, limit: float, patience: float) -> Outcome:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "task").write_bytes(pickle.dumps((model, allocation, limit)))
        run = process.run([sys.executable, "-m", __name__, name], patience, MEMORY)
        if run.code != 0:
            return Outcome(run.failure, error=run.stderr[-2000:])
        return Outcome(**json.loads((scratch / "outcome").read_bytes()))


def _serve(scratch: Path) -> None:
    """Imports only the peer that it needs. The outcome goes to a file, since peers print."""
    model, allocation, limit = pickle.loads((scratch / "task").read_bytes())
    if allocation is None:
        from .cpsat import solve

        outcome = solve(model, limit)
    else:
        from .storm import check

        outcome = check(model, allocation, scratch)
    (scratch / "outcome").write_text(json.dumps(outcome), encoding="ascii")


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
