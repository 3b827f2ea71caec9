//===- DealtText.cpp - A packed text, unpacked by one rank ----------------===//

#include "DealtText.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Progress.h"

#include <algorithm>
#include <array>
#include <zstd.h>

namespace gm::rt {

/// With the buffers that a library call may need, only memory can run out.
static size_t checked(size_t result) {
  if (ZSTD_isError(result))
    throw std::bad_alloc();
  return result;
}

void DealtText::keep(std::string_view piece) {
  constexpr int kQuickLevel = -8;
  std::string packed(ZSTD_compressBound(piece.size()), 0);
  pieces.emplace_back(
      packed, 0,
      checked(ZSTD_compress(packed.data(), packed.size(), piece.data(),
                            piece.size(), kQuickLevel)));
  starts.push_back(starts.back() + std::ssize(piece));
}

// An empty message ends a rank's share.
bool DealtText::deal(const Ranges &sharesOnDisk) {
  Message message;
  auto give = [&](std::string_view piece) {
    if (message.peer == 0)
      return piece.empty() ? void() : keep(piece);
    std::ranges::copy(piece, message.resize(piece.size()));
    transfer({}, {}, std::array{&message}, {});
  };
  int64_t offset = 0;
  auto endShare = [&] {
    give({});
    int next = message.peer + 1;
    shares.starts[next] = offset;
    (message = {}).peer = next;
  };

  bool isWhole = false;
  try {
    std::unique_ptr<ByteSource> source = file.open();
    std::string buffer(file.options.pieceBytes, 0);
    for (size_t lineLength = 0; lineLength <= file.longestLine;) {
      int64_t position = source->position();
      std::string_view piece(buffer.data(),
                             source->read(buffer.data(), buffer.size()));
      isWhole = piece.empty();
      if (isWhole)
        break;
      if (offset != 0 && message.peer + 1 < world.size &&
          position >= sharesOnDisk.starts[message.peer + 1]) {
        give(piece);
        endShare();
      }
      give(piece);
      offset += std::ssize(piece);
      size_t end = piece.find_last_of("\r\n");
      lineLength =
          end == std::string_view::npos ? lineLength + piece.size() : 0;
      ProgressLine::setShareDone(static_cast<double>(position) /
                                 static_cast<double>(file.file.size + 1));
    }
  } catch (const InputError &) {
    isWhole = false;
  }
  while (message.peer < world.size)
    endShare();
  return isWhole;
}

DealtText::DealtText(const TextFile &file, const Ranges &sharesOnDisk)
    : file(file) {
  if (world.rank == 0 && deal(sharesOnDisk))
    length = shares.total();
  for (Message message; world.rank != 0;) {
    transfer({}, {}, {}, std::array{&message});
    if (message.size == 0)
      break;
    keep({message.data(), message.size});
  }
  broadcastItems(shares.starts, 0);
  broadcastBytes(&length, sizeof(length), 0);
}

class DealtText::Source : public ByteSource {
public:
  Source(const DealtText &text, int64_t offset) : text(text), offset(offset) {}

  size_t read(char *data, size_t bytes) override {
    if (rest.empty() && !beyond && offset < text.length)
      refill();
    if (beyond)
      return beyond->read(data, bytes);
    size_t count = rest.copy(data, bytes);
    rest.remove_prefix(count);
    offset += static_cast<int64_t>(count);
    return count;
  }
  int64_t position() const override { return text.file.file.size; }

private:
  void refill() {
    int64_t inShare = offset - text.shares.first();
    size_t number = std::ranges::upper_bound(text.starts, inShare) -
                    text.starts.begin() - 1;
    if (number >= text.pieces.size()) {
      beyond = text.file.open(offset);
      return;
    }
    const std::string &packed = text.pieces[number];
    piece.resize(text.starts[number + 1] - text.starts[number]);
    checked(ZSTD_decompress(piece.data(), piece.size(), packed.data(),
                            packed.size()));
    rest = std::string_view(piece).substr(inShare - text.starts[number]);
  }

  const DealtText &text;
  int64_t offset;
  std::string piece;
  std::string_view rest;
  std::unique_ptr<ByteSource> beyond;
};

std::unique_ptr<ByteSource> DealtText::open(int64_t offset) const {
  return std::make_unique<Source>(*this, offset);
}

} // namespace gm::rt
