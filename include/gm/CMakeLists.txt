# gm_tablegen(DEFINITIONS output "options" [output "options"]...)
function(gm_tablegen definitions)
  set(LLVM_TARGET_DEFINITIONS ${definitions})
  get_filename_component(folder ${definitions} DIRECTORY)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${folder})
  while(ARGN)
    list(POP_FRONT ARGN output options)
    separate_arguments(options)
    mlir_tablegen(${folder}/${output} ${options})
  endwhile()
  set(TABLEGEN_OUTPUT ${TABLEGEN_OUTPUT} PARENT_SCOPE)
endfunction()

gm_tablegen(Dialect/Graph/IR/GraphBase.td
  GraphDialect.h.inc -gen-dialect-decls GraphDialect.cpp.inc -gen-dialect-defs
  GraphEnums.h.inc -gen-enum-decls GraphEnums.cpp.inc -gen-enum-defs
  GraphTypes.h.inc -gen-typedef-decls GraphTypes.cpp.inc -gen-typedef-defs)
gm_tablegen(Dialect/Graph/IR/GraphInterfaces.td
  GraphInterfaces.h.inc -gen-op-interface-decls
  GraphInterfaces.cpp.inc -gen-op-interface-defs)
gm_tablegen(Dialect/Graph/IR/GraphOps.td
  GraphOps.h.inc -gen-op-decls GraphOps.cpp.inc -gen-op-defs)

add_custom_target(GMTableGen DEPENDS ${TABLEGEN_OUTPUT})
