//===- SpmdEnums.td - The enums of the spmd dialect ---------*- tablegen -*-===//

include "mlir/IR/EnumAttr.td"

// The values are those of `gm_outbox_mode`.
def Spmd_OutboxMode : I32EnumAttr<"OutboxMode", "where updates wait", [
    I32EnumAttrCase<"Sparse", 0, "sparse">,
    I32EnumAttrCase<"Dense", 1, "dense">,
    I32EnumAttrCase<"Hashed", 2, "hashed">]> {
  let cppNamespace = "::gm::spmd";
}
