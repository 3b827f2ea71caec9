gm_add_compiler_tool(gmc gmc.cpp LINK GMDriver)
add_dependencies(gmc gm_runtime gm_shared)
# Plugins find our dialects and analyses in the tool that loads them.
set_target_properties(gmc PROPERTIES ENABLE_EXPORTS ON)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/gm)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/algorithms
     ${PROJECT_BINARY_DIR}/share/gm/algorithms SYMBOLIC)
