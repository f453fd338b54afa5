"""Sweeps three evictions over store sizes, and plots the hit rates in hit_rate.png. Needs pandas and matplotlib."""

import pandas
import popnetcod

runs = popnetcod.sweep(
    "single-cache",
    policy=["lce-lru", "lce-s3fifo", "lookahead"],
    cache_size=[25, 50, 100, 200],
    seeds=3,
    out="results/evictions",  # Run it again, and only what is missing is simulated.
)
hits = 100 * pandas.DataFrame(runs).pivot_table("hit_rate", index="cache_size", columns="policy")
print(hits.round(1))
hits.plot(marker="o", xlabel="Store size (packets)", ylabel="Hit rate (%)").figure.savefig("hit_rate.png")
