cmake_minimum_required(VERSION 3.25)
project(knmesh VERSION 0.1.0 LANGUAGES C CXX)

option(KNMESH_WERROR "Treat compiler warnings as errors" OFF)
option(KNMESH_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    $<$<BOOL:${KNMESH_WERROR}>:-Werror>)

include(cmake/dependencies.cmake)
add_subdirectory(libcore)
add_subdirectory(tools)
if(KNMESH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
