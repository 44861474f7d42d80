"""The models of one run, as files: given, generated or derived."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import generate, variants
from .model import Model
from .pertc import Pertc
from .source import source

GENERATED = "generated"
BASE = "base"


@dataclass(frozen=True)
class Reference:
    """A model's entry in `answers.json`."""

    probability: float
    exact: bool
    proven: bool
    seconds: float | None


@dataclass(frozen=True)
class Case:
    folder: str
    variant: str
    file: Path
    reference: Reference | None = None


@dataclass(frozen=True)
class Collection:
    pertc: Pertc
    destination: Path
    """Where generated and derived models go: into a folder each, if there are several."""
    pattern: str
    derive: bool

    def cases(self, folders: Sequence[Path]) -> Iterator[Case]:
        if not folders:
            yield from self._generated()
        for folder in folders:
            name = folder.resolve().name
            destination = self.destination / name if len(folders) > 1 else self.destination
            for file in sorted(folder.glob("*.pert")):
                if self.pattern in file.stem:
                    case = Case(name, _variant(file), file, _reference(file))
                    yield from self._family(case, destination)

    def _generated(self) -> Iterator[Case]:
        for size, width in generate.SHAPES:
            if self.pattern in (name := generate.name(size, width)):
                model = generate.network(size, width)
                comment = f"{size} activities in layers of {width}."
                file = _write(self.destination, name, model, comment)
                yield from self._family(Case(GENERATED, BASE, file), self.destination)

    def _family(self, case: Case, destination: Path) -> Iterator[Case]:
        yield case
        if not self.derive or case.variant != BASE:
            return
        name, base = case.file.stem, self.pertc.read(case.file)
        for variant, model in variants.variants(base, name):
            comment = f"The `{variant}` variant of {case.file.name}."
            yield Case(
                case.folder, variant, _write(destination, f"{name}-{variant}", model, comment)
            )


def _write(folder: Path, name: str, model: Model, comment: str) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / f"{name}.pert"
    file.write_text(source(model, comment), encoding="utf-8")
    return file


def _variant(file: Path) -> str:
    """Recognises a variant that an earlier run saved."""
    model, _, suffix = file.stem.rpartition("-")
    return suffix if model and suffix in variants.NAMES else BASE


def _reference(file: Path) -> Reference | None:
    file = file.parent.resolve() / file.name
    for folder in file.parents[:2]:
        answers = folder / "answers.json"
        known = json.loads(answers.read_text(encoding="utf-8")) if answers.exists() else {}
        if entry := known.get(file.relative_to(folder).as_posix()):
            exact, seconds = entry["method"] == "exact", entry.get("reference_seconds")
            return Reference(entry["probability"], exact, entry["proven"], seconds)
    return None
