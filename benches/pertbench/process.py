"""Runs one child process under limits, and measures it."""

import contextlib
import os
import resource
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    seconds: float
    code: int
    timed_out: bool
    stdout: str
    stderr: str

    @property
    def failure(self) -> str:
        """A table entry for a run that gave no result."""
        if self.timed_out:
            return "timeout"
        if any(sign in self.stderr for sign in ("bad_alloc", "MemoryError", "allocation of")):
            return "out of memory"
        return f"crash ({signal.Signals(-self.code).name if self.code < 0 else self.code})"


def run(command: Sequence[str], limit: float, memory: int | None = None) -> Run:
    """Kills the child after `limit` seconds. `memory` caps its data, in bytes."""
    with (
        tempfile.TemporaryFile("w+") as out,
        tempfile.TemporaryFile("w+", errors="replace") as err,
    ):
        started = time.perf_counter()
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, process_group=0
        ) as child:
            if memory:
                resource.prlimit(child.pid, resource.RLIMIT_DATA, (memory, memory))
            # A wait with a timeout would poll, and so round short times up.
            watchdog = threading.Timer(limit, _kill, [child])
            watchdog.start()
            try:
                code = child.wait()
                seconds = time.perf_counter() - started
            finally:
                watchdog.cancel()
                _kill(child)
        out.seek(0)
        err.seek(0)
        return Run(seconds, code, code < 0 and seconds >= limit, out.read(), err.read())


def _kill(child: subprocess.Popen[bytes]) -> None:
    if child.returncode is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
