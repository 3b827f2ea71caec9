# The scheduler needs no MLIR, so it is compiled in and the test starts at once.
gm_add_unittest(ChainScheduleTests ChainScheduleTest.cpp
  ${PROJECT_SOURCE_DIR}/lib/Dialect/Spmd/Transforms/ChainSchedule.cpp)
