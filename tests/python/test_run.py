import csv
import io
import json
import pickle
import runpy
import signal
import subprocess
import sys
import threading
import time
import tomllib

import networkx
import numpy
import popnetcod
import pytest
from conftest import ROOT, SMALL, command


def test_a_run_is_the_command_lines():
    theirs = json.loads(
        command("run", SMALL, "--json", "--policy=lce-lru", "--cache-size=90", "--set", "link.delay=2ms").stdout
    )
    ours = popnetcod.run(SMALL, policy="lce-lru", cache_size=numpy.int64(90), settings={"link.delay": "2ms"})
    assert list(ours) == list(theirs)
    assert {key for key in ours if ours[key] != theirs[key]} <= {"wall_seconds", "peak_memory_mb"}
    assert pickle.loads(pickle.dumps(ours)) == ours


def test_a_nested_dict_is_a_scenario_file(tmp_path):
    text = """preset = "tree"
        events = ["10ms rate router1 client1 1Mbps"]
        topology.generator = "line"
        time_limit = "1s"
        [content.news]
        [demand.readers]
        arrivals = "poisson"
        rate = 200.5"""
    (tmp_path / "mine.toml").write_text(text)
    theirs = command("run", tmp_path / "mine.toml", "--json")
    assert theirs.returncode == 0, theirs.stderr
    assert popnetcod.run(tomllib.loads(text))["digest"] == json.loads(theirs.stdout)["digest"]


def test_a_graph_is_a_topology():
    graph = networkx.grid_2d_graph(1, 3)
    networkx.set_edge_attributes(graph, "5ms", "delay")
    networkx.set_edge_attributes(graph, "8Mbps", "bandwidth")
    one_packet = {"objects.requests": 1, "objects.warm_up": 0, "link.delay": "1ms"}
    result = popnetcod.run("single-cache", topology=graph, sources="*0)", clients="*2)", settings=one_packet)
    # Two links each way; 70 and 1,250 + 105 bytes take 1 us each.
    assert result["delay_mean_ms"] == pytest.approx(4 * 5 + 2 * (0.070 + 1.355))


def test_the_tables_are_those_of_the_files(tmp_path):
    command("run", SMALL, "--out", tmp_path, "--period", "100ms")
    result = popnetcod.run(SMALL, period=0.1)
    for name in ("timeseries", "routers", "links", "nodes", "segments"):
        rows = list(csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines()))
        assert len(rows) == len(getattr(result, name)) > 1
        for theirs, ours in zip(rows, getattr(result, name), strict=True):
            assert {key: type(ours[key])(text) if text else ours[key] or None for key, text in theirs.items()} == {
                key: None if value == "" else value for key, value in ours.items()
            }
    assert sum(router["store_hits"] for router in result.routers) == result["store_hits"]
    with pytest.raises(ValueError, match="no tables"):
        _ = popnetcod.run(SMALL, tables=False).links


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({"scenario": "zifp"}, ["zifp"]),
        ({"policy": "lru"}, ["--policy", "lru"]),
        ({"cache_size": -1}, ["--cache-size=-1"]),
        ({"settings": {"link.dealy": "1ms"}}, ["--set", "link.dealy=1ms"]),
        ({"settings": {"link": {"delay": "soon"}}}, ["--set", "link.delay=soon"]),
        ({"seed": 1, "settings": {"seed": 2}}, ["--seed", "1", "--set", "seed=2"]),
        ({"topology": "absent.txt"}, ["--topology", "absent.txt"]),
        ({"backend": "abacus"}, ["--backend", "abacus"]),
    ],
)
def test_bad_input_has_the_command_lines_message(arguments, flags):
    with pytest.raises(ValueError) as caught:
        popnetcod.run(**arguments)
    assert f"error: {caught.value}\n" == command("run", *flags).stderr


@pytest.mark.parametrize("arguments", [{"polcy": "lce-lru"}, {"policy": object()}, {"threads": 0}, {"period": 0}])
def test_other_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match=f"--{next(iter(arguments))}"):
        popnetcod.run(SMALL, **arguments)


@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
def test_a_grids_nodes_can_be_named_and_its_losses_and_queues_count():
    def run(**attributes):
        grid = networkx.grid_2d_graph(3, 3)
        for name, value in attributes.items():
            networkx.set_edge_attributes(grid, value, name)
        return popnetcod.run(topology=grid, sources=[(2, 2)], clients=[(0, 0), (0, 1)], segments=1, policy="no-cache")

    plain = run()
    roles = {node["name"]: node["role"] for node in plain.nodes if node["role"] != "router"}
    assert roles == {"(2,_2)": "source", "(0,_0)": "client", "(0,_1)": "client"}
    assert plain["link_losses"] == plain["queue_drops"] == 0
    lossy = run(loss=0.05)
    assert lossy["link_losses"] / lossy["transmissions"] == pytest.approx(0.05, abs=0.015)
    assert run(queue=1)["queue_drops"] > 0


def test_a_doubtful_result_warns():
    with pytest.warns(popnetcod.ResultWarning, match="round trip"):
        popnetcod.run("single-cache", settings={"link.delay": "300ms", "objects.requests": 5, "objects.warm_up": 0})


def test_other_threads_go_on_during_a_run():
    # Without a switch interval, a thread gets the GIL only when another gives it up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        worker = threading.Thread(target=popnetcod.run, kwargs={"segments": 2, "threads": 1})
        worker.start()
        turns = 0
        while worker.is_alive():
            time.sleep(0.001)
            turns += 1
    finally:
        sys.setswitchinterval(interval)
    assert turns > 40


def test_a_terminal_gets_a_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(time, "monotonic", iter(range(10**6)).__next__)
    popnetcod.run(SMALL, quiet=True)
    assert sys.stderr.getvalue() == ""
    popnetcod.run(SMALL)
    assert "simulating [" in sys.stderr.getvalue()


@pytest.mark.parametrize("call", ["run", "sweep"])
@pytest.mark.parametrize("policy", ["'lce-lru'", "Fifo"])
def test_ctrl_c_stops_it(call, policy):
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); import popnetcod; "
    code += f"from conftest import Fifo; print(flush=True); popnetcod.{call}(policy={policy}, segments=9000)"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-B", "-c", code], cwd=ROOT / "tests/python", **pipes) as child:
        child.stdout.readline()
        time.sleep(0.4)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[1].endswith("KeyboardInterrupt\n")


@pytest.mark.parametrize("call", ["run", "sweep"])
def test_ctrl_c_stops_the_wait_for_a_pipe(call):
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); import popnetcod; "
    code += f"print(flush=True); popnetcod.{call}('single-cache', trace='/dev/stdin')"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-B", "-c", code], text=True, **pipes) as child:
        print("a", file=child.stdin, flush=True)
        child.stdout.readline()
        time.sleep(1.05)
        child.send_signal(signal.SIGINT)
        child.wait(timeout=20)  # With the pipe still open.
        assert child.stderr.read().endswith("KeyboardInterrupt\n")


def test_the_package_has_the_command_and_its_version():
    printed = subprocess.run([sys.executable, "-B", "-m", "popnetcod", "--version"], capture_output=True, text=True)
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert printed.stdout.startswith(f"popnetcod {version}\n")
    assert popnetcod.__version__ == version


def test_the_examples_work(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(ROOT / "examples/sweep_and_plot.py")
    assert (tmp_path / "hit_rate.png").stat().st_size > 1000
    learner = runpy.run_path(ROOT / "examples/learning_policy.py")["Learner"]
    short = {"objects.requests": 10_000, "objects.warm_up": 5000}
    learned, lru = (popnetcod.run("single-cache", policy=policy, settings=short) for policy in (learner, "lce-lru"))
    assert learned["hit_rate"] > lru["hit_rate"] + 0.04
