# Has the C++ compiler build .cu files, against the emulator's cuda_runtime.h.
function(kindling_emulate target)
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES LANGUAGE CXX
    COMPILE_OPTIONS "-Wno-unknown-pragmas;-fno-strict-aliasing")
  target_sources(${target} PRIVATE ${ARGN})
endfunction()

file(GLOB emulator_sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/native/src/cuda/*.cu)
add_library(kindling_emulated_kernels OBJECT ${emulator_sources})
kindling_emulate(kindling_emulated_kernels ${kernel_sources})
target_include_directories(kindling_emulated_kernels PUBLIC include)
target_link_libraries(kindling_emulated_kernels PUBLIC kindling_core ${CMAKE_DL_LIBS})

# The whole library on an emulated GPU, for the C# tests. It is never packaged.
add_library(kindling_emulated SHARED)
target_link_libraries(kindling_emulated PRIVATE
  kindling_core kindling_cuda_host kindling_emulated_kernels)
set_target_properties(kindling_emulated PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib>")
