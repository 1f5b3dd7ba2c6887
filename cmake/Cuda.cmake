# Enables nvcc, and sets the options that make device code give the host's bits.

# CUDA 11 refuses a host compiler newer than GCC 11.
if(NOT CMAKE_CUDA_HOST_COMPILER AND NOT DEFINED ENV{CUDAHOSTCXX})
  find_package(CUDAToolkit REQUIRED)
  find_program(KINDLING_GCC_11 g++-11)
  if(CUDAToolkit_VERSION VERSION_LESS 12 AND KINDLING_GCC_11)
    set(CMAKE_CUDA_HOST_COMPILER ${KINDLING_GCC_11})
  endif()
endif()

set(CMAKE_CUDA_STANDARD 17)
set(CMAKE_CUDA_STANDARD_REQUIRED ON)
set(CMAKE_CUDA_EXTENSIONS OFF)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
enable_language(CUDA)
find_package(CUDAToolkit 11.8 REQUIRED)

set(KINDLING_CUDA_ARCHITECTURES "" CACHE STRING
  "Such as 80;90. By default, all that nvcc knows from sm_70 on")
set(architectures ${KINDLING_CUDA_ARCHITECTURES})
if(NOT architectures)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE listed
    COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[7-9][0-9]|[0-9][0-9][0-9]" architectures "${listed}")
  list(REMOVE_DUPLICATES architectures)
endif()
list(SORT architectures COMPARE NATURAL)
message(STATUS "CUDA architectures: ${architectures}")

# No kernel uses an instruction newer than sm_70, so one PTX serves ptxas for every architecture. It
# is shipped too, for the driver to compile for later ones.
list(GET architectures 0 oldest)
list(TRANSFORM architectures PREPEND sm_)
list(JOIN architectures "," KINDLING_CUDA_CODE)
set(KINDLING_CUDA_OPTIONS
  --gpu-architecture=compute_${oldest} --gpu-code=compute_${oldest},${KINDLING_CUDA_CODE}
  -Wno-deprecated-gpu-targets  # CUDA 12.9 warns of sm_70 for each file
  --fmad=false --prec-div=true --prec-sqrt=true --ftz=false
  "$<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-Xcompiler=-Wall,-Wextra,-ffp-contract=off>")
