//===- Annotate.cpp - Passes that only add attributes ---------------------===//

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"

namespace gm::graph {
#define GEN_PASS_DEF_ANNOTATEACCESS
#define GEN_PASS_DEF_DESCRIBEPARAMETERS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
struct AnnotateAccess : graph::impl::AnnotateAccessBase<AnnotateAccess> {
  void runOnOperation() override {
    getOperation().walk([&](AccessOpInterface access) {
      if (isElement(access.getAccessKey().getType()))
        access->setAttr("access", StringAttr::get(&getContext(),
                                                  getLocality(access).str()));
    });
  }
};

struct DescribeParameters
    : graph::impl::DescribeParametersBase<DescribeParameters> {
  void runOnOperation() override {
    func::FuncOp function = getOperation();
    if (!function->hasAttr(GraphDialect::kEntryAttr))
      return;
    Footprint footprint(function);
    for (BlockArgument parameter : function.getArguments()) {
      unsigned number = parameter.getArgNumber();
      Type type = parameter.getType();
      if ((!isa<PropertyType>(type) && !isCollection(type)) ||
          function.getArgAttr(number, GraphDialect::kAccessAttr))
        continue;
      std::string access = footprint.mayRead(parameter) ? "r" : "";
      access += footprint.mayWrite(parameter) ? "w" : "";
      function.setArgAttr(number, GraphDialect::kAccessAttr,
                          StringAttr::get(&getContext(), access));
    }
  }
};
} // namespace
