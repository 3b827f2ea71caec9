//===- WriteTest.cpp - Tables, .gmg files and partitions ------------------===//

#include "Harness.h"

#include "gm/Runtime/Graph/Generate.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/IO/PartitionSpec.h"

#include <filesystem>

using namespace gm::rt;

namespace {
class Writing : public FileTest {
protected:
  /// Writes the edges of a graph, and returns the file's text.
  static std::string save(SortedGraph graph, const std::string &name,
                          const char *partition = "cyclic") {
    OutputFile file(name);
    if (name.ends_with(".gmg")) {
      writeGmg(graph, file);
    } else {
      Placement placement = PartitionSpec(partition).place(graph, world.size);
      LoadedGraph loaded =
          buildGraph(std::move(graph), std::move(placement), {.outRows = true});
      OutputTable table{*loaded.graph, GM_EDGE};
      for (const Column &column : loaded.edgeColumns)
        table.add(outputColumnOf(column));
      table.write(file, syntaxOf(name));
    }
    OutputFile::commit({&file});
    return contentsOf(name);
  }

  /// The part of each node, or the error.
  std::string partsOf(const std::string &spec, int parts) {
    try {
      PartitionSpec partition(spec);
      ColumnRequests wanted;
      partition.addRequests(wanted);
      SortedGraph graph =
          readGraph("g.txt", options, wanted, partition.homes());
      std::optional<Integers> owners = partition.place(graph, parts).owners;
      std::string mine(graph.homes().count(), 0);
      for (size_t i = 0; i < mine.size(); ++i)
        mine[i] = static_cast<char>('0' + (owners ? (*owners)[i] : world.rank));
      std::vector<char> all = allGatherItems<char>(mine);
      return {all.begin(), all.end()};
    } catch (const SharedError &error) {
      return error.line();
    }
  }

  ReadOptions options;
};
} // namespace

TEST_F(Writing, Syntaxes) {
  write("g.txt", "10 9 0.1\n9 10 inf\n9 2 1e300\n");
  EXPECT_EQ(save(read("g.txt"), "o.csv"),
            "source,target,column3\n9,2,1e+300\n9,10,inf\n10,9,0.1\n");
  EXPECT_EQ(save(read("g.txt"), "o.tsv"),
            "source\ttarget\tcolumn3\n9\t2\t1e+300\n9\t10\tinf\n10\t9\t0.1\n");
  EXPECT_EQ(save(read("g.txt"), "o.json"), R"([
{"source": 9, "target": 2, "column3": 1e+300},
{"source": 9, "target": 10, "column3": "inf"},
{"source": 10, "target": 9, "column3": 0.1}
]
)");
}

TEST_F(Writing, AwkwardIdsComeBackUnchanged) {
  std::string graph = load("g.csv", "from,to\n=1+1,\"a,b\"\n'=x,\"q\"\"\"\n"
                                    "\"#t\",\" s\"\n@me,\"l\nf\"\n-5,+5\n");
  EXPECT_EQ(graph, " s #t '=x +5 -5 =1+1 @me a,b l\nf q\"; #t> s '=x>q\" -5>+5 "
                   "=1+1>a,b @me>l\nf");
  EXPECT_EQ(save(read("g.csv"), "o.csv"),
            "source,target\n\"#t\",\" s\"\n\"''=x\",\"q\"\"\"\n-5,+5\n"
            "\"'=1+1\",\"a,b\"\n\"'@me\",\"l\nf\"\n");
  for (const char *name :
       {"o.csv", "o.tsv", "o.csv.gz", "o.tsv.zst", "o.gmg"}) {
    save(read("g.csv"), name);
    EXPECT_EQ(load(name), graph) << name;
  }
}

TEST_F(Writing, SignedNumbersAreNoFormulas) {
  write("g.csv", "from,to\n+4790000000,-1.5e3\n+1+1,-x\n\"'+7\",'+8\n");
  EXPECT_EQ(save(read("g.csv"), "o.csv"),
            "source,target\n\"'+1+1\",\"'-x\"\n+4790000000,-1.5e3\n"
            "+7,\"''+8\"\n");
}

TEST_F(Writing, ZstdHasItsChecksum) {
  write("g.txt", "1 2\n");
  std::string packed = save(read("g.txt"), "o.csv.zst");
  // RFC 8878, 3.1.1.1.1: the flag is bit 2 of the byte after the magic number.
  EXPECT_NE(packed[4] & 4, 0);
  packed[packed.find("1,2") + 2] = '3';
  EXPECT_TRUE(load("o.csv.zst", packed)
                  .starts_with("o.csv.zst: error: the zstd data is damaged"));
}

// More rows than one round of the writer takes, and more bytes than one block.
TEST_F(Writing, LargeGraphUnderAnyPartition) {
  auto generate = [] { return generateKronecker(12, 45000, 3); };
  std::string graph = describe(generate());
  std::string table = save(generate(), "o.csv", "auto");
  for (const char *partition : {"random", "metis"})
    EXPECT_TRUE(save(generate(), "o.csv", partition) == table) << partition;
  std::string again = load("o.csv");
  EXPECT_TRUE(again.substr(again.find(';')) == graph.substr(graph.find(';')));
  save(generate(), "o.gmg");
  EXPECT_TRUE(load("o.gmg") == graph);
}

TEST_F(Writing, AbandonedFileLeavesNothing) {
  write("o.csv", "earlier");
  {
    OutputFile file("o.csv");
    if (world.rank == 0)
      file.write(std::string(3 << 20, 'x'));
  }
  barrier();
  EXPECT_EQ(contentsOf("o.csv"), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator("."), {}), 1);
}

TEST_F(Writing, GmgKeepsAllKindsOfIds) {
  for (const char *text : {"", "0 1 2.5\n", "-7 4000000000 x\n",
                           "18446744073709551615 3\n", "a b 1\nb c -1\n"}) {
    std::string graph = load("g.txt", text);
    save(read("g.txt"), "g.gmg");
    EXPECT_EQ(load("g.gmg"), graph);
  }
  EXPECT_EQ(load("g.gmg --undirected"), "a b c; a>b:1 b>a:1 b>c:-1 c>b:-1");
  write("n.csv", "id,k\na,1\nb,2\nc,3\nd,4\n");
  EXPECT_EQ(load("g.gmg --nodes n.csv"), "a:1 b:2 c:3 d:4; a>b:1 b>c:-1");
}

// Every later version must open this file, so it is never written again.
TEST_F(Writing, GmgOfVersionOne) {
  std::string fixture = contentsOf(GM_INPUTS "/version1.gmg");
  EXPECT_EQ(load("g.gmg", fixture),
            "Oslo:709037:NO Rome:2754719:IT Zürich:421878:CH; "
            "Oslo>Rome:2007.5:air Rome>Rome:0:walk Rome>Zürich:684.25:rail");
  size_t step = world.size == 1 ? 1 : 97;
  for (size_t at = 0; at < fixture.size(); at += step) {
    std::string damaged = fixture;
    damaged[at] ^= 1 << at % 8;
    for (const std::string &bytes : {damaged, fixture.substr(0, at)}) {
      std::string line = load("g.gmg", bytes);
      EXPECT_TRUE(line.starts_with("g.gmg: error: ") &&
                  line.find("damaged") != std::string::npos)
          << at << ": " << line;
    }
  }
}

TEST_F(Writing, Partitions) {
  write("g.txt", "1 2\n2 3\n3 1\n4 5\n5 6\n6 4\n");
  EXPECT_EQ(partsOf("block", 3), "001122");
  EXPECT_EQ(partsOf("cyclic", 4), "012301");
  // Two triangles whose ids interleave.
  write("g.txt", "1 3\n3 5\n5 1\n2 4\n4 6\n6 2\n");
  std::string parts = partsOf("metis", 2);
  EXPECT_TRUE(parts == "010101" || parts == "101010") << parts;
  write("n.csv", "id,x,y\n1,0,0\n2,90,90\n3,1,0\n4,91,90\n5,0,1\n6,90,91\n");
  options.nodesPath = "n.csv";
  EXPECT_EQ(partsOf("hilbert", 2), "010101");
  options = {};

  // The first node has as much work as all others together.
  std::string star;
  for (int edge = 0; edge < 24; ++edge)
    star += concat("1 ", 2 + edge % 4, '\n');
  write("g.txt", star);
  EXPECT_EQ(partsOf("auto", 2), "01111");
}

TEST_F(Writing, PartitionFiles) {
  write("g.txt", "10 9\n9 30\n");
  auto from = [&](const char *text) {
    write("p", text);
    return partsOf("p", 3);
  };
  EXPECT_EQ(from("2\n0\n1\n"), "201");
  EXPECT_EQ(from("\uFEFF2\r\n0\r\n\r\n1"), "201");
  EXPECT_EQ(from("node,rank\n30,0\n9,1\n10,2\n"), "120");
  EXPECT_EQ(from("2\n0\n"),
            "p: error: the graph has 3 nodes, but the partition has 2 rows");
  EXPECT_EQ(from("2\n3\n1\n"),
            "p:2: error: expected a rank from 0 to 2, found '3'");
  EXPECT_EQ(from("9 0\n10 0\n31 0\n"),
            "p:3: error: the graph has no node '31'");
  EXPECT_EQ(from("9 0\n10 0\n9 1\n"),
            "p:3: error: node '9' already has a rank");
  EXPECT_EQ(partsOf("metsi", 2),
            "error: --partition: 'metsi' is neither a file nor auto, block, "
            "cyclic, random, metis, scotch or hilbert");
}
