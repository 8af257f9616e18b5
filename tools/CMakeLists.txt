add_library(knmesh_tool STATIC common/checkpoints.cpp common/dry_run.cpp common/plane.cpp
  common/report.cpp common/signals.cpp common/simulation.cpp common/tool.cpp common/views.cpp)
target_include_directories(knmesh_tool PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(knmesh_tool PUBLIC knmesh::core PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_custom_target(tools)
foreach(tool IN ITEMS coarse sense map refined validate compare info export plot)
  add_executable(knmesh-${tool} ${tool}.cpp)
  target_link_libraries(knmesh-${tool} PRIVATE knmesh_tool)
  add_dependencies(tools knmesh-${tool})
endforeach()

# Only the tools that need them pay for loading VTK or PLplot.
target_link_libraries(knmesh-coarse PRIVATE knmesh::vtk)
target_link_libraries(knmesh-export PRIVATE knmesh::vtk)
target_link_libraries(knmesh-plot PRIVATE knmesh::plot)
target_link_libraries(knmesh-validate PRIVATE knmesh::plot)
