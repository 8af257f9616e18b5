# knmesh_simd says how to compile code that uses Highway's vectors.
#
# Without signed zeros, the compiler can drop the velocities that a lattice lacks. Nothing reads errno
# or floating-point flags, whose upkeep would keep loops from vectors.
add_library(knmesh_simd INTERFACE)
target_link_libraries(knmesh_simd INTERFACE hwy::hwy)
target_compile_options(knmesh_simd INTERFACE -fno-signed-zeros -fno-math-errno -fno-trapping-math)

# The instruction sets to compile for. Highway's others would either repeat the code of these, or, like
# SVE, have vectors whose size is not known while compiling, which no class can hold.
set(simd_targets HWY_SCALAR HWY_EMU128 HWY_AVX2)
if(NOT KNMESH_SANITIZE)
  # Instrumented kernels take minutes to compile for each.
  list(APPEND simd_targets HWY_SSE4 HWY_AVX3)
endif()
if(hwy_VERSION VERSION_LESS 1.0.5)
  list(APPEND simd_targets HWY_NEON)
else()
  list(APPEND simd_targets HWY_NEON_WITHOUT_AES)
endif()
list(JOIN simd_targets "|" simd_targets)
target_compile_definitions(knmesh_simd INTERFACE "HWY_DISABLED_TARGETS=(~(${simd_targets}))")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)")
  # GCC cannot make a std::array of vectors whose functions have other target attributes than the
  # file. An old Highway always asks for the AES instructions, although nothing here emits one.
  target_compile_definitions(knmesh_simd INTERFACE HWY_DISABLE_ATTR)
  if(hwy_VERSION VERSION_LESS 1.1)
    target_compile_options(knmesh_simd INTERFACE -march=armv8-a+crypto)
  endif()
endif()

# compile_for_each_target(SOURCES...)
#
# Marks the sources that Highway compiles once for each instruction set. Only these change with
# KNMESH_NATIVE, so switching it compiles nothing else again.
function(compile_for_each_target)
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(KNMESH_NATIVE)
    set_source_files_properties(${ARGN} PROPERTIES
      COMPILE_DEFINITIONS HWY_COMPILE_ONLY_STATIC COMPILE_OPTIONS -march=native)
  endif()
endfunction()
