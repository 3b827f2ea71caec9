//===- Progress.cpp - A line that shows that work goes on -----------------===//
//
// A thread draws the line, so that neither the loader nor generated code needs
// to look at a clock. It never calls MPI.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/IO/Progress.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Errors.h"

#include <array>
#include <atomic>
#include <condition_variable>
#include <thread>
#include <unistd.h>

namespace gm::rt {

namespace {
struct Display {
  std::mutex mutex;
  std::condition_variable wake;
  std::thread painter;
  std::atomic<double> shareDone = -1;
  bool stopping = false;
  bool shown = false;
  /// The program has printed part of a line, which must not be drawn over.
  bool midLine = false;
};
} // namespace

/// Never destroyed, because a failing run may exit while the thread lives.
static Display &display() {
  static auto *instance = new Display;
  return *instance;
}

/// Under mpirun, standard error is a pipe to the launcher, whose own decides.
static bool reachesTerminal() {
  if (isatty(STDERR_FILENO))
    return true;
  if (!std::getenv("OMPI_COMM_WORLD_RANK"))
    return false;
  std::array<char, 64> target{};
  if (readlink(concat("/proc/", getppid(), "/fd/2").c_str(), target.data(),
               target.size() - 1) < 0)
    return false;
  std::string_view name = target.data();
  return name.starts_with("/dev/pts/") || name.starts_with("/dev/tty");
}

static bool isEnabled() {
  const char *terminal = std::getenv("TERM");
  return world.rank == 0 && reachesTerminal() &&
         !(terminal && std::string_view(terminal) == "dumb");
}

/// The cursor stays at the start of the line, so erasing is one code.
constexpr const char *kErase = "\033[K";

static void eraseLine(Display &state) {
  if (std::exchange(state.shown, false))
    std::fputs(kErase, stderr);
}

static void paint(const std::string &label) {
  using namespace std::chrono_literals;
  Display &state = display();
  auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(state.mutex);
  while (!state.wake.wait_for(lock, 250ms, [&] { return state.stopping; })) {
    auto seconds = (std::chrono::steady_clock::now() - start) / 1s;
    if (seconds < 1 || state.midLine)
      continue;
    std::string line = concat(kErase, label, ": ", seconds, " s");
    if (double share = state.shareDone; share >= 0)
      line += concat(", ", static_cast<int>(100 * std::min(share, 1.0)), '%');
    std::fputs((line + '\r').c_str(), stderr);
    state.shown = true;
  }
  eraseLine(state);
}

ProgressLine::ProgressLine(std::string label) {
  if (!isEnabled() || !mayStartThreads())
    return;
  display().stopping = false;
  display().shareDone = -1;
  display().painter = std::thread(paint, std::move(label));
}

ProgressLine::~ProgressLine() {
  Display &state = display();
  if (!state.painter.joinable())
    return;
  {
    std::lock_guard lock(state.mutex);
    state.stopping = true;
  }
  state.wake.notify_one();
  state.painter.join();
}

void ProgressLine::setShareDone(double share) { display().shareDone = share; }

void ProgressLine::wipe() {
  std::lock_guard lock(display().mutex);
  eraseLine(display());
}

static ssize_t writeBeneath(void *stream, const char *text, size_t size) {
  Display &state = display();
  std::lock_guard lock(state.mutex);
  eraseLine(state);
  auto *file = static_cast<std::FILE *>(stream);
  size_t written = std::fwrite(text, 1, size, file);
  std::fflush(file);
  state.midLine = size != 0 && text[size - 1] != '\n';
  return static_cast<ssize_t>(written);
}

std::FILE *ProgressLine::beneath(std::FILE *stream) {
  if (!isEnabled())
    return stream;
  std::FILE *wrapped =
      fopencookie(stream, "w", {nullptr, writeBeneath, nullptr, nullptr});
  if (!wrapped)
    return stream;
  std::setvbuf(wrapped, nullptr, _IOLBF, BUFSIZ);
  return wrapped;
}

} // namespace gm::rt
