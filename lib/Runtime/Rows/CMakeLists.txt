target_sources(gm_runtime PRIVATE Fetch.cpp Intersect.cpp NodeRows.cpp Tiles.cpp)
gm_has_clones(Intersect.cpp)
