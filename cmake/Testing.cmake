# Provides GoogleTest, and the options for files that include it.
set(KINDLING_GOOGLETEST_SOURCE "" CACHE PATH "GoogleTest's source, to build in place of an installed one")

enable_testing()
include(GoogleTest)
if(KINDLING_GOOGLETEST_SOURCE)
  block()
    set(CMAKE_COMPILE_WARNING_AS_ERROR OFF)
    add_subdirectory(${KINDLING_GOOGLETEST_SOURCE} googletest EXCLUDE_FROM_ALL SYSTEM)
  endblock()
  kindling_compile_quickly(gtest)
else()
  find_package(GTest REQUIRED)
endif()

# CI lists the sanitized tests at the lowest priority, when CMake's 5 seconds may hold little CPU time.
function(kindling_discover_tests target)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 600 ${ARGN})
endfunction()
