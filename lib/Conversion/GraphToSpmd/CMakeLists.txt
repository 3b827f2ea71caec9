gm_add_compiler_library(GMGraphToSpmd Sharing.cpp Spmdize.cpp
  LINK GMGraphTransforms GMSpmdUtils)
