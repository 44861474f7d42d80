"""Measures pertc beside CP-SAT, Storm and enumeration, and prints Markdown tables."""

import argparse
import json
import math
import shutil
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from .cases import Case, Collection
from .machine import describe
from .measure import Row, Settings, measure
from .pertc import ModelError, Pertc
from .report import report


def main() -> int:
    parser = _parser()
    args = parser.parse_args()
    for folder in args.folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    if args.write and args.folders and not args.variants:
        parser.error("--write has nothing to save from a folder without --variants")
    if args.json and not args.json.parent.is_dir():
        parser.error(f"{args.json.parent} is not a folder")
    if not (executable := shutil.which(args.pertc)):
        parser.error(f"{args.pertc} is not an executable")
    pertc = Pertc(Path(executable))
    with tempfile.TemporaryDirectory() as scratch:
        collection = Collection(pertc, args.write or Path(scratch), args.filter, args.variants)
        cases = list(collection.cases(args.folders))
        if not cases:
            parser.error("no model matches")
        if args.write:
            saved = sum(case.file.is_relative_to(args.write) for case in cases)
            print(f"{args.write} holds {saved} models of this run.")
            return 0
        settings = Settings(
            args.time_limit, args.peer_limit, not args.no_peers, args.scaling, not args.only_cpsat
        )
        return _run(pertc, cases, settings, args.json)


def _run(pertc: Pertc, cases: Iterable[Case], settings: Settings, out: Path | None) -> int:
    machine = describe(pertc, settings.peers)
    rows: list[Row] = []
    interrupted = False
    try:
        for case in cases:
            rows.append(row := measure(pertc, case, settings))
            progress = f"{case.file.stem}: {row.pertc.status} in {row.pertc.seconds:.3f} s"
            print(progress, *row.faults, sep="; ", file=sys.stderr)
    except KeyboardInterrupt:
        interrupted = True
    limits = f"{settings.time_limit:g} s for pertc"
    limits += f", {settings.peer_limit:g} s for the others" if settings.peers else ""
    print(report(rows) if rows else "")
    print(*(f"- {key}: {text}" for key, text in (machine | {"limits": limits}).items()), sep="\n")
    if out:
        document = {
            "machine": machine,
            "settings": asdict(settings),
            "rows": list(map(_plain, rows)),
        }
        out.write_text(json.dumps(document, indent=1, default=str) + "\n", encoding="utf-8")
    return 130 if interrupted else int(any(row.faults for row in rows))


def _plain(row: Row) -> dict[str, object]:
    return asdict(row, dict_factory=lambda pairs: {k: v for k, v in pairs if k != "output"})


def _seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("expected a number of seconds above 0")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("benches/run", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("folders", nargs="*", type=Path, metavar="FOLDER", help="default: generated networks")
    add("--filter", default="", metavar="TEXT", help="only models with this in their name")
    add("--time-limit", type=_seconds, default=60, metavar="S", help="for pertc (default: 60)")
    add("--peer-limit", type=_seconds, default=10, metavar="S", help="for others (default: 10)")
    add("--no-peers", action="store_true", help="measure only pertc's default method")
    add("--only-cpsat", action="store_true", help="leave out enumeration and Storm")
    add("--variants", action="store_true", help="add risks, lags, resources, goals and due dates")
    add("--scaling", action="store_true", help="compare one thread with two on long proofs")
    add("--json", type=Path, metavar="OUT", help="also save the measurements")
    add("--write", type=Path, metavar="DIR", help="save generated and derived models, and stop")
    add("--pertc", default="pertc", metavar="FILE", help="measure this instead of a fresh build")
    return parser


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ModelError as error:
        sys.exit(str(error))
