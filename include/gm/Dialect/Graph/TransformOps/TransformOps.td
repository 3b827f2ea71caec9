//===- TransformOps.td - Set schedules from a script -------*- tablegen -*-===//

include "gm/Dialect/Graph/IR/GraphBase.td"
include "mlir/Dialect/Transform/IR/TransformDialect.td"
include "mlir/Dialect/Transform/IR/TransformTypes.td"
include "mlir/Dialect/Transform/Interfaces/TransformInterfaces.td"

class GraphTransformOp<string mnemonic, list<Trait> traits = []>
    : Op<Transform_Dialect, "graph." # mnemonic,
         traits # [DeclareOpInterfaceMethods<TransformOpInterface>]> {
  let cppNamespace = "::gm::graph";
}

class FindLoopsOp<string mnemonic> : GraphTransformOp<mnemonic,
    [MemoryEffectsOpInterface, NavigationTransformOpTrait]> {
  let description = [{
    Finds them inside the ops of a handle, in the order of the program. With `line`,
    only those that start on that line of the source. It fails if there is none.
  }];
  let arguments = (ins Transform_AnyOpType:$scope, OptionalAttr<I64Attr>:$line);
  let results = (outs Transform_AnyOpType:$loops);
  let assemblyFormat = "`in` $scope (`line` $line^)? attr-dict";
}
def FindFixpointsOp : FindLoopsOp<"fixpoints"> {
  let summary = "A handle to `graph.fixpoint` ops";
}
def FindTraversalsOp : FindLoopsOp<"traversals"> {
  let summary = "A handle to `graph.traverse` ops";
}

def SetScheduleOp : GraphTransformOp<"schedule",
    [DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "Makes choices for fixed points or traversals";
  let description = [{
    The loops keep their other choices. It fails, with the reason and without a
    change, if the facts of one loop do not allow it.

    ```mlir
    %loop = transform.graph.traversals in %program line 12
    transform.graph.schedule %loop <direction = pull, frontier = dense>
    ```
  }];
  let arguments = (ins Transform_AnyOpType:$loops,
                       Graph_LoopScheduleAttr:$choices);
  let assemblyFormat = "$loops $choices attr-dict";
}
