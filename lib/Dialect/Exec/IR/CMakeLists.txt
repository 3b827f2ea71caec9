gm_add_compiler_library(GMExecDialect ExecOps.cpp LINK GMSpmdUtils)
