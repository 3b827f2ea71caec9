//===- Progress.h - A line that shows that work goes on ---------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_PROGRESS_H
#define GM_RUNTIME_IO_PROGRESS_H

#include <cstdio>
#include <string>

namespace gm::rt {

/// While this lives, and once the work has taken a second, rank 0 keeps a line
/// with `label` and the time on the terminal. Without one it does nothing.
class ProgressLine {
public:
  explicit ProgressLine(std::string label);
  ProgressLine(const ProgressLine &) = delete;
  ~ProgressLine();

  /// Adds how much is done to the current line; a negative share hides it.
  static void setShareDone(double share);

  /// A stream that writes to `stream`, after wiping the line if it is shown.
  static std::FILE *beneath(std::FILE *stream);
  /// Wipes the line until its next update.
  static void wipe();
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_PROGRESS_H
