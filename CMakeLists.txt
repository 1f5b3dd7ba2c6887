cmake_minimum_required(VERSION 3.25)

# The version has one home, which the C# projects read too.
file(STRINGS Directory.Build.props version_element REGEX "<Version>")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_element}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Directory.Build.props)
project(Kindling VERSION ${version} LANGUAGES CXX)

option(KINDLING_CUDA "Also build libkindling_cuda, which has the CUDA backend (needs nvcc 11.8 or later)" OFF)
option(KINDLING_TESTS "Build the native tests (needs GoogleTest)" OFF)
set(KINDLING_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(cmake/CompilerOptions.cmake)
if(KINDLING_CUDA)
  include(cmake/Cuda.cmake)
endif()
add_subdirectory(native)

# The emulator reads its own ELF symbols. It needs no GoogleTest, since the C# tests use it too.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(tests/emulator EXCLUDE_FROM_ALL)
endif()

if(KINDLING_TESTS)
  include(cmake/Testing.cmake)
  add_subdirectory(tests/native)
  # ThreadSanitizer cannot follow the emulator's fibers.
  if(NOT KINDLING_SANITIZE STREQUAL "thread")
    add_subdirectory(tests/cuda)
  endif()
endif()

include(cmake/JoinFolders.cmake)
