"""The hardware and the versions behind a run."""

import os
import platform
from importlib.metadata import version
from pathlib import Path

from .pertc import Pertc


def describe(pertc: Pertc, peers: bool) -> dict[str, str]:
    lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    packages = ["numpy", "ortools", "stormpy"] if peers else ["numpy"]
    versions = [pertc.version(), f"Python {platform.python_version()}"]
    return {
        "processor": f"{next(names, platform.machine())}, {len(os.sched_getaffinity(0))} cores",
        "memory": f"{memory / 2**30:.0f} GiB",
        "system": f"{platform.system()} {platform.release()}",
        "load before the run": f"{os.getloadavg()[0]:.2f}",
        "versions": ", ".join(versions + [f"{name} {version(name)}" for name in packages]),
    }
