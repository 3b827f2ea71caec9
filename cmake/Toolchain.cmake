# Defaults that must be set before project(): clang, lld and ccache where they
# exist, because they halve the time that MLIR's headers cost.
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  find_program(GM_CLANG clang-22)
  find_program(GM_CLANGXX clang++-22)
  if(GM_CLANG AND GM_CLANGXX)
    set(CMAKE_C_COMPILER ${GM_CLANG} CACHE FILEPATH "C compiler")
    set(CMAKE_CXX_COMPILER ${GM_CLANGXX} CACHE FILEPATH "C++ compiler")
    # In a spelling that g++ takes too, since gmc links with the same flags.
    if(EXISTS /usr/lib/llvm-22/bin/ld.lld)
      set(CMAKE_EXE_LINKER_FLAGS_INIT "-B/usr/lib/llvm-22/bin -fuse-ld=lld")
    endif()
  endif()
endif()

find_program(GM_CCACHE ccache)
if(GM_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER
      env CCACHE_SLOPPINESS=pch_defines,time_macros ${GM_CCACHE})
endif()

set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type")
