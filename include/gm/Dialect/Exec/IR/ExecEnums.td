//===- ExecEnums.td - The enums of the exec dialect --------*- tablegen -*-===//

include "mlir/IR/EnumAttr.td"

// The values are those of `gm_work`.
def Exec_Work : I32EnumAttr<"Work", "the range of a divided loop", [
    I32EnumAttrCase<"Nodes", 0, "nodes">, I32EnumAttrCase<"Members", 1, "members">,
    I32EnumAttrCase<"Queue", 2, "queue">, I32EnumAttrCase<"Batches", 3, "batches">,
    I32EnumAttrCase<"Sweep", 4, "sweep">, I32EnumAttrCase<"Strips", 5, "strips">]> {
  let cppNamespace = "::gm::exec";
}

def Exec_Protocol : I32EnumAttr<"Protocol", "how threads update one element", [
    I32EnumAttrCase<"Atomic", 0, "atomic">, I32EnumAttrCase<"Locked", 1, "locked">]> {
  let cppNamespace = "::gm::exec";
}
