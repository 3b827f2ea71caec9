target_sources(gm_runtime PRIVATE Frontier.cpp Property.cpp)
