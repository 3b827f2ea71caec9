add_executable(gm-graph gm-graph.cpp Convert.cpp Info.cpp)
target_link_libraries(gm-graph PRIVATE gm_runtime nlohmann_json::nlohmann_json)
