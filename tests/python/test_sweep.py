import json

import networkx
import pandas
import popnetcod
import pytest
from conftest import SMALL, Fifo, command


def test_a_sweep_mixes_policies_resumes_and_can_be_reported(tmp_path):
    def sweep():
        return popnetcod.sweep(SMALL, policy=["lce-fifo", Fifo], cache_size=range(50, 101, 50), seeds=2, out=tmp_path)

    rows = sweep()
    table = pandas.DataFrame(rows)
    assert table[["policy", "cache_size", "seed"]].values.tolist() == [
        [policy, size, seed] for policy in ("lce-fifo", "fifo") for size in (50, 100) for seed in (1, 2)
    ]
    assert list(table.digest[:4]) == list(table.digest[4:])
    assert table.digest[3] == popnetcod.run(SMALL, policy="lce-fifo", cache_size=100, seed=2)["digest"]
    assert table.hit_rate.dtype == float and table.store_hits.dtype == int

    (tmp_path / "runs/00008.json").unlink()
    again = sweep()
    assert again[:7] == rows[:7]  # With their wall times.
    assert again[7]["digest"] == rows[7]["digest"]
    assert command("report", tmp_path).returncode == 0
    assert "fifo" in (tmp_path / "report.html").read_text()


def test_the_command_line_resumes_a_sweep(tmp_path):
    rows = popnetcod.sweep(SMALL, coding=[True, False], out=tmp_path)
    assert [row["coding"] for row in rows] == [True, False]
    resumed = command("sweep", SMALL, "--coding", "on,off", "--json", "--out", tmp_path)
    assert [run["wall_seconds"] for run in json.loads(resumed.stdout)] == [row["wall_seconds"] for row in rows]


def test_a_changed_policy_is_not_resumed(tmp_path):
    def policy(chance):
        class Sometimes(Fifo):
            def should_store(self, data):
                return self.router.random() < chance

        return Sometimes

    rows = popnetcod.sweep(SMALL, policy=policy(0.5), out=tmp_path)
    assert popnetcod.sweep(SMALL, policy=policy(0.5), out=tmp_path) == rows
    with pytest.raises(ValueError, match="the policy sometimes has changed"):
        popnetcod.sweep(SMALL, policy=policy(0.6), out=tmp_path)


def test_graphs_and_list_keys(tmp_path):
    graphs = [networkx.path_graph(3), networkx.path_graph(4)]
    settings = {"cache.node_sizes": ["0=1", "1=2"], "objects.requests": 5, "objects.warm_up": 0}
    assert len(popnetcod.sweep("single-cache", topology=graphs, settings=settings, out=tmp_path)) == 2
    settings["cache.node_sizes"] = [["0=1"], ["0=2", "1=2"]]
    assert len(popnetcod.sweep("single-cache", topology=graphs, settings=settings)) == 4
    with pytest.raises(ValueError, match="another experiment"):
        popnetcod.sweep("single-cache", topology=networkx.path_graph(5), out=tmp_path)
    assert len(list((tmp_path / "inputs").iterdir())) == 2


def test_an_exception_in_a_run_comes_out_and_frees_the_folder(tmp_path):
    class Broken(Fifo):
        def choose_victim(self):
            return 1 // 0

    for _ in range(2):
        with pytest.raises(ZeroDivisionError) as caught:
            popnetcod.sweep(SMALL, policy=Broken, seeds=3, out=tmp_path)
        assert "in choose_victim" in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"policy": []}, "--policy is empty"),
        ({"policy": ["lce-lru", "lru"]}, "--policy: unknown policy 'lru'"),
        ({"cache_size": [5, 5]}, "listed twice"),
        ({"seed": [1, 2], "seeds": 2}, "list of seeds"),
    ],
)
def test_bad_axes_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        popnetcod.sweep(SMALL, **arguments)
