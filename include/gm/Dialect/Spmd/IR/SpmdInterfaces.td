//===- SpmdInterfaces.td - How far an op reaches -----------*- tablegen -*-===//

#ifndef GM_SPMD_INTERFACES_TD
#define GM_SPMD_INTERFACES_TD

include "mlir/IR/OpBase.td"

def ReachOpInterface : OpInterface<"ReachOpInterface"> {
  let cppNamespace = "::gm::spmd";
  let description = [{
    Says how an op involves other ranks. Its memory effects say which properties
    that concerns. Passes ask `spmd::getReach`, which also answers for ops without
    this interface.
  }];
  let methods = [InterfaceMethod<"The op's own reach, without its regions.",
                                 "::gm::spmd::Reach", "getReach">];
}

class ReachTrait<string reach>
    : ParamNativeOpTrait<"Reaches", "::gm::spmd::Reach::" # reach> {
  let cppNamespace = "::gm::spmd";
}

// Implements the interface with a constant.
class Reaches<string reach> : TraitList<[ReachOpInterface, ReachTrait<reach>]>;

def Local : Reaches<"Local">;
def OneSided : Reaches<"OneSided">;
def InStep : Reaches<"InStep">;

#endif // GM_SPMD_INTERFACES_TD
