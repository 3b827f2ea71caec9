gm_add_compiler_library(GMSupport Writer.cpp Loops.cpp Remarks.cpp Slice.cpp
  Stage.cpp LINK GMGraphDialect)
