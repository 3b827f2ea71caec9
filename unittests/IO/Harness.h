//===- Harness.h - Loading small files in tests -----------------*- C++ -*-===//
//
// A graph is compared as one line: its nodes, and then its edges, each with its
// values. "1 2:x 3; 1>2:0.5" has three nodes and one edge. A file that is
// refused gives its message instead.
//
//===----------------------------------------------------------------------===//

#ifndef GM_UNITTESTS_IO_HARNESS_H
#define GM_UNITTESTS_IO_HARNESS_H

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Load.h"

#include <gtest/gtest.h>

namespace gm::rt {

/// Runs each test in an empty folder that all ranks share. All is collective.
class FileTest : public testing::Test {
protected:
  void SetUp() override;
  void TearDown() override;

  static void write(const std::string &name, std::string_view bytes);
  static std::string contentsOf(const std::string &name);

  /// `command` is a file's name and options, as on a command line.
  SortedGraph read(const std::string &command);
  std::string load(const std::string &command);
  /// Writes `bytes` to the file that `command` starts with, and loads that.
  std::string load(const std::string &command, std::string_view bytes);
  /// The same, but the outcome must not depend on where the shares begin. On
  /// two ranks, every byte is tried.
  std::string loadAnyhow(const std::string &command, std::string_view bytes);

  /// The graph, or "refused: " and the options that the message names.
  std::string outcome(const std::string &command, std::string_view bytes);

  /// From now on, only this edge column is read.
  void wantWeight(gm_type type, const std::string &name = "weight");

  ColumnRequests requests{{}, /*wantsAll=*/true};
  /// What the last load printed on rank 0.
  std::string warnings;
  /// Of the last load that succeeded.
  Reading reading;

private:
  std::string folder;
  ReadOptions base;
};

std::string describe(const SortedGraph &graph);
std::string encoded(std::string_view utf8, const char *encoding);
std::string gzipped(std::string_view bytes);
std::string zstdPacked(std::string_view bytes);

} // namespace gm::rt

#endif // GM_UNITTESTS_IO_HARNESS_H
