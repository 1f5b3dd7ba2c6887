# The CUDA tests use these too.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp objective/problem.cpp
  predict/random_forest.cpp predict/test_model.cpp)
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

set(check_layers -P ${CMAKE_CURRENT_SOURCE_DIR}/check_layers.cmake)
add_test(NAME Layers.HoldInTheCore COMMAND ${CMAKE_COMMAND} -DSOURCES=${PROJECT_SOURCE_DIR}/native/src ${check_layers})

# Usage: expect_refused_include(NAME FILE HEADER)
function(expect_refused_include name file header)
  set(planted ${CMAKE_CURRENT_BINARY_DIR}/planted/${name})
  file(WRITE ${planted}/${file} "#include \"${header}\"\n")
  add_test(NAME Layers.${name} COMMAND ${CMAKE_COMMAND} -DSOURCES=${planted} ${check_layers})
  set_tests_properties(Layers.${name} PROPERTIES PASS_REGULAR_EXPRESSION "CMake Error.*${file} includes ${header}")
endfunction()

expect_refused_include(RefuseAnUpwardInclude boosting/trainer.cpp cuda/cuda.h)
expect_refused_include(KeepABackendsJobsApart cpu/predict/walk.cpp cpu/train/route.h)
