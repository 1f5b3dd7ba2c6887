# cuda.h has two implementations: absent.cpp, and everything else in this folder.
add_library(kindling_cuda_absent OBJECT absent.cpp)
target_link_libraries(kindling_cuda_absent PUBLIC kindling_core)

# Only the .cu files see CUDA's headers, so the emulator shares these objects with the real build.
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER host_sources EXCLUDE REGEX "/absent.cpp$")
add_library(kindling_cuda_host OBJECT ${host_sources})
target_link_libraries(kindling_cuda_host PUBLIC kindling_core ${CMAKE_DL_LIBS})

if(KINDLING_CUDA)
  file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS *.cu)
  add_library(kindling_cuda_kernels OBJECT ${kernel_sources})
  set_target_properties(kindling_cuda_kernels PROPERTIES CUDA_ARCHITECTURES OFF
    CUDA_COMPILER_LAUNCHER "${CMAKE_COMMAND};-P;${PROJECT_SOURCE_DIR}/cmake/KeepPtxasReport.cmake;--")
  target_compile_options(kindling_cuda_kernels PRIVATE ${KINDLING_CUDA_OPTIONS})
  target_link_libraries(kindling_cuda_kernels PUBLIC kindling_core)
endif()
