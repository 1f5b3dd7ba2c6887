# Enables nvcc, and sets the options that make device code give the host's bits.

# FindCUDAToolkit is not used: CMake 3.25's fails on CUDA 13, and beside a second toolkit it can pair
# one's compiler with the other's runtime. The language itself links nvcc's own runtime.
set(CMAKE_CUDA_RUNTIME_LIBRARY Static)

if(NOT CMAKE_CUDA_COMPILER AND DEFINED ENV{CUDACXX})
  set(CMAKE_CUDA_COMPILER $ENV{CUDACXX})
endif()
find_program(CMAKE_CUDA_COMPILER nvcc PATHS ${CUDAToolkit_ROOT} ENV CUDA_PATH /usr/local/cuda
  PATH_SUFFIXES bin REQUIRED)

# CUDA 11 refuses a host compiler newer than GCC 11.
if(NOT CMAKE_CUDA_HOST_COMPILER AND NOT DEFINED ENV{CUDAHOSTCXX})
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --version OUTPUT_VARIABLE nvcc_version)
  find_program(KINDLING_GCC_11 g++-11)
  if(nvcc_version MATCHES "release 11\\." AND KINDLING_GCC_11)
    set(CMAKE_CUDA_HOST_COMPILER ${KINDLING_GCC_11})
  endif()
endif()

set(CMAKE_CUDA_STANDARD 17)
set(CMAKE_CUDA_STANDARD_REQUIRED ON)
set(CMAKE_CUDA_EXTENSIONS OFF)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
enable_language(CUDA)
if(CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 11.8)
  message(FATAL_ERROR "${CMAKE_CUDA_COMPILER} is ${CMAKE_CUDA_COMPILER_VERSION}, but 11.8 or later is needed.")
endif()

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
