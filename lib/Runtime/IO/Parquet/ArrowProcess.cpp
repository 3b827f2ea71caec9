//===- ArrowProcess.cpp - Apache Arrow, in a process of its own -----------===//

#include "ArrowProcess.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Load.h"

#include <csignal>
#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace gm::rt {

constexpr const char *kHelper =
#include "ParquetHelper.inc"
    ;

static std::vector<std::string> arrowPythons;

void addArrowPython(std::string path) {
  arrowPythons.push_back(std::move(path));
}

void addArrowOfTree(const std::string &prefix) {
  addArrowPython(prefix + "/lib/gm-arrow/bin/python3");
}

ArrowProcess::ArrowProcess(std::string name, int output)
    : path(std::move(name)) {
  std::vector<std::string> pythons = arrowPythons;
  pythons.emplace_back("python3");
  if (const char *given = std::getenv("GM_PYTHON"))
    pythons = {given};
  for (const std::string &python : pythons)
    if (start(python, output))
      return;
  throw InputError(
      concat("Parquet needs Apache Arrow 18 or later, and ",
             quote(pythons.back()),
             " cannot import it; install it with `pip install pyarrow` or "
             "`micromamba install -c conda-forge pyarrow`, or set GM_PYTHON to "
             "a Python that has it"),
      path);
}

bool ArrowProcess::start(const std::string &python, int output) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    throw InputError(concat("cannot start Arrow: ", std::strerror(errno)),
                     path);
  socket = ends[0];
  constexpr int kOutput = 3;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
  if (output >= 0)
    posix_spawn_file_actions_adddup2(&files, output, kOutput);
  for (int quiet : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&files, quiet, "/dev/null", O_WRONLY, 0);
  // Python would import from the current folder, which may be anyone's.
  std::string script =
      concat("import sys\nsys.path[:] = filter(None, sys.path)\n", kHelper);
  const char *words[] = {python.c_str(), "-c", script.c_str(), nullptr};
  if (posix_spawnp(&child, words[0], &files, nullptr,
                   const_cast<char **>(words), environ) != 0)
    child = -1;
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
  try {
    receive();
    return true;
  } catch (const InputError &) {
    stop();
    return false;
  }
}

void ArrowProcess::stop() {
  if (socket >= 0)
    close(std::exchange(socket, -1));
  if (child <= 0)
    return;
  kill(child, SIGKILL);
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
  }
  child = -1;
}

std::string ArrowProcess::encode(const nlohmann::json &message) {
  std::string text =
      message.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  uint64_t size = text.size();
  return std::string(reinterpret_cast<char *>(&size), sizeof(size)) + text;
}

void ArrowProcess::send(std::string_view bytes) {
  while (!bytes.empty()) {
    ssize_t count = ::send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    // It has ended, and the next `receive` says why.
    if (count < 0 && errno != EINTR)
      return;
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void ArrowProcess::receive(void *data, size_t bytes) {
  for (size_t done = 0; done < bytes;) {
    ssize_t count = recv(socket, static_cast<char *>(data) + done, bytes - done,
                         MSG_WAITALL);
    if (count == 0 || (count < 0 && errno != EINTR))
      throw InputError("Arrow ended abnormally; the file may be damaged, or "
                       "memory may have run out",
                       path);
    done += std::max<ssize_t>(count, 0);
  }
}

nlohmann::json ArrowProcess::receive() {
  uint64_t size = 0;
  receive(&size, sizeof(size));
  std::string text(size, 0);
  receive(text.data(), size);
  nlohmann::json message = nlohmann::json::parse(text);
  if (message.contains("error"))
    throw InputError(message["error"], path);
  return message;
}

} // namespace gm::rt
