gm_add_compiler_library(GMAnalysis
  Access.cpp Assumptions.cpp Footprint.cpp Statements.cpp
  LINK GMSupport)
