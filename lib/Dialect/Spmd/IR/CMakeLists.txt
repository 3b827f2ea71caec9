gm_add_compiler_library(GMSpmdDialect SpmdDialect.cpp SpmdOps.cpp
  LINK GMAnalysis)
