# The Debian packages behind these are listed in packages.txt.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS C)
# The C++ bindings of mpi.h are not wanted.
target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(toml REQUIRED IMPORTED_TARGET tomlplusplus)

# The Open MPI build of HDF5.
pkg_check_modules(hdf5 REQUIRED IMPORTED_TARGET hdf5-openmpi)

if(KNMESH_TOOLS)
  find_package(CLI11 REQUIRED)
  find_package(nlohmann_json REQUIRED)
  find_package(ZLIB REQUIRED)
  pkg_check_modules(plplot REQUIRED IMPORTED_TARGET plplot)
  # Not VTK::IOHDF: Debian links it to the serial HDF5, and one process cannot hold both builds.
  find_package(VTK REQUIRED COMPONENTS CommonCore CommonDataModel FiltersCore IOGeometry IOLegacy IOXML
               IOXMLParser)
endif()
