//===- Harness.cpp - Loading small files in tests -------------------------===//

#include "Harness.h"

#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Main/CommandLine.h"

#include <filesystem>
#include <fstream>
#include <iconv.h>
#include <zlib.h>
#include <zstd.h>

namespace gm::rt {

namespace fs = std::filesystem;

void FileTest::SetUp() {
  folder = fs::temp_directory_path() / "gm-test-XXXXXX";
  if (world.rank == 0)
    folder = mkdtemp(folder.data());
  broadcastItems(folder, 0);
  fs::current_path(folder);
}

void FileTest::TearDown() {
  fs::current_path("/");
  barrier();
  if (world.rank == 0)
    fs::remove_all(folder);
}

void FileTest::write(const std::string &name, std::string_view bytes) {
  barrier();
  if (world.rank == 0) {
    // Truncating a file would make some file systems flush it.
    fs::remove(name);
    std::ofstream(name, std::ios::binary) << bytes;
  }
  barrier();
}

std::string FileTest::contentsOf(const std::string &name) {
  std::ostringstream text;
  text << std::ifstream(name, std::ios::binary).rdbuf();
  return text.str();
}

static void appendValues(std::vector<std::string> &items,
                         const std::vector<Column> &columns) {
  for (const Column &column : columns) {
    std::vector<int64_t> words(items.size());
    for (size_t i = 0; i < words.size(); ++i)
      words[i] = column.values[i];
    Strings texts = column.textsOf(words);
    for (size_t i = 0; i < items.size(); ++i)
      items[i] += concat(':', texts[i]);
  }
}

std::string describe(const SortedGraph &graph) {
  const Rows &out = graph.out;
  std::vector<int64_t> targets(out.offsets[out.size()]);
  for (size_t i = 0; i < targets.size(); ++i)
    targets[i] = out.targets[i];
  Strings names = graph.ids.textsOf(targets);
  std::vector<std::string> nodes, edges;
  for (size_t row = 0; row < out.size(); ++row) {
    nodes.push_back(graph.ids.homeText(row));
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at)
      edges.push_back(concat(nodes.back(), '>', names[at]));
  }
  appendValues(nodes, graph.nodeColumns);
  appendValues(edges, out.columns);
  auto joined = [](const std::vector<std::string> &items) {
    std::string mine;
    for (const std::string &item : items)
      mine += ' ' + item;
    std::vector<char> all = allGatherItems<char>(mine);
    return std::string(all.begin(), all.end());
  };
  std::string text = joined(nodes) + ';';
  text += joined(edges);
  return text.substr(text[0] == ' ');
}

SortedGraph FileTest::read(const std::string &command) {
  std::vector<std::string> words{"test"};
  for (std::string_view word : wordsOf(command))
    words.emplace_back(word);
  std::vector<char *> argv(words.size());
  for (size_t i = 0; i < words.size(); ++i)
    argv[i] = words[i].data();
  ReadOptions options = base;
  CommandLine line;
  line.addReadOptions(options);
  std::string path = line.parse(std::ssize(argv), argv.data())[0];
  return readGraph(path, options, requests, Homes::EvenWork, &reading);
}

std::string FileTest::load(const std::string &command) {
  char *printed = nullptr;
  size_t length = 0;
  std::FILE *usual = std::exchange(stderr, open_memstream(&printed, &length));
  std::string outcome;
  try {
    outcome = describe(read(command));
  } catch (const SharedError &error) {
    outcome = error.line();
  }
  std::fclose(std::exchange(stderr, usual));
  warnings = printed;
  std::free(printed);
  broadcastItems(warnings, 0);
  return outcome;
}

std::string FileTest::load(const std::string &command, std::string_view bytes) {
  write(command.substr(0, command.find(' ')), bytes);
  return load(command);
}

std::string FileTest::loadAnyhow(const std::string &command,
                                 std::string_view bytes) {
  std::string usual = load(command, bytes), usualWarnings = warnings;
  int64_t size = std::ssize(bytes);
  // More ranks are slow where they share cores, so they try only a few places.
  int64_t step = world.size == 2 ? 1 : size / 3 + 1;
  for (int64_t cut = 0; cut <= size; cut += step) {
    base.pieceBytes = cut % 2 ? ReadOptions().pieceBytes : 1 + cut % 7;
    world.threads = 1 + static_cast<int>(cut % 5) / 2;
    base.shareStarts.clear();
    for (int rank = 1; rank < world.size; ++rank)
      base.shareStarts.push_back(std::min(cut + 2 * (rank - 1), size));
    if (std::string found = load(command);
        found != usual || warnings != usualWarnings) {
      usual =
          concat(found, warnings, ", with a cut at ", cut, "; else ", usual);
      break;
    }
  }
  base = {};
  world.threads = 1;
  return usual;
}

std::string FileTest::outcome(const std::string &command,
                              std::string_view bytes) {
  std::string found = load(command, bytes), options;
  if (found.find("error: ") == std::string::npos)
    return found;
  for (std::string_view word : wordsOf(found))
    if (std::string option = concat(' ', word.substr(0, word.find(',')));
        word.starts_with("--") && options.find(option) == std::string::npos)
      options += option;
  return "refused:" + options;
}

void FileTest::wantWeight(gm_type type, const std::string &name) {
  requests = {};
  ColumnRequest &request = requests.list.emplace_back();
  request.name = name;
  request.key = GM_EDGE;
  request.type = type;
  request.isRequired = request.takesWeight = true;
}

std::string encoded(std::string_view utf8, const char *encoding) {
  std::string from(utf8), to(4 * utf8.size(), 0);
  char *in = from.data(), *out = to.data();
  size_t inLeft = from.size(), outLeft = to.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  EXPECT_EQ(iconv(converter, &in, &inLeft, &out, &outLeft), 0U);
  iconv_close(converter);
  return to.substr(0, to.size() - outLeft);
}

std::string gzipped(std::string_view bytes) {
  constexpr int kGzipHeader = 16;
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + kGzipHeader, 8, 0);
  std::string from(bytes), to(deflateBound(&stream, bytes.size()), 0);
  stream.next_in = reinterpret_cast<Bytef *>(from.data());
  stream.avail_in = from.size();
  stream.next_out = reinterpret_cast<Bytef *>(to.data());
  stream.avail_out = to.size();
  deflate(&stream, Z_FINISH);
  deflateEnd(&stream);
  return to.substr(0, stream.total_out);
}

std::string zstdPacked(std::string_view bytes) {
  std::string to(ZSTD_compressBound(bytes.size()), 0);
  to.resize(ZSTD_compress(to.data(), to.size(), bytes.data(), bytes.size(), 1));
  return to;
}

} // namespace gm::rt
