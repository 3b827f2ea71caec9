//===- MissingTest.cpp - Missing values, and --missing --------------------===//

#include "Harness.h"

#include "gm/Runtime/IO/Output.h"

using namespace gm::rt;

namespace {
class Missing : public FileTest {
protected:
  void
  wantOfNodes(std::initializer_list<std::pair<const char *, gm_type>> all) {
    requests = {};
    for (auto [name, type] : all) {
      ColumnRequest &request = requests.list.emplace_back();
      request.name = name;
      request.type = type;
    }
  }

  void convert(const std::string &command) {
    requests = {{}, /*wantsAll=*/true};
    SortedGraph graph = read(command);
    OutputFile file("g.gmg");
    writeGmg(graph, file);
    OutputFile::commit({&file});
  }
};

const std::string kAdvice = "; --missing skip leaves such rows out, and "
                            "--missing COLUMN=VALUE fills the gaps";
} // namespace

TEST_F(Missing, StopsWithTheLine) {
  for (gm_type type : {GM_BOOL, GM_INT, GM_DOUBLE, GM_STRING}) {
    wantWeight(type);
    EXPECT_EQ(loadAnyhow("g.csv", "from,to,w\n1,2,1\n2,3,\n3,4,\n"),
              "g.csv:3: error: column 3 (w): the value is missing" + kAdvice);
  }
  wantWeight(GM_DOUBLE);
  for (const char *word : {"NA", "nan", "NaN", "-nan", "#N/A", "NULL", "\\N"})
    EXPECT_EQ(load("g.txt", concat("1 2 0.5\n2 3 ", word, '\n')),
              concat("g.txt:2: error: column 3: the value is missing ('", word,
                     "')", kAdvice));
  requests = {};
  EXPECT_EQ(load("g.txt"), "1 2 3; 1>2 2>3");
}

TEST_F(Missing, SkipsOrFills) {
  wantWeight(GM_DOUBLE, "len");
  std::string text = "from;to;km\n1;2;0,5\n2;3;\n3;1;NA\n";
  EXPECT_EQ(loadAnyhow("g.csv --missing skip", text), "1 2; 1>2:0.5");
  EXPECT_TRUE(reading.line.ends_with("left out 2 rows with a missing value"));
  for (const char *rule :
       {"1.5", "km=1.5", "3=1.5 --missing skip", "skip --missing len=1.5"})
    EXPECT_EQ(load(concat("g.csv --missing ", rule)),
              "1 2 3; 1>2:0.5 2>3:1.5 3>1:1.5");
  EXPECT_TRUE(reading.line.ends_with("filled in 2 missing values"));
  EXPECT_EQ(load("g.csv --missing kms=1"),
            "error: there is no column 'kms' for --missing");
  EXPECT_EQ(load("g.csv --missing far"),
            "g.csv:3: error: column 3 (km): expected a Double, found 'far'");
  EXPECT_EQ(load("g.mtx --missing skip",
                 "%%MatrixMarket matrix coordinate real general\n2 2 2\n"
                 "1 2 nan\n2 1 3\n"),
            "1 2; 2>1:3");
}

TEST_F(Missing, Ends) {
  requests = {};
  for (const char *text : {"\"from\",\"to\"\n\"1\",\"2\"\n\"3\",NA\n",
                           "from,to\n1,2\nnan,3\n", "from,to\n1,2\n3,\n"}) {
    EXPECT_EQ(outcome("g.csv", text), "refused: --missing") << text;
    EXPECT_EQ(outcome("g.csv --missing 0", text), "refused: --missing");
    EXPECT_EQ(load("g.csv --missing skip"), "1 2; 1>2");
  }
  EXPECT_EQ(load("g.csv --missing to=0"), "0 1 2 3; 1>2 3>0");
  EXPECT_EQ(outcome("g.csv", "\"p\",\"q\"\n\"ab\",\"cd\"\n\"cd\",NA\n"),
            "refused: --header");
  for (const char *text :
       {"from,to\nab,\\N\n", "from,to\nab,#N/A\n", "from,to\n\"ab\",NULL\n"})
    EXPECT_EQ(outcome("g.csv", text), "refused: --missing") << text;
  EXPECT_EQ(load("g.csv", "from,to\nZA,NA\n"), "NA ZA; ZA>NA");
  EXPECT_EQ(load("g.csv", "from,to\n\"Z,A\",NA\n"), "NA Z,A; Z,A>NA");
  EXPECT_EQ(load("g.csv", "\"from\",\"to\"\n\"ZA\",\"NA\"\n"), "NA ZA; ZA>NA");
}

TEST_F(Missing, NodesWithoutRows) {
  wantOfNodes({{"age", GM_DOUBLE}, {"town", GM_STRING}});
  write("g.txt", "1 2\n2 3\n3 4\n4 1\n");
  write("n.csv", "id,age,town\n1,20,A\n2,30,\"\"\n4,50,D\n");
  EXPECT_EQ(
      load("g.txt --nodes n.csv"),
      "n.csv: error: column 2 (age): the value is missing for node '3', "
      "which has no row; --missing skip leaves such nodes and their edges "
      "out, and --missing COLUMN=VALUE fills the gaps");
  EXPECT_EQ(load("g.txt --nodes n.csv --missing age=0.5 --missing town=?"),
            "1:20:A 2:30: 3:0.5:? 4:50:D; 1>2 2>3 3>4 4>1");
  std::string without = "1:20:A 2:30: 4:50:D; 1>2 4>1";
  EXPECT_EQ(load("g.txt --nodes n.csv --missing town=skip"), without);
  EXPECT_TRUE(
      reading.line.ends_with("left out 1 node and 2 edges for missing values"));
  write("n.csv", "id,age,town\n1,20,A\n2,30,\"\"\n3,,\n4,50,D\n");
  EXPECT_EQ(load("g.txt --nodes n.csv --missing town=skip"), without);
}

TEST_F(Missing, ConvertingKeepsTheGaps) {
  write("g.csv", "from,to,w\n1,2,7\n2,3,NA\n");
  write("n.csv", "id,age,town,hash,land\n1,20,,9007199254740993,NA\n"
                 "2,,B,,NA\n");
  convert("g.csv --nodes n.csv");
  EXPECT_EQ(load("g.gmg"),
            "1:20::9007199254740993:NA 2:nan:B::NA 3:nan:::; 1>2:7 2>3:nan");

  wantWeight(GM_INT);
  EXPECT_EQ(
      load("g.gmg"),
      "g.gmg: error: column 3 (w): the value is missing for the edge from "
      "'2' to '3'; --missing skip leaves such edges out, and --missing "
      "COLUMN=VALUE fills the gaps");
  EXPECT_EQ(load("g.gmg --missing skip"), "1 2 3; 1>2:7");
  EXPECT_EQ(load("g.gmg --missing 1 --undirected"),
            "1 2 3; 1>2:7 2>1:7 2>3:1 3>2:1");
  wantOfNodes({{"town", GM_STRING}, {"hash", GM_LONG}});
  EXPECT_EQ(outcome("g.gmg", contentsOf("g.gmg")), "refused: --missing");
  EXPECT_EQ(load("g.gmg --missing 0"),
            "1:0:9007199254740993 2:B:0 3:0:0; 1>2 2>3");
}

TEST_F(Missing, EmptyIsNilAndUnreadIsZero) {
  wantOfNodes({{"parent", GM_STRING}, {"old", GM_INT}});
  requests.list[0].takesEmpty = true;
  requests.list[1].isUnread = true;
  ColumnRequests wanted = requests;
  write("g.txt", "1 2\n");
  write("n.csv", "id,parent,old\n1,,NA\n2,1,5\n");
  EXPECT_EQ(load("g.txt --nodes n.csv"), "1::0 2:1:5; 1>2");
  convert("g.txt --nodes n.csv");
  requests = wanted;
  EXPECT_EQ(load("g.gmg"), "1::0 2:1:5; 1>2");
}
