#!/usr/bin/env bash
# Solves the cavity with OpenFOAM, and compares the map of its flow with that of our own run.
set -euo pipefail

bin=${1:?usage: openfoam.sh BIN FOLDER}
out=${2:?usage: openfoam.sh BIN FOLDER}
examples=$(dirname "$0")/../examples
export PATH=$bin:$PATH
# Debian's package leaves this unset.
export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}

mkdir -p "$out/case"
cp -r "$examples/openfoam/." "$out/case"
for program in blockMesh icoFoam; do
  echo "$program: see $out/$program.log" >&2
  "$program" -case "$out/case" >"$out/$program.log"
done

knmesh-import "$out/case" --case "$examples/cavity.toml" -o "$out/foam-sensors.h5" |
  knmesh-map - -o "$out/foam-map.h5" | knmesh-plot - -o "$out/foam-map.png"
knmesh-coarse "$examples/cavity.toml" -o "$out/coarse.h5" | knmesh-sense - -o "$out/sensors.h5" |
  knmesh-map - -o "$out/map.h5" | knmesh-plot - -o "$out/map.png"
knmesh-compare "$out/foam-map.h5" --against "$out/map.h5" --min-same 0.85
