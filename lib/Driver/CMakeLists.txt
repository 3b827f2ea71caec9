gm_add_compiler_library(GMDriver
  Cache.cpp Compile.cpp Driver.cpp Explain.cpp Exports.cpp Header.cpp Launch.cpp
  List.cpp
  LINK GMGreenMarl GMPipelines GMTarget)
target_compile_definitions(GMDriver PRIVATE GM_VERSION="${PROJECT_VERSION}")
