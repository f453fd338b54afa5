#include <set>

#include "base/random.hpp"
#include "formats/topology/annotated_writer.hpp"
#include "formats/topology/topology_file.hpp"
#include "fuzz/targets.hpp"
#include "scenario/paths.hpp"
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

Topology from_file(const fs::path& path) { return formats::read_topology({path, UINT64_MAX}, path); }
Topology sample(const std::string& name) { return from_file(source_file("tests/fuzz/corpus") / name); }

Topology parsed(const std::string& text) {
  text::LineReader reader("net", text);
  return formats::read_topology(reader);
}

Network network_of(Topology topology, const Keys& keys = {}) {
  scenario::Settings settings;
  settings.set("topology.file", "net");
  for (const auto& [key, value] : keys) settings.set(key, value);
  Network network = make_network(std::move(topology), settings);
  add_routes(network, settings);
  return network;
}

std::string export_of(Network network) { return formats::write_annotated(network, network.notes); }

std::vector<std::string> next_hops(const Network& network, const std::string& name) {
  std::vector<std::string> names;
  for (const Network::Port& face : std::ranges::find(network.nodes, name, &Network::Node::name)->next_hops())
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
  EXPECT_EQ(topology.links[2].loss, (net::Loss{0.0001, net::Loss::Unit::byte}));
  EXPECT_EQ(topology.links[3].loss, std::nullopt);
  EXPECT_EQ(topology.nodes[1].position, (Topology::Position{1, 2}));
  EXPECT_EQ(topology.links[1].discipline, nullptr);
  EXPECT_EQ(topology.links.back().discipline->name, "red");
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
    Network network = make_network(formats::load_topology(settings), settings);
    add_routes(network, settings);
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
    const std::string exported = export_of(network_of(from_file(original)));
    EXPECT_EQ(export_of(network_of(parsed(exported))), exported) << name;
    EXPECT_EQ(run_small({{"topology.file", scratch.write("net.txt", exported)}}).digest,
              run_small({{"topology.file", original}}).digest)
        << name;
  }
}

TEST(Export, NamesFromEntitiesStayOneWord) {
  const Network network = network_of(parsed(
      "graph [ node [ id 1 label \"a&#160;b\" ] node [ id 2 label \"#&#xD800;\" ] edge [ source 1 target 2 ] ]"));
  const Topology again = parsed(export_of(network));
  EXPECT_EQ(again.nodes.at(0).name, "a_b");
  EXPECT_EQ(again.nodes.at(1).name, "____");
}

TEST(Fuzz, TheCorpusAndItsMutationsHarmNoParser) {
  Random random(1, Purpose::codec);
  const auto targets = fuzz_targets();
  std::set<fs::path> files(fs::directory_iterator(source_file("tests/fuzz/corpus")), {});
  files.insert(fs::directory_iterator(hard_case("")), {});
  for (const fs::path& file : files) {
    std::string bytes = contents(file);
    for (int mutation = 0; mutation < 10; ++mutation) {
      for (const auto& [name, target] : targets) EXPECT_NO_THROW(target(bytes)) << name << " on " << file;
      bytes[random.below(bytes.size())] = bytes[random.below(bytes.size())];
    }
  }
}

TEST(Routing, ShortestHoldsForClientsToo) {
  const std::string text = "a src 1\nb src 1\nc src 2\nclient1 a 2\nclient1 b 9\nclient1 c 1";
  EXPECT_THAT(next_hops(network_of(parsed(text), {{"topology.routing", "shortest"}}), "client1"),
              ElementsAre("a", "c"));
}

TEST(Export, KeepsEveryPathBelowNdnsimsInfinity) {
  for (const std::string metric : {"30000", "0.33333", "1e9"}) {
    Network line = network_of(parsed("src a " + metric + "\na b " + metric + "\nb c " + metric + "\nc client1 0.001"));
    double path = 0;
    for (const Topology::Link& link : parsed(formats::write_annotated(line, line.notes)).links) {
      EXPECT_GE(link.metric, 1);
      path += link.metric;
    }
    EXPECT_THAT(path, testing::AllOf(testing::Lt(65'535), testing::Gt(30'000))) << metric;
    EXPECT_THAT(line.notes, has_note("exported the metrics times"));
  }
  EXPECT_EQ(parsed(export_of(network_of(parsed("src a 20000\na client1 7")))).links.at(0).metric, 20'000);
}

std::pair<std::size_t, std::size_t> counts(const Topology& topology) {
  return {topology.nodes.size(), topology.links.size()};
}
std::string error_in(const std::string& text) {
  return refusal([&] { parsed(text); });
}

TEST(Inet, IsNoEdgeListAndMustBeWhole) {
  const Topology inet = from_file(hard_case("inet.txt"));
  EXPECT_THAT(counts(inet), testing::Pair(4, 3));
  EXPECT_EQ(inet.links[1].metric, 798);
  EXPECT_THAT(error_in("3 2\n0 5 5\n1 6 6\n2 7 7\n0 1 9"), HasSubstr("announces 3 nodes and 2 links, but has 4 rows"));
}

TEST(Matrix, IsReadWithOrWithoutNames) {
  for (const char* text : {"0 1 1\n1 0 0\n1 0 0", "3\n0 1 1\n1 0 0\n1 0 0", ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0",
                           "a;b;c\n0;1;1\n0;0;0\n0;0;0", "\t0\t1\t2\n0\t0.0\t7.5\t2\n1\t7.5\t0\tinf\n2\t2\tinf\t0"})
    EXPECT_THAT(counts(parsed(text)), testing::Pair(3, 2)) << text;
  EXPECT_EQ(parsed("0 1 1\n1 2 1\n2 0 1").format, "edge list");
  EXPECT_THAT(error_in("0 1 0 0\n1 0 1 0\n0 1 0 1"), HasSubstr("has 4 columns, but ends after 3 rows"));
}

TEST(MiniNdn, CountsInMegabitsAndPerCent) {
  const Topology topology = from_file(hard_case("minindn.conf"));
  ASSERT_THAT(counts(topology), testing::Pair(3, 2));
  EXPECT_EQ(topology.links[0].delay, 7ms);
  EXPECT_EQ(topology.links[0].rate, BitRate{50'000'000});
  EXPECT_EQ(topology.links[1].loss, net::Loss{0.01});
  EXPECT_THAT(error_in("[links]\na:b\n[nodes]\na: _"), HasSubstr("net:2: the link names node 'b'"));
}

TEST(Ned, ReadsConnectionsAndRefusesWhatItWouldHaveToEvaluate) {
  const Topology topology = from_file(hard_case("ccnsim.ned"));
  ASSERT_THAT(counts(topology), testing::Pair(3, 2));
  EXPECT_EQ(topology.links[0].delay, 2500us);
  const std::string head = "network a {\nparameters: n = 4;\nconnections:\n";
  EXPECT_EQ(parsed(head + "node[0].face++ <-->\n { datarate = 1Gbps; } <--> node[3].face++; // x\n}").links.at(0).rate,
            BitRate{1'000'000'000});
  const Topology chain = parsed(
      "network a { parameters: n = 4; node_repos = \"3\"; node_clients = \"0,1\";\ntypes: channel C extends "
      "ned.DelayChannel { delay = 3ms; }\n"
      "connections:\nfor i = 0..n-2 {\nnode[i].face++ <--> C <--> node[i+1].face++;\n}\n}");
  ASSERT_THAT(counts(chain), testing::Pair(4, 3));
  EXPECT_EQ(chain.links[2].delay, 3ms);
  EXPECT_THAT(next_hops(network_of(chain), "node3"), ElementsAre("source1"));
  EXPECT_THAT(next_hops(network_of(chain), "client2"), ElementsAre("node1"));
  EXPECT_THAT(error_in(head + "node[0].face++ <--> node[1].face++ if n > 2;"),
              HasSubstr("net:4: 'node[1].face++ if n > 2' is not a gate"));
  EXPECT_THAT(error_in(head + "node[0].face++ <--> node[1].face++;"), HasSubstr("ends inside its connections"));
}

TEST(AsRelationships, AreNoMetrics) {
  const Topology topology = from_file(hard_case("as-rel.txt"));
  EXPECT_THAT(counts(topology), testing::Pair(3, 3));
  EXPECT_THAT(topology.links, testing::Each(testing::Field(&Topology::Link::metric, 1)));
  EXPECT_EQ(parsed("1|2|0|bgp\n2|3|0|mlp").links.at(1).metric, 1);
}

// Two degrees of longitude at 50 degrees north are 142.9 km.
TEST(Sndlib, TakesDelaysFromCoordinatesOnlyOnEarth) {
  EXPECT_EQ(from_file(hard_case("sndlib.txt")).links.at(0).delay, 715us);
  const Topology plane =
      parsed("?SNDlib native\nNODES (\nA ( 10 50 )\nB ( 300 200 )\n)\nLINKS (\nL ( A B ) 155 0 0 1 ( )\n)");
  EXPECT_EQ(plane.links.at(0).delay, std::nullopt);
  EXPECT_EQ(plane.links.at(0).rate, BitRate{155'000'000});
}

TEST(TopoHub, DistIsKilometresInGmlAndJson) {
  EXPECT_EQ(from_file(hard_case("lon-lat-dist.gml")).links.at(0).delay, 20'015us);
  EXPECT_EQ(sample("node-link.json").links.at(0).delay, 2ms);
  EXPECT_THAT(error_in("{\"nodes\": [{\"id\": 1}],\n\"edges\": [{\"source\": 1, \"target\": 2}]}"),
              HasSubstr("net:2: the link names node '2'"));
  EXPECT_THAT(error_in("{\"a\":\n" + std::string(100, '[')), HasSubstr("net:2: lists are nested deeper"));
}

TEST(EdgeList, RefusesAGuessThatTheFileContradicts) {
  EXPECT_THAT(error_in("5 3\n0 1\n1 2\n2 4"), HasSubstr("the numbers of nodes and links"));
  EXPECT_THAT(error_in("u,v\n0,1\n1,2"), HasSubstr("lacks the columns 'source' and 'target'"));
  EXPECT_THAT(error_in("source,sink,delay\na,b,1ms"), HasSubstr("lacks the column 'target'"));
  EXPECT_THAT(error_in("delay,source,target\n1ms,a"), HasSubstr("net:2: the row lacks the column 'target'"));
  std::string points;
  for (int i = 0; i < 12; ++i) points += std::to_string(i) + " " + std::to_string(100 + i) + " 7\n";
  EXPECT_THAT(error_in(points), HasSubstr("hardly a node in common"));
  for (const char* sound : {"3 2\n1 2\n1 3", "src 1\n1 2\n2 client", "a b\nb 1\n1 2"})
    EXPECT_EQ(parsed(sound).links.size(), 3) << sound;
}

TEST(TopologyFile, NamesAFormatThatItDoesNotRead) {
  for (const auto& [text, name] : {std::pair{"graph g {\na -- b\n}", "Graphviz DOT"},
                                   {"*Vertices 2\n1 a\n2 b", "Pajek"},
                                   {"%%MatrixMarket matrix coordinate\n2 2 1\n1 2", "Matrix Market"},
                                   {"<?xml version='1.0'?>\n<gexf/>", "GEXF"}})
    EXPECT_THAT(error_in(text), HasSubstr(name));
}

TEST(Roles, FollowNdnsimsLettersAndDoubtSrcAndDst) {
  const Network lettered = network_of(from_file(hard_case("ndnsim-c-p.txt")));
  EXPECT_THAT(next_hops(lettered, "n1"), ElementsAre("p1"));
  EXPECT_EQ(lettered.count(Role::client), 2);
  EXPECT_EQ(network_of(parsed("c1 c2\nc2 c3")).count(Role::router), 3);
  const Topology both = from_file(hard_case("ndnsim-src-dst.txt"));
  EXPECT_THAT(network_of(both).warnings, has_note("--sources 'Dst*' --clients 'Src*'"));
  const Network swapped = network_of(both, {{"topology.sources", "Dst*"}, {"topology.clients", "Src*"}});
  EXPECT_THAT(next_hops(swapped, "Rtr2"), ElementsAre("Dst1"));
  EXPECT_THAT(swapped.warnings, ElementsAre());
}

TEST(TopologyFile, MoreRealFilesHaveTheirTrueCounts) {
  SKIP_WITHOUT_REAL_INPUTS();
  for (const auto& [file, nodes, links] : {std::tuple{"minindn-geant.conf", 45, 71},
                                           {"ccnsim-abilene.ned", 11, 14},
                                           {"inet-small.txt", 10, 9},
                                           {"topohub-abilene.gml", 12, 15},
                                           {"topohub-abilene.json", 12, 15},
                                           {"sndlib-polska.txt", 12, 18}})
    EXPECT_THAT(counts(from_file(real_input("more") / file)), testing::Pair(nodes, links)) << file;
}

TEST(Ned, ALoneRouterGetsItsSourceAndClient) {
  const Network network = network_of(from_file(hard_case("one-node.ned")));
  for (const Role role : {Role::source, Role::router, Role::client}) EXPECT_EQ(network.count(role), 1);
  EXPECT_EQ(network.links.size(), 2);
}

TEST(Graphs, EdgesHaveTheirLossAndQueue) {
  for (const char* text :
       {R"({"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "loss": 0.25, "queue": 7}]})",
        "1 2 {'loss': 0.25, 'queue': 7}", "source,target,queue,loss\n1,2,7,25%"}) {
    EXPECT_EQ(parsed(text).links.at(0).loss, net::Loss{0.25}) << text;
    EXPECT_EQ(parsed(text).links.at(0).queue, 7) << text;
  }
  EXPECT_THAT(refusal([] { parsed("1 2 {'loss': 1}"); }), HasSubstr("as in 1%"));
}

TEST(EdgeList, IgnoresTheRowNumbersOfPandasAndR) {
  for (const char* text : {",source,target\n0,a,b\n7,b,c", "\tsource\ttarget\n0\t0\t1\n7\t1\t2",
                           "\"\",\"from\",\"to\"\n\"1\",\"a\",\"b\"\n\"7\",\"b\",\"c\""})
    EXPECT_EQ(parsed(text).links.at(1).metric, parsed("a b\nb c").links.at(1).metric) << text;
  EXPECT_EQ(parsed(",source,target,weight\n0,a,b,10").links.at(0).metric, 10);
}

TEST(EdgeList, TakesAUnitFromItsColumnsName) {
  const Topology::Link link = parsed("source,target,delay_ms,Bandwidth (MBps)\na,b,5,2").links.at(0);
  EXPECT_EQ(link.delay, 5ms);
  EXPECT_EQ(link.rate, BitRate{16'000'000});
  EXPECT_THAT(error_in("source;target;rate_mbps\na;b;1.500"), HasSubstr("decimals or thousands"));
  EXPECT_THAT(
      parsed(R"({"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "delay_ms": 5}]})")
          .notes,
      has_note("'delay_ms' is ignored; name it delay"));
}

TEST(Matrix, CanHaveNumbersForNames) {
  EXPECT_THAT(counts(parsed("0,1,2\n0,1,1\n1,0,1\n1,1,0")), testing::Pair(3, 3));
  EXPECT_THAT(counts(parsed("0,1,2,3\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0")), testing::Pair(4, 4));
  EXPECT_THAT(counts(parsed("0,1,2\n1,0,3\n2,3,0")), testing::Pair(3, 3));
}

}  // namespace
}  // namespace popnetcod::test
