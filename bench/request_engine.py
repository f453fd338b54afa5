"""Times the request engine beside its peers, in turns. The arguments are today's program and release 1.1's.

Each of our times is that of a whole process. libCacheSim's starts once Python has imported it.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import libcachesim  # type: ignore[import-not-found, unused-ignore]
import numpy

REQUESTS, OBJECTS, EXPONENT, STORE = 3_000_000, 1_000_000, 0.9, 50_000
TURNS = 5


def write_traces(folder: Path) -> dict[str, Path]:
    """The same Zipf requests as text and as oracleGeneral. Ids are shuffled, so their order helps nobody."""
    random = numpy.random.default_rng(1)
    weights = numpy.arange(1, OBJECTS + 1) ** -EXPONENT
    ids = 1 + random.permutation(OBJECTS)[random.choice(OBJECTS, REQUESTS, p=weights / weights.sum())]
    paths = {"text": folder / "zipf.txt", "oracleGeneral": folder / "zipf.oracleGeneral"}
    paths["text"].write_text("\n".join(map(str, ids.tolist())) + "\n")
    records = numpy.zeros(REQUESTS, dtype=[("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
    records["time"], records["id"], records["size"], records["next"] = numpy.arange(REQUESTS) // 1000, ids, 1, -1
    records.tofile(paths["oracleGeneral"])
    return paths


def run(program: str, flags: str) -> dict[str, Any]:
    output = subprocess.check_output([program, "run", "--json", "--quiet", "--threads=1", *flags.split()])
    return dict(json.loads(output))


def run_libcachesim(policy: str, kind: str, path: Path) -> float:
    types = libcachesim.TraceType
    reader = libcachesim.TraceReader(
        str(path),
        types.PLAIN_TXT_TRACE if kind == "text" else types.ORACLE_GENERAL_TRACE,
        libcachesim.ReaderInitParam(ignore_obj_size=True, obj_id_is_num=True, obj_id_is_num_set=True),
    )
    return float(1 - getattr(libcachesim, policy)(STORE).process_trace(reader)[0])


def compare(name: str, theirs: Callable[[], float], ours: Callable[[], float], tolerance: float) -> None:
    """Prints the best time of each. Both return their hit ratio, and these must agree."""
    best, ratios = [float("inf")] * 2, [0.0] * 2
    for _ in range(TURNS):
        for i, work in enumerate((theirs, ours)):
            start = time.perf_counter()
            ratios[i] = work()
            best[i] = min(best[i], time.perf_counter() - start)
    if abs(ratios[0] - ratios[1]) > tolerance:
        sys.exit(f"The hit ratios of {name} differ: {ratios}")
    print(f"| {name} | {best[0]:.2f} s | {best[1]:.2f} s | {best[0] / best[1]:.1f} |", flush=True)


def main(program: str, release: str) -> None:
    def hit_ratio(of: str, flags: str) -> Callable[[], float]:
        return lambda: float(run(of, flags)["request_hit_ratio"])

    def peer(policy: str, kind: str, path: Path) -> Callable[[], float]:
        return lambda: run_libcachesim(policy, kind, path)

    with tempfile.TemporaryDirectory() as folder:
        for kind, path in write_traces(Path(folder)).items():
            for policy in ("LRU", "Sieve", "S3FIFO"):
                flags = f"single-cache --engine requests --trace {path} --cache-size {STORE}"
                ours = hit_ratio(program, f"{flags} --policy lce-{policy.lower()}")
                compare(f"{policy} from {kind}, beside libCacheSim", peer(policy, kind, path), ours, 1e-6)
    tree = "tree --set objects.requests=200000"
    compare(
        "`tree`, beside release 1.1", hit_ratio(release, tree), hit_ratio(program, tree + " --engine requests"), 0.01
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
