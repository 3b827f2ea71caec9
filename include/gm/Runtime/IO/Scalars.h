//===- Scalars.h - Numbers and Booleans as text -----------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_SCALARS_H
#define GM_RUNTIME_IO_SCALARS_H

#include "gm/Runtime/ABI.h"

#include <optional>
#include <string>
#include <string_view>

namespace gm::rt {

/// What "1,234" and "1.234" mean. Where the mark is only likely, a number that
/// reads well with the other is accepted, unless it could be either.
enum class DecimalMark { Point, Comma, LikelyPoint, LikelyComma };

/// The name of a scalar type in Green-Marl.
std::string_view typeName(gm_type type);

/// The word for a `Bool` or a number. Throws `InputError` with the text.
gm_word parseScalar(std::string_view text, gm_type type,
                    DecimalMark mark = DecimalMark::Point);

/// The same for a number that is no text.
gm_word numberAs(double value, gm_type type);

/// Digits with an optional sign, if they fit.
std::optional<int64_t> toInteger(std::string_view text);
std::optional<bool> toBool(std::string_view text);
/// The number, if `parseScalar` would accept it as a `Double`.
std::optional<double> toNumber(std::string_view text, DecimalMark mark);

/// Appends a `Bool` or a number, in the fewest digits that read back exactly.
/// Returns false for "inf", "-inf" and "nan", which JSON has no numbers for.
bool appendScalar(std::string &out, gm_type type, gm_word word);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_SCALARS_H
