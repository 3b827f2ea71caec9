//===- ParquetReader.cpp - Each rank reads its own row groups -------------===//

#include "ArrowProcess.h"
#include "Records/Records.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
/// Some rows that Arrow has decoded.
class ArrowBatch {
public:
  /// Returns false after the last.
  bool receive(ArrowProcess &arrow);

  TableView table;

private:
  std::vector<std::vector<int64_t>> buffers;
};

class ParquetRecords : public Records {
public:
  explicit ParquetRecords(const Parts &files);

  size_t numParts() override { return processes.size(); }
  Counts read(const std::vector<size_t> &fields, const Start &start) override;

private:
  ArrowProcess &ask(size_t part, size_t file, nlohmann::json request);
  /// Collective: what each file says of itself.
  Strings describeFiles();
  void takeDescription(size_t file, const nlohmann::json &description);
  /// The row at which a share starts, among all ranks' parts.
  int64_t startOfShare(size_t share) const;

  /// One for each part, until it has been read.
  std::vector<std::unique_ptr<ArrowProcess>> processes;
  /// The first row of each, if all files are put in a row.
  Ranges fileStarts{{0}}, groupStarts{{0}};
};
} // namespace

bool ArrowBatch::receive(ArrowProcess &arrow) {
  nlohmann::json message = arrow.receive();
  if (!message.contains("rows"))
    return false;
  table = {message["rows"], {}};
  buffers.resize(3 * message["columns"].size());
  for (size_t next = 0; const nlohmann::json &column : message["columns"]) {
    std::array<const char *, 3> starts{};
    for (size_t i = 0; i < starts.size(); ++i) {
      size_t bytes = column["sizes"][i];
      std::vector<int64_t> &buffer = buffers[next++];
      buffer.resize(std::max(buffer.size(), bytes / sizeof(int64_t) + 1));
      arrow.receive(buffer.data(), bytes);
      starts[i] = reinterpret_cast<char *>(buffer.data());
    }
    table.columns.push_back(
        {"", column["type"], starts[0], starts[1],
         column["sizes"][2] == 0
             ? nullptr
             : reinterpret_cast<const uint8_t *>(starts[2])});
  }
  return true;
}

ArrowProcess &ParquetRecords::ask(size_t part, size_t file,
                                  nlohmann::json request) {
  const std::string &path = (*parts)[file];
  if (InputFile(path).size != parts->sizes[file])
    throw InputError(concat("rank ", world.rank,
                            " has another version of this "
                            "file than rank 0, or it is being written"),
                     path);
  if (!processes[part])
    processes[part] = std::make_unique<ArrowProcess>(path);
  ArrowProcess &arrow = *processes[part];
  arrow.path = path;
  // A path need not be UTF-8.
  std::string location = locate(path);
  request["path"] = std::vector<uint8_t>(location.begin(), location.end());
  arrow.send(ArrowProcess::encode(request));
  return arrow;
}

Strings ParquetRecords::describeFiles() {
  Ranges own = Ranges::even(static_cast<int64_t>(parts->size()));
  Strings descriptions;
  together([&] {
    // All start side by side, and not each when it is first needed.
    parallelTasks(processes.size(), [&](size_t part) {
      processes[part] = std::make_unique<ArrowProcess>(name);
    });
    for (int64_t file = own.first(); file < own.end(); ++file)
      descriptions.push_back(
          ask(0, file, {{"do", "describe"}}).receive().dump());
  });
  return allGatherList(descriptions);
}

void ParquetRecords::takeDescription(size_t file,
                                     const nlohmann::json &description) {
  std::vector<std::string> own = description["names"];
  if (file == 0)
    names = own;
  if (std::multiset(own.begin(), own.end()) !=
      std::multiset(names.begin(), names.end()))
    parts->refuseDisagreement(file, 0, quote(listOf(own, ", ")),
                              quote(listOf(names, ", ")));
  bool hadRows = fileStarts.total() != 0;
  for (int64_t rows : description["groups"]) {
    if (rows < 0 || rows >= Places::startOf(0) - groupStarts.total())
      throw InputError("the file is damaged, or has more than 2^40 rows, which "
                       "is the limit",
                       (*parts)[file]);
    groupStarts.starts.push_back(groupStarts.total() + rows);
  }
  fileStarts.starts.push_back(groupStarts.total());
  if (hadRows)
    return;
  samplePart = file;
  std::set<std::string> texts = description["texts"];
  textual.clear();
  for (size_t field = 0; field < names.size(); ++field)
    if (texts.contains(names[field]))
      textual.insert(field);
}

ParquetRecords::ParquetRecords(const Parts &files) {
  name = files.name;
  form = "Parquet";
  parts = &files;
  places = std::make_shared<Places>(
      Places{files.places->files, /*countsRows=*/true});
  // Starting Arrow takes as long as decoding several megabytes.
  constexpr int64_t kLeastPart = 1024;
  processes.resize(
      std::clamp<int64_t>(sumOf(files.sizes) / world.size /
                              (kLeastPart * leastWorkForThreads() + 1),
                          1, world.threads));
  Strings descriptions = describeFiles();
  together([&] {
    for (size_t file = 0; file < files.size(); ++file)
      takeDescription(file, nlohmann::json::parse(descriptions[file]));
  });
  try {
    checkRoom(0, fileStarts.total());
  } catch (SharedError &error) {
    error.where = name;
    throw;
  }
  ArrowBatch batch;
  together([&] {
    if (world.rank == 0 && fileStarts.total() != 0)
      batch.receive(
          ask(0, samplePart,
              {{"do", "sample"}, {"names", names}, {"rows", kSampleRows}}));
  });
  shareSample(batch.table);
  isAllSampled = fileStarts.total() == std::ssize(sample);
}

// A row group cannot be entered in the middle, only skipped through. So one is
// cut only if it is larger than a share.
int64_t ParquetRecords::startOfShare(size_t share) const {
  auto count = static_cast<int>(world.size * processes.size());
  int64_t total = fileStarts.total();
  auto row =
      static_cast<int64_t>(static_cast<__int128_t>(total) * share / count);
  if (row == total)
    return row;
  int group = groupStarts.partOf(row);
  int64_t first = groupStarts.starts[group],
          end = groupStarts.starts[group + 1];
  if (end - first > total / count)
    return row;
  return row - first < end - row ? first : end;
}

Counts ParquetRecords::read(const std::vector<size_t> &fields,
                            const Start &start) {
  std::vector<std::string> needed;
  needed.reserve(fields.size());
  for (size_t field : fields)
    needed.push_back(names[field]);
  return readParts([&](size_t part) {
    RowSink &sink = start(part);
    size_t share = world.rank * numParts() + part;
    ArrowBatch batch;
    for (int64_t row = startOfShare(share), end = startOfShare(share + 1);
         row < end;) {
      size_t file = fileStarts.partOf(row);
      int64_t base = fileStarts.starts[file];
      int64_t last = std::min(end, fileStarts.starts[file + 1]);
      ArrowProcess &arrow = ask(part, file,
                                {{"do", "read"},
                                 {"names", needed},
                                 {"first", row - base},
                                 {"end", last - base}});
      sink.enterFile(file);
      for (; batch.receive(arrow); row += batch.table.numRows)
        addRows(batch.table, fields, 0, batch.table.numRows,
                Places::startOf(file) + 1 + row - base, *places, sink);
      if (row != last)
        throw InputError("the file is damaged: it has other rows than it says",
                         arrow.path);
    }
    processes[part].reset();
  });
}

std::unique_ptr<GraphReader>
openParquet(const Parts &parts, const ReadOptions &options, size_t idFields) {
  return readerOf(std::make_unique<ParquetRecords>(parts), options, idFields);
}

} // namespace gm::rt
