"""Everything that is measured on one model, one process at a time, and the checks between them."""

from dataclasses import dataclass, field

from . import peers
from .cases import Case
from .model import Allocation, Model
from .pertc import Pertc, Result
from .score import Estimate

AGREEMENT = 1e-9
"""How far apart two exact values may be, as a share of the larger or of 1."""
SIMULATION_ERROR = 0.001
"""How far a simulated reference value may be from the truth."""
SCALING_SECONDS = 1.0


@dataclass(frozen=True)
class Settings:
    time_limit: float
    peer_limit: float
    peers: bool
    scaling: bool
    exact_peers: bool
    """Whether the peers include enumeration and Storm."""


@dataclass
class Row:
    case: Case
    activities: int
    goal: str
    pertc: Result
    cpsat: peers.Outcome | None = None
    enumerate: Result | None = None
    storm: peers.Outcome | None = None
    chosen: Result | None = None
    """pertc on the allocation that Storm was given."""
    threads: tuple[Result, Result] | None = None
    """pertc on one thread and on two."""
    faults: list[str] = field(default_factory=list)
    """Crashes of pertc, and results that contradict each other."""

    @property
    def reaches_reference(self) -> bool | None:
        """Whether the value is at least the best known, within the error of either."""
        reference, result = self.case.reference, self.pertc
        if reference is None or self.goal != "probability":
            return None
        value = result.interval[1] if result.interval else result.value
        slack = AGREEMENT if reference.exact else SIMULATION_ERROR
        return value is not None and value >= reference.probability - slack

    @property
    def speed_up(self) -> float | None:
        """Against the reference time, where both runs ended in a proof."""
        reference = self.case.reference
        if reference and reference.proven and reference.seconds and self.pertc.proven:
            return reference.seconds / self.pertc.seconds
        return None

    @property
    def storm_agrees(self) -> bool | None:
        if not self.storm or self.storm.value is None:
            return None
        exact = (result.probability for result in (self.pertc, self.chosen) if result)
        matches = [_close(value, self.storm.value) for value in exact if value is not None]
        return all(matches) if matches else None

    @property
    def enumeration_agrees(self) -> bool | None:
        ours, theirs = self.pertc, self.enumerate
        if not (theirs and theirs.proven and ours.proven) or ours.interval or theirs.interval:
            return None
        return ours.status == theirs.status and _close(ours.value or 0, theirs.value or 0)

    @property
    def identical(self) -> bool | None:
        """Whether the output is the same to the byte on one thread and on two."""
        if not self.threads or not all(result.proven for result in self.threads):
            return None
        return len({it.output for it in (self.pertc, *self.threads) if it.proven}) == 1

    def lead(self, value: float, estimate: Estimate) -> int:
        """1 if `value` is better than the whole interval, -1 if worse, and otherwise 0."""
        if estimate.short_chance is not None:
            return 1
        above = value > estimate.high and not _close(value, estimate.high)
        below = value < estimate.low and not _close(value, estimate.low)
        return above - below if self.goal == "probability" else below - above


def measure(pertc: Pertc, case: Case, settings: Settings) -> Row:
    model, file, limit = pertc.read(case.file), case.file, settings.peer_limit
    result = pertc.time(file, settings.time_limit)
    row = Row(case, len(model.activities), model.goal.kind, result)
    if settings.scaling and result.proven and result.seconds > SCALING_SECONDS / 2:
        # Two threads may halve a run that takes one thread over a second.
        one = pertc.time(file, 2 * settings.time_limit, "--threads=1")
        if one.seconds > SCALING_SECONDS:
            row.threads = one, pertc.time(file, 2 * settings.time_limit, "--threads=2")
    if settings.peers:
        row.cpsat = peers.cpsat(model, limit)
    if settings.peers and settings.exact_peers:
        row.enumerate = pertc.time(file, limit, "--method=enumerate")
        # For the other goals pertc would compute more than the one chance that Storm does.
        if result.allocation is not None and row.goal in ("probability", "spend"):
            row.storm = peers.storm(model, result.allocation, limit)
            row.chosen = pertc.time(file, limit, *_choose(model, result.allocation))
    row.faults = _faults(row)
    return row


def _choose(model: Model, allocation: Allocation) -> list[str]:
    picks = zip(model.decisions, allocation, strict=True)
    return [f"--choose=`{it.name}`={option + 1}" for it, option in picks]


def _faults(row: Row) -> list[str]:
    runs = (row.pertc, row.enumerate, row.chosen, *(row.threads or ()))
    faults = [f"pertc failed: {run.status}" for run in runs if run and run.failed]
    checks = {
        "Storm gives another probability": row.storm_agrees,
        "enumeration gives another optimum": row.enumeration_agrees,
        "the output depends on the number of threads": row.identical,
    }
    reference, result = row.case.reference, row.pertc
    if reference and reference.exact and row.goal == "probability":
        bound = 1.0 if result.bound is None or result.interval else result.bound
        checks["the bound is below a known value"] = bound >= reference.probability - AGREEMENT
        if reference.proven and result.probability is not None:
            within = result.probability <= reference.probability + AGREEMENT
            checks["the value is above the proven optimum"] = within
    return faults + [fault for fault, passed in checks.items() if passed is False]


def _close(a: float, b: float) -> bool:
    return abs(a - b) <= AGREEMENT * max(1, abs(a), abs(b))
