"""What Python costs beside C++, in turns. The argument is the program codec_calls."""

import subprocess
import sys
import timeit
from collections import deque
from typing import Any

import popnetcod


class Fifo(popnetcod.CachePolicy):
    def __init__(self, router: popnetcod.RouterView) -> None:
        super().__init__(router)
        self.order: deque[int] = deque()

    def should_store(self, data: popnetcod.DataArrival) -> bool:
        return True

    def choose_victim(self) -> int:
        return self.order[0]

    def after_store(self, name: int) -> None:
        if self.router.rank(name) == 1:
            self.order.append(name)

    def after_evict(self, name: int) -> None:
        if self.router.rank(name) == 0:
            self.order.popleft()


def compare_policies(preset: str, **flags: Any) -> float:
    """Returns the objects or segments that Python serves a second."""
    policies = ("lce-fifo", Fifo)
    runs = [popnetcod.run(preset, policy=policy, threads=1, tables=False, **flags) for policy in policies * 3]
    if len({run["digest"] for run in runs}) > 1:
        sys.exit("The digests differ.")
    cpp, python = (min(run["wall_seconds"] for run in runs[i::2]) for i in (0, 1))
    print(f"FIFO on {preset}: {cpp:.2f} s in C++, {python:.2f} s in Python ({python / cpp:.2f}x)")
    return float(runs[0]["segments_completed"] / python)


def compare_codecs(program: str) -> None:
    data, coefficients, payloads = bytearray([7]) * 125_000, bytearray(10_000), bytearray(125_000)
    source = popnetcod.Codec(data)
    receiver = popnetcod.Codec()  # A source would only copy its data.
    while not receiver.complete():
        receiver.add_many(*source.emit_many(1))
    calls = {
        "emit_into": lambda: source.emit_into(coefficients, payloads),
        "add_many": lambda: popnetcod.Codec().add_many(coefficients, payloads),
        "decode_into": lambda: receiver.decode_into(data),
    }
    cpp, python = [], []
    for _ in range(10):
        cpp.append([float(word) for word in subprocess.check_output(program).split()])
        python.append([1e7 * min(timeit.repeat(call, number=1, repeat=300)) for call in calls.values()])
    for i, name in enumerate(calls):
        theirs, ours = (min(trial[i] for trial in trials) for trials in (cpp, python))
        print(f"{name}: {theirs:.0f} ns a packet in C++, {ours:.0f} in Python ({ours / theirs:.2f}x)")


print(f"  {compare_policies('tree'):.0f} requests a second in Python")
compare_policies("paper", segments=10, cache_size=2500)
compare_codecs(sys.argv[1])
