# How to compile the kernels. Fused multiply-adds are written out, so every path through a kernel
# rounds alike. Without signed zeros, the compiler can drop the velocities that a lattice lacks.
# Nothing reads errno or floating-point flags, whose upkeep would keep loops from vectors. The two
# disabled targets would give the same code as their neighbours.
add_library(knmesh_simd INTERFACE)
target_link_libraries(knmesh_simd INTERFACE hwy::hwy)
target_compile_options(knmesh_simd INTERFACE -ffp-contract=off -fno-signed-zeros -fno-math-errno
  -fno-trapping-math)
set(disabled "HWY_SSSE3|HWY_AVX3_DL")
if(KNMESH_SANITIZE)
  # Instrumented kernels take minutes to compile for each target.
  string(APPEND disabled "|HWY_SSE4|HWY_AVX3")
endif()
target_compile_definitions(knmesh_simd INTERFACE "HWY_DISABLED_TARGETS=(${disabled})")

include(${PROJECT_SOURCE_DIR}/cmake/layers.cmake)
add_layer(base NEEDS MPI::MPI_C OpenMP::OpenMP_CXX)
add_layer(geometry ABOVE base)
add_layer(case ABOVE geometry NEEDS PkgConfig::muparser PkgConfig::toml)
add_layer(mesh ABOVE case)
add_layer(lattice ABOVE case NEEDS knmesh_simd)
add_layer(solver/storage ABOVE lattice mesh NEEDS knmesh_simd)
add_layer(solver/boundary ABOVE solver/storage NEEDS knmesh_simd OpenMP::OpenMP_CXX)
add_layer(solver/coupling ABOVE solver/boundary NEEDS knmesh_simd OpenMP::OpenMP_CXX)
add_layer(solver/stepping ABOVE solver/coupling NEEDS knmesh_simd)
add_layer(solver/uniform ABOVE solver/stepping NEEDS knmesh_simd)
add_layer(solver ABOVE solver/uniform NEEDS knmesh_simd)
add_layer(run ABOVE solver NEEDS knmesh_simd)
add_layer(sensor ABOVE run NEEDS knmesh_simd OpenMP::OpenMP_CXX)
add_layer(refine ABOVE sensor)
add_layer(analysis ABOVE run)
add_layer(io ABOVE analysis refine NEEDS MPI::MPI_C PkgConfig::hdf5)
add_layer(simulation ABOVE io)
add_layer(api ABOVE refine)
target_include_directories(knmesh_layer_api PRIVATE api)
set_source_files_properties(io/writer.cpp
  PROPERTIES COMPILE_DEFINITIONS KNMESH_VERSION="${PROJECT_VERSION}")

# Shared, so that a program that uses it needs none of its dependencies' headers.
add_library(knmesh_core SHARED)
add_library(knmesh::core ALIAS knmesh_core)
foreach(layer IN LISTS knmesh_layers)
  target_link_libraries(knmesh_core PRIVATE $<BUILD_INTERFACE:${layer}>)
endforeach()
set_target_properties(knmesh_core PROPERTIES OUTPUT_NAME knmesh EXPORT_NAME core LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(knmesh_core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(knmesh_core PUBLIC cxx_std_20)
target_link_options(knmesh_core PRIVATE LINKER:-Bsymbolic-functions)

# All its headers, for the tools and the tests. Only those in api are installed.
add_library(knmesh_internal INTERFACE)
target_include_directories(knmesh_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(knmesh_internal INTERFACE knmesh_core fmt::fmt)

if(NOT KNMESH_TOOLS)
  return()
endif()

add_library(knmesh_vtk STATIC io/vtk/checked.cpp io/vtk/grids.cpp io/vtk/polydata.cpp io/vtk/pvd.cpp
  io/vtk/resample.cpp io/vtk/source.cpp io/vtk/vtp.cpp io/vtk/vtu.cpp io/vtk/write.cpp)
target_link_libraries(knmesh_vtk PUBLIC knmesh_internal
  PRIVATE VTK::CommonDataModel VTK::FiltersCore VTK::IOGeometry VTK::IOLegacy VTK::IOXML VTK::IOXMLParser)

add_library(knmesh_parts STATIC io/parts/bytes.cpp io/parts/obj.cpp io/parts/part_file.cpp io/parts/ply.cpp
  io/parts/soup_builder.cpp io/parts/stl.cpp io/parts/words.cpp)
target_link_libraries(knmesh_parts PUBLIC knmesh_internal PRIVATE knmesh_vtk ZLIB::ZLIB)

add_library(knmesh_plot STATIC io/plot/canvas.cpp io/plot/curves.cpp io/plot/depth_image.cpp
  io/plot/image.cpp io/plot/part_picture.cpp io/plot/pictures.cpp io/plot/surface_picture.cpp)
target_link_libraries(knmesh_plot PUBLIC knmesh_internal PRIVATE PkgConfig::plplot)

add_library(knmesh_ladder STATIC ladder/descriptions.cpp ladder/error_bar.cpp ladder/goal.cpp
  ladder/goal_monitor.cpp ladder/goal_reader.cpp ladder/grid_convergence.cpp ladder/ladder.cpp
  ladder/mach_planner.cpp ladder/planner.cpp
  ladder/problem.cpp ladder/record.cpp ladder/settings.cpp ladder/settling.cpp ladder/signal.cpp
  ladder/stages.cpp ladder/stopping_rule.cpp ladder/storage.cpp ladder/verdict.cpp)
target_link_libraries(knmesh_ladder PUBLIC knmesh_internal PRIVATE nlohmann_json::nlohmann_json)
