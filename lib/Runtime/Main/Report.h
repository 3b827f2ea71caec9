//===- Report.h - What an executable prints when it is done -----*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_REPORT_H
#define GM_RUNTIME_MAIN_REPORT_H

#include "Frame.h"

namespace gm::rt {

struct Phase {
  double seconds = 0;
  Counters counters;
};

/// What this rank measured.
struct Measurements {
  Phase load, output;
  /// Of each run.
  std::vector<double> runSeconds;
  /// Of the last run.
  Counters counters;
};

// Each is collective, and gives the text on rank 0.

/// The results and statistics as one JSON object.
std::string jsonReport(const Frame &frame, const Invocation &invocation,
                       Measurements measured);
/// One line for each result.
std::string resultLines(const Frame &frame);
/// A summary for people, with the first rows of the tables.
std::string summary(const Frame &frame, const Invocation &invocation,
                    Measurements measured);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_REPORT_H
