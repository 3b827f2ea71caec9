//===- VectorValues.h - Vectors, to and from text ---------------*- C++ -*-===//
//
// A vector is written as a sequence is: "[1, 2.5]".
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_MAIN_VECTORVALUES_H
#define GM_RUNTIME_MAIN_VECTORVALUES_H

#include "Values.h"

namespace gm::rt {

/// The cells of some elements of a property, whose numbers have `type`.
Strings formatVectors(gm_type type, const gm_property &property,
                      const std::vector<int64_t> &indices, Syntax syntax);

/// Collective: the numbers of all texts in a row. An empty text gives zeros.
std::vector<gm_word> parseVectors(const Type &number, int64_t lanes,
                                  const Strings &texts, const Blame &blame);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_VECTORVALUES_H
