//===- Trace.cpp - A recording in Chrome's Trace Event format -------------===//
//
// A rank is a thread of one process, and a span a complete event. Each rank's
// clock starts as it leaves the barrier before the run.
//
//===----------------------------------------------------------------------===//

#include "Position.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Profile/Profile.h"

#include <cmath>

namespace gm::rt {

static int64_t nanosecondsOf(double seconds) {
  return std::max<int64_t>(std::llround(seconds * 1e9), 0);
}

static std::string microsecondsText(int64_t nanoseconds) {
  return concat(nanoseconds / 1000, '.',
                concat(1000 + nanoseconds % 1000).substr(1));
}

static void appendEvent(std::string &out, const Recording::Span &span) {
  const auto &[where, what] = span.site;
  const Counters &counters = span.cost.counters;
  // Rounding the two ends, and not the length, keeps neighbours apart.
  int64_t start = nanosecondsOf(span.start);
  int64_t end = nanosecondsOf(span.start + span.cost.seconds);
  out += ",\n{\"name\":";
  appendJsonString(out, *where ? concat(fileAndLine(where), ' ', what) : what);
  out += concat(R"(,"ph":"X","pid":0,"tid":)", world.rank, R"(,"ts":)",
                microsecondsText(start), R"(,"dur":)",
                microsecondsText(end - start), R"(,"args":{"source":)");
  appendJsonString(out, where);
  out += concat(
      R"(,"waiting_us":)", microsecondsText(nanosecondsOf(span.cost.waiting)),
      R"(,"supersteps":)", counters.supersteps, R"(,"barriers":)",
      counters.barriers, R"(,"messages":)", counters.messages, R"(,"bytes":)",
      counters.bytes, R"(,"rma_ops":)", counters.rmaOps, "}}");
}

static std::string formatTrack(const Recording &recording) {
  std::string text =
      concat(",\n", R"({"name":"thread_name","ph":"M","pid":0,"tid":)",
             world.rank, R"(,"args":{"name":"rank )", world.rank, "\"}}");
  for (const Recording::Span &span : recording.spans)
    appendEvent(text, span);
  return text;
}

void writeTrace(const Recording &recording, OutputFile &file) {
  auto write = [&](std::string_view text) {
    together([&] {
      if (world.rank == 0)
        file.write(text);
    });
  };
  write("{\"traceEvents\":[\n"
        R"({"name":"process_name","ph":"M","pid":0,"args":{"name":"run"}})");
  std::string track = formatTrack(recording);
  // One track at a time, so that rank 0 never holds them all.
  for (int rank = 0; rank < world.size; ++rank) {
    std::vector<std::string_view> outgoing(world.size);
    if (rank == world.rank)
      outgoing[0] = track;
    std::vector<char> arrived = allToAll(outgoing);
    write({arrived.data(), arrived.size()});
  }
  write("\n]}\n");
}

} // namespace gm::rt
