//===- GraphInterfaces.td - Property accesses ---------------*- tablegen -*-===//

#ifndef GM_GRAPH_INTERFACES_TD
#define GM_GRAPH_INTERFACES_TD

include "gm/Dialect/Graph/IR/GraphBase.td"

def AccessOpInterface : OpInterface<"AccessOpInterface"> {
  let cppNamespace = "::gm::graph";
  let description = "Reads or writes one element of a property.";
  let methods = [
    InterfaceMethod<"The property.",
        "::mlir::TypedValue<::gm::graph::PropertyType>", "getProperty">,
    InterfaceMethod<"Which element.", "::mlir::Value", "getAccessKey", (ins),
        "return $_op.getKey();">];
}

def UpdateOpInterface : OpInterface<"UpdateOpInterface", [AccessOpInterface]> {
  let cppNamespace = "::gm::graph";
  let description = "A store, which has the kind `any`, or a reduction.";
  let methods = [
    InterfaceMethod<"How the value is combined with the element.",
        "::gm::graph::Reduction", "getKind">,
    InterfaceMethod<"The value.", "::mlir::Value", "getUpdateValue", (ins),
        "return $_op.getValue();">,
    InterfaceMethod<"Properties written when the element improves.",
        "::mlir::OperandRange", "getPayloadProperties">,
    InterfaceMethod<"What is written to them.",
        "::mlir::OperandRange", "getPayloadValues">];
  let extraClassDeclaration = [{
    /// The property, followed by those of the payload.
    ::llvm::SmallVector<::mlir::Value> getProperties();
    /// The value, followed by those of the payload.
    ::llvm::SmallVector<::mlir::Value> getValues();
  }];
}

def ParallelLoopOpInterface : OpInterface<"ParallelLoopOpInterface"> {
  let cppNamespace = "::gm::graph";
  let description = [{
    Runs its body for each item of a range, in any order. Its operands are the
    range and the accumulators' initial values, and its body takes the item and
    the accumulators.
  }];
  let extraSharedClassDeclaration = [{
    ::mlir::BlockArgument getItem() {
      return $_op->getRegion(0).getArgument(0);
    }
    ::mlir::Block::BlockArgListType getAccumulators() {
      return $_op->getRegion(0).getArguments().drop_front();
    }
  }];
  let extraClassDeclaration = [{
    ::mlir::Value getRange() { return (*this)->getOperand(0); }
    ::mlir::Block *getBody() { return &(*this)->getRegion(0).front(); }
  }];
}

def ScheduledOpInterface : OpInterface<"ScheduledOpInterface"> {
  let cppNamespace = "::gm::graph";
  let description = [{
    Has facts and a schedule. `obstacles` says, for a fact that is absent, why it
    could not be proved.
  }];
  let methods = [
    InterfaceMethod<"The schedule, or null.",
        "::gm::graph::LoopScheduleAttr", "getScheduleAttr">,
    InterfaceMethod<"Sets the schedule.", "void", "setScheduleAttr",
        (ins "::gm::graph::LoopScheduleAttr":$schedule)>,
    InterfaceMethod<"Why the op's facts do not allow a schedule, or nothing.",
        "std::string", "findFault",
        (ins "::gm::graph::LoopScheduleAttr":$schedule)>];
  let extraSharedClassDeclaration = [{
    /// The schedule, which makes no choice if the op has none.
    ::gm::graph::LoopScheduleAttr getChoices() {
      auto schedule = $_op.getScheduleAttr();
      return schedule ? schedule : ::gm::graph::LoopScheduleAttr::get(
          $_op->getContext(), {}, {}, {}, {}, {}, {});
    }
  }];
}

def ConsumedRange : NativeOpTrait<"ConsumedRange"> {
  let cppNamespace = "::gm::graph";
}

def NeverNil : NativeOpTrait<"NeverNil"> {
  let cppNamespace = "::gm::graph";
}

class EffectsOn<string effect, list<string> operands> {
  string text = !interleave(!foreach(operand, operands,
      "  ::gm::graph::addEffect(effects, ::mlir::MemoryEffects::" # effect #
      "::get(), get" # operand # "Mutable());\n"), "");
}

class StopsAtNilTrait<string body> : NativeOpTrait<"StopsAtNil", [], "",
    "void $cppClass::getEffects(::gm::graph::Effects &effects) {\n" # body # "}"> {
  let cppNamespace = "::gm::graph";
}

// All effects of an op that stops the run if one of `elements` is NIL. Operands
// are named as in their getters.
class StopsAtNil<list<string> elements, list<string> reads = [],
                 list<string> writes = []> : TraitList<[
    DeclareOpInterfaceMethods<MemoryEffectsOpInterface>,
    StopsAtNilTrait<EffectsOn<"Read", reads>.text #
        EffectsOn<"Write", writes>.text #
        !interleave(!foreach(element, elements,
            "  ::gm::graph::addStopAtNil(effects, get" # element # "());\n"), "")>]>;

// The shapes of a load, a store and a reduction. The `spmd` dialect has the
// same three with other keys.

class LoadOpBase<Dialect dialect, string mnemonic, Type key, list<Trait> traits>
    : Op<dialect, mnemonic,
         traits # [AccessOpInterface, ValueOf<"property", "result">,
                   StopsAtNil<["Key"], ["Property"]>]> {
  let arguments = (ins Graph_PropertyType:$property, key:$key);
  let results = (outs Graph_Value:$result);
  let assemblyFormat = "$property `[` $key `]` attr-dict `:` type($property)";
}

class StoreOpBase<Dialect dialect, string mnemonic, Type key,
                  list<Trait> traits>
    : Op<dialect, mnemonic,
         traits # [UpdateOpInterface, ValueOf<"property", "value">,
                   StopsAtNil<["Key"], [], ["Property"]>]> {
  let arguments = (ins Graph_PropertyType:$property, key:$key,
                       Graph_Value:$value);
  let assemblyFormat =
      "$property `[` $key `]` `,` $value attr-dict `:` type($property)";
  let extraClassDeclaration = [{
    ::gm::graph::Reduction getKind() { return ::gm::graph::Reduction::Any; }
    ::mlir::OperandRange getPayloadProperties() {
      return (*this)->getOperands().take_front(0);
    }
    ::mlir::OperandRange getPayloadValues() { return getPayloadProperties(); }
  }];
}

class ReduceOpBase<Dialect dialect, string mnemonic, Type key,
                   list<Trait> traits>
    : Op<dialect, mnemonic,
         traits # [UpdateOpInterface, ValueOf<"property", "value">,
                   SameVariadicOperandSize,
                   StopsAtNil<["Key"], ["Property"],
                              ["Property", "PayloadProperties"]>]> {
  let arguments = (ins Graph_Reduction:$kind, Graph_PropertyType:$property,
      key:$key, Graph_Scalar:$value,
      Variadic<Graph_PropertyType>:$payloadProperties,
      Variadic<Graph_Scalar>:$payloadValues);
  let assemblyFormat = [{
    $kind $property `[` $key `]` `,` $value attr-dict `:` type($property) ``
    custom<Payload>($payloadProperties, type($payloadProperties),
                    $payloadValues, type($payloadValues))
  }];
  let builders = [OpBuilder<(ins "::gm::graph::Reduction":$kind,
      "::mlir::Value":$property, "::mlir::Value":$key, "::mlir::Value":$value),
      "build($_builder, $_state, kind, property, key, value, {}, {});">];
  let hasVerifier = 1;
  let extraClassDefinition = [{
    ::llvm::LogicalResult $cppClass::verify() {
      return ::gm::graph::verifyReduction(*this);
    }
  }];
}

#endif // GM_GRAPH_INTERFACES_TD
