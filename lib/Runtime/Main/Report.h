//===- Report.h - What an executable prints when it is done -----*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_REPORT_H
#define GM_RUNTIME_MAIN_REPORT_H

#include "Invocation.h"

namespace gm::rt {

struct Phase {
  double seconds = 0;
  Counters counters;
};

/// Collective.
Phase measure(const std::function<void()> &work);

/// What this rank measured.
struct Measurements {
  Phase load, output;
  /// Of each run.
  std::vector<double> runSeconds;
  /// Of the last run.
  Counters counters;
};

// Each is collective, and gives the text on rank 0.

/// The statistics as a JSON object, on all ranks.
std::string jsonStatistics(const Graph &graph, Measurements measured);
/// The results and those as one.
std::string jsonReport(const Frame &frame, const Invocation &invocation,
                       const std::string &whatWasRead, Measurements measured);
/// One line for each result.
std::string resultLines(const Frame &frame);
/// A summary for people, with the first rows of the tables.
std::string summary(const Frame &frame, const Invocation &invocation,
                    Measurements measured);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_REPORT_H
