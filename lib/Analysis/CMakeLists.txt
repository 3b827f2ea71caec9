gm_add_compiler_library(GMAnalysis Access.cpp Footprint.cpp LINK GMSupport)
