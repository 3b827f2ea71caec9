//===- Source.cpp - The text of a program ---------------------------------===//

#include "Common/Source.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;

namespace gm::frontend {

static std::string normalize(StringRef original) {
  ArrayRef<char> bytes(original.data(), original.size());
  std::string text;
  if (!hasUTF16ByteOrderMark(bytes) || !convertUTF16ToUTF8String(bytes, text)) {
    original.consume_front("\xEF\xBB\xBF");
    text = original;
  }
  for (size_t i = 0; i < text.size(); ++i)
    if (text[i] == '\r' && text[i + 1] != '\n')
      text[i] = '\n';
  return text;
}

Source::Source(SourceMgr &sources, Diagnostics &diags) {
  const MemoryBuffer *file = sources.getMemoryBuffer(sources.getMainFileID());
  name = file->getBufferIdentifier();
  bool fits = file->getBufferSize() <= kMaxSourceSize;
  unsigned id = sources.AddNewSourceBuffer(
      MemoryBuffer::getMemBufferCopy(fits ? normalize(file->getBuffer()) : "",
                                     name),
      {});
  text = sources.getMemoryBuffer(id)->getBuffer();
  if (!fits)
    diags.error(SMLoc::getFromPointer(text.data()),
                "the file is larger than " + Twine(kMaxSourceSize >> 20) +
                    " MiB, the limit for a program");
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
