gm_add_compiler_library(GMGraphTransforms
  Annotate.cpp ChooseDirection.cpp CleanProperties.cpp CopyChanges.cpp
  DistributeSets.cpp ExpandDeferred.cpp ExpandSums.cpp ExpandTraversals.cpp
  ForwardLoads.cpp FuseLoops.cpp HoistTerms.cpp InferFrontiers.cpp
  InferLevels.cpp Monotonicity.cpp NormalizeZeros.cpp
  PrioritizeFixedPoints.cpp PrivatizeProperties.cpp Relaxation.cpp
  ScheduleSweeps.cpp SkipReverseEdges.cpp SplitLoops.cpp
  LINK GMAnalysis)
