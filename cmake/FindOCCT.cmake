# Gives OCCT::STEP, the parts of OpenCASCADE that read and triangulate a STEP file. OpenCASCADE's own
# CMake package demands its viewers too, and distributions ship those apart.
# Version 7.8 joined TKSTEP and TKSTEPBase into TKDESTEP.
find_library(OCCT_STEP_LIBRARY NAMES TKDESTEP TKSTEP)
find_library(OCCT_STEP_BASE_LIBRARY NAMES TKDESTEP TKSTEPBase)
set(occt_libraries OCCT_STEP_LIBRARY OCCT_STEP_BASE_LIBRARY)
foreach(toolkit IN ITEMS TKXSBase TKMesh TKTopAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
  find_library(OCCT_${toolkit}_LIBRARY ${toolkit})
  list(APPEND occt_libraries OCCT_${toolkit}_LIBRARY)
endforeach()
# The headers must be those of these libraries, even if the system has another version.
get_filename_component(occt_library_folder "${OCCT_STEP_LIBRARY}" DIRECTORY)
find_path(OCCT_INCLUDE_DIR STEPControl_Reader.hxx HINTS ${occt_library_folder}/../include
  PATH_SUFFIXES opencascade)
mark_as_advanced(OCCT_INCLUDE_DIR ${occt_libraries})

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(OCCT REQUIRED_VARS OCCT_INCLUDE_DIR ${occt_libraries})

if(OCCT_FOUND AND NOT TARGET OCCT::STEP)
  add_library(OCCT::STEP INTERFACE IMPORTED)
  target_include_directories(OCCT::STEP INTERFACE ${OCCT_INCLUDE_DIR})
  foreach(library IN LISTS occt_libraries)
    target_link_libraries(OCCT::STEP INTERFACE ${${library}})
  endforeach()
endif()
