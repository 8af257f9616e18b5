# All that knmesh needs, from conda-forge and without root. See docs/install.md.
name: knmesh
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - make
  - ninja
  - cli11
  - fmt
  - hdf5
  - icu
  - libboost-devel
  - libhwy
  - muparser
  - nlohmann_json
  - occt
  - openmpi
  - plplot
  - python
  - tomlplusplus
  - udunits2
  - vtk
  - zlib
