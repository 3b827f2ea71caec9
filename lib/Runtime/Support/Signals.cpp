//===- Signals.cpp - Ending on Ctrl-C or a launcher's signal --------------===//

#include "gm/Runtime/Support/Signals.h"

#include <array>
#include <atomic>
#include <csignal>
#include <string_view>
#include <tuple>
#include <unistd.h>

namespace gm::rt {

/// Any further files are merely left behind.
static std::array<std::atomic<const char *>, 64> unfinished;
static volatile std::sig_atomic_t isSpeaker = 0;

static void replaceEntry(const char *from, const char *to) {
  for (std::atomic<const char *> &entry : unfinished)
    if (const char *expected = from;
        entry.compare_exchange_strong(expected, to))
      return;
}

void noteUnfinishedFile(const char *path) { replaceEntry(nullptr, path); }
void forgetUnfinishedFile(const char *path) { replaceEntry(path, nullptr); }

void removeUnfinishedFiles() {
  for (const char *path : unfinished)
    if (path)
      unlink(path);
}

static void endProcess(int signal) {
  removeUnfinishedFiles();
  constexpr std::string_view kLine = "error: interrupted\n";
  if (signal == SIGINT && isSpeaker)
    std::ignore = write(STDERR_FILENO, kLine.data(), kLine.size());
  // A shell stops its loop only if the child has died of the signal.
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void handleEndingSignals(bool speaks) {
  isSpeaker = speaks;
  for (int signal : {SIGINT, SIGTERM, SIGHUP})
    if (std::signal(signal, endProcess) == SIG_IGN) // As under nohup.
      std::signal(signal, SIG_IGN);
}

} // namespace gm::rt
