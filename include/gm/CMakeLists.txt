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
  GraphAttributes.h.inc -gen-attrdef-decls
  GraphAttributes.cpp.inc -gen-attrdef-defs
  GraphTypes.h.inc -gen-typedef-decls GraphTypes.cpp.inc -gen-typedef-defs)
gm_tablegen(Dialect/Graph/IR/GraphInterfaces.td
  GraphInterfaces.h.inc -gen-op-interface-decls
  GraphInterfaces.cpp.inc -gen-op-interface-defs)
gm_tablegen(Dialect/Graph/IR/GraphOps.td
  GraphOps.h.inc -gen-op-decls GraphOps.cpp.inc -gen-op-defs)
gm_tablegen(Dialect/Graph/TransformOps/TransformOps.td
  TransformOps.h.inc -gen-op-decls TransformOps.cpp.inc -gen-op-defs)
gm_tablegen(Dialect/Graph/Transforms/Passes.td
  Passes.h.inc "-gen-pass-decls -name=Graph")

gm_tablegen(Dialect/Spmd/IR/SpmdEnums.td
  SpmdEnums.h.inc -gen-enum-decls SpmdEnums.cpp.inc -gen-enum-defs)
gm_tablegen(Dialect/Spmd/IR/SpmdOps.td
  SpmdDialect.h.inc "-gen-dialect-decls -dialect=spmd"
  SpmdDialect.cpp.inc "-gen-dialect-defs -dialect=spmd"
  SpmdTypes.h.inc "-gen-typedef-decls -typedefs-dialect=spmd"
  SpmdTypes.cpp.inc "-gen-typedef-defs -typedefs-dialect=spmd"
  SpmdOps.h.inc -gen-op-decls SpmdOps.cpp.inc -gen-op-defs)
gm_tablegen(Dialect/Spmd/IR/SpmdInterfaces.td
  SpmdInterfaces.h.inc -gen-op-interface-decls
  SpmdInterfaces.cpp.inc -gen-op-interface-defs)
gm_tablegen(Dialect/Spmd/Transforms/Passes.td
  Passes.h.inc "-gen-pass-decls -name=Spmd")

gm_tablegen(Dialect/Exec/IR/ExecEnums.td
  ExecEnums.h.inc -gen-enum-decls ExecEnums.cpp.inc -gen-enum-defs)
gm_tablegen(Dialect/Exec/IR/ExecInterfaces.td
  ExecInterfaces.h.inc -gen-op-interface-decls
  ExecInterfaces.cpp.inc -gen-op-interface-defs)
gm_tablegen(Dialect/Exec/IR/ExecOps.td
  ExecDialect.h.inc "-gen-dialect-decls -dialect=exec"
  ExecDialect.cpp.inc "-gen-dialect-defs -dialect=exec"
  ExecOps.h.inc -gen-op-decls ExecOps.cpp.inc -gen-op-defs)
gm_tablegen(Dialect/Exec/Transforms/Passes.td
  Passes.h.inc "-gen-pass-decls -name=Exec")

gm_tablegen(Conversion/Passes.td Passes.h.inc "-gen-pass-decls -name=Conversion")

add_custom_target(GMTableGen DEPENDS ${TABLEGEN_OUTPUT})
