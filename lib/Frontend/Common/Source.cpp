//===- Source.cpp - The text of a program ---------------------------------===//

#include "Common/Source.h"

#include "gm/Target/Toolchain.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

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

Source::Source(SourceMgr &manager, const MemoryBuffer &file, Diagnostics &diags,
               StringRef encoding) {
  std::string decoded;
  std::string fault = decode(file.getBuffer(), encoding, decoded);
  normalize(decoded);
  const MemoryBuffer *kept = manager.getMemoryBuffer(manager.AddNewSourceBuffer(
      MemoryBuffer::getMemBufferCopy(decoded, file.getBufferIdentifier()), {}));
  name = kept->getBufferIdentifier();
  text = kept->getBuffer();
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

Sources::Sources(SourceMgr &manager, Diagnostics &diags, StringRef encoding)
    : manager(manager), diags(diags), encoding(encoding) {
  files.emplace_back(manager, *manager.getMemoryBuffer(manager.getMainFileID()),
                     diags, encoding);
}

const Source &Sources::getFileAt(SMLoc loc) const {
  return *find_if(files, [&](const Source &file) {
    return file.getText().begin() <= loc.getPointer() &&
           loc.getPointer() <= file.getText().end();
  });
}

const Source *Sources::import(SMLoc loc, StringRef name, bool isBundled) {
  auto refuse = [&](const Twine &text) {
    diags.error(loc, text);
    return nullptr;
  };
  SmallString<128> path(name);
  if (isBundled) {
    path = getBundledPath(name + ".gm");
  } else if (sys::path::is_relative(path)) {
    path = sys::path::parent_path(getFileAt(loc).getName());
    sys::path::append(path, name);
  }
  if (isBundled && !sys::fs::exists(path)) {
    std::vector<std::string> known = listBundled();
    if (is_contained(known, (name + ".palgol").str()))
      return refuse(quote(name) + " is in Palgol, which cannot be imported");
    return refuse("no bundled algorithm is called " + quote(name) +
                  suggest(name, to_vector_of<StringRef>(known)));
  }
  if (sys::path::extension(path).equals_insensitive(".palgol"))
    return refuse(quote(name) + " is in Palgol, which cannot be imported");
  for (const Source &file : files)
    if (sys::fs::equivalent(path, file.getName()))
      return &file;
  if (sys::fs::exists(path) && !sys::fs::is_regular_file(path))
    return refuse(quote(path) + " is not a regular file");
  auto file = MemoryBuffer::getFile(path);
  if (!file)
    return refuse("cannot read " + quote(path) + ": " +
                  file.getError().message());
  return &files.emplace_back(manager, **file, diags, isBundled ? "" : encoding);
}

} // namespace gm::frontend
