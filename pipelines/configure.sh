#!/usr/bin/env bash
# Configures a build folder for the Makefile, unless that is done already.
#
# A "demo" build leaves out MPI, VTK, OpenCASCADE and the tests, and has kernels for this processor alone.
# A "full" build serves the demos too, and takes over the folder of a demo build with most of its object files.
set -euo pipefail

build=${1:?usage: configure.sh BUILD_FOLDER demo|full [CMAKE_FLAG...]}
kind=${2:?usage: configure.sh BUILD_FOLDER demo|full [CMAKE_FLAG...]}
shift 2
mark=$build/for-the-demos-only
demo_options=(KNMESH_MPI=OFF KNMESH_VTK=OFF KNMESH_STEP=OFF KNMESH_TESTS=OFF KNMESH_NATIVE=ON)

flags=()
if [[ $kind == demo && ! -f $build/build.ninja ]]; then
  mkdir -p "$build"
  touch "$mark"
  flags=("${demo_options[@]/#/-D}")
elif [[ $kind == full && -f $mark ]]; then
  for option in "${demo_options[@]}"; do flags+=(-U "${option%=*}"); done
elif [[ -f $build/build.ninja && $# == 0 ]]; then
  exit 0
fi
cmake -S "$(dirname "$0")/.." -B "$build" -G Ninja --log-level=NOTICE "${flags[@]}" "$@"
[[ $kind == demo ]] || rm -f "$mark"
