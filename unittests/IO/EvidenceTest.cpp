//===- EvidenceTest.cpp - What is guessed, and what is refused ------------===//

#include "Harness.h"

using namespace gm::rt;

namespace {
class Evidence : public FileTest {
protected:
  Evidence() { requests = {}; }

  /// The positions of the ends, as "2>3", or the refusal.
  std::string ends(std::string_view bytes, const char *command = "g.csv") {
    std::string found = outcome(command, bytes);
    if (found.starts_with("refused"))
      return found;
    auto positionAfter = [&](std::string_view lead) {
      return reading.line[reading.line.find(lead) + lead.size()];
    };
    return concat(positionAfter(" from column "), '>',
                  positionAfter(" to column "));
  }
};

/// Rows whose cells come from the row's number and two random accounts.
template <typename Row>
std::string tableOf(const char *header, int64_t rows, Row row) {
  std::string text = header;
  for (int64_t i = 1; i <= rows; ++i)
    text +=
        row(i, 1 + mixBits(2 * i) % 3000, 1 + mixBits(2 * i + 1) % 3000) + '\n';
  return text;
}

const std::string kAskEnds = "refused: --source --target";
} // namespace

TEST_F(Evidence, CleanFilesNeedNoOption) {
  for (const char *text :
       {"u,v,w\n1,2,5\n2,3,7\n3,4,1\n",
        "u,v,w\na,u,5\nv,a,7\n",
        "user,item,rating\n1,101,5\n2,102,3\n3,101,1\n",
        "user_id,movie_id,stars,timestamp\n1,7,5,978300760\n2,8,3,978302109\n",
        "user,item,rating\nann,book,5\nbob,pen,3\n",
        "0 1\n1 2\n",
        "0,1\n2,3\n",
        "0,1,2\n1,2,3.5\n",
        "1 2 5\n2 3 7\n3 1 1\n",
        "1 2 4\n2 3 1\n3 4 2\n",
        "1 2 3\n2 3 1\n3 1 2\n",
        "0 1 3\n0 2 1\n0 3 2\n",
        "1 2\n2 1\n",
        "1 101 3\n2 102 1\n3 103 2\n",
        "a b friend\nb c enemy\n",
        "v1 v2\nv2 v3\n",
        "a,b\nb,c\n",
        "product,category\npen,office\n",
        "employee,manager,from,to\nann,bob,2020-01-01,2021-01-01\n",
        "gene,partner,score1,score2\nab,cd,1,2\ncd,ef,2,1\n",
        "New York,Boston\nBoston,Los Angeles\n",
        "id,boss,weight\n1,0,2\n2,1,3\n3,1,4\n",
        "V1,V2,V3\n4,5,6\n"})
    EXPECT_EQ(ends(text), "1>2") << text;
  // A tree: no child repeats, and the weights are as large as the ids.
  EXPECT_EQ(ends(tableOf("", 600,
                         [](int64_t i, uint64_t a, uint64_t b) {
                           return concat(i, ' ', a % i, ' ', b % 500);
                         })),
            "1>2");
}

TEST_F(Evidence, NamesFindTheEnds) {
  for (auto [header, expected] :
       {std::pair{"invoice,payer,payee,x", "2>3"},
        {"payee,x,payer,y", "3>1"},
        {"sender,receiver,source,x", "1>2"},
        {"from,to,source,x", "1>2"},
        {"x,Person1Id,Person2Id,y", "2>3"},
        {"txn,from_account,to_account,x", "2>3"},
        {"src_ip,src_port,dst_ip,dst_port", "1>3"},
        {":START_ID(P),since:int,:END_ID(P),:TYPE", "1>3"},
        {"head,relation,tail,x", "1>3"},
        {"year,node_a,node_b,x", "2>3"},
        {"Unnamed: 0,p,q,x", "2>3"},
        {",0,1,2", "2>3"}})
    EXPECT_EQ(ends(concat(header, "\n1,7,8,4\n2,8,9,4\n3,7,9,5\n")), expected)
        << header;
  // R's write.table has no name for the index.
  EXPECT_EQ(
      load("g.txt", "\"p\" \"q\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n"),
      "a b c; a>b b>c");
}

TEST_F(Evidence, DoubtfulEndsAreRefused) {
  for (const char *text :
       {"nr,kunde,bank,betrag\n1,A,B,1.5\n2,B,C,2\n",
        "beleg,kunde,bank\n1,501,502\n2,502,503\n3,503,501\n",
        "order_id,customer_id,shop_id\n1,50,900\n2,50,901\n",
        "quand,qui,quoi\n01/02/2024,1,2\n02/02/2024,2,3\n",
        "2024-01-02,1,2\n2024-01-03,2,3\n", "1700000000 1 2\n1700000000 2 3\n",
        "11|2019|12\n12|2021|13\n11|2019|13\n", "0.5 1 2\n0.25 2 3\n",
        "ann likes bob\nbob likes cy\n", "Ann Lee Bob Ray 1\nBob Ray Al Wu 2\n",
        "p,amount,q\n1,5,2\n", "id,age\n1,30\n2,40\n", "1 -> 2\n2 -> 3\n",
        "ebene,links,rechts\n1,10,11\n1,11,12\n2,12,10\n",
        ":START_ID(Person),:END_ID(Post)\n1,1\n"})
    EXPECT_EQ(ends(text, "g.txt"), kAskEnds) << text;

  for (const char *header : {"", "zahlung,von,an,summe\n"}) {
    EXPECT_EQ(ends(tableOf(header, 2000,
                           [](int64_t i, uint64_t a, uint64_t b) {
                             return concat(i, ',', a, ',', b, ",9.5");
                           })),
              kAskEnds);
    // The first rows' numbers are in the range of the accounts.
    EXPECT_EQ(ends(tableOf(header, 2000,
                           [](int64_t i, uint64_t a, uint64_t b) {
                             return concat(i, ',', a % 500, ',', b % 500,
                                           ",9.5");
                           })),
              kAskEnds);
    EXPECT_EQ(ends(tableOf(header, 2000,
                           [](int64_t i, uint64_t a, uint64_t b) {
                             return concat('T', i, ",A", a, ",A", b, ",9");
                           })),
              kAskEnds);
  }
  EXPECT_EQ(ends("x,p,q\n1,A,B\n2,B,C\n", "g.csv --source p --target 3"),
            "2>3");
  EXPECT_EQ(ends("x,p,q\n1,A,B\n2,B,C\n", "g.csv --source p"), kAskEnds);
}

TEST_F(Evidence, FirstLines) {
  EXPECT_EQ(outcome("g.txt", "core 4 9\n4 5\n5 6\n"), "refused: --skip-lines");
  EXPECT_EQ(outcome("g.txt", "x y 0.5\n1 2 1\n2 3 1\n"), "refused: --ids");
  for (const char *counted :
       {"5 3\n1 2\n2 3\n4 5\n", "3 2\n10 20\n20 30\n", "3 2\na b\nb c\n",
        "4 4 2\n1 2 7\n3 4 7\n", "2 3\n1 2\n2 1\n1 1\n"})
    EXPECT_EQ(outcome("g.txt", counted), "refused: --header --skip-lines")
        << counted;
  EXPECT_EQ(load("g.txt --header no", "3 1\n1 2\n"), "1 2 3; 1>2 3>1");
  EXPECT_EQ(load("g.txt", "3 1\n1 4\n"), "1 3 4; 1>4 3>1");

  EXPECT_EQ(load("g.txt", "user friend\nann bob\n"), "ann bob; ann>bob");
  EXPECT_EQ(load("g.txt", "from to 1\nto x 2\n"), "from to x; from>to to>x");
  EXPECT_EQ(load("g.txt", "node1 node2\nnode2 node3\n"),
            "node1 node2 node3; node1>node2 node2>node3");
  EXPECT_EQ(load("g.csv", "source,target\nsource,target\ntarget,a\n"),
            "a source target; source>target target>a");
  for (const char *doubtful : {"0,1\nx,y\n", "0,1,2\n5,6,1.0\n", "u,v\nv,w\n",
                               "wer wen\nab cd\ncd ef\nef ab\n"})
    EXPECT_EQ(outcome("g.txt", doubtful), "refused: --header") << doubtful;
}

TEST_F(Evidence, OtherForms) {
  for (const char *matrix :
       {"0 1 1\n1 0 0\n1 0 0\n", "0,2.5,1,3\n2.5,0,4,1\n1,4,0,2\n3,1,2,0\n",
        ",x,y\nx,0,1\ny,1,0\n", "p,q,r\n0,4,0\n4,0,0\n0,0,0\n",
        "1 5 2 7\n5 1 3 2\n2 3 1 9\n7 2 9 1\n", "1 .5 .2\n.5 1 .3\n.2 .3 1\n",
        ",V1,V2,V3\n1,0,4,0\n2,1,0,1\n3,0,2,0\n", "1: 2 3\n2: 3 4\n",
        "# x\ny 1.5\nz 2\n# y\nz 1\n"})
    EXPECT_EQ(outcome("g.txt", matrix), "refused: --format") << matrix;
  EXPECT_EQ(load("g.txt --format edges", "0 1 1\n1 0 0\n1 0 0\n"),
            "0 1; 0>1 1>0 1>0");
  for (const char *cut :
       {"(1, 2) (1, 3)\n", "[1,2],[1,3]\n", "(1, 2)\n(2, 3)\n", "p,q r,s\n"})
    EXPECT_EQ(outcome("g.txt", cut), "refused: --separator") << cut;
  EXPECT_EQ(load("g.txt", "p,q r,s 1.5\n"), "p,q r,s; p,q>r,s");
  EXPECT_EQ(load("g.csv", "from,to\n\"(1, 2)\",:)\n"), "(1, 2) :); (1, 2)>:)");
}

TEST_F(Evidence, CommentsAndIdsLikeThem) {
  for (const char *tags :
       {"sun #sea\n#sea sand\n", "#sea sand\nsand sun\n", "#1 #2\n#2 #3\n",
        "#a,#b\n#b,#c\n", "#a;#b\n", "1 2 5\n%x 1 5\n"})
    EXPECT_EQ(outcome("g.txt", tags), "refused: --hash-ids") << tags;
  EXPECT_EQ(loadAnyhow("g.txt --hash-ids yes", "# a note\n#a #b\n#b c\n"),
            "#a #b c; #a>#b #b>c");
  EXPECT_EQ(load("g.txt --hash-ids no"), ";");
  EXPECT_EQ(loadAnyhow("g.txt",
                       "#source target\n# two words\n#three more words\n"
                       "##\nab cd\n% so\ncd ef\n"),
            "ab cd ef; ab>cd cd>ef");
  EXPECT_EQ(load("g.txt", "#nodes 3\n1 2\n#2 3\n#second part\n2 4\n"),
            "1 2 4; 1>2 2>4");
  EXPECT_EQ(load("g.csv", "from,to\n#a,b\n# one, two\nb,#a\n"),
            "#a b; #a>b b>#a");
}

TEST_F(Evidence, CommentsOnDirection) {
  for (const char *text :
       {"# Undirected graph: x\n# Nodes: 2 Edges: 1\n1 2\n",
        "# Nodes: 2 Edges: 1\n# This is an undirected graph\n1 2\n",
        "1 2\n% undirected\n", "# directed: false\nfrom,to\n1,2\n",
        "# Undirected graph\n1 2\n2 1\n"}) {
    EXPECT_EQ(loadAnyhow("g.txt", text), "1 2; 1>2 2>1") << text;
    EXPECT_NE(reading.line.find(", undirected"), std::string::npos);
  }
  EXPECT_EQ(load("g.txt --directed", "# Undirected graph\n1 2\n"), "1 2; 1>2");
  EXPECT_EQ(load("g.txt", "# Directed graph, once undirected\n1 2\n"),
            "1 2; 1>2");
  EXPECT_EQ(outcome("g.txt", "# made from an undirected graph\n1 2\n"),
            "refused: --undirected --directed");
}

TEST_F(Evidence, SpellingsOfIds) {
  std::string rows = tableOf("from,to\n", 600, [](int64_t i, auto, auto) {
    return concat(i % 2 + 1, ",300000");
  });
  auto nodesWith = [&](const char *row) {
    std::string graph = outcome("g.csv", rows + row);
    return graph.substr(0, graph.find(';'));
  };
  EXPECT_EQ(nodesWith("3e+05,1.2e+07\n"), "1 2 300000 12000000");
  EXPECT_EQ(nodesWith("2.0,1\n"), "1 2 300000");
  EXPECT_EQ(nodesWith("02,+1\n"), "+1 02 1 2 300000");
  for (const char *row : {"Total,600\n", "1,2x\n", "1,1.23457E+11\n",
                          "1,1.23457e+06\n", "1,\"1,000\"\n"})
    EXPECT_EQ(nodesWith(row), "refused: --ids") << row;
  EXPECT_EQ(load("g.txt --ids text", "1 2\n2 x\n"), "1 2 x; 1>2 2>x");
  EXPECT_EQ(outcome("g.csv", "from,to\n1,2\n1.0,2\n"), "refused: --ids");
  EXPECT_EQ(load("g.csv --ids integer"), "1 2; 1>2 1>2");
  EXPECT_EQ(outcome("g.csv", "from,to\nab,cd\nSum,1\n"), "refused: --ids");
  EXPECT_EQ(outcome("g.csv", "from,to,w\nab,cd,1\nTotal,-,1\n"),
            "refused: --ids");
  EXPECT_EQ(load("g.csv", "from,to\nTotal,Shell\n"),
            "Shell Total; Total>Shell");
  EXPECT_EQ(outcome("g.txt", "from | to\n:--- | ---:\nab | cd\n"),
            "refused: --ids");
}

TEST_F(Evidence, IdsOfNodeTables) {
  auto nodes = [&](const char *edges, const char *table,
                   const char *more = "") {
    write("n.csv", table);
    std::string graph = outcome(concat("g.txt --nodes n.csv ", more), edges);
    return graph.substr(0, graph.find(';'));
  };
  EXPECT_EQ(nodes("1 2\n", "name,ID\nAl,1\nBo,2\nCy,3\n"), "1 2 3");
  EXPECT_EQ(nodes("1 2\n", "name,key:ID(P)\nAl,1\nBo,2\n"), "1 2");
  EXPECT_EQ(nodes("1 2\n", "name,user_id\nAl,1\nBo,2\n"), "1 2");
  EXPECT_EQ(nodes("Al Bo\n", "id,name\n1,Al\n2,Bo\n"), "Al Bo");
  EXPECT_EQ(nodes("1 2\n", ",user,age\n0,1,30\n1,2,40\n"), "1 2");
  EXPECT_EQ(nodes("1 2\n", ",age\n1,30\n2,40\n"), "1 2");
  EXPECT_EQ(nodes("1 2\n", "user\n8\n9\n"), "1 2 8 9");
  EXPECT_EQ(nodes("1 2\n", "navn,nummer\nAl,1\nBo,2\n"), "refused: --nodes-id");
  EXPECT_EQ(nodes("1 2\n", "navn,nummer\nAl,1\nBo,2\n", "--nodes-id 2"), "1 2");
  for (const char *lead : {"", "N"}) {
    std::string table = tableOf("x,y\n", 600, [&](int64_t i, auto, auto) {
      return concat(lead, i, ',', 5000 + i);
    });
    std::string edges = tableOf("", 30, [](int64_t i, auto, auto) {
      return concat(5000 + i, " 5001");
    });
    EXPECT_EQ(nodes(edges.c_str(), table.c_str()), "refused: --nodes-id");
  }
  const char *withTotal = "name,size\nShell,1\nBP,2\nTotal,3\n";
  EXPECT_EQ(nodes("Shell BP\n", withTotal), "refused: --ids");
  EXPECT_EQ(nodes("Shell Total\n", withTotal), "BP Shell Total");
}

TEST_F(Evidence, WhatIsNoWeight) {
  wantWeight(GM_DOUBLE, "len");
  for (const char *text :
       {"from,to,time\n1,2,5\n", "from,to,created_at\n1,2,5\n",
        "from,to,Year\n1,2,5\n", "from,to,since:int\n1,2,5\n",
        "edge_id,from,to\n5,1,2\n", ",from,to\n0,1,2\n",
        "from,to,type\n1,2,5\n", "1 2 1500000000\n", "1 2 1500000000.25\n",
        "from,to,edgeid\n1,2,5\n", "zahlung,from,to\n1,5,6\n2,6,7\n",
        "from,to,x\n1,2,1999\n2,3,2020\n"})
    EXPECT_NE(load("g.csv", text).find("only if you say len="),
              std::string::npos)
        << text;
  for (const char *text :
       {"1 2 2000\n", "from,to,km\n1,2,2000\n", ",from,to,km\n0,1,2,2000\n",
        "from,to,travel_time\n1,2,2000\n",
        "from,to,time,weight:float\n1,2,3,2000\n"})
    EXPECT_EQ(load("g.csv", text), "1 2; 1>2:2000") << text;
  wantWeight(GM_DOUBLE, "time");
  EXPECT_EQ(load("g.csv", "from,to,time\n1,2,5\n"), "1 2; 1>2:5");
}

TEST_F(Evidence, TheLineSaysWhatWasRead) {
  wantWeight(GM_DOUBLE, "len");
  write("n.tsv", "name\tid\nAl\t1\nBo\t2\n");
  load("g.csv --nodes n.tsv --undirected", "day,to,weight,from\nx,2,3,1\n");
  EXPECT_EQ(
      reading.line,
      "Read g.csv: csv with a header, undirected, between column 4 (from) "
      "and column 2 (to); len takes column 3 (weight); unused: column 1 "
      "(day). Read n.tsv: tsv with a header, ids in column 2 (id); "
      "unused: column 1 (name)");
}
