target_sources(gm_runtime PRIVATE
  FormatValues.cpp
  Frame.cpp
  Invocation.cpp
  Main.cpp
  ParseValues.cpp
  Program.cpp
  Report.cpp
  Signature.cpp
  Values.cpp)
