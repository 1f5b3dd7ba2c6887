find_package(Threads REQUIRED)

# The core is an object library so that the tests can reach its internals.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/native/src/cuda/")
add_library(kindling_core OBJECT ${core_sources})
target_include_directories(kindling_core PUBLIC include src)
target_compile_definitions(kindling_core PUBLIC KINDLING_BUILDING)
set_source_files_properties(src/api/library.cpp PROPERTIES COMPILE_DEFINITIONS KINDLING_VERSION="${PROJECT_VERSION}")
target_link_libraries(kindling_core PUBLIC Threads::Threads)

add_subdirectory(src/cuda EXCLUDE_FROM_ALL)

# Usage: kindling_add_library(NAME BACKEND...)
function(kindling_add_library name)
  add_library(${name} SHARED)
  target_link_libraries(${name} PRIVATE kindling_core ${ARGN})
  target_include_directories(${name} INTERFACE include)
  # The prefix stays on Windows too, where kindling.dll would collide with the managed Kindling.dll.
  set_target_properties(${name} PROPERTIES PREFIX lib
    LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib>"
    RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib>")

  # The library needs only the C runtime, and its private copy of the C++ one stays hidden.
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT KINDLING_SANITIZE)
    target_link_options(${name} PRIVATE -static-libstdc++ -static-libgcc
      "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map" "LINKER:--no-undefined")
  endif()
endfunction()

kindling_add_library(kindling kindling_cuda_absent)
if(KINDLING_CUDA)
  kindling_add_library(kindling_cuda kindling_cuda_host kindling_cuda_kernels)
endif()
