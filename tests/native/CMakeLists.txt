# The CUDA tests use these too.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp predict/random_forest.cpp predict/test_model.cpp)
add_library(kindling_test_support OBJECT ${support_sources})
target_include_directories(kindling_test_support PUBLIC .)
target_link_libraries(kindling_test_support PUBLIC kindling_core GTest::gtest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM test_sources ${support_sources})
if(KINDLING_SANITIZE STREQUAL "thread")
  list(FILTER test_sources INCLUDE REGEX "/(thread_pool|one_model|engines)_test")
endif()
add_executable(kindling_tests ${test_sources})
target_link_libraries(kindling_tests PRIVATE
  kindling_test_support kindling_core kindling_cuda_absent GTest::gtest_main)
kindling_compile_quickly(kindling_tests)
kindling_discover_tests(kindling_tests)
