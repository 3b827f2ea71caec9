//===- SpmdEnums.td - The enums of the spmd dialect ---------*- tablegen -*-===//

include "mlir/IR/EnumAttr.td"

// The values are those of `gm_outbox_mode`.
def Spmd_OutboxMode : I32EnumAttr<"OutboxMode", "where updates wait", [
    I32EnumAttrCase<"Sparse", 0, "sparse">,
    I32EnumAttrCase<"Dense", 1, "dense">,
    I32EnumAttrCase<"Hashed", 2, "hashed">]> {
  let cppNamespace = "::gm::spmd";
}

// Bit d stands for the `gm_direction` d.
def Spmd_Directions : I32EnumAttr<"Directions", "out-edges, in-edges or both", [
    I32EnumAttrCase<"Out", 1, "out">, I32EnumAttrCase<"In", 2, "in">,
    I32EnumAttrCase<"Both", 3, "both">]> {
  let cppNamespace = "::gm::spmd";
}
