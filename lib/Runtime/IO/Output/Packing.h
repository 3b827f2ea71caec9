//===- Packing.h - Compressing an output in pieces --------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_OUTPUT_PACKING_H
#define GM_RUNTIME_IO_OUTPUT_PACKING_H

#include <string>

namespace gm::rt {

/// Pieces that are packed apart may follow each other in one file.
using Packer = std::string (*)(std::string_view);

/// That which a file's name asks for, or null.
Packer packerFor(const std::string &path);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_OUTPUT_PACKING_H
