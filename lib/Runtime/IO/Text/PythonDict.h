//===- PythonDict.h - The attributes in a NetworkX edge list ----*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TEXT_PYTHONDICT_H
#define GM_RUNTIME_IO_TEXT_PYTHONDICT_H

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gm::rt {

/// A row as `networkx.write_edgelist` writes it: `a b {'weight': 1.5}`.
struct DictRow {
  /// Nothing unless the line ends in a dictionary that follows a separator.
  static std::optional<DictRow> parse(std::string_view line, char separator);

  /// What stands before the dictionary, split without regard to quotes.
  std::vector<std::string_view> ids;

  struct Entry {
    std::string key;
    /// A string has lost its quotes and escapes, and `None` is empty.
    std::string value;
    bool isString = false;
  };
  std::vector<Entry> entries;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXT_PYTHONDICT_H
