add_subdirectory(Dialect/Graph/IR)
