import json
import multiprocessing
import os
import subprocess
import sys

import networkx
import pandas
import popnetcod
import pytest
from conftest import ROOT, SMALL, Fifo, command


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


BRIEF = {"preset": "single-cache", "objects": {"requests": 20, "warm_up": 0}, "cache_size": 10}
SCRIPT = """
import collections, dataclasses, functools, sys, threading, numpy, popnetcod
from numpy import exp
{}
class Mine(popnetcod.CachePolicy):
    def should_store(self, data{}): return self.router.random() < {}
    def choose_victim(self): return None
"""


def edited(parts, chance):
    """The class that a script has once its number is edited."""
    script = {"__name__": "__main__"}
    exec(SCRIPT.format(*parts).replace("CHANCE", str(chance)), script)
    return script["Mine"]


@pytest.mark.parametrize(
    "parts",
    [
        ("", ", *, p=CHANCE", "p"),
        ("", ", p=[CHANCE]", "p[0]"),
        ("@functools.cache\ndef p(): return CHANCE", "", "p()"),
        ("p = functools.partial(min, CHANCE)", "", "p(5)"),
        ("P = numpy.float32(CHANCE)", "", "P * exp(0)"),
        ("P = numpy.array([0] * 2000 + [CHANCE] + [0] * 2000)", "", "numpy.sum(P)"),
        ("P = {'a': {'b': CHANCE}}", "", "P['a']['b']"),
        ("P = collections.defaultdict(int, a=CHANCE)", "", "P['a']"),
        ("P = {CHANCE, 7}", "", "min(P)"),
        ("@dataclasses.dataclass\nclass Knobs: p: float\nP = Knobs(CHANCE)", "", "P.p"),
        ("P = collections.namedtuple('Knobs', 'p')(CHANCE)", "", "P.p"),
        ("class P:\n  open = CHANCE\n  def load(self): return self.open", "", "P().load()"),
        ("import re\nP = re.compile('CHANCE')", "", "bool(P.match('1'))"),
        ("import enum\nclass P(enum.Enum): A = CHANCE", "", "P.A.value"),
        ("import random\nP = random.Random(1)", "", "CHANCE * (1 + P.random())"),
        ("P = numpy.random.default_rng(1)", "", "CHANCE * (1 + P.random())"),
        ("from numpy.linalg import norm as load", "", "load([CHANCE])"),
        ("@functools.singledispatch\ndef p(x): return 0\np.register(int, lambda x: CHANCE)", "", "p(1)"),
    ],
)
def test_a_sweep_resumes_only_if_all_that_the_policy_names_is_the_same(parts, tmp_path):
    rows = popnetcod.sweep(BRIEF, policy=edited(parts, 0), out=tmp_path)
    assert rows[0]["stored_packets"] == 0
    assert popnetcod.sweep(BRIEF, policy=edited(parts, 0), out=tmp_path) == rows
    with pytest.raises(ValueError, match="the policy mine has changed"):
        popnetcod.sweep(BRIEF, policy=edited(parts, 1), out=tmp_path)


def test_a_change_in_a_module_of_the_users_is_seen(tmp_path, monkeypatch):
    (tmp_path / "knobs.py").write_text("P = 0")
    monkeypatch.syspath_prepend(tmp_path)
    policy = edited(("import knobs", "", "knobs.P"), 0)
    rows = popnetcod.sweep(BRIEF, policy=policy, out=tmp_path / "out")
    assert popnetcod.sweep(BRIEF, policy=policy, out=tmp_path / "out") == rows
    sys.modules.pop("knobs").P = 1
    with pytest.raises(ValueError, match="the policy mine has changed"):
        popnetcod.sweep(BRIEF, policy=policy, out=tmp_path / "out")


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        (("P = threading.Lock()", "", "P.locked()"), "holds a lock"),
        (("", "", "(1 if data else open('p').read())"), "uses 'open'"),
        (("from os import getenv as ge", "", "float(ge('P', 0))"), "uses 'getenv'"),
        (("from numpy import loadtxt as lt", "", "(1 if data else lt('p'))"), "uses 'loadtxt'"),
        (("", "", "(1 if data else numpy.memmap('p')[0])"), "uses 'memmap'"),
        (("import linecache", "", "len(linecache.getline('p', 1))"), "uses 'getline'"),
        (("from configparser import ConfigParser", "", "len(ConfigParser().read('p'))"), "uses 'ConfigParser'"),
        (("import pathlib\nP = pathlib.Path('p')", "", "P.exists()"), "of pathlib"),
        (("P = functools.partial(open, 'p')", "", "(1 if data else P())"), "uses 'open'"),
        (("", ", np=numpy", "np.sum(0)"), "whole module numpy"),
        (("def p():\n  import os\n  return len(os.sep)", "", "p()"), "imports os"),
        (("class P: pass", "", "len(P.__subclasses__())"), "uses '__subclasses__'"),
    ],
)
def test_a_policy_that_cannot_be_compared_is_not_resumed(parts, reason, tmp_path, capsys):
    popnetcod.sweep(BRIEF, policy=edited(parts, 0), out=tmp_path)
    assert "cannot be resumed" in capsys.readouterr().err
    with pytest.raises(ValueError, match=f"may have changed: .*{reason}.* with out=$"):
        popnetcod.sweep(BRIEF, policy=edited(parts, 0), out=tmp_path)


def digest_by_sweep(seed):
    return popnetcod.sweep(BRIEF, policy=Fifo, seed=seed)[0]["digest"]


def test_a_sweep_runs_in_the_workers_of_a_pool():
    with multiprocessing.get_context("fork").Pool(2) as pool:
        digests = pool.map(digest_by_sweep, [1, 2])
    assert digests == [popnetcod.run(BRIEF, policy="lce-fifo", seed=seed)["digest"] for seed in (1, 2)]


def test_each_kind_of_warning_is_raised_once_with_its_count():
    settings = {"protocol.interest_lifetime": ["1s", "10ms"], "link.delay": "5ms"}
    with pytest.warns(popnetcod.ResultWarning) as caught:
        popnetcod.sweep(BRIEF, policy=["lce-lru", Fifo], settings=settings, seeds=3, quiet=True)
    assert [str(warning.message)[:16] for warning in caught] == ["in 6 of 12 runs,"]
    assert "round trip" in str(caught[0].message) and caught[0].filename == __file__


@pytest.mark.skipif("POPNETCOD_STAND_IN" not in os.environ, reason="it needs the build's stand-in for CUDA")
def test_forked_runs_can_use_the_gpu_and_a_later_sweep_does_without_them():
    code = f"""
import popnetcod, sys
from conftest import Fifo
for turn in ("first", "second"):
    print(turn, file=sys.stderr)
    for row in popnetcod.sweep({BRIEF}, policy=[Fifo, "lce-fifo"], backend="cuda", threads=1):
        print(row["backend"], row["digest"])
"""
    environment = os.environ | {"LD_LIBRARY_PATH": os.environ["POPNETCOD_STAND_IN"]}
    script = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=ROOT / "tests/python", env=environment, capture_output=True, text=True
    )
    assert script.stdout.split() == ["cuda", popnetcod.run(BRIEF, policy="lce-fifo")["digest"]] * 4, script.stderr
    assert ["one at a time" in part for part in script.stderr.split("second")] == [False, True]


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


def test_a_changed_list_of_runs_no_longer_shows_the_sweeps_table():
    rows = popnetcod.sweep("tree", cache_size=[10, 20], settings={"objects.requests": 10})
    assert "<table" in rows._repr_html_()
    del rows[1:]
    assert rows._repr_html_() is None
