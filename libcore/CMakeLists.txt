include(${PROJECT_SOURCE_DIR}/cmake/simd.cmake)
compile_for_each_target(lattice/batch.cpp lattice/gas.cpp lattice/two_phase.cpp
  solver/coupling/transfer_kernels.cpp solver/storage/kernels_double.cpp solver/storage/kernels_float.cpp)

include(${PROJECT_SOURCE_DIR}/cmake/layers.cmake)
add_layer(base NEEDS OpenMP::OpenMP_CXX)
add_layer(geometry ABOVE base)
add_layer(case ABOVE geometry NEEDS muparser::muparser tomlplusplus::tomlplusplus)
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
add_layer(io ABOVE analysis refine NEEDS HDF5::HDF5)
add_layer(simulation ABOVE io)
add_layer(api ABOVE refine)
target_include_directories(knmesh_layer_api PRIVATE api)
set_source_files_properties(io/writer.cpp
  PROPERTIES COMPILE_DEFINITIONS KNMESH_VERSION="${PROJECT_VERSION}")

# The processes of a run have two implementations, and the library takes one of them.
set(knmesh_common_layers ${knmesh_layers} PARENT_SCOPE)
add_layer(base/without_mpi ABOVE base)
if(knmesh_has_mpi)
  list(POP_BACK knmesh_layers)
  add_layer(base/with_mpi ABOVE base NEEDS MPI::MPI_C)
endif()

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

add_library(knmesh_parts STATIC io/parts/bytes.cpp io/parts/obj.cpp io/parts/part_file.cpp io/parts/ply.cpp
  io/parts/soup_builder.cpp io/parts/stl.cpp io/parts/words.cpp)
target_link_libraries(knmesh_parts PUBLIC knmesh_internal PRIVATE knmesh_vtk ZLIB::ZLIB)

add_library(knmesh_without_vtk STATIC io/vtk/without_vtk.cpp)
target_link_libraries(knmesh_without_vtk PUBLIC knmesh_internal)
if(KNMESH_VTK)
  add_library(knmesh_vtk STATIC io/vtk/checked.cpp io/vtk/polydata.cpp)
  target_link_libraries(knmesh_vtk PUBLIC knmesh_internal PRIVATE VTK::CommonDataModel VTK::IOLegacy VTK::IOXML)

  add_library(knmesh_vtk_import STATIC io/vtk/arrays.cpp io/vtk/mosaic.cpp io/vtk/openfoam.cpp
    io/vtk/pieces.cpp io/vtk/placement.cpp io/vtk/probe.cpp io/vtk/resample.cpp io/vtk/source.cpp
    io/vtk/unstructured.cpp)
  target_link_libraries(knmesh_vtk_import PUBLIC knmesh_vtk PRIVATE nlohmann_json::nlohmann_json
    VTK::CommonDataModel VTK::IOGeometry VTK::IOLegacy VTK::IOXML VTK::IOXMLParser)

  add_library(knmesh_vtk_export STATIC io/vtk/grids.cpp io/vtk/pvd.cpp io/vtk/vtp.cpp io/vtk/vtu.cpp
    io/vtk/write.cpp)
  target_link_libraries(knmesh_vtk_export PUBLIC knmesh_internal
    PRIVATE VTK::CommonDataModel VTK::CommonMisc VTK::IOXML VTK::IOXMLParser)
else()
  add_library(knmesh_vtk ALIAS knmesh_without_vtk)
endif()

add_library(knmesh_solvers STATIC io/solvers/amrex.cpp io/solvers/blocks.cpp io/solvers/geometry.cpp
  io/solvers/palabos.cpp io/solvers/seeder.cpp io/solvers/snappy.cpp io/solvers/snappy_dictionaries.cpp
  io/solvers/walberla.cpp)
target_link_libraries(knmesh_solvers PUBLIC knmesh_internal)

add_library(knmesh_plot STATIC io/plot/canvas.cpp io/plot/curves.cpp io/plot/depth_image.cpp
  io/plot/image.cpp io/plot/part_picture.cpp io/plot/pictures.cpp io/plot/surface_picture.cpp)
target_link_libraries(knmesh_plot PUBLIC knmesh_internal PRIVATE PLplot::PLplot)

add_library(knmesh_ladder STATIC ladder/descriptions.cpp ladder/error_bar.cpp ladder/goal.cpp
  ladder/goal_monitor.cpp ladder/goal_reader.cpp ladder/grid_convergence.cpp ladder/ladder.cpp
  ladder/mach_planner.cpp ladder/planner.cpp
  ladder/problem.cpp ladder/record.cpp ladder/settings.cpp ladder/settling.cpp ladder/signal.cpp
  ladder/stages.cpp ladder/stopping_rule.cpp ladder/storage.cpp ladder/verdict.cpp)
target_link_libraries(knmesh_ladder PUBLIC knmesh_internal PRIVATE nlohmann_json::nlohmann_json)
