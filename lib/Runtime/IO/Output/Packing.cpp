//===- Packing.cpp - Compressing an output in pieces ----------------------===//

#include "Packing.h"

#include "gm/Runtime/IO/Text.h"

#include <memory>
#include <zlib.h>
#include <zstd.h>

namespace gm::rt {

static std::string gzipped(std::string_view bytes) {
  constexpr int kGzipHeader = 16, kLevel = 3, kMemory = 8;
  z_stream stream{};
  if (deflateInit2(&stream, kLevel, Z_DEFLATED, MAX_WBITS + kGzipHeader,
                   kMemory, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  std::string packed(deflateBound(&stream, bytes.size()), 0);
  stream.next_in = reinterpret_cast<Bytef *>(const_cast<char *>(bytes.data()));
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef *>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

static std::string zstdPacked(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), 0);
  std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx *)> context(ZSTD_createCCtx(),
                                                              ZSTD_freeCCtx);
  if (!context)
    throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  size_t size = ZSTD_compress2(context.get(), packed.data(), packed.size(),
                               bytes.data(), bytes.size());
  if (ZSTD_isError(size))
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

Packer packerFor(const std::string &path) {
  if (extensionOf(path) == ".gz")
    return gzipped;
  return isOneOf(extensionOf(path), {".zst", ".zstd"}) ? zstdPacked : nullptr;
}

} // namespace gm::rt
