//===- Decoders.cpp - Unpacking and decoding, by their libraries ----------===//

#include "ByteSource.h"

#include "gm/Runtime/Graph/Errors.h"

#include <array>
#include <bzlib.h>
#include <cerrno>
#include <cstring>
#include <iconv.h>
#include <lzma.h>
#include <span>
#include <vector>
#include <zlib.h>
#include <zstd.h>

namespace gm::rt {

namespace {
/// Feeds another source through a library's streaming decoder.
class Decoder : public ByteSource {
public:
  Decoder(std::unique_ptr<ByteSource> source, std::string path)
      : source(std::move(source)), path(std::move(path)) {}
  Decoder(const Decoder &) = delete;

  size_t read(char *data, size_t bytes) final {
    size_t done = 0;
    while (done < bytes && (!output.empty() || decodeMore())) {
      size_t count = std::min(bytes - done, output.size());
      std::memcpy(data + done, output.data(), count);
      output = output.subspan(count);
      done += count;
    }
    return done;
  }
  int64_t position() const final { return source->position(); }

protected:
  /// Drops what it has used from the front of `in`, and what it has filled from
  /// the front of `out`. Returns whether the stream could end here.
  virtual bool decode(std::span<char> &in, std::span<char> &out) = 0;
  /// The same once the file has ended, for what the decoder has held back.
  virtual void finish(std::span<char> &in, std::span<char> &out) {}

  [[noreturn]] void fail(const std::string &message) const {
    throw InputError(message, path);
  }

private:
  bool decodeMore() {
    while (true) {
      std::span<char> room(outputBuffer);
      size_t before = input.size();
      if (before != 0 || !atBoundary)
        atBoundary = decode(input, room);
      output = {outputBuffer.data(), room.data()};
      if (!output.empty())
        return true;
      if (input.size() != before || refill())
        continue;
      finish(input, room);
      output = {outputBuffer.data(), room.data()};
      if (output.empty() && (!atBoundary || !input.empty()))
        fail("the file ends too early; it was cut short");
      return !output.empty();
    }
  }

  bool refill() {
    size_t kept = input.size();
    if (kept != 0)
      std::memmove(inputBuffer.data(), input.data(), kept);
    size_t count =
        source->read(inputBuffer.data() + kept, inputBuffer.size() - kept);
    input = {inputBuffer.data(), kept + count};
    return count != 0;
  }

  std::unique_ptr<ByteSource> source;
  std::string path;
  std::vector<char> inputBuffer = std::vector<char>(size_t{1} << 15);
  std::vector<char> outputBuffer = std::vector<char>(size_t{1} << 17);
  std::span<char> input, output;
  bool atBoundary = true;
};

class GzipSource : public Decoder {
public:
  explicit GzipSource(const InputFile &file)
      : Decoder(readFrom(file, 0), file.path) {
    constexpr int kGzipHeader = 16;
    if (inflateInit2(&stream, MAX_WBITS + kGzipHeader) != Z_OK)
      throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream); }

private:
  bool decode(std::span<char> &in, std::span<char> &out) override {
    stream.next_in = reinterpret_cast<Bytef *>(in.data());
    stream.avail_in = in.size();
    stream.next_out = reinterpret_cast<Bytef *>(out.data());
    stream.avail_out = out.size();
    int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
      fail(concat("the gzip data is damaged: ",
                  stream.msg ? stream.msg : zError(status)));
    in = in.last(stream.avail_in);
    out = out.last(stream.avail_out);
    // Files that were joined with `cat` hold several streams.
    if (status == Z_STREAM_END)
      inflateReset(&stream);
    return status == Z_STREAM_END;
  }

  z_stream stream{};
};

class ZstdSource : public Decoder {
public:
  explicit ZstdSource(const InputFile &file)
      : Decoder(readFrom(file, 0), file.path), stream(ZSTD_createDStream()) {
    if (!stream)
      throw std::bad_alloc();
    // Allow for `zstd --long`.
    ZSTD_DCtx_setParameter(stream, ZSTD_d_windowLogMax, 31);
  }
  ~ZstdSource() override { ZSTD_freeDStream(stream); }

private:
  bool decode(std::span<char> &in, std::span<char> &out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    size_t status = ZSTD_decompressStream(stream, &to, &from);
    if (ZSTD_isError(status))
      fail(concat("the zstd data is damaged: ", ZSTD_getErrorName(status)));
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    return status == 0;
  }

  ZSTD_DStream *stream;
};

class XzSource : public Decoder {
public:
  explicit XzSource(const InputFile &file)
      : Decoder(readFrom(file, 0), file.path) {
    start();
  }
  ~XzSource() override { lzma_end(&stream); }

private:
  /// Four times what `xz -9` needs.
  static constexpr uint64_t kMostMemory = uint64_t{256} << 20;

  void start() {
    if (lzma_stream_decoder(&stream, kMostMemory, 0) != LZMA_OK)
      throw std::bad_alloc();
  }

  bool decode(std::span<char> &in, std::span<char> &out) override {
    stream.next_in = reinterpret_cast<uint8_t *>(in.data());
    stream.avail_in = in.size();
    stream.next_out = reinterpret_cast<uint8_t *>(out.data());
    stream.avail_out = out.size();
    lzma_ret status = lzma_code(&stream, LZMA_RUN);
    if (status == LZMA_MEMLIMIT_ERROR)
      fail(concat("the xz data needs more than ", kMostMemory >> 20,
                  " MiB to unpack, which is the limit"));
    if (status == LZMA_MEM_ERROR)
      throw std::bad_alloc();
    if (status != LZMA_OK && status != LZMA_STREAM_END &&
        status != LZMA_BUF_ERROR)
      fail("the xz data is damaged");
    in = in.last(stream.avail_in);
    out = out.last(stream.avail_out);
    if (status == LZMA_STREAM_END)
      start();
    return status == LZMA_STREAM_END;
  }

  lzma_stream stream{};
};

class Bzip2Source : public Decoder {
public:
  explicit Bzip2Source(const InputFile &file)
      : Decoder(readFrom(file, 0), file.path) {
    start();
  }
  ~Bzip2Source() override { BZ2_bzDecompressEnd(&stream); }

private:
  void start() {
    if (BZ2_bzDecompressInit(&stream, /*verbosity=*/0, /*small=*/0) != BZ_OK)
      throw std::bad_alloc();
  }

  bool decode(std::span<char> &in, std::span<char> &out) override {
    stream.next_in = in.data();
    stream.avail_in = in.size();
    stream.next_out = out.data();
    stream.avail_out = out.size();
    int status = BZ2_bzDecompress(&stream);
    if (status != BZ_OK && status != BZ_STREAM_END)
      fail("the bzip2 data is damaged");
    in = in.last(stream.avail_in);
    out = out.last(stream.avail_out);
    if (status == BZ_STREAM_END) {
      BZ2_bzDecompressEnd(&stream);
      start();
    }
    return status == BZ_STREAM_END;
  }

  bz_stream stream{};
};

class EncodedSource : public Decoder {
public:
  EncodedSource(std::unique_ptr<ByteSource> source, const std::string &encoding,
                const std::string &path)
      : Decoder(std::move(source), path),
        converter(iconv_open("UTF-8", encoding.c_str())) {
    // A suffix such as "//IGNORE" would have iconv drop what it cannot read.
    if (reinterpret_cast<intptr_t>(converter) == -1 ||
        encoding.find('/') != std::string::npos)
      throw InputError(concat("unknown --encoding ", quote(encoding),
                              "; `iconv -l` lists the names"));
  }
  ~EncodedSource() override { iconv_close(converter); }

private:
  bool decode(std::span<char> &in, std::span<char> &out) override {
    char *from = in.data(), *to = out.data();
    size_t inLeft = in.size(), outLeft = out.size();
    bool isBad = iconv(converter, &from, &inLeft, &to, &outLeft) == SIZE_MAX &&
                 errno == EILSEQ;
    in = in.last(inLeft);
    out = out.last(outLeft);
    if (isBad)
      markBadByte(in, out);
    return true;
  }

  /// Some encodings hold a letter back in case an accent follows.
  void finish(std::span<char> &in, std::span<char> &out) override {
    char *to = out.data();
    size_t outLeft = out.size();
    iconv(converter, nullptr, nullptr, &to, &outLeft);
    out = out.last(outLeft);
    markBadByte(in, out);
  }

  static void markBadByte(std::span<char> &in, std::span<char> &out) {
    if (in.empty() || out.empty())
      return;
    out[0] = '\xFF';
    in = in.subspan(1);
    out = out.subspan(1);
  }

  iconv_t converter;
};
} // namespace

bool decodesAsUtf8(std::string_view bytes) {
  static thread_local iconv_t converter = iconv_open("UTF-32LE", "UTF-8");
  std::array<char, 4096> scratch; // Only written.
  char *from = const_cast<char *>(bytes.data());
  for (size_t inLeft = bytes.size(); inLeft != 0;) {
    char *to = scratch.data();
    size_t outLeft = scratch.size();
    if (iconv(converter, &from, &inLeft, &to, &outLeft) == SIZE_MAX &&
        errno != E2BIG)
      return false;
  }
  return true;
}

template <typename Source>
static std::unique_ptr<ByteSource> unpackWith(const InputFile &file) {
  return std::make_unique<Source>(file);
}

Unpacker unpackerFor(std::string_view head) {
  if (head.starts_with("\x1F\x8B"))
    return unpackWith<GzipSource>;
  if (head.starts_with("\x28\xB5\x2F\xFD") ||
      head.starts_with("\x50\x2A\x4D\x18")) // As pzstd writes it.
    return unpackWith<ZstdSource>;
  if (head.starts_with("\xFD\x37zXZ"))
    return unpackWith<XzSource>;
  // The first block follows, or else the end.
  if (head.starts_with("BZh") &&
      (head.find("1AY&SY") == 4 || head.find("\x17rE8P\x90") == 4))
    return unpackWith<Bzip2Source>;
  return nullptr;
}

std::unique_ptr<ByteSource> readEncoded(std::unique_ptr<ByteSource> source,
                                        const std::string &encoding,
                                        const std::string &path) {
  return std::make_unique<EncodedSource>(std::move(source), encoding, path);
}

} // namespace gm::rt
