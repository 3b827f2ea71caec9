//===- TableView.h - A table that someone else holds in memory --*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLEVIEW_H
#define GM_RUNTIME_IO_TABLEVIEW_H

#include <cstdint>
#include <string>
#include <vector>

namespace gm {

struct ColumnView {
  enum class Type {
    Bool, ///< A byte each.
    Int32,
    Int64,
    Double,
    Time,   ///< Doubles: seconds since 1970, in UTC.
    Text,   ///< UTF-8.
    Digits, ///< Texts that spell numbers, such as ids of more than 63 bits.
    Json    ///< Texts that spell lists or objects.
  };

  std::string name;
  Type type = Type::Int64;
  /// For texts, the `int64_t` at which each starts in `bytes`, and one more.
  const void *values = nullptr;
  const char *bytes = nullptr;
  /// A byte for each row, or null. NaN is missing too.
  const uint8_t *isMissing = nullptr;
};

struct TableView {
  int64_t numRows = 0;
  std::vector<ColumnView> columns;
};

} // namespace gm

#endif // GM_RUNTIME_IO_TABLEVIEW_H
