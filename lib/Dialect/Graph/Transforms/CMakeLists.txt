gm_add_compiler_library(GMGraphTransforms
  Annotate.cpp DistributeSets.cpp ExpandDeferred.cpp ExpandTraversals.cpp
  PrivatizeProperties.cpp
  LINK GMAnalysis)
