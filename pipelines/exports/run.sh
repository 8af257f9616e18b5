#!/usr/bin/env bash
# Exports the maps of the sphere and the wing for each solver, and runs snappyHexMesh on its export.
#
# It fails if a block-structured mesh has twice the map's cells, or if snappyHexMesh misses the map.
set -euo pipefail

bin=${1:?usage: run.sh BIN FOLDER}
out=${2:?usage: run.sh BIN FOLDER}
here=$(dirname "$0")
export PATH=$bin:$PATH
# Debian's package leaves this unset.
export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}

for name in sphere wing; do
  folder=$out/$name
  mkdir -p "$folder"
  knmesh-coarse -q "$here/../../examples/$name.toml" -o "$folder/coarse.h5" |
    knmesh-sense -q - -o "$folder/sensors.h5" | knmesh-map -q - -o "$folder/map.h5" >/dev/null
  cells=$(knmesh-export -q "$folder/map.h5" -o "$folder/map.csv" --json | jq .cells)
  echo "$name: the map has $cells cells"
  for format in palabos walberla amrex; do
    knmesh-export -q "$folder/map.h5" --format $format -o "$folder/$format.txt" --json |
      jq --exit-status --raw-output --arg format $format --argjson map "$cells" \
        '"\($format) has \(.cells / $map * 100 | round / 100) times as many in blocks of \(.block_size)",
          if .cells < 2 * $map then empty else false end'
  done
  rm -rf "$folder/foam"
  knmesh-export -q "$folder/map.h5" --format snappyhexmesh -o "$folder/foam" >/dev/null
  (cd "$folder/foam" && blockMesh >blockMesh.log && snappyHexMesh -overwrite >snappyHexMesh.log)
  /usr/bin/python3 "$here/snappy_levels.py" "$folder/foam" "$folder/map.csv"
done
