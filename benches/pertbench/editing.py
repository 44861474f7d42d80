"""Times the language server, from an edit of a large model to its diagnostics."""

import argparse
import json
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

TARGET_MS = 50
URI = "file:///model.pert"
WARM_UP = 5


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/editing", description=__doc__)
    parser.add_argument("--pertc", type=Path, required=True, metavar="FILE")
    parser.add_argument("--activities", type=int, default=1000, metavar="N")
    parser.add_argument("--edits", type=int, default=100, metavar="N", help="of each kind")
    args = parser.parse_args()
    if args.activities < 1 or args.edits < 2:
        parser.error("it takes at least one activity and two edits")

    lines = list(model(args.activities))
    command = [args.pertc.resolve(), "lsp"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        editor = Editor(server.stdin, server.stdout)
        editor.open("\n".join(lines))
        times = {kind: measure(editor, lines, kind, args.edits) for kind in KINDS}
        editor.close()

    print(f"### From an edit to its diagnostics, {args.activities:,} activities\n")
    print("| edit | median, ms | 95th percentile, ms | most, ms |\n| --- | --- | --- | --- |")
    for kind, taken in times.items():
        figures = statistics.median(taken), statistics.quantiles(taken, n=20)[-1], max(taken)
        print(f"| {kind} | " + " | ".join(f"{figure:.1f}" for figure in figures) + " |")
    return int(any(statistics.median(taken) >= TARGET_MS for taken in times.values()))


def model(size: int) -> Iterator[str]:
    """The lines of a model whose activities have three options, each with a three-point law."""
    dice = random.Random(size)
    yield f"budget {size * 300}"
    yield "goal minimize mean"
    for at in range(size):
        earlier = dice.sample(range(max(0, at - 30), at), min(at, 2))
        links = " after " + ", ".join(f"a{it}" for it in earlier) if earlier else ""
        yield f'activity a{at} "Work package {at}"{links} {{'
        likely, under, over = dice.randint(15, 40), dice.randint(3, 8), dice.randint(5, 20)
        for option in range(3):
            peak, spend = likely - 2 * option, 200 * option + dice.randint(50, 150)
            yield f"  spend {spend}: pert({peak - under}, {peak}, {peak + over})"
        yield "}"


# What each kind of edit adds to a line, how the lines that it suits start, and its error.
KINDS = {
    "a number": (" + 1", "  spend", None),
    "a syntax error": (" +", "  spend", "syntax"),
    "an unknown name": (" + a_name", "  spend", "unknown-name"),
}


def measure(editor: "Editor", lines: list[str], kind: str, edits: int) -> list[float]:
    """Times edits all over the model. Each is undone before the next."""
    typed, start, expected = KINDS[kind]
    suitable = [at for at, line in enumerate(lines) if line.startswith(start)]
    taken = []
    for at in random.Random(kind).choices(suitable, k=WARM_UP + edits):
        end = len(lines[at])
        began = time.perf_counter()
        errors = editor.change(at, end, end, typed)
        taken.append(1000 * (time.perf_counter() - began))
        if errors != ([expected] if expected else []):
            sys.exit(f"typing {typed!r} on line {at + 1} gave {errors}")
        editor.change(at, end, end + len(typed), "")
    return taken[WARM_UP:]


class Editor:
    """A client with one document."""

    def __init__(self, to_server: IO[bytes], from_server: IO[bytes]) -> None:
        self._to_server, self._from_server = to_server, from_server
        self._version = 0

    def open(self, text: str) -> None:
        self._send(id=1, method="initialize", params={"capabilities": {}})
        self._receive()
        self._send(method="initialized", params={})
        document = {"uri": URI, "languageId": "pert", "version": self._version, "text": text}
        self._send(method="textDocument/didOpen", params={"textDocument": document})
        self._receive()

    def change(self, line: int, start: int, end: int, text: str) -> list[str]:
        """Replaces a part of a line, and gives the codes of the errors that the model then has."""
        self._version += 1
        ends = {"start": start, "end": end}
        place = {name: {"line": line, "character": column} for name, column in ends.items()}
        params = {
            "textDocument": {"uri": URI, "version": self._version},
            "contentChanges": [{"range": place, "text": text}],
        }
        self._send(method="textDocument/didChange", params=params)
        report = self._receive()["params"]
        if report["version"] != self._version:
            sys.exit("the diagnostics are those of another version")
        return [found["code"] for found in report["diagnostics"] if found["severity"] == 1]

    def close(self) -> None:
        self._send(id=2, method="shutdown")
        self._receive()
        self._send(method="exit")

    def _send(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._to_server.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._to_server.flush()

    def _receive(self) -> Any:
        header = self._from_server.readline()
        if not header:
            sys.exit("the server has ended")
        self._from_server.readline()
        return json.loads(self._from_server.read(int(header.partition(b":")[2])))


if __name__ == "__main__":
    sys.exit(main())
