# Points Debian's GCC at an old glibc, and at a C++ runtime that was built for it. Debian's own would
# make the library need glibc 2.36. The includer sets CMAKE_SYSTEM_PROCESSOR, and KINDLING_SYSROOTS
# is the folder into which release/run installs conda-forge's sysroots.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_CXX_COMPILER ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu-g++)
set(CMAKE_C_COMPILER ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu-gcc)
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES KINDLING_SYSROOTS)

set(triple ${CMAKE_SYSTEM_PROCESSOR}-conda-linux-gnu)
set(CMAKE_SYSROOT ${KINDLING_SYSROOTS}/${triple}/sysroot)
file(GLOB runtime ${KINDLING_SYSROOTS}/lib/gcc/${triple}/*)
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=include
  OUTPUT_VARIABLE compiler_headers OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

# Debian's compilers search their own folders before any sysroot, so the order is spelled out.
string(JOIN " -isystem " CMAKE_CXX_FLAGS_INIT "-B${runtime} -B${CMAKE_SYSROOT}/usr/lib64 -nostdinc"
  ${runtime}/include/c++ ${runtime}/include/c++/${triple} ${compiler_headers} ${CMAKE_SYSROOT}/usr/include)
set(CMAKE_C_FLAGS_INIT ${CMAKE_CXX_FLAGS_INIT})
# Started through the old loader, a position-independent test program runs its constructors twice.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-no-pie -static-libstdc++ -static-libgcc")
