//===- ArrowProcess.h - Apache Arrow, in a process of its own ---*- C++ -*-===//
//
// Arrow is no part of any executable. Each release of it has a new ABI, and may
// need a newer C++ library than the program has loaded, whereas `pyarrow` keeps
// its interface, and is how most users have Arrow. So the runtime holds the
// text of parquet_helper.py, and runs that where a Parquet file is met. A file
// that crashes the decoder, or swells in it, then ends only that process.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_PARQUET_ARROWPROCESS_H
#define GM_RUNTIME_IO_PARQUET_ARROWPROCESS_H

#include <nlohmann/json.hpp>
#include <sys/types.h>

namespace gm::rt {

/// Every member throws `InputError`.
class ArrowProcess {
public:
  /// Messages name `path`. A writer's `output` is an open file.
  explicit ArrowProcess(std::string path, int output = -1);
  ArrowProcess(const ArrowProcess &) = delete;
  ~ArrowProcess() { stop(); }

  /// A message is its length in a word, and JSON. Buffers follow as they are.
  static std::string encode(const nlohmann::json &message);
  void send(std::string_view bytes);
  nlohmann::json receive();
  void receive(void *data, size_t bytes);

  std::string path;

private:
  bool start(const std::string &python, int output);
  void stop();

  int socket = -1;
  pid_t child = -1;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_PARQUET_ARROWPROCESS_H
