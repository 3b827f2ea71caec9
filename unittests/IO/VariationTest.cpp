//===- VariationTest.cpp - Files as people and spreadsheets save them -----===//

#include "Harness.h"

#include "gm/Runtime/IO/Text.h"

using namespace gm::rt;

using Variation = FileTest;

static const std::string kClean = "from,to,w\nZoë,€,1.5\n€,Al,20\n";
static const std::string kGraph = "Al Zoë €; Zoë>€:1.5 €>Al:20";

static std::string with(std::string text, const char *from, const char *to) {
  replaceAll(text, from, to);
  return text;
}

TEST_F(Variation, Encodings) {
  EXPECT_EQ(loadAnyhow("g.csv", kClean), kGraph);
  EXPECT_EQ(loadAnyhow("g.csv", "\uFEFF" + kClean), kGraph);
  EXPECT_EQ(loadAnyhow("g.csv", encoded("\uFEFF" + kClean, "UTF-16LE")),
            kGraph);
  EXPECT_EQ(load("g.csv", encoded("\uFEFF" + kClean, "UTF-16BE")), kGraph);
  for (const char *name : {"WINDOWS-1252", "UTF-16BE", "UTF-32", "UTF-32LE"}) {
    EXPECT_EQ(outcome("g.csv", encoded(kClean, name)), "refused: --encoding");
    EXPECT_EQ(load(concat("g.csv --encoding ", name)), kGraph) << name;
  }
  // This one holds each letter back, in case an accent follows.
  EXPECT_EQ(load("g.txt --encoding CP1258", "ab cd\ncd ab"),
            "ab cd; ab>cd cd>ab");
  EXPECT_EQ(outcome("g.txt --encoding ASCII//IGNORE", "1 2\n"),
            "refused: --encoding");
}

TEST_F(Variation, UndecodableBytesNameTheirLine) {
  std::string rows;
  for (int row = 0; row < 700; ++row)
    rows += concat(row, ',', row + 1, ",ø\n");
  requests = {};
  auto place = [&](const std::string &command, const std::string &bytes) {
    std::string line = load(command, bytes);
    EXPECT_NE(line.find("--encoding"), std::string::npos) << line;
    return line.substr(0, line.find(": "));
  };
  for (const char *bad :
       {"\xE4", "\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80"})
    EXPECT_EQ(place("g.csv", concat(rows, "1,2,", bad, '\n')), "g.csv:701");
  EXPECT_EQ(place("g.csv --encoding utf-8", "a,b\n1,2\n# \xE4\n"), "g.csv:3");
  EXPECT_EQ(place("g.csv", "from,to\n1,\"x\n\xE4\"\n"), "g.csv:3");
  EXPECT_EQ(place("g.csv --encoding CP1252", rows + "1,2,\x81\n"), "g.csv:701");
  EXPECT_EQ(place("g.csv", encoded("\uFEFF1 2\n3 4", "UTF-16LE") + 'x'),
            "g.csv:2");
}

TEST_F(Variation, IdsWrittenAsReals) {
  EXPECT_EQ(load("g.csv", "from,to\n10.0,9\n9.0,2\n"), "2 9 10; 9>2 10>9");
  EXPECT_EQ(load("g.txt", "1.000000e+01 9.000000e+00\n"), "9 10; 10>9");
  EXPECT_EQ(load("g.txt", "1.0 1.1\n"), "1.0 1.1; 1.0>1.1");
  EXPECT_EQ(load("g.txt", "1.000 1\n"), "1 1.000; 1.000>1");
}

TEST_F(Variation, WideRowsAreRefused) {
  requests = {};
  auto row = [](size_t fields) {
    std::string text = "5,6";
    for (size_t field = 2; field < fields; ++field)
      text += ",7";
    return text + '\n';
  };
  EXPECT_EQ(load("g.csv", row(65536)), "5 6; 5>6");
  std::string message =
      ": error: the row has more than 65536 columns, which is the limit";
  EXPECT_EQ(load("g.csv", row(65537)), "g.csv:1" + message);
  if (world.size == 1) {
    EXPECT_EQ(load("g.csv", "1,2\n" + row(9'000'000)), "g.csv:2" + message);
  }
}

TEST_F(Variation, LineEnds) {
  EXPECT_EQ(loadAnyhow("g.csv", with(kClean, "\n", "\r\n")), kGraph);
  EXPECT_EQ(loadAnyhow("g.csv", with(kClean, "\n", "\r")), kGraph);
  EXPECT_EQ(loadAnyhow("g.csv", with(kClean, "\n", "\n\n,,\n \n")), kGraph);
  EXPECT_EQ(loadAnyhow("g.csv", kClean.substr(0, kClean.size() - 1)), kGraph);
  EXPECT_EQ(loadAnyhow("g.txt", "1 2\r\n2 3\r3 4\n\r\n4 5\r\r\n5 6"),
            "1 2 3 4 5 6; 1>2 2>3 3>4 4>5 5>6");
}

TEST_F(Variation, HeadersAndTitles) {
  EXPECT_EQ(loadAnyhow("g.csv", "My network\n\n" + kClean), kGraph);
  EXPECT_EQ(load("g.csv", "My network,,\n,,\n" + kClean), kGraph);
  EXPECT_EQ(load("g.csv", "Ends,,Values\n" + kClean), kGraph);
  EXPECT_EQ(load("g.csv", "sep=,\n" + kClean), kGraph);
  EXPECT_EQ(load("g.csv", with(kClean, "from,to,w", " FROM , To ,W")), kGraph);
  EXPECT_EQ(load("g.csv", with(kClean, "from,to,w\n", "")), kGraph);
  EXPECT_EQ(load("g.csv", with(kClean, "\n€", "\nfrom,to,w\n€")), kGraph);
  EXPECT_EQ(load("g.csv", "u,v\n1,2\n"), "1 2; 1>2");
  EXPECT_EQ(load("g.txt --skip-lines 1", "3 1\n1 2\n"), "1 2; 1>2");
  EXPECT_EQ(load("g.txt", "Edges of my graph\n1 2\n2 3\n"), "1 2 3; 1>2 2>3");
  EXPECT_TRUE(reading.line.ends_with("; skipped 1 line of title"));
}

TEST_F(Variation, Separators) {
  for (const char *separator : {"\t", " ", "  \t ", "|", " , ", ";"})
    EXPECT_EQ(load("g.txt", with(kClean, ",", separator)), kGraph) << separator;
  EXPECT_EQ(load("g.csv", with(kClean, "\n", ",\n")), kGraph);
  EXPECT_EQ(loadAnyhow("g.csv", with(with(kClean, ",", ";"), ".", ",")),
            kGraph);
  EXPECT_EQ(loadAnyhow("g.txt", " 1  2 \n\t2\t3\n3 4 # note\n"),
            "1 2 3 4; 1>2 2>3 3>4");
}

TEST_F(Variation, Quotes) {
  EXPECT_EQ(loadAnyhow("g.csv", "\"from\",\"to\"\n\"a,b\",\"c \"\"d\"\"\"\n"),
            "a,b c \"d\"; a,b>c \"d\"");
  // A rank that starts inside the quotes sees rows that are not there.
  EXPECT_EQ(
      loadAnyhow("g.csv --ids text", "from,to\n1,\"x\n2,3\n4,\"\"\n\"\n5,6\n"),
      "1 5 6 x\n2,3\n4,\"\n; 1>x\n2,3\n4,\"\n 5>6");
  EXPECT_EQ(loadAnyhow("g.csv", "from,to\r\n\"a\r\nb\",\"\r\nc\"\r\nd\r\n"),
            "g.csv:5: error: column 2: expected a node's id, found nothing "
            "after 'd'; --missing skip leaves such rows out");
  EXPECT_EQ(loadAnyhow("g.csv", "from,to\n1,2\n2,\"3\n3,4\n"),
            "g.csv:3: error: column 2: a quote is never closed, before '3 "
            "3,4'");
}

TEST_F(Variation, Compression) {
  EXPECT_EQ(loadAnyhow("g.csv.gz", gzipped(kClean)), kGraph);
  EXPECT_EQ(load("g.csv.zst", zstdPacked(kClean)), kGraph);
  EXPECT_EQ(load("misnamed", gzipped("1 2\n") + gzipped("2 3\n")),
            "1 2 3; 1>2 2>3");
  EXPECT_EQ(load("g.gz", gzipped(encoded("\uFEFF" + kClean, "UTF-16LE"))),
            kGraph);
  EXPECT_EQ(load("g.graph.zst", zstdPacked("3 1\n2\n1\n\n")), "1 2 3; 1>2 2>1");
  for (const std::string &packed : {gzipped(kClean), zstdPacked(kClean)})
    EXPECT_EQ(load("g", packed.substr(0, packed.size() - 3)),
              "g: error: the file ends too early; it was cut short");
}

// Only a file of many pieces gives each rank a share of the packed bytes.
TEST_F(Variation, LargeCompressedFile) {
  std::string text;
  for (uint64_t row = 0; row < 40000; ++row)
    text += concat(row, ',', mixBits(row) % 40000, row % 3 ? "\n" : "\r\n");
  std::string graph = load("g.csv", text);
  EXPECT_EQ(std::count(graph.begin(), graph.end(), '>'), 40000);
  EXPECT_TRUE(load("g.gz", gzipped(text)) == graph);
  EXPECT_TRUE(load("g.zst", zstdPacked(text)) == graph);
  EXPECT_TRUE(load("g.csv", encoded("\uFEFF" + text, "UTF-16BE")) == graph);
  EXPECT_EQ(load("g.gz", gzipped(text + "1,2,3\n")),
            "g.gz:40001: error: expected 2 columns, found 3 in '1,2,3'");
}

TEST_F(Variation, AmbiguityNamesTheOption) {
  EXPECT_EQ(load("g.csv", "cat,dog\nant,bee\n"),
            "g.csv:1: error: cannot tell whether the row that starts with "
            "'cat' is a header; say --header yes or --header no");
  EXPECT_EQ(load("g.csv --header yes"), "ant bee; ant>bee");
  EXPECT_EQ(load("g.csv --header no"), "ant bee cat dog; ant>bee cat>dog");
  EXPECT_EQ(load("g.csv", "id,p,q\n0,1,2\n"),
            "g.csv: error: cannot tell which two columns are an edge's ends: "
            "column 1 (id) may number the rows; name them with --source and "
            "--target");
  EXPECT_EQ(load("g.csv --source p --target q"), "1 2; 1>2:0");
  EXPECT_TRUE(load("g.csv", "source,weight\n1,2\n").ends_with("--target"));

  wantWeight(GM_DOUBLE);
  EXPECT_EQ(load("g.csv", "from;to;w\n1;2;1.234\n"),
            "g.csv:2: error: column 3 (w): '1.234' could have a decimal mark "
            "or a thousands mark; say which with --decimal point or --decimal "
            "comma");
  EXPECT_EQ(load("g.csv --decimal point"), "1 2; 1>2:1.234");
  EXPECT_EQ(load("g.csv --decimal comma"), "1 2; 1>2:1234");
}

TEST_F(Variation, Values) {
  auto value = [&](gm_type type, const char *text) {
    wantWeight(type);
    std::string found =
        load("g.csv", concat("from,to,w\n1,1,1\n1,2,", text, '\n'));
    std::string lead =
        found[0] == 'g' ? "g.csv:3: error: column 3 (w): " : "2:";
    return found.substr(found.find(lead) + lead.size());
  };
  EXPECT_EQ(value(GM_INT, "12.0"), "12");
  EXPECT_EQ(value(GM_INT, "+1e3"), "1000");
  EXPECT_EQ(value(GM_INT, "1.5"), "expected an Int, found '1.5'");
  EXPECT_EQ(value(GM_INT, "2147483648"),
            "expected an Int, found '2147483648', which is out of its range");
  EXPECT_EQ(value(GM_LONG, "9007199254740993"), "9007199254740993");
  EXPECT_EQ(value(GM_DOUBLE, "\"1,234.5\""), "1234.5");
  EXPECT_EQ(value(GM_DOUBLE, "-inf"), "-inf");
  EXPECT_EQ(value(GM_DOUBLE, "3 km"), "expected a Double, found '3 km'");
  EXPECT_EQ(value(GM_DOUBLE, "1e999"),
            "expected a Double, found '1e999', which is out of its range");
  EXPECT_EQ(value(GM_BOOL, "FALSE"), "false");
  EXPECT_EQ(value(GM_BOOL, "2"),
            "expected a Bool, found '2'; write true or false");
}

TEST_F(Variation, ColumnsTakeTheNarrowestType) {
  EXPECT_EQ(loadAnyhow("g.txt", "1 2 1 1 1\n1 3 2 2.5 02\n"),
            "1 2 3; 1>2:1:1:1 1>3:2:2.5:02");
  SortedGraph graph = read("g.txt");
  EXPECT_EQ(graph.out.columns[0].type, GM_LONG);
  EXPECT_EQ(graph.out.columns[1].type, GM_DOUBLE);
  EXPECT_EQ(graph.out.columns[2].type, GM_STRING);
}

TEST_F(Variation, BindingColumns) {
  wantWeight(GM_INT, "len");
  EXPECT_EQ(load("g.csv", "from,to,a,LEN\n1,2,3,4\n"), "1 2; 1>2:4");
  EXPECT_EQ(load("g.csv", "from,to,Weight,b\n1,2,3,4\n"), "1 2; 1>2:3");
  EXPECT_EQ(load("g.csv", "from,to,a,b\n1,2,3,4\n"),
            "error: the edge property 'len' needs a column; choose column 3 "
            "(a) or column 4 (b) with len=COLUMN");
  for (const char *choice : {"b", "B", "4"}) {
    requests.list[0].choice = choice;
    EXPECT_EQ(load("g.csv"), "1 2; 1>2:4");
  }
}
