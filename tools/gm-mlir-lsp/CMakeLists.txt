gm_add_compiler_tool(gm-mlir-lsp gm-mlir-lsp.cpp LINK GMDriver)
