# The tools only read their command lines and print, so they need little optimisation.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_library(knmesh_tool STATIC common/flags.cpp  common/report.cpp common/report_records.cpp
  common/run_command.cpp common/tool.cpp)
target_include_directories(knmesh_tool PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(knmesh_tool PUBLIC knmesh_internal PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_library(knmesh_case_input STATIC common/case_input.cpp)
target_link_libraries(knmesh_case_input PUBLIC knmesh_tool PRIVATE knmesh_io_parts)

file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(CMAKE_INSTALL_RPATH "$ORIGIN/${libraries}")
set(manual ${PROJECT_SOURCE_DIR}/pipelines/manual.py)

add_custom_target(tools)
foreach(tool IN LISTS knmesh_tools)
  add_executable(knmesh-${tool} ${tool}.cpp)
  target_link_libraries(knmesh-${tool} PRIVATE knmesh_tool)
  add_dependencies(tools knmesh-${tool})
  set(page ${PROJECT_BINARY_DIR}/man/knmesh-${tool}.1)
  add_custom_command(OUTPUT ${page} COMMAND ${manual} man $<TARGET_FILE:knmesh-${tool}> ${page}
    DEPENDS knmesh-${tool} ${manual} VERBATIM)
  list(APPEND pages ${page})
endforeach()
add_custom_target(man ALL DEPENDS ${pages})

# Only the tools that need them pay for loading VTK or PLplot.
target_sources(knmesh-auto PRIVATE common/report_study.cpp)
target_link_libraries(knmesh-auto PRIVATE knmesh_case_input knmesh_io_report)
target_link_libraries(knmesh-report PRIVATE knmesh_io_report)
target_link_libraries(knmesh-coarse PRIVATE knmesh_case_input)
target_link_libraries(knmesh-info PRIVATE knmesh_io_parts knmesh_io_plot)
target_link_libraries(knmesh-plot PRIVATE knmesh_io_plot)
target_link_libraries(knmesh-validate PRIVATE knmesh_io_plot)
if(KNMESH_VTK)
  target_sources(knmesh-export PRIVATE common/solver_export.cpp)
  target_link_libraries(knmesh-export PRIVATE knmesh_io_solvers knmesh_io_vtk_export)
  target_link_libraries(knmesh-import PRIVATE knmesh_io_parts knmesh_io_vtk_import)
endif()
