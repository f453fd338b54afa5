import os
import subprocess
from collections import deque
from pathlib import Path

import popnetcod

ROOT = Path(__file__).parents[2]
SMALL = str(ROOT / "tests/fixtures/small.toml")
PROGRAM = os.environ.get("POPNETCOD_PROGRAM", "popnetcod")


def command(*arguments):
    return subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True)


class Fifo(popnetcod.CachePolicy):
    def __init__(self, router):
        super().__init__(router)
        self.order = deque()

    def should_store(self, data):
        return True

    def choose_victim(self):
        return self.order[0]

    def after_store(self, name):
        if self.router.rank(name) == 1:
            self.order.append(name)

    def after_evict(self, name):
        if self.router.rank(name) == 0:
            self.order.remove(name)
