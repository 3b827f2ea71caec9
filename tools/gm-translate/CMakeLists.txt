gm_add_compiler_tool(gm-translate gm-translate.cpp LINK GMDriver)
