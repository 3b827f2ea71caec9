if(GM_BUILD_COMPILER)
  add_subdirectory(gm-translate)
endif()
