gm_add_compiler_library(GMSpmdUtils Regions.cpp LINK GMSpmdDialect)
