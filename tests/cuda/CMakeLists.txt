# The same tests run on the emulator and on hardware.
file(GLOB kernel_tests CONFIGURE_DEPENDS *.cpp support/*.cpp)
add_library(kindling_kernel_tests OBJECT EXCLUDE_FROM_ALL ${kernel_tests})
target_include_directories(kindling_kernel_tests PUBLIC .)
target_link_libraries(kindling_kernel_tests PUBLIC kindling_test_support GTest::gmock)
kindling_compile_quickly(kindling_kernel_tests)

if(TARGET kindling_emulated_kernels)
  file(GLOB emulator_tests CONFIGURE_DEPENDS emulator/*.cpp)
  file(GLOB emulator_kernels CONFIGURE_DEPENDS emulator/*.cu)
  add_executable(kindling_emulator_tests ${emulator_tests})
  kindling_emulate(kindling_emulator_tests ${emulator_kernels})
  target_link_libraries(kindling_emulator_tests PRIVATE
    kindling_kernel_tests kindling_test_support kindling_core kindling_cuda_host kindling_emulated_kernels)
  target_link_options(kindling_emulator_tests PRIVATE "LINKER:--export-dynamic-symbol=nccl*")
  if(KINDLING_SANITIZE)
    set(checker_flags --small --no-pool)
  endif()
  kindling_discover_tests(kindling_emulator_tests TEST_PREFIX emulated. TEST_FILTER -PlantedFault.*
    EXTRA_ARGS ${checker_flags})
endif()

# A target in every build, so that clang-tidy finds it without nvcc.
add_library(kindling_gpu_platform OBJECT EXCLUDE_FROM_ALL hardware/platform.cpp)
target_link_libraries(kindling_gpu_platform PUBLIC kindling_kernel_tests)

if(KINDLING_CUDA)
  add_executable(kindling_gpu_tests)
  target_link_libraries(kindling_gpu_tests PRIVATE kindling_gpu_platform
    kindling_kernel_tests kindling_test_support kindling_core kindling_cuda_host kindling_cuda_kernels)

  # The GPU check runs them. All that can be shown anywhere is that they do not pass without a GPU.
  add_test(NAME gpu.FailWithoutAGpu COMMAND kindling_gpu_tests --gtest_filter=Gradients.*)
  set_tests_properties(gpu.FailWithoutAGpu PROPERTIES ENVIRONMENT CUDA_VISIBLE_DEVICES=-1
    PASS_REGULAR_EXPRESSION "CUDA cannot be used.*PASSED  . 0 tests.*FAILED")

  cmake_path(GET CMAKE_CUDA_COMPILER PARENT_PATH toolkit_programs)
  find_program(KINDLING_CUOBJDUMP cuobjdump HINTS ${toolkit_programs} REQUIRED)
  add_test(NAME ptxas COMMAND ${CMAKE_COMMAND} "-DOBJECTS=$<TARGET_OBJECTS:kindling_cuda_kernels>"
    -DCODE=${KINDLING_CUDA_CODE} -DCUOBJDUMP=${KINDLING_CUOBJDUMP}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/check_ptxas.cmake)
endif()
