//===- Polls.cpp - Letting a host stop generated code ---------------------===//

#include "Polls.h"

#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

/// An innermost loop with a known count is left alone: it is most often over
/// one row or one array, and is where the time goes.
static SmallVector<BasicBlock *> findLongLoops(Function &function) {
  DominatorTree dominators(function);
  LoopInfo loops(dominators);
  TargetLibraryInfoImpl known(function.getParent()->getTargetTriple());
  TargetLibraryInfo library(known);
  AssumptionCache assumptions(function);
  ScalarEvolution evolution(function, library, assumptions, dominators, loops);
  SmallVector<BasicBlock *> headers;
  for (Loop *loop : loops.getLoopsInPreorder())
    if (!loop->isInnermost() ||
        isa<SCEVCouldNotCompute>(
            evolution.getSymbolicMaxBackedgeTakenCount(loop)))
      headers.push_back(loop->getHeader());
  return headers;
}

void gm::insertPolls(Module &module) {
  IRBuilder<> builder(module.getContext());
  Constant *reasons =
      module.getOrInsertGlobal("gm_stop_reasons", builder.getInt32Ty());
  FunctionCallee stop =
      module.getOrInsertFunction("gm_stop", builder.getVoidTy());
  MDNode *rarely = MDBuilder(module.getContext()).createUnlikelyBranchWeights();
  for (Function &function : module) {
    if (function.isDeclaration())
      continue;
    for (BasicBlock *header : findLongLoops(function)) {
      builder.SetInsertPoint(header->getFirstInsertionPt());
      Value *isAsked = builder.CreateIsNotNull(builder.CreateLoad(
          builder.getInt32Ty(), reasons, /*isVolatile=*/true));
      builder.SetInsertPoint(SplitBlockAndInsertIfThen(
          isAsked, builder.GetInsertPoint(), /*Unreachable=*/true, rarely));
      builder.CreateCall(stop)->setDoesNotReturn();
    }
  }
}
