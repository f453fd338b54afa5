import csv
import html
import json
import pickle
from datetime import timedelta

import networkx
import popnetcod
import pytest
from conftest import SMALL, Fifo, command

BRIEF = {"preset": "single-cache", "objects": {"requests": 20, "warm_up": 0}, "cache_size": 10}


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_runs_folder_is_the_command_lines(tmp_path):
    command("run", SMALL, "--out", tmp_path / "theirs")
    popnetcod.run(SMALL, out=tmp_path / "ours", tables=False)
    names = {path.name for path in (tmp_path / "theirs").iterdir()}
    assert {path.name for path in (tmp_path / "ours").iterdir()} == names >= {"timeseries.csv", "segments.csv"}
    for name in names - {"runs", "results.csv"}:  # Those have the wall time.
        assert (tmp_path / "ours" / name).read_text() == (tmp_path / "theirs" / name).read_text()
    with pytest.raises(ValueError, match=r"another experiment \(its seed is '1'\); choose another with out=$"):
        popnetcod.run(SMALL, seed=2, out=tmp_path / "ours")


def test_a_runs_folder_keeps_its_graph_and_can_be_reported(tmp_path):
    result = popnetcod.run(BRIEF, topology=networkx.path_graph(3), out=tmp_path)
    assert json.loads(command("run", tmp_path / "scenario.toml", "--json").stdout)["digest"] == result["digest"]
    page = popnetcod.report(tmp_path)
    assert page == tmp_path / "report.html"
    assert html.unescape(page._repr_html_().split('"')[1]) == page.read_text()
    assert page.parent._repr_html_() is None


def test_a_report_takes_values_as_the_sweep_did(tmp_path):
    rows = popnetcod.sweep(BRIEF, policy=["no-cache", Fifo], coding=[False, True], out=tmp_path)
    popnetcod.report(tmp_path, x="coding", metric=["store_hits", "download_time"], relative_to=Fifo)
    first = rows_of(tmp_path / "figures/store_hits_relative.csv")[0]
    assert rows[2]["store_hits"] > 0
    assert (first["series"], first["Protocol"]) == ("no-cache", "plain NDN")
    assert first["Store hits: change from fifo (%)"] == "-100"
    # The runs in forked processes have their download times too.
    assert len({row["series"] for row in rows_of(tmp_path / "figures/download_time.csv")}) == 4
    with pytest.warns(popnetcod.ResultWarning, match="leaves out 2 values"):
        popnetcod.report(tmp_path, metric="store_hits", log=True)
    with pytest.raises(ValueError, match="--x: the sweep does not vary 'seeds'"):
        popnetcod.report(tmp_path, x="seeds")
    with pytest.raises(ValueError, match="--metric is empty"):
        popnetcod.report(tmp_path, metric=[])


def test_results_show_themselves_as_tables():
    settings = {"name": "<b>mine"}
    result = popnetcod.run(BRIEF, settings=settings)
    assert '<td class="text">Requests completed</td><td>20</td>' in result._repr_html_()
    rows = popnetcod.sweep(BRIEF, cache_size=[0, 10], settings=settings)
    assert f'<td class="text">10 packets</td><td>{100 * result["request_hit_ratio"]:.1f}</td>' in rows._repr_html_()
    assert "<b>" not in result._repr_html_() + rows._repr_html_()
    copy = pickle.loads(pickle.dumps(rows))
    assert type(copy) is list and copy == rows


def test_swept_times_and_rates_are_also_numbers():
    settings = {"link.delay": [timedelta(microseconds=300), "auto"], "link.rate": ["500kbps", "1.5Gbps"]}
    rows = popnetcod.sweep(BRIEF, settings=settings, quiet=True)
    assert [(row["link.delay"], row["link.delay_seconds"], row["link.rate_mbps"]) for row in rows] == [
        ("0.3ms", 0.0003, 0.5),
        ("0.3ms", 0.0003, 1500),
        ("auto", None, 0.5),
        ("auto", None, 1500),
    ]


def test_a_sweep_gives_each_note_once(capsys):
    graphs = [networkx.path_graph(nodes) for nodes in (4, 5, 6)]
    unused = {"popcaching.z1": 3, "popcaching.z2": 1}
    popnetcod.sweep(BRIEF, policy=["lce-lru", Fifo], topology=graphs, settings=unused)
    notes = capsys.readouterr().err
    for words in ("attached a source", "links without a rate", "z1 has no effect", "z2 has no effect"):
        assert notes.count(words) == 1
