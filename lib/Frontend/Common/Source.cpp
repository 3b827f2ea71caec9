//===- Source.cpp - The text of a program ---------------------------------===//

#include "Common/Source.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"

#include <array>
#include <cerrno>
#include <iconv.h>

using namespace llvm;

namespace gm::frontend {

constexpr StringLiteral kNameEncoding =
    "name its encoding with --encoding (for gmc run, before the program)";

/// Appends to `text` as much of `bytes` as decodes. Returns what is wrong with
/// the rest, or nothing.
static std::string decode(StringRef bytes, StringRef encoding,
                          std::string &text) {
  if (bytes.size() > kMaxSourceSize)
    return "the file is larger than " + std::to_string(kMaxSourceSize >> 20) +
           " MiB, the limit for a program";
  if (encoding.empty())
    encoding = hasUTF16ByteOrderMark({bytes.data(), bytes.size()}) ? "UTF-16"
                                                                   : "UTF-8";
  iconv_t converter = iconv_open("UTF-8", encoding.str().c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1)
    return "--encoding does not know " + quote(encoding) +
           "; 'iconv --list' prints the names";

  auto convert = [&](char **input, size_t *left) {
    std::array<char, 4096> buffer;
    bool stopped = false;
    do {
      char *end = buffer.data();
      size_t room = buffer.size();
      stopped = iconv(converter, input, left, &end, &room) == SIZE_MAX;
      int reason = errno;
      text.append(buffer.data(), end);
      if (stopped && reason != E2BIG)
        return false;
    } while (stopped);
    return true;
  };
  char *input = const_cast<char *>(bytes.data());
  size_t left = bytes.size();
  // The second call gives up a letter that was held back for an accent.
  bool isWhole = convert(&input, &left) && convert(nullptr, nullptr);
  iconv_close(converter);

  if (size_t zero = text.find('\0'); zero != std::string::npos) {
    text.resize(zero);
    return ("this file has a zero byte, so it is no source; if it is one, " +
            kNameEncoding)
        .str();
  }
  if (isWhole)
    return "";
  return ("this line is not " + encoding + "; " + kNameEncoding).str();
}

static void normalize(std::string &text) {
  constexpr StringLiteral kByteOrderMark = "\xEF\xBB\xBF";
  if (text.starts_with(kByteOrderMark))
    text.erase(0, kByteOrderMark.size());
  for (size_t i = 0; i < text.size(); ++i)
    if (text[i] == '\r' && text[i + 1] != '\n')
      text[i] = '\n';
}

Source::Source(SourceMgr &sources, Diagnostics &diags, StringRef encoding) {
  const MemoryBuffer *file = sources.getMemoryBuffer(sources.getMainFileID());
  name = file->getBufferIdentifier();
  std::string decoded;
  std::string fault = decode(file->getBuffer(), encoding, decoded);
  normalize(decoded);
  unsigned id = sources.AddNewSourceBuffer(
      MemoryBuffer::getMemBufferCopy(decoded, name), {});
  text = sources.getMemoryBuffer(id)->getBuffer();
  if (!fault.empty())
    diags.error(SMLoc::getFromPointer(text.end()), fault);
  lineStarts.push_back(text.data());
  for (const char &c : text)
    if (c == '\n')
      lineStarts.push_back(&c + 1);
}

std::pair<unsigned, unsigned> Source::getLineAndColumn(SMLoc loc) const {
  auto next = upper_bound(lineStarts, loc.getPointer());
  return {next - lineStarts.begin(), loc.getPointer() - next[-1] + 1};
}

} // namespace gm::frontend
