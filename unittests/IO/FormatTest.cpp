//===- FormatTest.cpp - Each format, and what it refuses ------------------===//

#include "Harness.h"

using namespace gm::rt;
using namespace std::string_literals;

using Formats = FileTest;

TEST_F(Formats, EdgeList) {
  EXPECT_EQ(loadAnyhow("g.txt", "7 2\n2 30\n7 2\n30 30\n"),
            "2 7 30; 2>30 7>2 7>2 30>30");
  EXPECT_EQ(load("g.txt --undirected", "1 2 5\n2 2 6\n"),
            "1 2; 1>2:5 2>1:5 2>2:6");
  EXPECT_EQ(load("g.txt", ""), ";");
  EXPECT_EQ(warnings, "g.txt: warning: the file is empty\n");
  EXPECT_EQ(load("g.txt", "# only a comment\n"), ";");
  EXPECT_EQ(load("g.txt", "1 2"), "1 2; 1>2");
  EXPECT_EQ(loadAnyhow("g.txt", "1 2\n2 3\n3\n4 5\n5\n"),
            "g.txt:3: error: expected 2 columns, found 1 in '3'");
  EXPECT_EQ(load("g.txt", "1 2\n2 3\n3 4 5\n"),
            "g.txt:3: error: expected 2 columns, found 3 in '3 4 5'");
}

TEST_F(Formats, Snap) {
  std::string head = "# Directed graph\n# Nodes: 3 Edges: 2\n# From\tTo\n";
  EXPECT_EQ(loadAnyhow("g.txt", head + "1\t2\r\n2\t9\r\n"), "1 2 9; 1>2 2>9");
  EXPECT_EQ(load("g.txt", head + "1\t2\n"),
            "g.txt:2: error: the header declares 2 edges, but the file has 1; "
            "--format edges ignores the header");
  EXPECT_EQ(load("g.txt --format edges"), "1 2; 1>2");
}

TEST_F(Formats, Ids) {
  EXPECT_EQ(load("g.txt", "9223372036854775807 -9223372036854775808\n10 -9\n"),
            "-9223372036854775808 -9 10 9223372036854775807; 10>-9 "
            "9223372036854775807>-9223372036854775808");
  EXPECT_EQ(load("g.txt", "18446744073709551615 9\n10 9\n"),
            "9 10 18446744073709551615; 10>9 18446744073709551615>9");
  EXPECT_EQ(loadAnyhow("g.txt", "b a\nB é\na 10\n9 b\n"),
            "10 9 B a b é; 9>b B>é a>10 b>a");
  EXPECT_EQ(loadAnyhow("g.txt", "7 8\n8 9\n007 7\n"),
            "007 7 8 9; 007>7 7>8 8>9");
}

TEST_F(Formats, CsvAndTsv) {
  EXPECT_EQ(load("g.csv", "source,target,w\n1,2,0.5\n2,3,7\n"),
            "1 2 3; 1>2:0.5 2>3:7");
  EXPECT_EQ(load("g.tsv", "a\tb\tw\nNew York\tSt. Paul\t3\n"),
            "New York St. Paul; New York>St. Paul:3");
  EXPECT_EQ(load("g.csv --source to --target 1", "from,to\n1,2\n"), "1 2; 2>1");
  EXPECT_EQ(load("g.csv", ",source,target\n0,5,6\n"), "5 6; 5>6:0");
}

TEST_F(Formats, Gephi) {
  EXPECT_EQ(loadAnyhow("g.csv", "Weight,Target,Type,Source\n"
                                "2,b,Undirected,a\n3,c,Directed,b\n"),
            "a b c; a>b:2 b>a:2 b>c:3");
  EXPECT_EQ(load("g.csv", "Source,Target,Type\na,b,Directed\nb,c,Both\n"),
            "g.csv:3: error: column 3: expected Directed or Undirected, found "
            "'Both'");
}

TEST_F(Formats, NodeTable) {
  write("g.txt", "1 2\n");
  write("n.csv", "id,age,name\n2,30,Bo\n9,1.5,\"Li, A\"\n1,4,Al\n");
  EXPECT_EQ(load("g.txt --nodes n.csv"), "1:4:Al 2:30:Bo 9:1.5:Li, A; 1>2");
  write("n.csv", "id,age\n2,30\n");
  EXPECT_EQ(load("g.txt --nodes n.csv"), "1:nan 2:30; 1>2");
  write("n.csv", "id,age\n1,3\n2,30\n1,4\n");
  EXPECT_EQ(load("g.txt --nodes n.csv"),
            "n.csv:4: error: node '1' already has a row, on line 2");
  write("n.co", "c x\np aux sp co 2\nv 1 -5 6\nv 2 7 8\n");
  EXPECT_EQ(load("g.txt --nodes n.co"), "1:-5:6 2:7:8; 1>2");
}

TEST_F(Formats, Konect) {
  EXPECT_EQ(loadAnyhow("out.g", "% sym positive\n% 2 4 4\n1 2 .5\n3 3 2\n"),
            "1 2 3 4; 1>2:0.5 2>1:0.5 3>3:2");
  EXPECT_EQ(load("out.g", "% asym unweighted\n2 1\n"), "1 2; 2>1");
  EXPECT_EQ(load("out.g", "% bip unweighted\n1 1\n2 1\n"),
            "1 2 3; 1>3 2>3 3>1 3>2");
  EXPECT_EQ(load("out.g", "% asym unweighted\n% 2 2 2\n1 2\n"),
            "out.g:2: error: the header declares 2 edges, but the file has 1");
}

TEST_F(Formats, KonectEventsThatRemoveEdges) {
  requests = {};
  std::string added = "% asym dynamic\n5 6 +1 10\n6 7 1 20\n";
  EXPECT_EQ(load("out.g", added), "5 6 7; 5>6 6>7");
  EXPECT_EQ(outcome("out.g", added + "5 6 -1 30\n"), "refused: --format");
  EXPECT_EQ(load("out.g", "% asym signed\n5 6 -1\n"), "5 6; 5>6");
}

TEST_F(Formats, NetworkXEdgeList) {
  EXPECT_EQ(loadAnyhow("g.txt",
                       "#x {y} {'w': 2, 'n': \"it's, {\"}\n"
                       "{y} \"q {'n': 'a\\xe9', 'w': np.float64(.5)}\n"),
            "\"q #x {y}; #x>{y}:2:it's, { {y}>\"q:0.5:aé");
  EXPECT_EQ(load("g.txt", "from to {}\nto x {}\n"), "from to x; from>to to>x");
  EXPECT_EQ(load("g.csv", "1,2,{'a': 1, 'b': [2, 3]}\n"), "1 2; 1>2:1:[2, 3]");
  EXPECT_EQ(outcome("g.txt", "Las Vegas Reno {}\n"), "refused:");
  wantWeight(GM_DOUBLE, "len");
  EXPECT_EQ(outcome("g.txt", "a b {'k': 1, 'weight': 4}\nb c {'k': 2}\n"),
            "refused: --missing");
  EXPECT_EQ(load("g.txt --missing 1"), "a b c; a>b:4 b>c:1");
}

TEST_F(Formats, DenseMatrix) {
  EXPECT_EQ(loadAnyhow("g.txt --format matrix", "0 2.5 0\n0 0 0\n\n1 0 0\n"),
            "0 1 2; 0>1:2.5 2>0:1");
  EXPECT_EQ(loadAnyhow("g.csv --format matrix", ",y,x\ny,0,3\nx,0,0\n"),
            "x y; y>x:3");
  EXPECT_EQ(load("g.csv --format matrix --undirected", "y,x\n0,3\n0,0\n"),
            "x y; x>y:3 y>x:3");
  EXPECT_EQ(load("g.csv --format matrix", ",y,x\nx,0,3\ny,0,0\n"),
            "g.csv: error: the row 'x' is out of the header's order");
  EXPECT_EQ(load("g.txt --format matrix", "0 1 0\n1 0 0\n"),
            "g.txt: error: the matrix has 2 rows, but not as many columns");
}

TEST_F(Formats, MatrixMarket) {
  std::string banner = "%%MatrixMarket matrix coordinate ";
  EXPECT_EQ(loadAnyhow("g", banner + "pattern symmetric\n%\n4 4 2\n2 1\n3 3\n"),
            "1 2 3 4; 1>2 2>1 3>3");
  EXPECT_EQ(load("g", banner + "real general\n2 2 1\n1 2 -1e-1\n"),
            "1 2; 1>2:-0.1");
  EXPECT_EQ(load("g", banner + "integer skew-symmetric\n2 2 1\n2 1 3\n"),
            "1 2; 1>2:-3 2>1:3");
  EXPECT_EQ(load("g", banner + "complex hermitian\n2 2 1\n2 1 3 4\n"),
            "1 2; 1>2:3:-4 2>1:3:4");
  EXPECT_EQ(load("g", banner + "pattern general\n1 2 1\n1 2\n"), "1 2 3; 1>3");
  EXPECT_EQ(load("g", banner + "pattern general\n2 2 1\n0 2\n"),
            "g:3: error: column 1: expected a node from 1 to 2, found '0'");
  EXPECT_EQ(load("g", banner + "pattern general\n2 2 1\n1 2\n2 1\n"),
            "g:2: error: the header declares 1 edge, but the file has 2");
  EXPECT_EQ(load("g", "%%MatrixMarket matrix array real general\n1 1\n5\n"),
            "g:1: error: column 3: expected coordinate, found 'array'");
}

TEST_F(Formats, Dimacs) {
  EXPECT_EQ(loadAnyhow("g", "c x\np sp 4 3\na 1 2 9\nc y\na 1 2 5\na 3 1 1\n"),
            "1 2 3 4; 1>2:9 1>2:5 3>1:1");
  EXPECT_EQ(load("g", "p edge 3 1\ne 1 2\n"), "1 2 3; 1>2 2>1");
  EXPECT_EQ(loadAnyhow("g.gr", "p sp 2 2\na 1 2 1\na 2 3 1\n"),
            "g.gr:3: error: column 3: expected a node from 1 to 2, found '3'");
  EXPECT_EQ(load("g.gr", "p sp 2 2\na 1 2 1\n"),
            "g.gr:1: error: the header declares 2 edges, but the file has 1");
  EXPECT_EQ(load("g.gr", "a 1 2 1\n"),
            "g.gr:1: error: expected 'p sp NODES ARCS', found 'a 1 2 1'");
}

TEST_F(Formats, Metis) {
  EXPECT_EQ(loadAnyhow("g.graph", "% c\n5 2\n3\n\n1 4\n% d\n3\n\n"),
            "1 2 3 4 5; 1>3 3>1 3>4 4>3");
  EXPECT_EQ(loadAnyhow("g.graph", "3 1\r\n\r\n3\r\n2\r\n\r\n\r\n"),
            "1 2 3; 2>3 3>2");
  EXPECT_EQ(load("g.graph", "3 1\n2\n1\n"), "1 2 3; 1>2 2>1");
  EXPECT_EQ(load("g.graph", "2 1 1\n2 7\n1 7\n"), "1 2; 1>2:7 2>1:7");
  EXPECT_EQ(load("g.graph", "2 1 10\n5 2\n6 1\n"), "1:5 2:6; 1>2 2>1");
  EXPECT_EQ(load("g.graph", "2 1 111 2\n1 2 3 2 9\n4 5 6 1 9\n"),
            "1:1:2:3 2:4:5:6; 1>2:9 2>1:9");
  EXPECT_EQ(load("unnamed", "5 5\n2 3 4\n1 3\n1 2\n1 5\n4\n"),
            "1 2 3 4 5; 1>2 1>3 1>4 2>1 2>3 3>1 3>2 4>1 4>5 5>4");

  auto refusal = [&](const char *text) {
    std::string line = load("g.graph --format metis", text);
    return line.substr(line.find("error: ") + 7);
  };
  EXPECT_EQ(refusal("2 2\n2\n1\n"),
            "the header declares 2 edges, but the file has 1");
  EXPECT_EQ(refusal("4 1\n2\n1\n"),
            "the header declares 4 nodes, but the file has 2");
  EXPECT_EQ(refusal("3 1\n2\n3\n\n"),
            "node 1 does not list exactly the nodes that list it");
  EXPECT_EQ(refusal("2 1\n2\n3\n"),
            "column 1: expected a node from 1 to 2, found '3'");
  EXPECT_EQ(refusal("2 1 1\n2 7\n1\n"), "expected 0 node values and then 1 "
                                        "value after each neighbour, found 1 "
                                        "number");
}

TEST_F(Formats, Graphalytics) {
  EXPECT_EQ(outcome("g.e", "1 2\n"), "refused: --format");
  write("g.v", "1\n2\n8\n");
  EXPECT_EQ(load("g.e", "1 2 0.5\n"), "1 2 8; 1>2:0.5");
  EXPECT_EQ(load("g.v"), "1 2 8; 1>2:0.5");
  EXPECT_EQ(load("g"), "1 2 8; 1>2:0.5");
  write("g.properties", "graph.g.directed = false\n");
  EXPECT_EQ(load("g.e"), "1 2 8; 1>2:0.5 2>1:0.5");
  EXPECT_EQ(load("g.e", "1 3\n"),
            "g.e: error: the edges name 1 node that 'g.v' does not list");
}

TEST_F(Formats, TetGen) {
  write("m.ele", "2 3 0\n1 1 2 3\n2 2 3 4\n# made by hand\n");
  EXPECT_EQ(loadAnyhow("m.node", "4 2\n1 0 0\n2 1 0\n3 0 1\n4 1 1.5\n"),
            "1:0:0 2:1:0 3:0:1 4:1:1.5; 1>2 1>3 2>1 2>3 2>4 3>1 3>2 3>4 4>2 "
            "4>3");
  write("m.node", "4 3 0 0\n0 0 0 0\n1 12 0 0\n2 0 12 0\n3 0 0 12\n");
  EXPECT_EQ(load("m.ele --typed-mesh", "1 4 0\n0 3 1 2 0\n"),
            "0:0:0:0:0 1:12:0:0:0 2:0:12:0:0 3:0:0:12:0 4:4:4:0:1 5:4:0:4:1 "
            "6:0:4:4:1 7:4:4:4:1 8:3:3:3:2; "
            "0>1 0>2 0>3 0>4 0>5 0>6 1>0 1>2 1>3 1>4 1>5 1>7 "
            "2>0 2>1 2>3 2>4 2>6 2>7 3>0 3>1 3>2 3>5 3>6 3>7 "
            "4>0 4>1 4>2 4>8 5>0 5>1 5>3 5>8 6>0 6>2 6>3 6>8 7>1 7>2 7>3 7>8 "
            "8>4 8>5 8>6 8>7");
  EXPECT_EQ(load("m.ele", "1 4 0\n0 3 1 2 4\n"),
            "m.ele:2: error: column 5: expected a node from 0 to 3, found '4'");
  EXPECT_EQ(load("m.ele", "2 4 0\n0 3 1 2 0\n"),
            "m.ele:1: error: the header declares 2 elements, but the file has "
            "1");
}

TEST_F(Formats, AdjacencyList) {
  EXPECT_EQ(loadAnyhow("g.adj", "# c\n1 3 2\n2: 3\n3\n9\n"),
            "1 2 3 9; 1>2 1>3 2>3");
  std::string valued = "1 0.5 2 7\n2 1.5\n";
  EXPECT_EQ(load("g.adj --node-values a --edge-values w", valued),
            "1:0.5 2:1.5; 1>2:7");
  EXPECT_EQ(load("g.adj"),
            "g.adj:1: error: column 2: expected a node's id, found '0.5'; if "
            "the lines hold values, name them with --node-values and "
            "--edge-values");
}

TEST_F(Formats, NeighboursWithoutLines) {
  EXPECT_EQ(load("g.adj", "1 2 3\n2 3\n"), "1 2 3; 1>2 1>3 2>3");
  EXPECT_EQ(outcome("g.adj", "1 2 70\n2 1 80\n"),
            "refused: --node-values --edge-values");
  EXPECT_EQ(load("g.adj --edge-values 0"), "1 2 70 80; 1>2 1>70 2>1 2>80");
  std::string banner = "#save.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n";
  EXPECT_EQ(load("g.txt", banner + "a b #c\nb a #c\n#c a b\n"),
            "#c a b; #c>a #c>b a>#c a>b b>#c b>a");
  EXPECT_EQ(outcome("g.txt", banner + "a Las Vegas\nLas Vegas\n"),
            "refused: --separator");
}

TEST_F(Formats, GreenMarlBinary) {
  auto bigEndian = [](std::initializer_list<uint32_t> words) {
    std::string bytes;
    for (uint32_t word : words)
      for (int shift = 24; shift >= 0; shift -= 8)
        bytes += static_cast<char>(word >> shift);
    return bytes;
  };
  std::string head = bigEndian({0x03939999, 4, 4, 3, 2});
  EXPECT_EQ(load("g.bin", head + bigEndian({0, 2, 2, 2, 2, 1})),
            "0 1 2; 0>1 0>2");
  EXPECT_EQ(load("g.bin", head + bigEndian({0, 2, 2, 2, 2})),
            "g.bin: error: the header declares 3 nodes and 2 edges, which do "
            "not make the file's 40 bytes");
  EXPECT_EQ(load("g.bin", head + bigEndian({0, 2, 1, 2, 2, 1})),
            "g.bin: error: the offsets of the rows are damaged");
  EXPECT_EQ(load("g.bin", head + bigEndian({0, 2, 2, 2, 2, 3})),
            "g.bin: error: edge 1: expected a node from 0 to 2, found 3");
}

TEST_F(Formats, OthersAreRefused) {
  auto says = [&](const std::string &bytes, const char *part) {
    return load("g", bytes).find(part) != std::string::npos;
  };
  EXPECT_TRUE(says("PK\3\4....", "zip archive"));
  EXPECT_TRUE(says("\xFD\x37zXZ\0"s, "cut short"));
  EXPECT_TRUE(says("<?xml version=\"1.0\"?>\n", "export the edges as CSV"));
  EXPECT_TRUE(says("digraph g {\na -> b\n}\n", "export the edges as CSV"));
  EXPECT_TRUE(says("1 2\n\0\1\2\3 and more"s, "neither text nor"));
  EXPECT_EQ(load("none.txt"),
            "error: cannot read 'none.txt': No such file or directory");
  EXPECT_TRUE(load("/dev/null").ends_with("or - for standard input"));
}
