# packages.txt has the Debian packages behind these, and environment.yml those of conda-forge.
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy 1.0.3 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(muparser REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(UDUNITS2 REQUIRED)
# The first process alone writes a file, so a serial HDF5 serves as well as a parallel one.
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)

string(TOUPPER "${KNMESH_MPI}" mpi_choice)
if(mpi_choice OR HDF5_IS_PARALLEL)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(MPI_C_FOUND)
  # The C++ bindings of mpi.h are not wanted.
  target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
elseif(HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_C_INCLUDE_DIRS} is a parallel build, but its MPI was not found. "
    "Put that MPI's mpicc on the PATH, or point HDF5_ROOT to a serial HDF5.")
elseif(mpi_choice AND NOT mpi_choice STREQUAL "AUTO")
  message(FATAL_ERROR "KNMESH_MPI is ${KNMESH_MPI}, but no MPI was found. Put its mpicc on the PATH, "
    "or configure with -DKNMESH_MPI=OFF to run on one machine only.")
endif()
if(HDF5_IS_PARALLEL)
  target_link_libraries(HDF5::HDF5 INTERFACE MPI::MPI_C)
endif()
if(mpi_choice AND MPI_C_FOUND)
  set(knmesh_has_mpi ON)
  message(STATUS "knmesh is built with MPI ${MPI_C_VERSION}, from ${MPI_C_COMPILER}")
else()
  set(knmesh_has_mpi OFF)
  message(NOTICE "knmesh is built without MPI: it uses all cores of one machine, and does not run under "
    "mpirun. For runs across machines, install an MPI library and configure with -DKNMESH_MPI=ON.")
endif()

if(NOT KNMESH_TOOLS)
  return()
endif()

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PLplot REQUIRED)
if(KNMESH_STEP)
  find_package(OCCT QUIET)
  if(NOT OCCT_FOUND)
    message(FATAL_ERROR "OpenCASCADE was not found. Install it, or configure with -DKNMESH_STEP=OFF to build "
      "tools that read no STEP files.")
  endif()
endif()
if(KNMESH_VTK)
  find_package(VTK QUIET COMPONENTS CommonCore CommonDataModel CommonMisc IOGeometry IOLegacy IOXML IOXMLParser)
  if(NOT VTK_FOUND OR VTK_VERSION VERSION_LESS 9.1)
    message(FATAL_ERROR "VTK 9.1 or later was not found. Install it, or configure with -DKNMESH_VTK=OFF "
      "-DKNMESH_TESTS=OFF to build all tools but knmesh-import and knmesh-export. ${VTK_NOT_FOUND_MESSAGE}")
  endif()
endif()
