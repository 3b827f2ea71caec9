//===- Builtins.cpp - Lowering of strings, output and foreign code --------===//

#include "Lowering.h"

#include "gm/Conversion/Passes.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static Value lowerString(Emitter &e, graph::StringOp op, ValueRange) {
  auto strings = e.state.module->getAttrOfType<ArrayAttr>(kStringsAttr);
  return e.i64(llvm::find(strings, op.getValueAttr()) - strings.begin());
}

/// The format, the types of the values, and the values.
template <typename Op>
static SmallVector<Argument> formatArguments(Emitter &e, Op op, ValueRange in) {
  std::string types;
  for (Type type : op.getValues().getTypes())
    types += static_cast<char>(abiType(type));
  return {e.text(op.getFormat()), e.text(types), e.words(in)};
}

constexpr StringLiteral kForeignPrelude = R"(#include <algorithm>
#include <cassert>
#include <climits>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <math.h>
#include <string>

template <typename T> static T gm_from_word(int64_t word) {
  if constexpr (std::is_floating_point_v<T>)
    return static_cast<T>(__builtin_bit_cast(double, word));
  else
    return (T)word;
}
template <typename T> static int64_t gm_to_word(T value) {
  if constexpr (std::is_floating_point_v<T>)
    return __builtin_bit_cast(int64_t, static_cast<double>(value));
  else
    return value;
}
)";

static StringRef cxxType(Type type) {
  // In the order of `gm_type`.
  constexpr StringLiteral names[] = {"bool",    "int32_t",     "int64_t",
                                     "float",   "double",      "int64_t",
                                     "int64_t", "const char *"};
  return names[abiType(type)];
}

/// A function that takes its operands as words and leaves its results there.
static void defineForeign(raw_ostream &os, StringRef name,
                          graph::ForeignOp op) {
  os << "\nextern \"C\" void " << name << "(int64_t *gm_words) {\n";
  for (auto [i, type] : llvm::enumerate(op.getOperandTypes()))
    os << llvm::formatv("  {0} gm_{1} = gm_from_word<{0}>(gm_words[{1}]);\n",
                        cxxType(type), i);
  for (auto [i, type] : llvm::enumerate(op.getResultTypes()))
    os << llvm::formatv("  {0} gm_result_{1} = {{};\n", cxxType(type), i);
  os << "  {\n";
  if (auto position = op.getLoc()->findInstanceOf<FileLineColLoc>()) {
    os << "#line " << std::max(position.getLine(), 1U) << " \"";
    os.write_escaped(position.getFilename()) << "\"\n";
  }
  os << op.getCode() << "\n  }\n";
  for (unsigned i = 0; i < op.getNumResults(); ++i)
    os << llvm::formatv("  gm_words[{0}] = gm_to_word(gm_result_{0});\n", i);
  os << "}\n";
}

static Values lowerForeign(Emitter &e, graph::ForeignOp op, ValueRange in) {
  std::string name = "gm_foreign_" + std::to_string(e.state.numForeign++);
  llvm::raw_string_ostream os(e.state.foreignSource);
  if (e.state.foreignSource.empty())
    os << kForeignPrelude;
  defineForeign(os, name, op);

  Values inputs;
  for (auto [type, value] : llvm::zip(op.getOperandTypes(), in))
    inputs.push_back(isa<graph::StringType>(type)
                         ? e.call(GM_CALLEE(gm_string_text), {value})
                         : value);
  Value words = e.words(inputs, op.getNumResults());
  e.call(Callee(name, static_cast<void (*)(gm_word *)>(nullptr)), {words});
  return e.readWords(words, op.getResultTypes());
}

void lowering::addBuiltinPatterns(Patterns &patterns) {
  using namespace graph;
  patterns.add<StringOp>(lowerString);
  patterns.addCall<LengthOp>(GM_CALLEE(gm_string_length));
  patterns.add<MatchOp>([](Emitter &e, MatchOp op, ValueRange in) {
    return e.resize(
        e.call(GM_CALLEE(gm_string_match), {op.getRelation(), in[0], in[1]}),
        op.getType());
  });
  patterns.addCall<UniformOp>(GM_CALLEE(gm_uniform));
  patterns.addCall<RandomOp>(GM_CALLEE(gm_random));
  patterns.add<PrintOp>([](Emitter &e, PrintOp op, ValueRange in) {
    e.call(GM_CALLEE(gm_print), formatArguments(e, op, in));
  });
  auto reportBy = [](const Callee &callee) {
    return [=](Emitter &e, auto op, ValueRange in) {
      SmallVector<Argument> arguments = formatArguments(e, op, in);
      arguments.insert(arguments.begin(), e.where());
      e.call(callee, arguments);
    };
  };
  patterns.add<WarnOp>(reportBy(GM_CALLEE(gm_warn)));
  patterns.add<ErrorOp>(reportBy(GM_CALLEE(gm_fail)));
  patterns.add<AssertOp>([](Emitter &e, AssertOp op, ValueRange in) {
    e.ifThen(e.negate(in[0]), [&] {
      e.call(GM_CALLEE(gm_abort), {e.where(), e.text(op.getMessage())});
    });
  });
  patterns.add<ForeignOp>(lowerForeign);
}
