add_executable(knmesh-bench benchmarks/bench.cpp benchmarks/memory_limit.cpp)
target_include_directories(knmesh-bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(knmesh-bench PRIVATE knmesh::core hwy::hwy)
