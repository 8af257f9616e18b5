# add_layer(FOLDER [ABOVE layers...] [NEEDS libraries...])
#
# Makes a target of the sources in one folder of libcore, and adds it to `knmesh_layers`. It sees
# its own headers and those of the layers beneath it, so an include of any other fails to build.
# For that, each layer has an include directory with nothing in it but a link to its folder.
function(add_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "ABOVE;NEEDS")
  string(REPLACE "/" "_" name ${folder})
  set(target knmesh_layer_${name})
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)

  # A bracket in the project's own path would be taken for a pattern.
  string(REGEX REPLACE "([][*?])" "[\\1]" here ${CMAKE_CURRENT_SOURCE_DIR})
  file(GLOB sources CONFIGURE_DEPENDS ${here}/${folder}/*.cpp)
  add_library(${target} OBJECT ${sources})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PUBLIC ${root})
  # Calls within the library stay direct. The kernels are useless unoptimised, whatever a parent
  # project asks.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition $<$<CONFIG:>:-O3>)
  list(TRANSFORM layer_ABOVE REPLACE "/" "_")
  list(TRANSFORM layer_ABOVE PREPEND knmesh_layer_)
  target_link_libraries(${target} PUBLIC ${layer_ABOVE} PRIVATE fmt::fmt ${layer_NEEDS})
  set(knmesh_layers ${knmesh_layers} ${target} PARENT_SCOPE)
endfunction()
