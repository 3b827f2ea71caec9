target_sources(gm_runtime PRIVATE
  AllReduce.cpp Cache.cpp Context.cpp Frontier.cpp OneSided.cpp Outbox.cpp
  Prepare.cpp Property.cpp Refresh.cpp Structure.cpp Text.cpp Window.cpp
  Intersect.cpp NodeRows.cpp Queue.cpp Route.cpp)
