//===- ExecInterfaces.td - Ranges that threads share -------*- tablegen -*-===//

include "mlir/IR/OpBase.td"

def Divisible : OpInterface<"DivisibleRangeInterface"> {
  let cppNamespace = "::gm::exec";
  let description = [{
    A range of a rank's own work that the runtime can divide among threads. A loop
    over any other range keeps one thread, and gets no prefetching.
  }];
  let methods = [
    InterfaceMethod<"What the items are.", "::gm::exec::Work", "getWork">];
  let extraClassDeclaration = [{
    /// The graph or the frontier that the items come from.
    ::mlir::Value getSource() { return getOperation()->getOperand(0); }
  }];
}
