gm_add_compiler_library(GMSpmdToRuntime
  Builtins.cpp Collections.cpp Columns.cpp Emitter.cpp Exchange.cpp
  Infinities.cpp Kernels.cpp Needs.cpp NodeRows.cpp Outboxes.cpp Progress.cpp
  Properties.cpp Queues.cpp Signature.cpp SpmdToRuntime.cpp Structure.cpp
  Vectors.cpp
  LINK GMExecDialect)
