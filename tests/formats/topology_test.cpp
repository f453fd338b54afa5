#include <set>

#include "base/random.hpp"
#include "formats/topology/annotated_writer.hpp"
#include "formats/topology/topology_file.hpp"
#include "fuzz/targets.hpp"
#include "scenario/routing.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using scenario::Network;
using scenario::Role;
using scenario::Topology;
using testing::ElementsAre;
using testing::HasSubstr;

Topology sample(const std::string& name) { return formats::read_topology(source_file("tests/fuzz/corpus") / name); }

Topology parsed(const std::string& text) {
  text::LineReader reader("net", text);
  return formats::read_topology(reader);
}

Network network_of(Topology topology, const Keys& keys = {}) {
  scenario::Settings settings;
  settings.set("topology.file", "net");
  for (const auto& [key, value] : keys) settings.set(key, value);
  return make_network(std::move(topology), settings);
}

std::vector<std::string> next_hops(const Network& network, const std::string& name) {
  std::vector<std::string> names;
  for (const Network::Face& face : std::ranges::find(network.nodes, name, &Network::Node::name)->next_hops())
    names.push_back(network.nodes[index(face.neighbour)].name);
  return names;
}

TEST(Annotated, InheritsDelayAndQueueButNotLoss) {
  const Topology topology = sample("annotated.txt");
  ASSERT_EQ(topology.links.size(), 5);  // The reversed row is dropped, and the repeated one kept.
  EXPECT_EQ(topology.links[0].rate, BitRate{10'000'000});
  EXPECT_EQ(topology.links[1].rate, BitRate{20'000'000});
  EXPECT_EQ(topology.links[1].delay, 2ms);
  EXPECT_EQ(topology.links[1].queue, 50);
  EXPECT_EQ(topology.links[2].delay, 1ms);
  EXPECT_EQ(topology.links[2].loss, (Loss{0.0001, Loss::Unit::byte}));
  EXPECT_EQ(topology.links[3].loss, std::nullopt);
  EXPECT_EQ(topology.nodes[1].position, (Topology::Position{1, 2}));
  EXPECT_THAT(topology.notes, has_note("'ns3::RedQueue' is not modelled"));
}

// A degree of the equator is 111.19 km.
TEST(Zoo, GmlAndGraphmlMergeBundlesAndTakeDelayFromDistance) {
  for (const char* name : {"zoo.gml", "zoo.graphml"}) {
    const Topology topology = sample(name);
    ASSERT_EQ(topology.links.size(), 2) << name;
    EXPECT_EQ(topology.links[0].rate, BitRate{15'000'000});
    EXPECT_EQ(topology.links[0].delay, 556us);
    EXPECT_EQ(topology.links[1].delay, std::nullopt);
    EXPECT_EQ(topology.nodes[0].name, "São_Tome");
    EXPECT_EQ(topology.nodes[2].name, "Twin_2");
  }
}

TEST(Brite, CountsInMillisecondsAndMegabits) {
  const Topology topology = sample("small.brite");
  EXPECT_EQ(topology.links.at(0).delay, 1500us);
  EXPECT_EQ(topology.links.at(0).rate, BitRate{500'000});
  EXPECT_EQ(topology.links.at(1).delay, std::nullopt);
}

TEST(Rocketfuel, LeavesOutExternalNodesAndPairsFilesByName) {
  EXPECT_EQ(sample("small.cch").nodes.size(), 4);
  EXPECT_EQ(sample("small.cch").links.size(), 2);
  EXPECT_EQ(sample("small.latencies.intra").links.at(0).metric, 2.5);
  EXPECT_EQ(sample("small.weights.intra").links.at(0).delay, 2ms);
}

TEST(EdgeList, KnowsValuesByTheirUnits) {
  for (const Topology& topology :
       {sample("edges.txt"), sample("edges.csv"), parsed("delay,to,rate,from\n1.5ms,a,20Mbps,b\n3ms,c,,b\n,d,,c"),
        parsed("My network\nSource;Target;Delay;Rate\nserver;a;1,5 ms;20 Mbps\n\na;b;3ms;10Mbps\nb;user1;;")}) {
    ASSERT_EQ(topology.links.size(), 3);
    EXPECT_EQ(topology.links[0].rate, BitRate{20'000'000});
    EXPECT_EQ(topology.links[0].delay, 1500us);
    EXPECT_EQ(topology.links[1].delay, 3ms);
  }
}

TEST(EdgeList, ReadsWhatNetworkxAndSpreadsheetsWrite) {
  for (const char* text :
       {"a New_York {'weight': 5, 'delay': '2ms'}\nNew_York c {}",
        "source\ttarget\tlabel\tweight\tdelay\na\tNew York\t\t5\t2 ms\nNew York\tc",
        "a\tNew York\t5\t2 ms\nNew York\tc", "from\tto\tcost\tdelay\na\t\tNew_York\t5\t2ms\nNew_York c"}) {
    const Topology topology = parsed(text);
    ASSERT_EQ(topology.nodes.size(), 3) << text;
    EXPECT_EQ(topology.nodes[1].name, "New_York") << text;
    EXPECT_EQ(topology.links.at(0).metric, 5) << text;
    EXPECT_EQ(topology.links.at(0).delay, 2ms) << text;
  }
  EXPECT_THAT(refusal([] { parsed("a b {'bandwidth': 10}"); }), HasSubstr("net:1: the bandwidth '10' needs a unit"));
}

TEST(EdgeList, SaysWhenItTakesRowsForATitle) {
  EXPECT_THAT(parsed("a b\nsource target\nb c").notes, has_note("above line 2 for a title"));
  EXPECT_THAT(parsed("# A comment\n\nsource target\nb c").notes, ElementsAre());
}

TEST(TopologyFile, ErrorsSayWhereAndWhy) {
  const auto error = [](const std::string& text) { return refusal([&] { network_of(parsed(text)); }); };
  EXPECT_EQ(error("router\na\nlink\na b 1Mbps"), "net:4: the link names node 'b', which is not declared");
  EXPECT_THAT(error("router\na\nb\nlink\na b 1Mbs"), HasSubstr("net:5: unknown unit 'Mbs'"));
  EXPECT_THAT(error("router\na\nb"), HasSubstr("2 nodes but no links"));
  EXPECT_THAT(error("src a\nclient1 b"), HasSubstr("client 'client1' has no route"));
  EXPECT_THAT(error("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]"),
              HasSubstr("net:3: the link names node '2'"));
  EXPECT_THAT(error("<graphml>\n<graph>\n</graphml>"), HasSubstr("net:3: this is not well-formed XML"));
  EXPECT_THAT(error("a b 10 5"), HasSubstr("repeats a kind of value"));
  EXPECT_THAT(error("This file is a letter."), HasSubstr("no topology format"));
  std::string deep = "graph [";
  for (int i = 0; i < 100; ++i) deep += " a [";
  EXPECT_THAT(error(deep), HasSubstr("nested deeper than the limit"));
  std::string crowded = "<graphml><graph>";
  for (int node = 0; node <= 1'000'000; ++node) crowded += "\n<node/>";
  EXPECT_THAT(error(crowded + "</graph></graphml>"),
              HasSubstr(":1000002: there are more than the limit of 1000000 nodes"));
}

TEST(Roles, AreGuessedOrAttachedAndThatIsSaid) {
  EXPECT_THAT(network_of(sample("annotated.txt")).notes, has_note("guessed 1 source by name (Src1); --sources"));
  const Network network = network_of(sample("small.cch"));
  EXPECT_THAT(network.notes, has_note("attached a source to '12'"));
  EXPECT_THAT(network.notes, has_note("attached 3 clients"));
  EXPECT_THAT(network.notes, has_note("dropped 1 router"));
  EXPECT_THAT(network.notes, has_note("2 links without a rate got 100Mbps; --set link.rate"));
  EXPECT_EQ(
      network_of(sample("small.latencies.intra"), {{"topology.sources", "Alpha,+XX1"}, {"topology.clients", "G*"}})
          .nodes.size(),
      3);
  EXPECT_THAT(refusal([] { network_of(sample("edges.txt"), {{"topology.sources", "sever"}}); }),
              HasSubstr("did you mean 'server'"));
}

TEST(Routing, NextHopsAreNearerByMetricAndClientsForwardNothing) {
  const std::string text = "a src 1\nb src 5\nb a 1\nc a 1\nclient1 b\nclient1 c\nidle src";
  const Network multipath = network_of(parsed(text));
  EXPECT_THAT(next_hops(multipath, "b"), ElementsAre("src", "a"));
  EXPECT_THAT(next_hops(multipath, "a"), ElementsAre("src"));
  EXPECT_THAT(next_hops(multipath, "client1"), ElementsAre("b", "c"));
  EXPECT_THAT(next_hops(multipath, "idle"), ElementsAre());
  EXPECT_THAT(next_hops(network_of(parsed(text), {{"topology.routing", "shortest"}}), "b"), ElementsAre("a"));
  EXPECT_THAT(next_hops(network_of(parsed("a src 0\nb a 0\nclient1 b 0")), "b"), ElementsAre("a"));
  EXPECT_THAT(betweenness(network_of(parsed("src a\na b\nb c\nc client1"))), ElementsAre(0, 3, 4, 3, 0));
}

TEST(Layered, HasThePapersShapeAtAnyScale) {
  for (const std::size_t scale : {1, 3}) {
    scenario::Settings settings;
    settings.set("layered.scale", std::to_string(scale));
    const Network network = make_network(formats::load_topology(settings), settings);
    EXPECT_EQ(network.links.size(), 361 * scale);
    EXPECT_EQ(network.count(Role::router), 45 * scale);
    EXPECT_EQ(network.count(Role::client), 123 * scale);
    for (const Network::Node& node : network.nodes) {
      if (node.role != Role::client) continue;
      ASSERT_EQ(node.faces.size(), 2);
      EXPECT_THAT(std::abs(static_cast<int>(node.faces[0].neighbour) - static_cast<int>(node.faces[1].neighbour)),
                  testing::AnyOf(1, 2));
      EXPECT_GE(network.links[node.faces[0].link].model.rate, BitRate{1'500'000});
    }
  }
}

TEST(Export, ReadsBackAsTheSameNetwork) {
  for (const char* name : {"annotated.txt", "zoo.gml", "small.cch", "small.weights.intra", "edges.txt"}) {
    const std::string original = source_file("tests/fuzz/corpus") / name;
    Scratch scratch;
    const std::string exported = formats::write_annotated(network_of(formats::read_topology(original)));
    EXPECT_EQ(formats::write_annotated(network_of(parsed(exported))), exported) << name;
    EXPECT_EQ(run_small({{"topology.file", scratch.write("net.txt", exported)}}).digest,
              run_small({{"topology.file", original}}).digest)
        << name;
  }
}

TEST(Export, NamesFromEntitiesStayOneWord) {
  const Network network = network_of(parsed(
      "graph [ node [ id 1 label \"a&#160;b\" ] node [ id 2 label \"#&#xD800;\" ] edge [ source 1 target 2 ] ]"));
  const Topology again = parsed(formats::write_annotated(network));
  EXPECT_EQ(again.nodes.at(0).name, "a_b");
  EXPECT_EQ(again.nodes.at(1).name, "____");
}

TEST(Fuzz, TheCorpusAndItsMutationsHarmNoParser) {
  Random random(1, Purpose::codec);
  const auto targets = fuzz_targets();
  for (const fs::path& file : std::set<fs::path>(fs::directory_iterator(source_file("tests/fuzz/corpus")), {})) {
    std::string bytes = contents(file);
    for (int mutation = 0; mutation < 10; ++mutation) {
      for (const auto& [name, target] : targets) EXPECT_NO_THROW(target(bytes)) << name << " on " << file;
      bytes[random.below(bytes.size())] = bytes[random.below(bytes.size())];
    }
  }
}

}  // namespace
}  // namespace popnetcod::test
