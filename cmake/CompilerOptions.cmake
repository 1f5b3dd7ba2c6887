option(KINDLING_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${KINDLING_WARNINGS_AS_ERRORS})

# One model everywhere: a * b + c must round twice on every target, so contraction is off.
# Dropping errno and floating-point traps changes no value and lets loops with selects vectorise.
if(MSVC)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:/W3;/fp:precise;/permissive-;/bigobj;/utf-8>")
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
  # The library must load where the Visual C++ redistributable is not installed.
  set(CMAKE_MSVC_RUNTIME_LIBRARY "MultiThreaded$<$<CONFIG:Debug>:Debug>")
else()
  add_compile_options(
    "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wshadow;-ffp-contract=off;-fno-math-errno;-fno-trapping-math>")
endif()

# Clang warns where it does not vectorise a loop marked KINDLING_INDEPENDENT, which is no fault.
add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,Clang,AppleClang>:-Wno-pass-failed>")

# For Windows, GCC spills AVX registers with aligned moves to a stack that it has not aligned.
if(MINGW)
  add_compile_options(-Wa,-muse-unaligned-vector-move,-mbig-obj)
  add_link_options(-static)
endif()

if(KINDLING_SANITIZE)
  add_compile_definitions(KINDLING_SANITIZED)
  add_compile_options(-fsanitize=${KINDLING_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${KINDLING_SANITIZE})
endif()

# Optimising GoogleTest's macros takes far longer than running them.
function(kindling_compile_quickly target)
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()
