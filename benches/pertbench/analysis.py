"""Measures pertc's simulation beside NumPy's, and how `check` and `analyze` grow."""

import argparse
import json
import math
import random
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from . import generate, schedule, tuned
from .machine import describe
from .model import Model
from .pertc import ModelError, Pertc
from .source import source

SCENARIOS = 1_000_000
REPEATS = 3
SIZES = (1_000, 2_000, 5_000, 10_000)
WIDTH = 50
"""How many activities of a large network run side by side."""
GAP = 3 / math.sqrt(SCENARIOS)
"""Two samples of one law have CDFs further apart than this about once in a million."""


def main() -> int:
    parser = argparse.ArgumentParser("benches/analysis", description=__doc__, allow_abbrev=False)
    parser.add_argument("models", nargs="*", type=Path, help="default: a generated network")
    parser.add_argument("--pertc", type=Path, metavar="FILE", help="measure this executable")
    args = parser.parse_args()
    if not args.pertc or not args.pertc.is_file():
        parser.error("--pertc must name an executable")
    pertc = Pertc(args.pertc.resolve())
    machine = describe(pertc, peers=False)
    with tempfile.TemporaryDirectory() as scratch:
        if not args.models:
            args.models = [Path(scratch, f"{generate.name(100, 20)}.pert")]
            args.models[0].write_text(source(generate.network(100, 20), "Generated."), "utf-8")
        kernels = [row for file in args.models if (row := _kernel(pertc, file))]
        _print("Seconds for 1,000,000 scenarios", kernels)
        _print("Growth", [_growth(pertc, Path(scratch), size) for size in SIZES])
    print(*(f"- {key}: {text}" for key, text in machine.items()), sep="\n")
    return int(any(row["agree"] != "yes" for row in kernels))


def _kernel(pertc: Pertc, file: Path) -> dict[str, str] | None:
    model = pertc.read(file)
    allocation = [0] * len(model.decisions)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as saved:
        json.dump({"allocation": [{"name": it.name, "option": 1} for it in model.decisions]}, saved)
        saved.flush()
        call = ["analyze", str(file), "--solution", saved.name, "--format=json"]
        call += ["--no-drivers", "--memory-limit=1MB"]
        ours = []
        for threads in ["--threads=1"], []:
            few = pertc.best_of(REPEATS, *call, *threads, "--samples=100")
            many = pertc.best_of(REPEATS, *call, *threads, f"--samples={10 * SCENARIOS}")
            ours.append((many.seconds - few.seconds) / 10)
    finish = json.loads(many.output)["finish"]
    if finish.get("samples") != 10 * SCENARIOS:
        print(f"{file.stem}: left out, since it was not simulated in full", file=sys.stderr)
        return None
    row = {"model": file.stem, "pertc, 1 thread": f"{ours[0]:.3f}", "pertc": f"{ours[1]:.3f}"}
    gaps = []
    for name, simulate in ("plain", schedule.simulate), ("tuned", tuned.simulate):
        seconds = math.inf
        for seed in range(REPEATS):
            started = time.perf_counter()
            finishes = simulate(model, allocation, SCENARIOS, seed)
            seconds = min(seconds, time.perf_counter() - started)
        row[f"{name} NumPy"] = f"{seconds:.3f} ({seconds / ours[1]:.0f} times)"
        gaps.append(_gap(model, finish["distribution"], finishes))
    return row | {"agree": "yes" if max(gaps) <= GAP else f"no: {max(gaps):.4f} apart"}


def _gap(model: Model, distribution: Any, finishes: schedule.Times) -> float:
    """The greatest distance between pertc's CDF and that of `finishes`."""
    times, chances = np.array(distribution).T
    theirs = np.searchsorted(np.sort(finishes), np.rint(times / float(model.tick)), side="right")
    return float(np.abs(theirs / len(finishes) - np.cumsum(chances)).max())


def _growth(pertc: Pertc, folder: Path, size: int) -> dict[str, str]:
    file = folder / f"large-{size}.pert"
    file.write_text("\n".join(large(size)) + "\n", encoding="utf-8")
    row = {"activities": f"{size:,}"}
    for command in "check", "analyze":
        result = pertc.best_of(REPEATS, command, str(file), "--format=json")
        row[f"{command}, s"] = f"{result.seconds:.2f}"
        row[f"{command}, MB"] = f"{result.megabytes:.0f}" if result.megabytes else "n/a"
    return row | {"scenarios": f"{json.loads(result.output)['drivers_samples']:,}"}


def large(size: int) -> Iterator[str]:
    """The lines of a schedule with nothing to choose. Its activities have two or three links."""
    dice = random.Random(size)
    yield f"start 2027-01-04\ndue {size // WIDTH * 18}"
    for at in range(size):
        links = ""
        if at >= WIDTH:
            first, second = dice.sample(range(max(0, at - 3 * WIDTH), at - WIDTH + 2), 2)
            usual = [f", a{second}", f", a{second} + 2", f", start(a{second}) + 5"]
            rare = [f" finish after a{second} + 1", f" finish after start(a{second}) + 9"]
            links = " after " + ", ".join(f"a{it}" for it in sorted({at - WIDTH, first}))
            links += dice.choice(3 * usual + rare) if second not in (first, at - WIDTH) else ""
        likely = dice.randint(5, 20)
        low, high = likely - dice.randint(1, 4), likely + dice.randint(3, likely)
        yield f"activity a{at}{links}: pert({low}, {likely}, {high})"
    for at in range(0, size, 50):
        yield f"risk r{at} delays a{at}: {{ 0: 80%, uniform(5, 15): 20% }}"
    for risk in range(5):
        hit = ", ".join(f"a{at}" for at in dice.sample(range(size), size // 20))
        yield f"risk shared{risk} scales {hit}: triangular(0.9, 1, 1.4)"


def _print(title: str, rows: list[dict[str, str]]) -> None:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cells) + " |"

    if rows:
        lines = [rows[0], ["---"] * len(rows[0]), *(row.values() for row in rows)]
        print(f"### {title}\n", *map(line, lines), "", sep="\n", flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ModelError as error:
        sys.exit(str(error))
