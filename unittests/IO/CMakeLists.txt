gm_add_unittest(FileTests Harness.cpp EvidenceTest.cpp FormatTest.cpp
                MissingTest.cpp VariationTest.cpp WriteTest.cpp RANKS 1 2 4)
target_compile_definitions(FileTests PRIVATE
                           GM_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/Inputs")
