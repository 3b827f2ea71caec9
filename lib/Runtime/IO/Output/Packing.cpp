//===- Packing.cpp - Compressing an output in pieces ----------------------===//

#include "Packing.h"

#include "gm/Runtime/IO/Text.h"

#include <bzlib.h>
#include <lzma.h>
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

static std::string xzPacked(std::string_view bytes) {
  constexpr int kLevel = 2;
  std::string packed(lzma_stream_buffer_bound(bytes.size()), 0);
  size_t size = 0;
  if (lzma_easy_buffer_encode(kLevel, LZMA_CHECK_CRC64, nullptr,
                              reinterpret_cast<const uint8_t *>(bytes.data()),
                              bytes.size(),
                              reinterpret_cast<uint8_t *>(packed.data()), &size,
                              packed.size()) != LZMA_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

static std::string bzip2Packed(std::string_view bytes) {
  // Its manual bounds the result by 1% and 600 bytes more than the input.
  constexpr int kLevel = 9, kSpare = 600;
  std::string packed(bytes.size() + bytes.size() / 100 + kSpare + 1, 0);
  auto size = static_cast<unsigned>(packed.size());
  if (BZ2_bzBuffToBuffCompress(packed.data(), &size,
                               const_cast<char *>(bytes.data()), bytes.size(),
                               kLevel, 0, 0) != BZ_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

Packer packerFor(const std::string &path) {
  if (extensionOf(path) == ".xz")
    return xzPacked;
  if (extensionOf(path) == ".bz2")
    return bzip2Packed;
  if (extensionOf(path) == ".gz")
    return gzipped;
  return isOneOf(extensionOf(path), {".zst", ".zstd"}) ? zstdPacked : nullptr;
}

} // namespace gm::rt
