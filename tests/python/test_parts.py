import datetime

import numpy
import popnetcod
import pytest

NETWORK = "c1 r1 10Mbps 2ms\nr1 r2 5Mbps 1ms\nr1 r3 5Mbps 1ms\nr2 p1 1Gbps 1ms\nr3 r4 1Gbps 1ms\nr4 p1 1Gbps 1ms\n"


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "net.txt").write_text(NETWORK + "r3 p1 1Gbps 9ms\n")
    return {
        "policy": "lce-lru",
        "topology": {"file": tmp_path / "net.txt"},
        "video": {"segments": 6, "bitrates": [("low", "100kbps"), ("high", "400kbps")]},
        "link": {"loss": 0.01},
    }


class Drawn(popnetcod.Strategy):
    def choose(self, interest):
        hops = sorted(interest.next_hops, key=lambda hop: hop.listed)
        return hops[self.node.random_below(len(hops))].face


class Everywhere(popnetcod.Strategy):
    def choose(self, interest):
        return [hop.face for hop in interest.next_hops]


class Four(popnetcod.CongestionControl):
    def __init__(self, face, size=4):
        super().__init__(face)
        self.size = size

    def window(self):
        return self.size


class Short(popnetcod.QueueDiscipline):
    def judge(self, packet):
        return "drop" if packet.wait > 0 and packet.queued_packets >= 2 else "pass"


class Highest(popnetcod.AdaptationRule):
    def choose(self, buffer):
        return len(self.player.bitrates) - 1


@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
@pytest.mark.parametrize(
    ("own", "built_in"),
    [
        ({"strategy": Drawn}, {"forwarding.strategy": "random"}),
        ({"strategy": Everywhere}, {"forwarding.strategy": "multicast"}),
        ({"control": Four}, {"client.window": 4}),
        ({"queue_discipline": Short}, {"link.queue": 2}),
        ({"abr": Highest}, {"video.abr": "fixed", "video.fixed_representation": 1}),
    ],
)
def test_a_part_in_python_has_the_digest_of_the_same_part_in_cpp(scenario, own, built_in):
    digest = popnetcod.run(scenario, **own)["digest"]
    assert digest == popnetcod.run(scenario, settings=built_in)["digest"]
    assert digest != popnetcod.run(scenario)["digest"]
    assert digest == popnetcod.sweep(scenario, **own, seeds=2)[0]["digest"]


@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
def test_a_sweep_varies_keyword_arguments(scenario):
    rows = popnetcod.sweep(scenario, control=Four, settings={"four.size": [2, 6]})
    assert [row["four.size"] for row in rows] == [2, 6]
    assert [row["digest"] for row in rows] == [
        popnetcod.run(scenario, settings={"client.window": size})["digest"] for size in (2, 6)
    ]


@pytest.mark.filterwarnings("ignore:clients spent")
def test_arguments_keep_their_types(scenario):
    seen = []

    class Typed(popnetcod.CachePolicy):
        def __init__(self, router, count=1, share=1, on=False, word="a", limit=None, age=datetime.timedelta(), rest=()):
            super().__init__(router)
            seen.append((router.name(), count, share, on, word, limit, age, rest))

        def should_store(self, data):
            return False

    given = {"count": 3, "share": -0.5, "on": True, "word": "Big", "limit": 7, "age": "1500ms"}
    popnetcod.run(scenario, policy=Typed, settings={"typed": given})
    assert seen[0] == ("r1", 3, -0.5, True, "Big", 7, datetime.timedelta(seconds=1.5), ())
    assert type(seen[0][1]) is int
    with pytest.raises(ValueError, match=r"did you mean .typed\.count"):
        popnetcod.run(scenario, policy=Typed, settings={"typed.cont": 1})


@pytest.mark.parametrize(
    ("answer", "message"),
    [(99, "chose face 99, which is none of"), ("left", "must return a face"), ([0, 0], "chose face 0 twice")],
)
def test_a_wrong_choice_is_an_error(scenario, answer, message):
    class Wrong(popnetcod.Strategy):
        def choose(self, interest):
            return answer

    with pytest.raises((ValueError, RuntimeError), match=message):
        popnetcod.run(scenario, strategy=Wrong)


def test_a_misspelled_hook_is_refused(scenario):
    class Deaf(Everywhere):
        def on_time_out(self, interest):
            pass

    with pytest.raises(ValueError, match="did you mean 'on_timeout'"):
        popnetcod.run(scenario, strategy=Deaf)


LINE = {"topology.generator": "line", "line.routers": 2, "object_packets": 300}


@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
@pytest.mark.parametrize("coding", ["on", "fan-out", "lanes"])
def test_an_interest_that_a_router_repeats_has_the_tag_that_it_came_with(coding):
    seen = set()

    class HopCounter(popnetcod.Strategy):
        def choose(self, interest):
            seen.add((self.node.name(), self.node.tag()))
            self.node.set_tag(self.node.tag() + 1)
            return interest.next_hops[0].face

    lossy = LINE | {"link.loss": 0.05, "protocol.repair": True}
    assert popnetcod.run("relay", coding=coding, strategy=HopCounter, settings=lossy)["repairs"] > 20
    assert seen == {("client1", 0), ("router2", 1), ("router1", 2)}


def test_an_argument_whose_key_is_taken_keeps_its_default_and_cannot_be_set():
    seen = {}

    class Link(popnetcod.QueueDiscipline):
        def __init__(self, link, delay=7, k=1, K=2):
            seen.update(delay=delay, k=k, K=K)

        def judge(self, packet):
            return "pass"

    popnetcod.run("relay", queue_discipline=Link, settings=LINE)
    assert seen == {"delay": 7, "k": 1, "K": 2}
    with pytest.raises(ValueError, match="also of something else"):
        popnetcod.run("relay", queue_discipline=Link, settings=LINE | {"link.delay": "5ms"})


def test_a_hook_that_yields_is_refused():
    class Lazy(Everywhere):
        def on_data(self, data):
            yield data

    with pytest.raises(ValueError, match="would never run"):
        popnetcod.run("relay", strategy=Lazy, settings=LINE)


def test_a_saved_scenario_gives_a_part_its_values_again(tmp_path):
    seen = set()

    class Marker(popnetcod.QueueDiscipline):
        def __init__(self, link, wait=None, mode="a", label="x", share=numpy.float32(0.5)):  # noqa: B008
            super().__init__(link)
            seen.add((wait, mode, label, float(share)))

        def judge(self, packet):
            return "pass"

    values = {"marker.wait": 0.002, "marker.mode": "b", "marker.label": "7", "marker.share": 0.25}
    popnetcod.run("butterfly", object_packets=10, queue_discipline=Marker, settings=values, out=tmp_path / "run")
    popnetcod.run(tmp_path / "run" / "scenario.toml", queue_discipline=Marker)
    assert seen == {(0.002, "b", "7", 0.25)}


def test_a_hook_that_exits_ends_a_sweep_with_its_message():
    class Quitter(popnetcod.Strategy):
        def choose(self, interest):
            raise SystemExit("enough")

    with pytest.raises(SystemExit, match="enough"):
        popnetcod.sweep("butterfly", strategy=Quitter, seeds=2)
