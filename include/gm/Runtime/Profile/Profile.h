//===- Profile.h - Where a run spends its time and traffic ------*- C++ -*-===//
//
// A run is cut into spans: its parallel regions, its collectives, and the
// sequential code between them. Each gets what the rank's counters gained
// meanwhile, so the spans add up to the run's statistics.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_PROFILE_PROFILE_H
#define GM_RUNTIME_PROFILE_PROFILE_H

#include "gm/Runtime/Comm/Comm.h"

#include <map>

namespace gm::rt {

class OutputFile;

struct Cost {
  /// Adds `sign` times `other`.
  void add(const Cost &other, int sign = 1);

  double seconds = 0;
  /// The part of `seconds` that was spent in MPI.
  double waiting = 0;
  Counters counters;
};

/// The arguments of `gm_span_begin`. Sequential code has an empty position.
struct Site {
  auto operator<=>(const Site &) const = default;

  const char *where;
  const char *what;
};

/// What one rank did in one run.
struct Recording {
  struct Span {
    Site site;
    double start;
    Cost cost;
  };
  struct Total {
    int64_t runs = 0;
    Cost cost;
  };

  /// In the order of time. Empty unless they were asked for.
  std::vector<Span> spans;
  std::map<Site, Total> totals;
};

/// Beyond so many spans on a rank, one last span takes the rest of the run.
constexpr size_t kMostSpans = 1'000'000;

void startRecording(bool keepsSpans, size_t mostSpans = kMostSpans);
Recording stopRecording();

/// Collective: writes the spans in Chrome's Trace Event format.
void writeTrace(const Recording &recording, OutputFile &file);

/// Collective: a table with a row for each source line, on rank 0.
std::string formatProfile(const Recording &recording);

} // namespace gm::rt

#endif // GM_RUNTIME_PROFILE_PROFILE_H
