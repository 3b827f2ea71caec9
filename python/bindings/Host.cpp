//===- Host.cpp - Python as the host of a session -------------------------===//

#include "Host.h"

#include <csignal>
#include <dlfcn.h>
#include <filesystem>
#include <unistd.h>

namespace gm::python {

static bool ownsMpi = false;

static std::map<std::string, std::string> readEnvironment() {
  std::map<std::string, std::string> all;
  for (char **entry = environ; *entry; ++entry) {
    std::string_view text = *entry;
    size_t mark = text.find('=');
    all.emplace(text.substr(0, mark), text.substr(mark + 1));
  }
  return all;
}

void startMpi() {
  int isStarted = 0, granted = 0;
  MPI_Initialized(&isStarted);
  if (isStarted)
    return;
  std::map<std::string, std::string> before = readEnvironment();
  bool isAlone = !before.contains("PMIX_RANK") && !before.contains("PMI_RANK");
  if (isAlone) {
    // Open MPI would start a daemon, which Ctrl-C ends, and open a port.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", /*overwrite=*/0);
    setenv("OMPI_MCA_pml", "ob1", /*overwrite=*/0);
    setenv("OMPI_MCA_btl", "self", /*overwrite=*/0);
  }
  prepareEnvironment();
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &granted);
  ownsMpi = true;
  // With what MPI has added, a child such as mpirun would take itself for a
  // part of this job.
  for (const auto &[name, value] : readEnvironment())
    if (isAlone && !before.contains(name))
      unsetenv(name.c_str());
}

void stopMpi() {
  int isStopped = 0;
  MPI_Finalized(&isStopped);
  if (ownsMpi && !isStopped)
    MPI_Finalize();
}

static struct sigaction earlierAction;

InterruptScope::InterruptScope() {
  sigaction(SIGINT, nullptr, &earlierAction);
  isInstalled = !(earlierAction.sa_flags & SA_SIGINFO) &&
                earlierAction.sa_handler != SIG_DFL &&
                earlierAction.sa_handler != SIG_IGN;
  if (!isInstalled)
    return;
  struct sigaction own = earlierAction;
  own.sa_handler = [](int signal) {
    interrupt();
    earlierAction.sa_handler(signal);
  };
  sigaction(SIGINT, &own, nullptr);
}

InterruptScope::~InterruptScope() {
  if (isInstalled)
    sigaction(SIGINT, &earlierAction, nullptr);
}

std::string findPrefix() {
  Dl_info library{};
  dladdr(reinterpret_cast<void *>(&interrupt), &library);
  return std::filesystem::canonical(library.dli_fname)
      .parent_path()
      .parent_path();
}

} // namespace gm::python
