gm_add_compiler_library(GMPipelines Pipelines.cpp Registration.cpp
  LINK GMGraphTransforms GMGraphTransformOps GMGraphToSpmd GMSpmdTransforms
       GMExecTransforms GMLoopsToSCF GMSpmdToRuntime GMOutlineParts)
