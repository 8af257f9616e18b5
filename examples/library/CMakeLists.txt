cmake_minimum_required(VERSION 3.25)
project(shear_layer LANGUAGES CXX)

# With -DKNMESH_GIT=URL it builds knmesh from there. Otherwise it finds an installed one.
if(KNMESH_GIT)
  include(FetchContent)
  FetchContent_Declare(knmesh GIT_REPOSITORY ${KNMESH_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(knmesh)
else()
  find_package(knmesh REQUIRED)
endif()

add_executable(shear_layer shear_layer.cpp)
target_link_libraries(shear_layer PRIVATE knmesh::core)
