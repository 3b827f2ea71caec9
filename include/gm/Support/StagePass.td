//===- StagePass.td - Passes that know their stages --------*- tablegen -*-===//

#ifndef GM_SUPPORT_STAGEPASS_TD
#define GM_SUPPORT_STAGEPASS_TD

include "mlir/Pass/PassBase.td"

// A pass on functions that refuses IR before the stage `first` or after `last`.
class StagePass<string name, string first, string last> : PassBase<name,
    "::gm::StagePass<::gm::Stage::" # first # ", ::gm::Stage::" # last # ">">;

#endif // GM_SUPPORT_STAGEPASS_TD
