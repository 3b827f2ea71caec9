//===- Cache.cpp - A bounded cache of remote window memory ----------------===//

#include "Cache.h"

namespace gm::rt {

constexpr size_t kLines = size_t{1} << 16;
constexpr uint64_t kForever = ~uint64_t{0};

namespace {
struct LineTag {
  Window *window;
  size_t line;
  uint64_t lastEpoch;
  uint32_t windowId;
  int32_t rank;
  bool dirty;
  bool listed;
};

/// Direct-mapped. Consecutive lines of a window take consecutive places, so a
/// scan does not evict itself.
struct Cache {
  Array<LineTag> tags;
  Array<char> lines;
  std::vector<uint32_t> written;
  uint64_t epoch = 1;

  char *bytesAt(size_t place) { return lines.data() + place * kLineBytes; }

  void writeBack(size_t place) {
    LineTag &tag = tags[place];
    if (std::exchange(tag.dirty, false))
      tag.window->write(tag.rank, tag.line * kLineBytes, bytesAt(place),
                        kLineBytes);
  }
};
} // namespace

static Cache cache;

char *cachedRemoteBytes(Window &window, int rank, size_t offset, Use use) {
  if (cache.tags.empty()) [[unlikely]] {
    cache.tags = Array<LineTag>(kLines);
    cache.lines = Array<char>(kLines * kLineBytes);
  }
  size_t line = offset / kLineBytes;
  uint64_t start = (window.id() + (uint64_t{1} << 20) * rank) *
                       uint64_t{0x9e3779b97f4a7c15} >>
                   48;
  size_t place = (start + line) % kLines;
  LineTag &tag = cache.tags[place];
  if (tag.line != line || tag.windowId != window.id() || tag.rank != rank ||
      tag.lastEpoch < cache.epoch) [[unlikely]] {
    cache.writeBack(place);
    window.read(rank, line * kLineBytes, cache.bytesAt(place), kLineBytes);
    tag = {&window,     line, use == Use::Constant ? kForever : cache.epoch,
           window.id(), rank, /*dirty=*/false,
           tag.listed};
  }
  if (use == Use::Write) {
    tag.dirty = true;
    if (!std::exchange(tag.listed, true))
      cache.written.push_back(place);
  }
  return cache.bytesAt(place) + offset % kLineBytes;
}

void endCacheEpoch() {
  for (uint32_t place : cache.written) {
    cache.writeBack(place);
    cache.tags[place].listed = false;
  }
  cache.written.clear();
  ++cache.epoch;
}

} // namespace gm::rt
