gm_add_compiler_tool(gm-reduce gm-reduce.cpp LINK GMDriver)
