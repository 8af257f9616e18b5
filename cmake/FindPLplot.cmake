# Gives PLplot::PLplot, the C library. PLplot's own CMake package demands every language binding
# that it was built with, and distributions ship those apart.
find_path(PLplot_INCLUDE_DIR plplot.h PATH_SUFFIXES plplot)
find_library(PLplot_LIBRARY NAMES plplot plplotd)
mark_as_advanced(PLplot_INCLUDE_DIR PLplot_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(PLplot REQUIRED_VARS PLplot_LIBRARY PLplot_INCLUDE_DIR)

if(PLplot_FOUND AND NOT TARGET PLplot::PLplot)
  add_library(PLplot::PLplot UNKNOWN IMPORTED)
  set_target_properties(PLplot::PLplot PROPERTIES
    IMPORTED_LOCATION ${PLplot_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${PLplot_INCLUDE_DIR})
endif()
