//===- Program.cpp - A compiled procedure as an executable ----------------===//
//
// Whatever can fail without the graph is tried before the graph is read: the
// arguments, the partition, and the output files.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Main/Program.h"

#include "LoadedFiles.h"
#include "Report.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/IO/Progress.h"
#include "gm/Runtime/Main/Process.h"
#include "gm/Runtime/Profile/Profile.h"
#include "gm/Runtime/Support/PageRecycler.h"
#include "gm/Runtime/Support/Value.h"

#include <unistd.h>

namespace gm::rt {

namespace {
struct Output {
  /// The number of a graph, or else of a relation, whose key is
  /// `GM_COLLECTION`.
  size_t number;
  gm_type key;
  std::unique_ptr<OutputFile> file;
};

/// While it lives, what foreign code prints goes to standard error.
class Diversion {
public:
  Diversion() : saved(dup(STDOUT_FILENO)) { moveOutput(STDERR_FILENO); }
  Diversion(const Diversion &) = delete;
  ~Diversion() {
    moveOutput(saved);
    close(saved);
  }

private:
  static void moveOutput(int descriptor) {
    std::fflush(stdout);
    dup2(descriptor, STDOUT_FILENO);
  }

  int saved;
};
} // namespace

static std::vector<Output> openOutputs(const Signature &signature,
                                       const Invocation &invocation) {
  std::vector<Output> outputs;
  auto open = [&](size_t number, gm_type key, const std::string &path) {
    if (!path.empty())
      outputs.push_back({number, key, std::make_unique<OutputFile>(path)});
  };
  for (const auto *some : {&invocation.graphs, &invocation.derived})
    for (const auto &[graph, files] : *some) {
      open(graph, GM_NODE, files.output);
      open(graph, GM_EDGE, files.edgeOutput);
    }
  for (size_t index = 0; index < signature.parameters.size(); ++index)
    if (signature.parameters[index].isRelation())
      open(index, GM_COLLECTION, invocation.arguments[index].value_or(""));
  return outputs;
}

static void writeOutputs(const Frame &frame, const TopRows &top,
                         const std::vector<Output> &outputs) {
  std::vector<OutputFile *> files;
  int64_t escaped = 0;
  for (const Output &output : outputs) {
    std::optional<ProgressLine> progress;
    if (output.file->path != "-")
      progress.emplace("Writing " + shorten(output.file->path));
    OutputTable table = output.key == GM_COLLECTION
                            ? frame.rowsOf(output.number, top)
                            : frame.tableOf(output.number, output.key, top);
    escaped += table.write(*output.file, syntaxOf(output.file->path));
    files.push_back(output.file.get());
  }
  OutputFile::commit(files);
  noteEscapedTexts(escaped);
}

static void run(const Signature &signature, Entry *entry,
                const Invocation &invocation) {
  useThreads(static_cast<int>(invocation.threads));
  std::vector<Output> outputs = openOutputs(signature, invocation);
  bool printsTable =
      std::any_of(outputs.begin(), outputs.end(),
                  [](auto &each) { return each.file->path == "-"; });
  std::optional<OutputFile> trace;
  if (!invocation.trace.empty())
    trace.emplace(invocation.trace);
  protectInputs(invocation.lists);
  bool records = trace || invocation.profile;
  Recording recording;
  std::optional<Checkpoints> checkpoints;
  if (!invocation.checkpoints.directory.empty())
    checkpoints.emplace(invocation.checkpoints, signature);

  Measurements measured;
  std::optional<LoadedFiles> files;
  std::optional<Frame> loaded;
  measured.load = measure([&] {
    // Threads take fresh pages, which then lie near the core that fills them.
    std::optional<PageRecycler> recycler;
    if (world.threads == 1)
      recycler.emplace();
    files.emplace(signature, invocation);
    loaded.emplace(signature, invocation.arguments, std::move(files->inputs))
        .reset(invocation.repeat == 1);
  });
  Frame &frame = *loaded;

  // On standard error it waits, so that a failure is one message there.
  std::string whatWasRead = files->whatWasRead;
  whatWasRead.append(!whatWasRead.empty(), '\n');
  if (!invocation.json && !printsTable) {
    printOnce(whatWasRead);
    std::fflush(stdout);
  }

  if (invocation.transport == "rma")
    openMailboxes();
  std::FILE *printed =
      ProgressLine::beneath(invocation.json || printsTable ? stderr : stdout);
  for (int64_t round = 1; round <= invocation.repeat; ++round) {
    if (round > 1)
      frame.reset(round == invocation.repeat);
    ProgressLine progress("Running " + signature.name);
    std::optional<Diversion> diversion;
    if (invocation.json || printsTable)
      diversion.emplace();
    beginRun(invocation.seed, printed);
    if (checkpoints)
      checkpoints->start(frame.parameters, invocation.seed);
    Phase phase = measure([&] {
      if (records)
        startRecording(/*keepsSpans=*/trace.has_value());
      entry(frame.parameters.data(), frame.results.data());
      if (records)
        recording = stopRecording();
    });
    measured.runSeconds.push_back(phase.seconds);
    measured.counters = phase.counters;
    std::fflush(printed);
    gm_barrier();
    frame.takeResults();
  }

  closeMailboxes();
  if (!outputs.empty())
    measured.output =
        measure([&] { writeOutputs(frame, invocation.top, outputs); });
  if (invocation.json)
    printOnce(jsonReport(frame, invocation, files->whatWasRead, measured));
  else if (printsTable)
    printOnce(whatWasRead + resultLines(frame), stderr);
  else
    printOnce(summary(frame, invocation, measured));
  flushStandardOutput();
  if (checkpoints)
    checkpoints->discard();
  if (invocation.profile)
    printOnce(formatProfile(recording), stderr);
  if (trace) {
    writeTrace(recording, *trace);
    OutputFile::commit({&*trace});
  }
}

int runProgram(const char *json, Entry *entry, int argc, char **argv) {
  return runInWorld(argc, argv, [&](int count, char **words) {
    Signature signature;
    together([&] { signature = Signature::parse(json); });
    startStrings(signature.strings, signature.spreadsStrings);
    if (auto invocation = parseInvocation(signature, count, words))
      run(signature, entry, *invocation);
  });
}

} // namespace gm::rt
