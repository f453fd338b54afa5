"""Times old scenarios under two programs. The arguments are a release's program and today's."""

import json
import os
import select
import signal
import statistics
import subprocess
import sys
import time

RUNS = [
    "paper --segments 10 --policy lce-lru",
    "paper --segments 10 --policy popnetcod",
    "paper --segments 20 --policy no-cache",
    "zipf --set objects.requests=15 --policy lce-lru",
    "scenarios/wide-area.toml --segments 12 --policy lce-lru",
    "tree --set objects.requests=30000 --policy lce-lru",
    "butterfly --object-packets 400000 --policy lce-lru",
    "butterfly --policy lce-lru",
]


class Run:
    """A simulation that uses the machine only during its turns."""

    def __init__(self, command: list[str]) -> None:
        self.command = command
        self.process: subprocess.Popen[bytes] | None = None
        self.seconds = 0.0
        self.digest = ""

    def take_turn(self, longest: float | None) -> None:
        start = time.perf_counter()
        self.process = self.process or subprocess.Popen(self.command, stdout=subprocess.PIPE)
        os.kill(self.process.pid, signal.SIGCONT)
        exit_notice = os.pidfd_open(self.process.pid)
        has_ended = bool(select.select([exit_notice], [], [], longest)[0])
        os.close(exit_notice)
        self.seconds += time.perf_counter() - start
        if has_ended:
            self.digest = json.loads(self.process.communicate()[0])["digest"]
        else:
            os.kill(self.process.pid, signal.SIGSTOP)


def speed(programs: list[str], flags: str, threads: int) -> str:
    """The median and quartiles, over pairs of runs, of the first program's time over the second's.

    Turns of 50 ms give both the same noise, and are long enough to refill the caches. With several threads the
    governor would take a pause for a busy machine, so there a turn is a whole run.
    """
    pairs, longest = (5, 0.05) if threads == 1 else (21, None)
    ratios: list[float] = []
    start = time.perf_counter()
    while len(ratios) < pairs or time.perf_counter() - start < 10:
        old, new = (
            Run([path, "run", *flags.split(), f"--threads={threads}", "--json", "--quiet"]) for path in programs
        )
        while unfinished := [run for run in ((old, new) if len(ratios) % 2 else (new, old)) if not run.digest]:
            for run in unfinished:
                run.take_turn(longest)
        if old.digest != new.digest:
            sys.exit(f"The digests of {flags} differ.")
        ratios.append(old.seconds / new.seconds)
    low, median, high = statistics.quantiles(ratios, method="inclusive")
    return f"{median:.2f} ({low:.2f} to {high:.2f})"


if __name__ == "__main__":
    for flags in RUNS:
        print(f"| `{flags}` | {speed(sys.argv[1:], flags, 1)} | {speed(sys.argv[1:], flags, 2)} |", flush=True)
