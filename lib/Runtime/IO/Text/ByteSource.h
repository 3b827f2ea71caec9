//===- ByteSource.h - The bytes of a file, unpacked and decoded -*- C++ -*-===//

#ifndef GM_RUNTIME_IO_BYTESOURCE_H
#define GM_RUNTIME_IO_BYTESOURCE_H

#include <cstdint>
#include <memory>
#include <string>

namespace gm::rt {

bool fileExists(const std::string &path);

/// The name of standard input, and the file that holds a copy of it meanwhile.
constexpr const char *kStandardInput = "<stdin>";
inline std::string copyOfStandardInput;
/// Where the file of that name is.
std::string locate(const std::string &path);

/// A regular file, open for reading. Every failure throws `InputError`.
class InputFile {
public:
  explicit InputFile(std::string path);
  InputFile(const InputFile &) = delete;
  ~InputFile();

  /// Reads fewer bytes only at the end of the file.
  size_t readAt(int64_t offset, void *data, size_t bytes) const;
  /// Up to `bytes` from the start.
  std::string head(size_t bytes) const;

  const std::string path;
  int64_t size = 0;

private:
  int descriptor;
};

class ByteSource {
public:
  virtual ~ByteSource() = default;
  /// Reads nothing only at the end.
  virtual size_t read(char *data, size_t bytes) = 0;
  /// How much of the file on disk has been used.
  virtual int64_t position() const = 0;
};

std::unique_ptr<ByteSource> readFrom(const InputFile &file, int64_t offset);

using Unpacker = std::unique_ptr<ByteSource> (*)(const InputFile &);
/// For a file that starts with `head`, or null if it is not compressed.
Unpacker unpackerFor(std::string_view head);

/// Turns text in any encoding that iconv knows into UTF-8. A byte that does not
/// decode becomes one that is no UTF-8, so that whoever counts the lines finds
/// it, and can say where it is.
std::unique_ptr<ByteSource> readEncoded(std::unique_ptr<ByteSource> source,
                                        const std::string &encoding,
                                        const std::string &path);
bool decodesAsUtf8(std::string_view bytes);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_BYTESOURCE_H
