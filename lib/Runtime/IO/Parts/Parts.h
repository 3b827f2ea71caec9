//===- Parts.h - The files that an input is made of -------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_PARTS_PARTS_H
#define GM_RUNTIME_IO_PARTS_PARTS_H

#include "gm/Runtime/Graph/Column.h"

namespace gm::rt {

/// Collective while it lives: a copy of rank 0's standard input, as a file that
/// every rank can read in any order.
class StandardInputCopy {
public:
  StandardInputCopy();
  StandardInputCopy(const StandardInputCopy &) = delete;
  ~StandardInputCopy();

private:
  void remove();

  /// This rank has made the file, and fills it for all that see it.
  int descriptor = -1;
};

/// A file, or the parts of one table: those in a folder, or that a pattern
/// matches.
struct Parts {
  /// Collective. No output may replace one.
  explicit Parts(const std::string &given);

  size_t size() const { return sizes.size(); }
  const std::string &operator[](size_t index) const {
    return places->files[index];
  }
  /// Throws `InputError` with the names of both.
  [[noreturn]] void refuseDisagreement(size_t index, size_t other,
                                       std::string_view own,
                                       std::string_view others) const;

  /// As the user has it, or that of the only file.
  std::string name;
  std::shared_ptr<Places> places = std::make_shared<Places>();
  /// In bytes. Only a lone file or a Parquet file can be empty.
  std::vector<int64_t> sizes;
  /// A folder such as `year=2024` is a column of the parts in it. These are the
  /// names, and the values for each part; an empty one is missing.
  std::vector<std::string> keys;
  std::vector<std::vector<std::string>> keyValues;

private:
  void findKeys(size_t firstByte);

  std::unique_ptr<StandardInputCopy> standardInput;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_PARTS_PARTS_H
