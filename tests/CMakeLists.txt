find_package(GTest QUIET)
if(NOT GTest_FOUND)
  message(NOTICE "GoogleTest was not found, so the tests are not built.")
  return()
endif()
include(GoogleTest)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
include_directories(${CMAKE_CURRENT_SOURCE_DIR})
# Several batches keep all cores busy.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)

set(folders KNMESH_SOURCE="${PROJECT_SOURCE_DIR}" KNMESH_BUILD="${PROJECT_BINARY_DIR}")
add_library(test_support STATIC support/flows.cpp support/regions.cpp support/runs.cpp support/triangles.cpp
  support/workspace.cpp)
target_link_libraries(test_support PUBLIC knmesh_internal GTest::gtest_main)
target_compile_definitions(test_support PUBLIC ${folders})
if(knmesh_has_mpi)
  execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE launcher_version ERROR_QUIET)
  set(launcher ${MPIEXEC_EXECUTABLE})
  if(launcher_version MATCHES "Open ?(MPI|RTE)")
    string(APPEND launcher " --quiet --allow-run-as-root --oversubscribe --mca btl self,vader")
  endif()
endif()
set_source_files_properties(support/runs.cpp PROPERTIES COMPILE_DEFINITIONS KNMESH_MPIEXEC="${launcher}")
# The tests spend their time in the library; optimising them would only slow the build.
target_compile_options(test_support PUBLIC -O0)

# The folders here are those of libcore, and `tools` has the tests of whole commands.
string(REGEX REPLACE "([][*?])" "[\\1]" here ${CMAKE_CURRENT_SOURCE_DIR})
file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${here}/*_test.cpp)
# Moves the tests in some folders from `tests` to a list of their own.
macro(take_tests name pattern)
  set(${name} ${tests})
  list(FILTER ${name} INCLUDE REGEX "^(${pattern})/")
  list(FILTER tests EXCLUDE REGEX "^(${pattern})/")
endmacro()
take_tests(kernel_tests "solver/(coupling|stepping|storage|uniform)")
if(NOT KNMESH_STEP)
  list(REMOVE_ITEM tests io/parts/step_test.cpp tools/engineering_test.cpp)
endif()
take_tests(vtk_tests "io/(parts|vtk)")
take_tests(tool_tests tools)

# These need the library alone, so they can be cross-compiled.
add_executable(knmesh_kernel_tests ${kernel_tests} support/plain_solver.cpp)
target_link_libraries(knmesh_kernel_tests PRIVATE test_support knmesh_simd)
if(KNMESH_NATIVE)
  target_compile_definitions(knmesh_kernel_tests PRIVATE KNMESH_NATIVE)
endif()
gtest_discover_tests(knmesh_kernel_tests DISCOVERY_TIMEOUT 60)
if(NOT KNMESH_TOOLS OR NOT KNMESH_VTK)
  message(NOTICE "The other tests need all tools and VTK, so only those of the kernels are built.")
  return()
endif()

add_executable(knmesh_tests ${tests})
target_link_libraries(knmesh_tests PRIVATE test_support knmesh_gridstudy knmesh_io_solvers knmesh_simd
  tomlplusplus::tomlplusplus)
gtest_discover_tests(knmesh_tests DISCOVERY_TIMEOUT 60)

find_package(PNG REQUIRED)
if(NOT knmesh_has_mpi)
  list(REMOVE_ITEM tool_tests tools/ranks_test.cpp)
endif()
add_executable(knmesh_tool_tests ${tool_tests} support/pictures.cpp)
target_link_libraries(knmesh_tool_tests PRIVATE test_support nlohmann_json::nlohmann_json PNG::PNG)
if(knmesh_has_mpi)
  add_library(collective_counter MODULE support/collective_counter.cpp)
  target_link_libraries(collective_counter PRIVATE MPI::MPI_C)
  target_compile_definitions(knmesh_tool_tests PRIVATE COLLECTIVE_COUNTER="$<TARGET_FILE:collective_counter>")
  add_dependencies(knmesh_tool_tests collective_counter)
endif()
add_library(small_disk MODULE support/small_disk.cpp)
# The library as a build without MPI links it, which the same tools can load.
add_library(core_without_mpi SHARED)
target_link_libraries(core_without_mpi PRIVATE ${knmesh_common_layers} knmesh_layer_base_without_mpi)
set_target_properties(core_without_mpi PROPERTIES OUTPUT_NAME knmesh SOVERSION 0 LINKER_LANGUAGE CXX
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/without-mpi)
target_compile_definitions(knmesh_tool_tests PRIVATE SMALL_DISK="$<TARGET_FILE:small_disk>"
  WITHOUT_MPI="$<TARGET_FILE_DIR:core_without_mpi>")
add_dependencies(knmesh_tool_tests tools man small_disk core_without_mpi)
gtest_discover_tests(knmesh_tool_tests DISCOVERY_TIMEOUT 60)

# Apart, so that the other tests start without loading VTK.
add_executable(knmesh_vtk_tests ${vtk_tests})
target_link_libraries(knmesh_vtk_tests PRIVATE test_support knmesh_io_parts knmesh_io_vtk_export VTK::IOXML ZLIB::ZLIB)
gtest_discover_tests(knmesh_vtk_tests DISCOVERY_TIMEOUT 60)

# A layer cannot include one above it: this file must fail to compile, and for that reason.
file(CONFIGURE OUTPUT against_the_grain.cpp CONTENT "#include \"solver/stepping/stepper.h\"\n")
add_test(NAME Layers.AnIncludeAgainstTheGrainFailsToBuild COMMAND_EXPAND_LISTS
  COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only against_the_grain.cpp
    "-I$<JOIN:$<TARGET_PROPERTY:knmesh_layer_solver_boundary,INCLUDE_DIRECTORIES>,;-I>")
set_tests_properties(Layers.AnIncludeAgainstTheGrainFailsToBuild PROPERTIES
  PASS_REGULAR_EXPRESSION "solver/stepping/stepper.h.*(No such file|not found)")

add_executable(bench benchmarks/bench.cpp benchmarks/cavities.cpp benchmarks/memory_limit.cpp
  benchmarks/processes.cpp benchmarks/user_runs.cpp support/triangles.cpp
  support/workspace.cpp)
target_link_libraries(bench PRIVATE knmesh_io_parts GTest::gtest nlohmann_json::nlohmann_json)
target_compile_definitions(bench PRIVATE ${folders})
add_dependencies(bench tools)
add_executable(layouts benchmarks/layouts.cpp benchmarks/other_layouts.cpp)
add_executable(voxels benchmarks/voxels.cpp benchmarks/growth.cpp support/triangles.cpp support/workspace.cpp)
target_link_libraries(voxels PRIVATE knmesh_io_parts GTest::gtest nlohmann_json::nlohmann_json)
target_compile_definitions(voxels PRIVATE ${folders})
add_dependencies(voxels tools)
foreach(benchmark IN ITEMS bench layouts)
  target_link_libraries(${benchmark} PRIVATE knmesh_internal knmesh_simd)
endforeach()

# The readers alone, which build in a fraction of the library's time.
if(KNMESH_FUZZ)
  get_target_property(sources knmesh_io_parts SOURCES)
  list(APPEND sources ${PROJECT_SOURCE_DIR}/libcore/io/atomic_file.cpp
    ${PROJECT_SOURCE_DIR}/libcore/results/profile.cpp ${PROJECT_SOURCE_DIR}/libcore/io/step/absent/without_step.cpp)
  foreach(layer IN ITEMS base geometry mesh timeseries physics case settings io_case)
    get_target_property(own knmesh_layer_${layer} SOURCES)
    list(APPEND sources ${own})
  endforeach()
  list(FILTER sources EXCLUDE REGEX "/base/exchange")
  add_library(readers STATIC ${sources})
  # The sources come from several layers, whose private names may be the same.
  set_target_properties(readers PROPERTIES UNITY_BUILD OFF)
  target_include_directories(readers PUBLIC ${PROJECT_SOURCE_DIR}/libcore)
  target_link_libraries(readers
    PUBLIC fmt::fmt ICU::uc OpenMP::OpenMP_CXX muparser::muparser tomlplusplus::tomlplusplus
    UDUNITS2::UDUNITS2 ZLIB::ZLIB)
endif()
# Without libFuzzer they are only compiled, so that they stay in step and are linted.
foreach(reader IN ITEMS case part profile)
  if(KNMESH_FUZZ)
    add_executable(fuzz_${reader} fuzz/${reader}.cpp)
    target_link_libraries(fuzz_${reader} PRIVATE readers -fsanitize=fuzzer)
  else()
    add_library(fuzz_${reader} OBJECT fuzz/${reader}.cpp)
    target_link_libraries(fuzz_${reader} PRIVATE knmesh_internal tomlplusplus::tomlplusplus)
  endif()
endforeach()

# Built here so that it is linted; the test of the install builds it as a user would.
add_executable(shear_layer ${PROJECT_SOURCE_DIR}/examples/library/shear_layer.cpp)
target_link_libraries(shear_layer PRIVATE knmesh::core)

# The baseline, from Debian's libplb-dev. It is built only on request, and for this processor.
if(NOT knmesh_has_mpi)
  return()
endif()
add_executable(palabos_cavity EXCLUDE_FROM_ALL benchmarks/palabos_cavity.cpp)
set_target_properties(palabos_cavity PROPERTIES CXX_STANDARD 14 UNITY_BUILD OFF)
target_include_directories(palabos_cavity SYSTEM PRIVATE /usr/include/palabos /usr/include/eigen3)
target_compile_definitions(palabos_cavity PRIVATE
  PLB_MPI_PARALLEL PLB_USE_POSIX COARSE_GRID_PROCESSORS_3D_HH)
target_compile_options(palabos_cavity PRIVATE -march=native)
target_link_libraries(palabos_cavity PRIVATE plb tinyxml MPI::MPI_C)
