gm_add_compiler_library(GMGraphTransforms
  Annotate.cpp CleanProperties.cpp DistributeSets.cpp ExpandDeferred.cpp
  ExpandSums.cpp ExpandTraversals.cpp ForwardLoads.cpp FuseLoops.cpp
  HoistTerms.cpp NormalizeZeros.cpp PrivatizeProperties.cpp ScheduleSweeps.cpp
  SkipReverseEdges.cpp SplitLoops.cpp
  Raise/EdgeLoops.cpp Raise/Listing.cpp Raise/Monotonicity.cpp
  Raise/RaiseLoops.cpp Raise/Relaxation.cpp Raise/Worklist.cpp
  Schedule/ChooseDirection.cpp Schedule/ChooseSchedules.cpp
  Schedule/CopyChanges.cpp Schedule/InferFrontiers.cpp Schedule/InferLevels.cpp
  Schedule/LowerTraversals.cpp Schedule/PrioritizeFixedPoints.cpp
  LINK GMAnalysis)
