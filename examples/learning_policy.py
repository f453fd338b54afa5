"""A policy that learns, by online logistic regression, which names will soon be requested again."""

import math
from collections import deque

import popnetcod

FADING = (0.5, 0.9, 0.99)  # What is left of a request after as many others as the store has packets.


class Learner(popnetcod.CachePolicy):
    def __init__(self, router: popnetcod.RouterView) -> None:
        super().__init__(router)
        self.clock = 0  # Requests so far.
        self.history: dict[int, tuple[int, list[float]]] = {}  # A name's last request, and its faded counts then.
        self.lessons: deque[tuple[int, int, list[float]]] = deque()
        self.weights = [0.0] * (len(FADING) + 1)
        self.stored: list[int] = []

    def counts(self, name: int) -> list[float]:
        last, counts = self.history.get(name, (0, [0.0] * len(FADING)))
        age = (self.clock - last) / max(self.router.capacity(), 1)
        return [count * fading**age for count, fading in zip(counts, FADING, strict=True)]

    def features(self, name: int) -> list[float]:
        return [1.0, *map(math.log1p, self.counts(name))]

    def chance(self, features: list[float]) -> float:
        return 1 / (1 + math.exp(-sum(w * x for w, x in zip(self.weights, features, strict=True))))

    def on_interest(self, interest: popnetcod.InterestArrival) -> None:
        if not interest.is_new_request:
            return
        self.clock += 1
        self.history[interest.name] = (self.clock, [count + 1 for count in self.counts(interest.name)])
        self.lessons.append((self.clock, interest.name, self.features(interest.name)))
        if len(self.lessons) > self.router.capacity():
            then, name, features = self.lessons.popleft()
            error = (self.history[name][0] > then) - self.chance(features)
            self.weights = [w + 0.01 * error * x for w, x in zip(self.weights, features, strict=True)]

    def should_store(self, data: popnetcod.DataArrival) -> bool:
        return True

    def choose_victim(self) -> tuple[int, int]:
        # Random numbers come from the router, so that a seed decides the run.
        sample = [self.stored[int(self.router.random() * len(self.stored))] for _ in range(8)]
        name = min(sample, key=lambda name: self.chance(self.features(name)))
        return name, self.router.rank(name)

    def after_store(self, name: int) -> None:
        if self.router.rank(name) == 1:
            self.stored.append(name)

    def after_evict(self, name: int) -> None:
        self.stored.remove(name)


if __name__ == "__main__":
    for row in popnetcod.sweep("single-cache", policy=["lce-lru", Learner, "lookahead"]):
        print(f"{row['policy']:10} {100 * row['hit_rate']:.1f} %")
