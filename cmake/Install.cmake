# The installed tree, its CMake package and the Debian package. The tools find
# all else relative to themselves, so the folders are fixed: bin, include, lib
# and share. The build tree has the same shape, and a package too.
include(CMakePackageConfigHelpers)

set(package lib/cmake/gm-mlir)
# All that an install needs built, without the tests and benchmarks.
add_custom_target(gm-tools DEPENDS gm_runtime gm_shared)
if(TARGET gm-python)
  add_dependencies(gm-tools gm-python)
endif()
foreach(tool gmc gm-opt gm-reduce gm-translate gm-graph gm-lsp gm-mlir-lsp)
  if(TARGET ${tool})
    # Debian keeps MLIR outside the loader's path.
    set_target_properties(${tool} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    # A wheel builds only some.
    install(TARGETS ${tool} DESTINATION bin OPTIONAL)
    add_dependencies(gm-tools ${tool})
  endif()
endforeach()
install(TARGETS gm_runtime gm_shared DESTINATION lib)
install(FILES ${PROJECT_BINARY_DIR}/lib/gm_runtime.rsp DESTINATION lib)
install(DIRECTORY include/gm DESTINATION include
        FILES_MATCHING PATTERN *.h PATTERN *.td PATTERN *.def)
if(GM_BUILD_COMPILER)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/include/gm DESTINATION include
          FILES_MATCHING PATTERN *.inc PATTERN CMakeFiles EXCLUDE)
endif()
install(DIRECTORY algorithms examples editors DESTINATION share/gm OPTIONAL
        USE_SOURCE_PERMISSIONS PATTERN build EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/gm-mlir)
install(FILES README.md DESTINATION share/doc/gm-mlir OPTIONAL)

write_basic_package_version_file(${package}/gm-mlirConfigVersion.cmake
                                 COMPATIBILITY SameMinorVersion)
configure_file(cmake/gm-mlirConfig.cmake ${package}/ @ONLY)
configure_file(cmake/AddLibrary.cmake ${package}/ COPYONLY)
# Only the build tree has this file.
file(WRITE ${PROJECT_BINARY_DIR}/${package}/BuildTree.cmake
     "list(PREPEND GM_INCLUDE_DIRS \"${PROJECT_SOURCE_DIR}/include\")\n")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${package} DESTINATION lib/cmake
        PATTERN BuildTree.cmake EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gm-mlir project" CACHE STRING
    "The maintainer that the Debian package names")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY
    "compiler from Green-Marl and Palgol to MPI executables")
set(CPACK_PACKAGE_DESCRIPTION
    "Graph algorithms are written as if the graph sat in one memory, and
compiled through MLIR to programs that run on many MPI ranks.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# gmc links programs, so it needs the runtime's libraries for development, and
# the compiler and linker that gm_runtime.rsp was written for.
set(depends g++ libbz2-dev libexpat1-dev liblzma-dev libmetis-dev libopenmpi-dev
            libptscotch-dev libzstd-dev openmpi-bin python3-pandas zlib1g-dev)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  string(REGEX MATCH "^[0-9]+" major ${CMAKE_CXX_COMPILER_VERSION})
  list(APPEND depends clang-${major} libomp-${major}-dev)
endif()
if(CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld=lld")
  list(APPEND depends lld-22)
endif()
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "cmake, libmlir-22-dev, llvm-22-dev, llvm-22-tools, mlir-22-tools")
include(CPack)
