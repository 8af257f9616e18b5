# How to compile the kernels. Fused multiply-adds are written out, so every path through a kernel
# rounds alike. Without signed zeros, the compiler can drop the velocities that a lattice lacks.
# The two disabled targets would give the same code as their neighbours.
add_library(knmesh_simd INTERFACE)
target_link_libraries(knmesh_simd INTERFACE hwy::hwy)
target_compile_options(knmesh_simd INTERFACE -ffp-contract=off -fno-signed-zeros)
set(disabled "HWY_SSSE3|HWY_AVX3_DL")
if(KNMESH_SANITIZE)
  # Instrumented kernels take minutes to compile for each target.
  string(APPEND disabled "|HWY_SSE4|HWY_AVX3")
endif()
target_compile_definitions(knmesh_simd INTERFACE "HWY_DISABLED_TARGETS=(${disabled})")

# Shared, so that a program that uses it needs none of its dependencies' headers.
add_library(knmesh_core SHARED
  api/knmesh.cpp
  base/exchange.cpp
  base/least_squares.cpp
  base/memory.cpp
  base/messages.cpp
  base/parallel.cpp
  base/progress.cpp
  base/ranks.cpp
  base/task_graph.cpp
  base/text.cpp
  base/text_file.cpp
  geometry/box_tree.cpp
  geometry/cut_plane.cpp
  geometry/enclosure.cpp
  geometry/openings.cpp
  geometry/polygon.cpp
  geometry/repair.cpp
  geometry/rims.cpp
  geometry/shadow.cpp
  geometry/shape.cpp
  geometry/shells.cpp
  geometry/skirt.cpp
  geometry/solid.cpp
  geometry/surface_shape.cpp
  geometry/triangle.cpp
  geometry/weld.cpp
  case/bodies.cpp
  case/body.cpp
  case/body_keys.cpp
  case/case.cpp
  case/case_file.cpp
  case/domain_keys.cpp
  case/face_keys.cpp
  case/fitted_domain.cpp
  case/formula.cpp
  case/mesh_keys.cpp
  case/model_keys.cpp
  case/overrides.cpp
  case/section.cpp
  case/toml_text.cpp
  case/units.cpp
  case/walls.cpp
  case/wind_tunnel.cpp
  mesh/balance.cpp
  mesh/boxes.cpp
  mesh/cell_index.cpp
  mesh/cell_set.cpp
  mesh/field.cpp
  mesh/grid.cpp
  mesh/mesh.cpp
  mesh/own_leaves.cpp
  mesh/partition.cpp
  mesh/remap.cpp
  mesh/staircase.cpp
  mesh/thin_parts.cpp
  mesh/voxels.cpp
  lattice/batch.cpp
  lattice/gas.cpp
  lattice/two_phase.cpp
  solver/boundary/body_walls.cpp
  solver/boundary/cut_links.cpp
  solver/boundary/interface_flux.cpp
  solver/boundary/moving_walls.cpp
  solver/boundary/node_inlets.cpp
  solver/boundary/open_faces.cpp
  solver/boundary/relief.cpp
  solver/boundary/seams.cpp
  solver/carry.cpp
  solver/divergence.cpp
  solver/fields.cpp
  solver/fitted_transfer.cpp
  solver/footprint.cpp
  solver/halo.cpp
  solver/initial.cpp
  solver/kernels_double.cpp
  solver/kernels_float.cpp
  solver/level.cpp
  solver/level_cells.cpp
  solver/level_part.cpp
  solver/level_plan.cpp
  solver/packs.cpp
  solver/pattern_table.cpp
  solver/run.cpp
  solver/schedule.cpp
  solver/solver.cpp
  solver/sponge.cpp
  solver/statistics.cpp
  solver/steady.cpp
  solver/stepper.cpp
  solver/transfer.cpp
  solver/trial.cpp
  solver/uniform/box.cpp
  solver/uniform/rim.cpp
  solver/uniform/stepper.cpp
  sensor/differences.cpp
  sensor/foreign.cpp
  sensor/sensors.cpp
  refine/adapter.cpp
  refine/choice.cpp
  refine/level_rule.cpp
  refine/limits.cpp
  refine/map.cpp
  refine/mapper.cpp
  refine/mesh_history.cpp
  refine/sensor_flags.cpp
  analysis/flow_fields.cpp
  analysis/profile.cpp
  analysis/recorder.cpp
  analysis/sampler.cpp
  analysis/sensor_scores.cpp
  analysis/series.cpp
  analysis/signal.cpp
  analysis/slice.cpp
  analysis/validation.cpp
  io/atomic_file.cpp
  io/block_meshes.cpp
  io/csv.cpp
  io/hdf5.cpp
  io/populations.cpp
  io/reader.cpp
  io/shared_rows.cpp
  io/state.cpp
  io/writer.cpp)
add_library(knmesh::core ALIAS knmesh_core)
set_target_properties(knmesh_core PROPERTIES OUTPUT_NAME knmesh EXPORT_NAME core
  VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(knmesh_core PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(knmesh_core PUBLIC cxx_std_20)
# Calls within it stay direct. The kernels are useless unoptimised, whatever a parent project asks.
target_compile_options(knmesh_core PRIVATE -fno-semantic-interposition $<$<CONFIG:>:-O3>)
target_link_options(knmesh_core PRIVATE LINKER:-Bsymbolic-functions)
target_link_libraries(knmesh_core PRIVATE fmt::fmt knmesh_simd MPI::MPI_C OpenMP::OpenMP_CXX
  PkgConfig::hdf5 PkgConfig::muparser PkgConfig::toml)
set_source_files_properties(io/writer.cpp
  PROPERTIES COMPILE_DEFINITIONS KNMESH_VERSION="${PROJECT_VERSION}")

# All its headers, for the tools and the tests. Only those in api are installed.
add_library(knmesh_internal INTERFACE)
target_include_directories(knmesh_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(knmesh_internal INTERFACE knmesh_core fmt::fmt)

if(NOT KNMESH_TOOLS)
  return()
endif()

add_library(knmesh_vtk STATIC io/vtk/checked.cpp io/vtk/grids.cpp io/vtk/polydata.cpp io/vtk/pvd.cpp
  io/vtk/resample.cpp io/vtk/source.cpp io/vtk/vtu.cpp io/vtk/write.cpp)
target_link_libraries(knmesh_vtk PUBLIC knmesh_internal
  PRIVATE VTK::CommonDataModel VTK::FiltersCore VTK::IOGeometry VTK::IOLegacy VTK::IOXML VTK::IOXMLParser)

add_library(knmesh_parts STATIC io/parts/bytes.cpp io/parts/obj.cpp io/parts/part_file.cpp io/parts/ply.cpp
  io/parts/soup_builder.cpp io/parts/stl.cpp io/parts/words.cpp)
target_link_libraries(knmesh_parts PUBLIC knmesh_internal PRIVATE knmesh_vtk ZLIB::ZLIB)

add_library(knmesh_plot STATIC io/plot/canvas.cpp io/plot/curves.cpp io/plot/image.cpp
  io/plot/part_picture.cpp io/plot/pictures.cpp)
target_link_libraries(knmesh_plot PUBLIC knmesh_internal PRIVATE PkgConfig::plplot)
