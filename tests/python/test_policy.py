import traceback

import popnetcod
import pytest
from conftest import SMALL, Fifo


@pytest.mark.parametrize(
    "flags", [{}, {"coding": False}, {"payload": True, "threads": 2}, {"settings": {"link.loss": 0.02}}]
)
@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
def test_a_python_fifo_is_lce_fifo(flags):
    ours = popnetcod.run(SMALL, policy=Fifo, **flags)
    assert ours["evicted_packets"] > 0
    assert ours["digest"] == popnetcod.run(SMALL, policy="lce-fifo", **flags)["digest"]


def test_a_class_can_be_some_routers_policy():
    def digest(policy):
        settings = {"cache.edge_policy": policy, "cache.node_policies": [("core*", policy)]}
        return popnetcod.run(SMALL, policy="no-cache", settings=settings)["digest"]

    assert digest(Fifo) == digest("lce-fifo") != digest("no-cache")


def test_the_hooks_hear_what_the_routers_count():
    heard = {"interests": 0, "forwarded": 0, "stored": 0}

    class Listener(Fifo):
        def on_interest(self, interest):
            router, name = self.router, interest.name
            assert type(name) is int and 0 <= interest.face < router.downstream_faces()
            assert router.unsent(name, interest.face) <= router.rank(name) <= router.generation_size(name)
            assert router.parts(name).segment < router.extent(name).segment
            assert router.now() > 0 and router.interest_lifetime() == 1 and 0 <= router.random() < 1
            heard["interests"] += 1

        def before_forward(self, interest):
            assert interest.caching_down != self.router.is_edge()
            heard["forwarded"] += 1
            return True

        def should_store(self, data):
            assert data.served_by_store or data.above.routers == self.router.is_edge()
            heard["stored"] += 1
            return True

    result = popnetcod.run(SMALL, policy=Listener)
    assert heard["interests"] == result["router_interests"]
    assert heard["forwarded"] == result["router_interests"] - result["store_hits"] - result["aggregated_interests"]
    assert heard["stored"] == result["stored_packets"]


@pytest.mark.parametrize(
    "hook", ["__init__", "on_interest", "before_forward", "should_store", "choose_victim", "after_store", "after_evict"]
)
def test_an_exception_comes_out_with_its_traceback(hook):
    def broken_hook(self, *arguments):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as caught:
        popnetcod.run(SMALL, policy=type("Broken", (Fifo,), {hook: broken_hook}))
    assert traceback.extract_tb(caught.tb)[-1].name == "broken_hook"


@pytest.mark.parametrize(
    "answer",
    [lambda _: -1, lambda _: 2**32 - 1, lambda _: 2**70, lambda _: "a", lambda _: True, lambda name: [name, 1],
     lambda name: (name, 0), lambda name: (name, -1), lambda name: (name, 1000), lambda name: (name, 1, 1)],
)  # fmt: skip
def test_an_invalid_victim_is_an_error(answer):
    class Careless(Fifo):
        def choose_victim(self):
            return answer(self.order[0])

    with pytest.raises(ValueError, match="which is no victim"):
        popnetcod.run(SMALL, policy=Careless)


@pytest.mark.parametrize(
    ("name", "nearest"),
    [("on_intrest", "on_interest"), ("onInterest", "on_interest"), ("after_eviction", "after_evict"),
     ("choose_victims", "choose_victim"), ("needs_centralty", "needs_centrality")],
)  # fmt: skip
def test_a_misspelled_hook_is_an_error(name, nearest):
    with pytest.raises(ValueError, match=f"Careless.{name} is no hook.*did you mean '{nearest}'"):
        popnetcod.run(SMALL, policy=type("Careless", (Fifo,), {name: lambda self, argument: None}))


def test_a_method_that_the_class_calls_can_have_any_name():
    class Tidy(Fifo):
        def should_store(self, data):
            return self.on_data()

        def on_data(self):
            return True

    assert popnetcod.run(SMALL, policy=Tidy)["digest"] == popnetcod.run(SMALL, policy="lce-fifo")["digest"]


def test_a_name_is_stale_once_it_has_left_unless_it_is_held():
    class Forgetful(Fifo):
        first = None

        def on_interest(self, interest):
            if self.first is None:
                self.first = interest.name
                self.keep()
            self.router.rank(self.first)

        def keep(self):
            pass

    class Careful(Forgetful):
        def keep(self):
            self.router.hold(self.first)

    class Wasteful(Forgetful):
        def keep(self):
            self.router.release(self.first)

    with pytest.raises(ValueError, match="stale"):
        popnetcod.run(SMALL, policy=Forgetful, cache_size=10)
    with pytest.raises(ValueError, match="was not held"):
        popnetcod.run(SMALL, policy=Wasteful)
    assert popnetcod.run(SMALL, policy=Careful, cache_size=10)["segments_completed"] == 24


def test_a_router_that_outlives_its_run_is_an_error():
    routers = []

    class Leaky(Fifo):
        def __init__(self, router):
            super().__init__(router)
            routers.append(router)

    popnetcod.run(SMALL, policy=Leaky, cache_size=7)
    assert routers[0].capacity() == 7
    with pytest.raises(RuntimeError, match="only while a hook"):
        routers[0].rank(0)


def test_a_python_policy_and_strategy_run_in_the_request_engine(tmp_path):
    trace = tmp_path / "trace.csv"
    trace.write_text("id,size\n" + "".join(f"{i * i % 23},{100 + i * i % 23 * 50}\n" for i in range(500)))
    weights = set()

    class Weigher(Fifo):
        def should_store(self, data):
            weights.add(self.router.weight(data.name))
            return self.router.capacity() == 3000

    class Cheapest(popnetcod.Strategy):
        def choose(self, interest):
            return interest.next_hops[0].face

    def digest(policy, strategy):
        flags = {"trace": trace, "cache_size": "3kB", "coding": False}
        return popnetcod.run(engine="requests", policy=policy, strategy=strategy, **flags)["digest"]

    assert digest(Weigher, Cheapest) == digest("lce-fifo", "best-route") != digest("lce-fifo", "random")
    assert weights == {100 + i * i % 23 * 50 for i in range(23)}
