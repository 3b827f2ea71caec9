//===- SpmdDialect.cpp - Registration, and the generated code -------------===//

#include "gm/Dialect/Spmd/IR/SpmdOps.h"

#include "gm/Dialect/Spmd/IR/CheckpointOps.h"
#include "mlir/IR/DialectImplementation.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm::spmd;
// The generated parsers and printers call these two.
using gm::graph::parsePayload; // NOLINT(misc-unused-using-decls)
using gm::graph::printPayload; // NOLINT(misc-unused-using-decls)

/// The types of an all-reduce follow from its list of reductions.
static ParseResult parseReductions(OpAsmParser &parser, ArrayAttr &reductions,
                                   SmallVectorImpl<Type> &values,
                                   SmallVectorImpl<Type> &results) {
  SmallVector<Type> types;
  auto parseOne = [&]() -> ParseResult {
    gm::graph::AccumulatorType type;
    if (parser.parseType(type))
      return failure();
    types.push_back(type);
    llvm::append_range(values, type.getTypes());
    return success();
  };
  if (parser.parseCommaSeparatedList(AsmParser::Delimiter::Square, parseOne))
    return failure();
  reductions = parser.getBuilder().getTypeArrayAttr(types);
  results.assign(values);
  return success();
}

static void printReductions(OpAsmPrinter &printer, Operation *,
                            ArrayAttr reductions, TypeRange, TypeRange) {
  printer << reductions;
}

#include "gm/Dialect/Spmd/IR/SpmdDialect.cpp.inc"
#include "gm/Dialect/Spmd/IR/SpmdEnums.cpp.inc"
#define GET_TYPEDEF_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdTypes.cpp.inc"
#define GET_OP_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdOps.cpp.inc"
#define GET_OP_CLASSES
#include "gm/Dialect/Spmd/IR/CheckpointOps.cpp.inc"

void SpmdDialect::initialize() {
  addTypes<
#define GET_TYPEDEF_LIST
#include "gm/Dialect/Spmd/IR/SpmdTypes.cpp.inc"
      >();
  addOperations<
#define GET_OP_LIST
#include "gm/Dialect/Spmd/IR/SpmdOps.cpp.inc"
      >();
  addOperations<ResumeOp, CheckpointOp>();
}
