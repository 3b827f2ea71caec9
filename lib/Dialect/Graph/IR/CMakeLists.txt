gm_add_compiler_library(GMGraphDialect
  DerivedOps.cpp GraphDialect.cpp GraphOps.cpp GraphTypes.cpp LoopOps.cpp
  RaisedOps.cpp Schedules.cpp Stops.cpp)
