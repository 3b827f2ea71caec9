gm_add_compiler_tool(gm-opt gm-opt.cpp LINK GMDriver)
# Plugins find our dialects and analyses in the tool that loads them.
set_target_properties(gm-opt PROPERTIES ENABLE_EXPORTS ON)
