gm_add_compiler_library(GMGraphDialect
  GraphDialect.cpp GraphOps.cpp GraphTypes.cpp LoopOps.cpp Stops.cpp)
